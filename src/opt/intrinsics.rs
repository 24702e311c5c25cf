//! The few built-ins that the core language has forms of its own for.

use super::simplify::Simplifier;
use super::{inference, paths};
use crate::ir::properties::ResultType;
use crate::ir::{BuiltinCall, Check, Expr, Intrinsic, Kind, Role, StaticType};
use crate::model::{Array, AtomicType, Item, Map, Occurrence, SequenceType, TypeSet};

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
    if let Some(container) = constant_container(call) {
        return Some(simplifier.constant(container, span));
    }
    let [argument] = call.arguments.as_mut_slice() else { return None };
    let kind = match call.properties.intrinsic? {
        Intrinsic::Count => Kind::Count(Box::new(argument.take())),
        Intrinsic::Exists => Kind::Exists(Box::new(argument.take())),
        Intrinsic::Empty => Kind::Not(Box::new(simplifier.make(Kind::Exists(Box::new(argument.take())), span))),
        Intrinsic::Not => Kind::Not(Box::new(argument.take())),
        Intrinsic::Head => Kind::ItemAt(Box::new([argument.take(), simplifier.constant(1_i64, span)])),
        Intrinsic::Reverse => return paths::nearest_first(argument),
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

/// A map or an array of constants. An empty one is left to be made, as it is likely to grow, which a shared one cannot.
fn constant_container(call: &BuiltinCall) -> Option<Item> {
    let is_map = call.is(Intrinsic::NewMap);
    if !(is_map || call.is(Intrinsic::NewArray)) || call.arguments.is_empty() {
        return None;
    }
    let values = call.arguments.iter().map(|argument| argument.as_constant().cloned()).collect::<Option<Vec<_>>>()?;
    if !is_map {
        return Some(Array::from(values).into());
    }
    let mut map = Map::new();
    for [key, value] in values.as_chunks().0 {
        let Item::Atomic(key) = key.single()? else { return None };
        map.insert_new(key.clone(), value.clone()).ok()?;
    }
    Some(map.into())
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
