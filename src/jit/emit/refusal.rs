//! Why some code is left to the evaluator, in its author's terms.

use super::{Emitted, Stop};
use crate::ir::{Expr, Kind, Span};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Refusal {
    pub span: Span,
    /// It follows the word "it".
    pub reason: String,
}

impl Refusal {
    pub(super) fn new(span: Span, reason: impl Into<String>) -> Self {
        Self { span, reason: reason.into() }
    }

    pub(super) fn too_large(span: Span) -> Self {
        Self::new(span, "is too large")
    }
}

pub const OTHER_TYPES: &str = "works on something other than integers, doubles, booleans and sequences of integers";
pub const MIXED_TYPES: &str = "has values of different types in one place";
pub const LAZY: &str = "takes only a part of a sequence that is computed as it is needed";

pub fn refuse<T>(expr: &Expr, reason: impl Into<String>) -> Emitted<T> {
    Err(Stop::Refused(Refusal::new(expr.span, reason)))
}

/// Refuses a form that has no native code at all.
pub fn unsupported<T>(expr: &Expr) -> Emitted<T> {
    use Kind::*;
    refuse(
        expr,
        match &expr.kind {
            CallBuiltin(call) if !call.is_hidden() => return refuse(expr, format!("calls {}", call.name)),
            Memoize(_) => "remembers its results",
            CallValue(_) | Lambda(_) | Closure(_) => "uses a function, a map or an array as a value",
            Apply(_) => "applies templates",
            Step(_) | DocumentOrder(_) => "follows a path",
            Document(_) | Element(_) | Leaf(_) | ShallowCopy(_) | DeepCopy(_) | ResultDocument(_) => "builds nodes",
            _ => OTHER_TYPES,
        },
    )
}
