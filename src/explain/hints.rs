//! What an author might do about a recursive call that is not a tail call.

use super::reasons::Consumer;
use crate::ir::{Expr, Kind, RoutineKind};
use crate::model::tree::Axis;

/// How a routine recurses.
#[derive(Clone, Copy)]
pub struct Shape {
    /// Whether one run of its body can make several recursive calls.
    pub branches: bool,
    pub is_cached: bool,
    pub kind: RoutineKind,
}

/// `recursion` is `None` for a call that does not lead back to its caller by name.
pub fn hint(call: &Expr, consumer: Consumer, recursion: Option<Shape>) -> Option<&'static str> {
    if walks_siblings(call) {
        return Some("stepping from sibling to sibling nests once for each; xsl:iterate over them does not");
    }
    let shape = recursion?;
    Some(match &consumer.form.kind {
        // The depth is that of the tree being read or built, which no accumulator would change.
        Kind::Element(_) | Kind::ShallowCopy(_) | Kind::Iterate(_) => return None,
        Kind::For(_) | Kind::Filter(_) if consumer.place > 0 => return None,
        _ if shape.is_cached => "the cache keeps every result; an accumulator or xsl:iterate keeps only those it needs",
        _ if shape.branches && shape.kind == RoutineKind::Function => {
            "it recurses more than once a step, which can take exponential time; if arguments repeat, add \
             cache=\"yes\", or build the results from the bottom up in an accumulator or with xsl:iterate"
        }
        _ if shape.branches => {
            "it recurses more than once a step; keep the work that is still to do in an accumulator parameter"
        }
        Kind::Try(_) => "keep only the step that can fail inside xsl:try and recurse after it, or use xsl:iterate",
        Kind::Arithmetic(_) => "carry the running total in an accumulator parameter, or use xsl:iterate",
        Kind::Sequence(_) => "pass what comes after it along in an accumulator parameter, or use xsl:iterate",
        _ => "pass the result so far in an accumulator parameter so that the call comes last, or use xsl:iterate",
    })
}

/// Whether it applies templates to one sibling, as in `following-sibling::*[1]`.
fn walks_siblings(call: &Expr) -> bool {
    let Kind::Apply(apply) = &call.kind else { return false };
    let mut has_step = false;
    apply.select.walk(&mut |expr| {
        has_step |=
            matches!(&expr.kind, Kind::Step(step) if matches!(step.axis, Axis::FollowingSibling | Axis::PrecedingSibling));
    });
    has_step && !apply.select.inferred.allows_many()
}
