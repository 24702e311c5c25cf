//! Which expressions take next to no time and cannot fail. Computing one in vain is cheaper than asking whether to.

use crate::ir::{Chain, Conversion, Convert, Expr, Intrinsic, Kind, StaticType, Variable};
use crate::model::atomic::Arithmetic;
use crate::model::tree::Axis;
use crate::model::{AtomicType, ItemType, TypeSet};

const INTEGER: TypeSet = TypeSet::exactly(AtomicType::Integer);
const NUMBER: TypeSet = INTEGER.union(TypeSet::exactly(AtomicType::Double));
const TEXT: TypeSet = TypeSet::exactly(AtomicType::String).union(TypeSet::exactly(AtomicType::Untyped));

/// An expression of more forms takes some time.
const MOST_FORMS: usize = 24;

/// `is_ready` tells the variables that are known to hold a value.
pub fn is_harmless(expr: &Expr, is_ready: &dyn Fn(Variable) -> bool) -> bool {
    let mut pending = smallvec::SmallVec::<[_; 8]>::from_elem(expr, 1);
    for _ in 0..MOST_FORMS {
        match pending.pop() {
            None => return true,
            Some(expr) if expr.as_local().map_or_else(|| is_harmless_form(expr), is_ready) => {
                pending.extend(expr.operands());
            }
            Some(_) => break,
        }
    }
    false
}

fn is_at_most_one(expr: &Expr, types: TypeSet) -> bool {
    expr.inferred.has_only(types) && !expr.inferred.allows_many()
}

/// Looks at the form and its operands' types alone.
fn is_harmless_form(expr: &Expr) -> bool {
    use Intrinsic::*;
    let all_are = |types| expr.operands().into_iter().all(|operand| is_at_most_one(operand, types));
    match &expr.kind {
        Kind::Constant(_) | Kind::Dynamic(_) | Kind::Supplied(_) | Kind::Closure(_) | Kind::InstanceOf(_) => true,
        Kind::Count(_) | Kind::Exists(_) | Kind::LastItem(_) => true,
        Kind::If(choice) => {
            matches!(choice.condition.kind, Kind::Supplied(_)) || choice.condition.inferred == StaticType::BOOLEAN
        }
        Kind::Not(_) | Kind::And(_) | Kind::Or(_) => all_are(StaticType::BOOLEAN.items),
        Kind::Compare(_) => all_are(NUMBER) || all_are(TEXT),
        Kind::Arithmetic(chain) => all_are(NUMBER) && cannot_divide_by_zero(chain),
        Kind::ItemAt(operands) => is_at_most_one(&operands[1], NUMBER),
        Kind::Step(step) => {
            matches!(step.axis, Axis::Attribute | Axis::Parent | Axis::SelfNode) && all_are(TypeSet::NODES)
        }
        Kind::Convert(convert) => cannot_fail(convert),
        Kind::CallBuiltin(call) => matches!(
            call.properties.intrinsic,
            Some(
                Tail | Subsequence | StringLength | Substring | MapGet | MapContains | MapSize | ArraySize | Tunnelled
            )
        ),
        _ => false,
    }
}

fn cannot_divide_by_zero(chain: &Chain) -> bool {
    chain.rest.iter().all(|(operator, right)| {
        let is_safe_divisor = right.as_constant().and_then(|it| it.as_integer()).is_some_and(|divisor| divisor != 0);
        match operator {
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => true,
            _ => is_safe_divisor && !chain.is_compatible && is_at_most_one(&chain.first, INTEGER),
        }
    })
}

/// A number can always be made a double, and a node or an untyped value a string.
fn cannot_fail(Convert { value, check }: &Convert) -> bool {
    let sources = match check.required.item {
        ItemType::Atomic(AtomicType::Double) => NUMBER,
        ItemType::Atomic(AtomicType::String | AtomicType::AnyAtomic) => TEXT | TypeSet::NODES,
        _ => return false,
    };
    check.conversion != Conversion::None
        && is_at_most_one(value, sources)
        && value.inferred.occurrence.is_within(check.required.occurrence)
}
