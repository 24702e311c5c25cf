//! Which expressions are patterns.

use super::shape::filters;
use crate::model::tree::Axis;
use crate::model::{Error, QName, ns, stack};
use crate::xpath::syntax::{Form, Operator, Syntax};

/// An error comes with the part that is at fault.
type Verdict<'a> = Result<(), (Error, &'a Syntax)>;

pub fn check(pattern: &Syntax) -> Verdict<'_> {
    if matches!(filters(pattern).0.form, Form::ContextItem) { Ok(()) } else { check_nodes(pattern, false) }
}

fn check_nodes(pattern: &Syntax, is_parenthesized: bool) -> Verdict<'_> {
    stack::guarded(|| match &pattern.form {
        Form::Binary(Operator::Union | Operator::Intersect | Operator::Except, operands) => {
            operands.iter().try_for_each(|operand| check_nodes(operand, is_parenthesized))
        }
        Form::Path(steps) => steps.iter().enumerate().try_for_each(|(place, step)| match filters(step).0.form {
            // The grammar has no such step. Saxon takes it for `self::node()`, unless it starts the whole pattern.
            Form::ContextItem if place > 0 || is_parenthesized => Ok(()),
            _ => check_step(step, place == 0),
        }),
        _ => check_step(pattern, true),
    })
}

fn check_step(step: &Syntax, is_first: bool) -> Verdict<'_> {
    use Axis::{Attribute, Child, Descendant, DescendantOrSelf, Namespace, SelfNode};
    let (base, predicates) = filters(step);
    let message = match &base.form {
        Form::Step(step) => match step.axis {
            Child | Descendant | DescendantOrSelf | Attribute | SelfNode | Namespace => return Ok(()),
            axis => format!("a pattern cannot use the {} axis outside a predicate", axis.name()),
        },
        Form::Parenthesized(inner) => return check_nodes(inner, true),
        Form::Root if predicates.is_empty() => return Ok(()),
        Form::Variable(_) if is_first => return Ok(()),
        Form::Call(name, arguments) if is_first && may_start_pattern(name) => {
            if arguments.iter().all(|argument| matches!(argument.form, Form::Literal(_) | Form::Variable(_))) {
                return Ok(());
            }
            format!("in a pattern, the arguments of {name}() must be literals or variables")
        }
        _ => "a pattern can have this only inside a predicate".to_owned(),
    };
    Err((Error::compile("XTSE0340", message), base))
}

fn may_start_pattern(function: &QName) -> bool {
    function.uri() == ns::FN && matches!(function.local(), "doc" | "id" | "element-with-id" | "key" | "root")
}
