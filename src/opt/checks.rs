//! Drops the type checks that cannot fail, and moves the others to where they cost least.

use std::sync::Arc;

use super::simplify::Simplifier;
use crate::ir::{Cast, Check, Conversion, Convert, Expr, Kind};
use crate::model::{Atomic, AtomicType, Item, ItemType, NameTest, NodeKind, NodeTest, Occurrence, Sequence};
use crate::model::{SequenceType, TypeSet, stack};

impl Simplifier<'_> {
    pub fn convert(&mut self, Convert { value, check }: &mut Convert) -> Option<Expr> {
        let is_declared = !check.required.item.is_plain() && self.declared_type(value) == Some(&check.required);
        if is_declared || value.inferred.satisfies(&check.required) || constructs(value, &check.required) {
            return Some(value.take());
        }
        if check.conversion == Conversion::Function && matches!(check.required.item, ItemType::Atomic(_)) {
            self.atomize_text(value);
        }
        let (occurrence, mut check) = (value.inferred.occurrence, check.clone());
        let parts = match &mut value.kind {
            Kind::Constant(constant) if constant.len() <= 1 => {
                return Some(self.constant(check.apply(constant.clone()).ok()?, value.span));
            }
            Kind::Cast(cast)
                if cast.target == AtomicType::Untyped
                    && check.conversion == Conversion::Function
                    && check.required.item == ItemType::Atomic(AtomicType::String)
                    && occurrence.is_within(check.required.occurrence) =>
            {
                if cast.value.inferred.is_one(TypeSet::exactly(AtomicType::String)) {
                    return Some(cast.value.take());
                }
                cast.target = AtomicType::String;
                Vec::new()
            }
            Kind::Convert(inner) if inner.check.is_equivalent(&check) => return Some(value.take()),
            Kind::If(choice) => vec![&mut choice.then, &mut choice.otherwise],
            Kind::Let(binding) => vec![&mut binding.body],
            // In `($all, $x)` only the newcomer then needs converting.
            Kind::Sequence(operands)
                if is_worth_splitting(&check) && occurrence.is_within(check.required.occurrence) =>
            {
                let required = SequenceType { occurrence: Occurrence::Any, item: check.required.item.clone() };
                check = Arc::new(Check { required, ..Check::clone(&check) });
                operands.iter_mut().collect()
            }
            // A copy has the kind and name of its original. Unchecked, it can stream instead of becoming a tree.
            Kind::ShallowCopy(copy) if is_about_roots(&check.required) => vec![&mut copy.source],
            _ => return None,
        };
        for part in parts {
            *part = part.take().converted(check.clone());
            stack::guarded(|| self.improve(part));
        }
        let mut value = value.take();
        self.improve(&mut value);
        Some(value)
    }

    /// A text node that is made only to be atomized, as by `xsl:value-of` in a function, gives way to its value.
    fn atomize_text(&mut self, value: &mut Expr) {
        let Kind::Leaf(leaf) = &mut value.kind else { return };
        if leaf.kind == NodeKind::Text
            && !leaf.unescaped
            && leaf.value.inferred.is_one(TypeSet::ATOMIC | TypeSet::NODES)
        {
            let static_context = Arc::default();
            let cast =
                Cast { value: leaf.value.take(), target: AtomicType::Untyped, allows_empty: false, static_context };
            *value = self.make(Kind::Cast(Box::new(cast)), value.span);
        }
    }
}

/// `xs:anyAtomicType*` is left whole: `Expr::listed_values` looks through it.
fn is_worth_splitting(check: &Check) -> bool {
    !check.conversion.is_compatible() && check.required.item != ItemType::Atomic(AtomicType::AnyAtomic)
}

/// Whether a node's own kind and name decide if it has this type.
fn is_about_roots(required: &SequenceType) -> bool {
    matches!(required.item, ItemType::Node(NodeTest::Kinds(_) | NodeTest::Named(..)))
}

/// Whether this makes one element with just the name that is required.
fn constructs(value: &Expr, required: &SequenceType) -> bool {
    let (Kind::Element(element), ItemType::Node(NodeTest::Named(NodeKind::Element, NameTest::Name(wanted)))) =
        (&value.kind, &required.item)
    else {
        return false;
    };
    let name = element.name.as_constant().and_then(Sequence::single);
    matches!(name, Some(Item::Atomic(Atomic::QName(name))) if name == wanted)
}
