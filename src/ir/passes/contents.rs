//! Finds the selections that need neither a list nor a sort: steps to one node's attributes and children, and unions.

use crate::ir::{Expr, Kind, Variable};
use crate::model::SequenceType;
use crate::model::tree::Contents;

/// What the expression gives while a variable holds one node, if that is some of the node's contents.
pub fn selected_by(expr: &Expr) -> Option<(Variable, Contents)> {
    let (mut parent, mut contents, mut pending) = (None, Contents::NONE, vec![expr]);
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            Kind::CallBuiltin(call) if call.name == "op:union" => pending.extend(&call.arguments),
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

/// The variable under checks that one node passes.
fn node_variable(mut expr: &Expr) -> Option<Variable> {
    loop {
        expr = match &expr.kind {
            Kind::Present(operand) => operand,
            Kind::Convert(convert) if convert.check.required == SequenceType::NODE => &convert.value,
            _ => return expr.as_local(),
        };
    }
}
