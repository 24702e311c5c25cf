//! How the arguments of a call stand to the parameters of its caller.

use super::bindings::Bindings;
use super::linear::{Linear, Unknown};
use super::logic::Comparer;
use super::parts::{self, Part, is_proper};
use super::sites::Site;
use crate::ir::{Expr, Intrinsic, Kind, Program, RoutineId, Variable};

pub struct Argument<'a> {
    pub expr: &'a Expr,
    pub change: Change,
    /// Empty unless it is a part of a parameter, and the call passes on no other part of that.
    pub parts: Vec<Part<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// A constant, or a parameter as it is.
    None,
    /// A number with something added or taken away, or what is left of a value: `$n - 1`, `tail($items)`.
    Step,
    /// A fraction of a parameter, or a point between two.
    Fraction,
    /// A longer version of a parameter, as an accumulator is.
    Growth,
    Unknown,
}

impl<'a> Argument<'a> {
    /// Whether it is made of such parts.
    pub fn is_only(&self, test: impl Fn(&Part<'a>) -> bool) -> bool {
        !self.parts.is_empty() && self.parts.iter().all(test)
    }
}

/// The focus or the selected items come first, and tunnel parameters last.
pub fn of<'a>(program: &Program, caller: RoutineId, bindings: &Bindings<'a>, site: &Site<'a>) -> Vec<Argument<'a>> {
    let mut values = site.expr.operands();
    let mut tunnel = site.position.tunnel;
    while let Some(put) = tunnel.and_then(|map| map.as_call_of(Intrinsic::MapPut)) {
        values.extend(put.arguments.last());
        tunnel = put.arguments.first();
    }
    let parts: Vec<_> = values.iter().map(|value| parts::of(bindings, value)).collect();
    let takes_over = |place: usize, whole: Variable| match &site.expr.kind {
        Kind::Call(call) if call.routine == caller && place < call.arguments.len() => {
            program[caller].parameters.get(place) == Some(&whole)
        }
        Kind::Apply(_) if place == 0 => true,
        _ => parts.iter().zip(&values).all(|(parts, other)| {
            parts.iter().flatten().all(|part| part.whole != whole)
                || Comparer::new(bindings).are_equal(values[place], other)
        }),
    };
    let argument = |(place, (expr, parts)): (usize, (&&'a Expr, &Option<Vec<Part<'a>>>))| Argument {
        expr,
        change: change(bindings, expr, parts.as_deref()),
        parts: parts.clone().filter(|parts| parts.iter().all(|it| takes_over(place, it.whole))).unwrap_or_default(),
    };
    values.iter().zip(&parts).enumerate().map(argument).collect()
}

fn change<'a>(bindings: &Bindings<'a>, value: &'a Expr, parts: Option<&[Part<'a>]>) -> Change {
    let value = bindings.resolved(value);
    let is_parameter =
        |operand: &'a Expr| bindings.resolved(operand).as_local().is_some_and(|it| bindings.is_parameter(it));
    match (&value.kind, parts) {
        (Kind::Sequence(operands), _) if operands.iter().any(is_parameter) => Change::Growth,
        (Kind::CallBuiltin(call), _)
            if call.arguments.iter().take(call.properties.grown_arguments).any(is_parameter) =>
        {
            Change::Growth
        }
        (Kind::Global(_), _) => Change::None,
        (_, Some(parts)) if parts.iter().all(|part| part.cuts.is_empty()) => Change::None,
        (_, Some(parts)) if parts.iter().all(Part::is_fraction) => Change::Fraction,
        (_, Some([part])) if part.is_remainder() => Change::Step,
        _ => numeric_change(bindings, value),
    }
}

fn numeric_change<'a>(bindings: &Bindings<'a>, value: &'a Expr) -> Change {
    let mut number = Linear::of(bindings, value);
    for (unknown, coefficient) in number.terms.clone() {
        // The item of `1 to $n` is at most `$n`.
        if let Unknown::Value(item) = unknown
            && let Some(Kind::Range(ends)) = bindings.source(item).map(|source| &bindings.resolved(source).kind)
        {
            number = number.plus(coefficient, &Linear::of(bindings, &ends[1]));
        }
    }
    let of_parameter = |&(unknown, coefficient): &(Unknown, f64)| match unknown {
        Unknown::Value(it) | Unknown::Size(it) if bindings.is_parameter(it) => Some(coefficient),
        _ => None,
    };
    match number.terms.iter().filter_map(of_parameter).max_by(f64::total_cmp) {
        Some(1.0) => Change::Step,
        Some(coefficient) if is_proper(coefficient) => Change::Fraction,
        _ => Change::Unknown,
    }
}
