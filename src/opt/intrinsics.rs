//! The few built-ins that the core language has forms of its own for.

use super::inference;
use super::simplify::Simplifier;
use crate::ir::properties::ResultType;
use crate::ir::{BuiltinCall, Check, Expr, Intrinsic, Iterate, Kind, Lambda, Loop, Role, StaticType};
use crate::model::{AtomicType, Occurrence, SequenceType, TypeSet};

const STRING: TypeSet = TypeSet::exactly(AtomicType::String);

/// The form that stands for a call of a built-in.
pub fn replace(simplifier: &mut Simplifier<'_>, expr: &mut Expr) -> Option<Expr> {
    let (Kind::CallBuiltin(call), span) = (&mut expr.kind, expr.span) else { return None };
    if let (true, [content, separator]) = (call.is(Intrinsic::SimpleContent), call.arguments.as_mut_slice())
        && separator.as_constant().is_some()
        && content.inferred.is_one(STRING)
    {
        return Some(content.take());
    }
    let [argument] = call.arguments.as_mut_slice() else { return None };
    let kind = match call.properties.intrinsic? {
        Intrinsic::Count => Kind::Count(Box::new(argument.take())),
        Intrinsic::Exists => Kind::Exists(Box::new(argument.take())),
        Intrinsic::Empty => Kind::Not(Box::new(simplifier.make(Kind::Exists(Box::new(argument.take())), span))),
        Intrinsic::Not => Kind::Not(Box::new(argument.take())),
        Intrinsic::Head => Kind::ItemAt(Box::new([argument.take(), simplifier.constant(1_i64, span)])),
        Intrinsic::Boolean => return Some(simplifier.truth(argument.take())),
        Intrinsic::Data if argument.inferred.has_only(TypeSet::ATOMIC) => return Some(argument.take()),
        Intrinsic::Parcel if argument.inferred.is_one(TypeSet::ATOMIC) => return Some(argument.take()),
        Intrinsic::String if argument.inferred.is_one(STRING) => return Some(argument.take()),
        Intrinsic::String if argument.inferred.is_one(TypeSet::NODES) => {
            let required = SequenceType::atomic(AtomicType::String, Occurrence::One);
            let mut text = argument.take().converted(Check::new(required, "XPTY0004", Role::Other("a node")));
            simplifier.improve(&mut text);
            return Some(text);
        }
        Intrinsic::Negate => {
            let negated = argument.as_constant()?.clone().into_first()?.into_atomic()?.negate().ok()?;
            return Some(simplifier.constant(negated, span));
        }
        _ => return None,
    };
    Some(simplifier.make(kind, span))
}

/// The result type of a built-in, narrowed where its arguments allow.
pub fn result_type(call: &BuiltinCall) -> StaticType {
    let Some(first) = call.arguments.first().map(|argument| argument.inferred) else { return call.result };
    match call.properties.result {
        ResultType::Extreme => inference::extreme(call.arguments[0].listed_values()),
        ResultType::Subset => first.optional(),
        ResultType::Permutation => first,
        ResultType::KeepsIntegers if first.has_only(TypeSet::derived_from(AtomicType::Integer)) => {
            StaticType::new(first.items | StaticType::INTEGER.items, first.allows_zero(), false)
        }
        _ => call.result,
    }
}

/// Turns `fold-left` with an inline function into a loop, so that the accumulator gets a type and no call is made.
pub fn inline_fold(simplifier: &mut Simplifier<'_>, expr: &mut Expr) {
    let (Kind::CallBuiltin(call), span) = (&mut expr.kind, expr.span) else { return };
    let (true, [source, zero, function]) = (call.is(Intrinsic::FoldLeft), call.arguments.as_mut_slice()) else {
        return;
    };
    let Kind::Lambda(lambda) = unconverted(function) else { return };
    let Lambda { signature, parameters, body, .. } = &mut **lambda;
    let (&[first, second], [first_type, second_type]) = (parameters.as_slice(), signature.parameters.as_slice()) else {
        return;
    };
    let [total, item] = [(); 2].map(|()| simplifier.new_variable(StaticType::NEVER));
    let argument = |variable, required: &_, role| {
        Expr::local(variable, span).converted(Check::new(Clone::clone(required), "XPTY0004", Role::Other(role)))
    };
    let step =
        Expr::let_in(second, argument(item, second_type, "an item given to the function of fold-left()"), body.take());
    let step = Expr::let_in(first, argument(total, first_type, "the total given to the function of fold-left()"), step);
    let each = Loop::binding(source.take(), item, Expr::new(Kind::NextIteration(vec![(total, step)]), span));
    let iterate = Iterate { parameters: vec![(total, zero.take())], each, completion: Expr::local(total, span) };
    expr.kind = Kind::Iterate(Box::new(iterate));
}

/// An argument as it was written, before the conversion to its parameter's type.
fn unconverted(argument: &mut Expr) -> &mut Kind {
    match &mut argument.kind {
        Kind::Convert(convert) => &mut convert.value.kind,
        other => other,
    }
}

/// A `Leaf` takes the string value of one item itself, and so does the `fn:concat` of a value template.
pub fn drop_needless_joining(value: &mut Expr) {
    match &mut value.kind {
        Kind::CallBuiltin(call) if call.is(Intrinsic::Concat) => {
            call.arguments.iter_mut().for_each(drop_joining_of_one)
        }
        _ => drop_joining_of_one(value),
    }
}

fn drop_joining_of_one(value: &mut Expr) {
    if let Kind::CallBuiltin(call) = &mut value.kind
        && let (true, [content, separator]) = (call.is(Intrinsic::SimpleContent), call.arguments.as_mut_slice())
        && separator.as_constant().is_some()
        && !content.inferred.allows_many()
        && !content.inferred.items.intersects(TypeSet::FUNCTIONS)
    {
        *value = content.take();
    }
}
