//! The type of each form, given the types of its operands.

use super::intrinsics;
use super::simplify::Simplifier;
use crate::ir::{Chain, CompareStyle, Conversion, Convert, Expr, Kind, StaticType, Step};
use crate::model::atomic::Arithmetic;
use crate::model::tree::Axis;
use crate::model::{AtomicType, ItemType, NameTest, NodeKind, NodeTest, TypeSet};

const INTEGERS: TypeSet = TypeSet::derived_from(AtomicType::Integer);
const DOUBLE: TypeSet = TypeSet::exactly(AtomicType::Double);
/// What arithmetic takes for a double, or refuses.
const TEXTUAL: TypeSet = TypeSet::exactly(AtomicType::Untyped).union(TypeSet::exactly(AtomicType::String));

pub fn infer(simplifier: &mut Simplifier<'_>, expr: &Expr) -> StaticType {
    match &expr.kind {
        Kind::Constant(value) => StaticType::of(value),
        Kind::Local(variable) => simplifier.type_of(*variable),
        Kind::Global(id) => simplifier.result_of(simplifier.draft.program.globals[id.0 as usize].initialiser),
        Kind::Call(call) => simplifier.result_of(call.routine),
        Kind::CallBuiltin(call) => intrinsics::result_type(call),
        Kind::Dynamic(_) | Kind::CallValue(_) | Kind::Apply(_) => StaticType::ANY,
        Kind::Fail(_) => StaticType::NEVER,
        Kind::Present(operand) => operand.inferred.item(),
        Kind::Sequence(operands) => operands.iter().fold(StaticType::EMPTY, |all, next| all.followed_by(next.inferred)),
        Kind::If(choice) => choice.then.inferred.or(choice.otherwise.inferred),
        Kind::Let(binding) => binding.body.inferred,
        Kind::Bind(bind) => bind.body.inferred,
        Kind::Force(operands) => operands[1].inferred,
        Kind::Hoisted(hoisted) => hoisted.body.inferred,
        Kind::Memoize(memoize) => memoize.body.inferred,
        Kind::Try(_) => expr.operands().iter().fold(StaticType::NEVER, |any, branch| any.or(branch.inferred)),
        Kind::For(each) => each.body.inferred.for_each_of(each.source.inferred),
        Kind::Filter(each) => each.source.inferred.optional(),
        Kind::Iterate(iterate) if iterate.each.body.inferred == StaticType::EMPTY => {
            let mut breaks = false;
            iterate.each.body.walk(&mut |inner| breaks |= matches!(inner.kind, Kind::Break(_)));
            if breaks { iterate.completion.inferred.optional() } else { iterate.completion.inferred }
        }
        Kind::Iterate(iterate) => {
            StaticType::new(iterate.each.body.inferred.items | iterate.completion.inferred.items, true, true)
        }
        Kind::NextIteration(_) | Kind::ResultDocument(_) => StaticType::EMPTY,
        Kind::Break(operand) | Kind::Defer(operand) | Kind::DocumentOrder(operand) => operand.inferred,
        Kind::DeepCopy(copy) => copy.source.inferred,
        Kind::ShallowCopy(copy) => copy.source.inferred,
        Kind::Lambda(_) | Kind::Closure(_) => StaticType::one(TypeSet::PLAIN_FUNCTION),
        Kind::Compare(compare) if compare.style == CompareStyle::Value => {
            let may_be_empty =
                [&compare.left, &compare.right].iter().any(|side| side.inferred.atomized().allows_zero());
            StaticType::new(StaticType::BOOLEAN.items, may_be_empty, false)
        }
        Kind::Compare(_)
        | Kind::Supplied(_)
        | Kind::And(_)
        | Kind::Or(_)
        | Kind::Not(_)
        | Kind::Exists(_)
        | Kind::InstanceOf(_)
        | Kind::Castable(_) => StaticType::BOOLEAN,
        Kind::Arithmetic(chain) => arithmetic(chain),
        Kind::Range(_) => StaticType::new(StaticType::INTEGER.items, true, true),
        Kind::Count(_) => StaticType::INTEGER,
        Kind::Convert(convert) => converted(convert),
        Kind::Cast(cast) => {
            let may_be_empty = cast.allows_empty && cast.value.inferred.atomized().allows_zero();
            StaticType::new(TypeSet::derived_from(cast.target), may_be_empty, false)
        }
        Kind::Step(step) => selected(step),
        Kind::Document(_) => StaticType::one(TypeSet::node(NodeKind::Document)),
        Kind::Element(_) => StaticType::one(TypeSet::node(NodeKind::Element)),
        Kind::Leaf(leaf) => StaticType::one(TypeSet::node(leaf.kind)),
        Kind::ItemAt(operands) => item_at(operands[0].inferred, operands[1].inferred),
        Kind::Window(window) => window.right.inferred.optional(),
        Kind::LastItem(operand) => StaticType::new(operand.inferred.items, operand.inferred.allows_zero(), false),
    }
}

/// Whether a predicate of this type keeps one item at most.
pub fn is_index(predicate: StaticType) -> bool {
    predicate.has_only(TypeSet::NUMERIC)
}

fn item_at(sequence: StaticType, predicate: StaticType) -> StaticType {
    StaticType::new(sequence.items, true, sequence.allows_many() && !is_index(predicate))
}

pub fn extreme(operands: &[Expr]) -> StaticType {
    let all = operands.iter().fold(StaticType::EMPTY, |all, next| all.followed_by(next.inferred.atomized()));
    StaticType::new(if all.has_only(INTEGERS) { all.items } else { TypeSet::ATOMIC }, all.allows_zero(), false)
}

fn arithmetic(chain: &Chain) -> StaticType {
    let operand = |given: StaticType| match given.atomized() {
        given if !chain.is_compatible => given,
        given if given.items.intersects(TypeSet::TEMPORAL) => StaticType::one(TypeSet::TEMPORAL | DOUBLE),
        _ => StaticType::one(DOUBLE),
    };
    chain.rest.iter().fold(chain.first.inferred, |left, (operator, right)| {
        let (left, right) = (operand(left), operand(right.inferred));
        let both = left.items | right.items;
        let items = if left.items == TypeSet::NONE || right.items == TypeSet::NONE {
            TypeSet::NONE
        } else if *operator == Arithmetic::IntegerDivide
            || (both.is_subset(INTEGERS) && *operator != Arithmetic::Divide)
        {
            StaticType::INTEGER.items
        } else if !both.is_subset(TypeSet::NUMERIC | TEXTUAL) {
            TypeSet::ATOMIC
        } else if left.has_only(DOUBLE | TEXTUAL) || right.has_only(DOUBLE | TEXTUAL) {
            DOUBLE
        } else {
            TypeSet::NUMERIC
        };
        StaticType::new(items, left.allows_zero() || right.allows_zero(), false)
    })
}

fn converted(Convert { value, check }: &Convert) -> StaticType {
    let required = StaticType::from(&check.required);
    let given = match (check.conversion, &check.required.item) {
        (Conversion::Compatible | Conversion::Xpath1, ItemType::Atomic(AtomicType::AnyAtomic))
            if value.inferred.has_only(TypeSet::NODES) =>
        {
            value.inferred.atomized()
        }
        (Conversion::Compatible | Conversion::Xpath1, _) | (Conversion::Function, ItemType::Function(Some(_))) => {
            return required;
        }
        (Conversion::Function, ItemType::Atomic(_)) => value.inferred.atomized(),
        _ => value.inferred,
    };
    let is_cast = check.conversion == Conversion::Function && matches!(check.required.item, ItemType::Atomic(_));
    let items = if is_cast && !given.has_only(required.items) { required.items } else { given.items & required.items };
    StaticType::new(items, given.allows_zero() && required.allows_zero(), given.allows_many() && required.allows_many())
}

fn selected(step: &Step) -> StaticType {
    let is_single = match step.axis {
        Axis::SelfNode | Axis::Parent => true,
        Axis::Attribute => matches!(step.test, NodeTest::Named(_, NameTest::Name(_))),
        _ => false,
    };
    StaticType::new(step.test.kinds(), true, !is_single).for_each_of(step.origin.inferred)
}
