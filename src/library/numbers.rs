//! Functions on numbers and booleans.

use super::binding::builtins;
use crate::model::atomic::Rounding::{self, Ceiling, Floor, HalfEven, HalfUp};
use crate::model::{Atomic, Result, Sequence};
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:true() as xs:boolean" [pure] => || true,
    "fn:false() as xs:boolean" [pure] => || false,
    "fn:boolean($arg as item()*) as xs:boolean" [nodes(Inspection), is(Boolean)] => |value: Sequence| value.truth(),
    "fn:not($arg as item()*) as xs:boolean" [nodes(Inspection), is(Not)] =>
        |value: Sequence| value.truth().map(|truth| !truth),

    "fn:number($arg as xs:anyAtomicType? := .) as xs:double" [pure, jit(JitResult::Double), is(Number)] =>
        |value: Option<Atomic>| value.map_or(f64::NAN, |value| value.number()),
    "fn:abs($arg as xs:numeric?) as xs:numeric?" [pure, gives(KeepsIntegers), is(Abs)] => abs,
    "fn:ceiling($arg as xs:numeric?) as xs:numeric?" [pure, jit(JitResult::LikeFirstArgument), is(Round(Ceiling))] =>
        |number: Option<Atomic>| round(number, Ceiling, 0),
    "fn:floor($arg as xs:numeric?) as xs:numeric?" [pure, jit(JitResult::LikeFirstArgument), is(Round(Floor))] =>
        |number: Option<Atomic>| round(number, Floor, 0),
    "fn:round($arg as xs:numeric?, $precision as xs:integer := 0) as xs:numeric?"
        [pure, jit(JitResult::LikeFirstArgument), is(Round(HalfUp))] =>
        |number: Option<Atomic>, precision: i64| round(number, HalfUp, precision),
    "fn:round-half-to-even($arg as xs:numeric?, $precision as xs:integer := 0) as xs:numeric?"
        [pure, jit(JitResult::LikeFirstArgument), is(Round(HalfEven))] =>
        |number: Option<Atomic>, precision: i64| round(number, HalfEven, precision),
};

fn abs(number: Option<Atomic>) -> Result<Option<Atomic>> {
    match number {
        Some(Atomic::Integer(value)) if value != i64::MIN => Ok(Some(value.abs().into())),
        _ => number.as_ref().map(Atomic::abs).transpose(),
    }
}

fn round(number: Option<Atomic>, rounding: Rounding, precision: i64) -> Result<Option<Atomic>> {
    match number {
        Some(Atomic::Integer(_)) if precision >= 0 => Ok(number),
        _ => number.map(|number| number.round(rounding, precision)).transpose(),
    }
}
