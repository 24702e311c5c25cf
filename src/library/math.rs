//! Trigonometric and exponential functions.

use std::f64::consts::PI;

use super::binding::builtins;
use crate::model::Atomic;
use crate::model::atomic::Decimal;
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "math:pi() as xs:double" [jit(JitResult::Double)] => || PI,
    "math:exp($arg as xs:double?) as xs:double?" [jit(JitResult::Double)] => optional(f64::exp),
    "math:exp10($arg as xs:double?) as xs:double?" [jit(JitResult::Double)] =>
        optional(|exponent| 10_f64.powf(exponent)),
    "math:log($arg as xs:double?) as xs:double?" [jit(JitResult::Double)] => optional(f64::ln),
    "math:log10($arg as xs:double?) as xs:double?" [jit(JitResult::Double)] => optional(f64::log10),
    "math:pow($x as xs:double?, $y as xs:numeric) as xs:double?" [jit(JitResult::Double)] =>
        |base: Option<f64>, exponent: Atomic| base.map(|base| power(base, &exponent)),
    "math:sqrt($arg as xs:double?) as xs:double?" [is(Sqrt)] => optional(f64::sqrt),
    "math:sin($theta as xs:double?) as xs:double?" [jit(JitResult::Double)] => optional(f64::sin),
    "math:cos($theta as xs:double?) as xs:double?" [jit(JitResult::Double)] => optional(f64::cos),
    "math:tan($theta as xs:double?) as xs:double?" [jit(JitResult::Double)] => optional(f64::tan),
    "math:asin($arg as xs:double?) as xs:double?" [jit(JitResult::Double)] => optional(f64::asin),
    "math:acos($arg as xs:double?) as xs:double?" [jit(JitResult::Double)] => optional(f64::acos),
    "math:atan($arg as xs:double?) as xs:double?" [jit(JitResult::Double)] => optional(f64::atan),
    "math:atan2($y as xs:double, $x as xs:double) as xs:double" [jit(JitResult::Double)] => f64::atan2,
};

fn optional(function: impl Fn(f64) -> f64) -> impl Fn(Option<f64>) -> Option<f64> {
    move |argument| argument.map(&function)
}

fn power(base: f64, exponent: &Atomic) -> f64 {
    let power = base.powf(exponent.number());
    // A large odd integer turns even as a double, which would lose the sign.
    let is_odd = |whole: Decimal| whole.remainder(&2.into()).is_some_and(|rest| !rest.is_zero());
    let keeps_sign = base.is_sign_negative() && exponent.is_integer() && exponent.to_decimal().is_some_and(is_odd);
    if keeps_sign { power.copysign(base) } else { power }
}
