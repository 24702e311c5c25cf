//! EXSLT's math module.

use std::f64::consts;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, RandomState};

use crate::library::binding::builtins;
use crate::library::nodes::in_document_order;
use crate::model::{Atomic, Node, Sequence, Text};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "exslmath:min($values as xs:anyAtomicType*) as xs:numeric" =>
        |values: Vec<Atomic>| plain(extreme(values.iter().map(Atomic::number), f64::min)),
    "exslmath:max($values as xs:anyAtomicType*) as xs:numeric" =>
        |values: Vec<Atomic>| plain(extreme(values.iter().map(Atomic::number), f64::max)),
    "exslmath:lowest($nodes as node()*) as node()*" => |nodes: Vec<Node>| holders(nodes, f64::min),
    "exslmath:highest($nodes as node()*) as node()*" => |nodes: Vec<Node>| holders(nodes, f64::max),
    "exslmath:constant($name as xs:string?, $precision as xs:double) as xs:double" => constant,
    "exslmath:random() as xs:double" => random,
    "exslmath:abs($number as xs:double) as xs:numeric" => |number: f64| plain(number.abs()),
    "exslmath:sqrt($number as xs:double) as xs:double" => f64::sqrt,
    "exslmath:power($base as xs:double, $power as xs:double) as xs:numeric" =>
        |base: f64, power: f64| plain(base.powf(power)),
    "exslmath:exp($number as xs:double) as xs:double" => f64::exp,
    "exslmath:log($number as xs:double) as xs:double" => f64::ln,
    "exslmath:sin($angle as xs:double) as xs:double" => f64::sin,
    "exslmath:cos($angle as xs:double) as xs:double" => f64::cos,
    "exslmath:tan($angle as xs:double) as xs:double" => f64::tan,
    "exslmath:asin($number as xs:double) as xs:double" => f64::asin,
    "exslmath:acos($number as xs:double) as xs:double" => f64::acos,
    "exslmath:atan($number as xs:double) as xs:double" => f64::atan,
    "exslmath:atan2($y as xs:double, $x as xs:double) as xs:double" => f64::atan2,
};

/// How many random numbers the run has drawn.
#[derive(Default)]
struct Drawn(u64);

fn random(context: &mut Context) -> f64 {
    let seed = context.environment().random_seed.unwrap_or_else(|| RandomState::new().hash_one(0));
    let Drawn(count) = context.state();
    *count += 1;
    f64::from(BuildHasherDefault::<DefaultHasher>::new().hash_one((seed, *count)) as u32) / 2_f64.powi(32)
}

/// A whole number as an integer, which is written without an exponent, as in XPath 1.0.
pub fn plain(number: f64) -> Atomic {
    let is_whole = number.fract() == 0.0 && number.abs() < 2_f64.powi(f64::MANTISSA_DIGITS as i32);
    if is_whole { Atomic::Integer(number as i64) } else { Atomic::Double(number) }
}

/// NaN if there is no number, or any is NaN.
fn extreme(numbers: impl Iterator<Item = f64>, pick: fn(f64, f64) -> f64) -> f64 {
    numbers.reduce(|a, b| if a.is_nan() || b.is_nan() { f64::NAN } else { pick(a, b) }).unwrap_or(f64::NAN)
}

fn holders(nodes: Vec<Node>, pick: fn(f64, f64) -> f64) -> Sequence {
    let number = |node: &Node| node.typed_value().number();
    let best = extreme(nodes.iter().map(number), pick);
    in_document_order(nodes).into_iter().filter(|node| number(node) == best).collect()
}

/// The precision counts characters, the point among them.
fn constant(name: Text, precision: f64) -> f64 {
    let value = match name.as_str() {
        "PI" => consts::PI,
        "E" => consts::E,
        "SQRRT2" => consts::SQRT_2,
        "LN2" => consts::LN_2,
        "LN10" => consts::LN_10,
        "LOG2E" => consts::LOG2_E,
        "SQRT1_2" => consts::FRAC_1_SQRT_2,
        _ => f64::NAN,
    };
    value.to_string().chars().take(precision as usize).collect::<String>().parse().unwrap_or(f64::NAN)
}
