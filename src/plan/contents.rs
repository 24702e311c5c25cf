//! Finds the selections that need neither a list nor a sort: steps to one node's attributes and children, and unions.

use super::paths::node_variable;
use crate::ir::{Expr, Intrinsic, Kind, Variable};
use crate::model::tree::Contents;

/// What the expression gives while a variable holds one node, if that is some of the node's contents.
pub fn selected_by(expr: &Expr) -> Option<(Variable, Contents)> {
    let (mut parent, mut contents, mut pending) = (None, Contents::NONE, vec![expr]);
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            Kind::CallBuiltin(call) if call.is(Intrinsic::Union) => pending.extend(&call.arguments),
            Kind::Step(step) => {
                let origin = node_variable(&step.origin)?;
                if *parent.get_or_insert(origin) != origin {
                    return None;
                }
                contents.add(step.axis, &step.test)?;
            }
            _ => return None,
        }
    }
    Some((parent?, contents))
}
