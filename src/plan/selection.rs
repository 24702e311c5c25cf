//! Counting, indexing and slicing. Where only the first few items are needed, only those are computed.

use super::operators::{comparator, offset};
use super::planner::{Planner, Target};
use super::{Computation, Fast, Selector};
use crate::ir::{Compare, Expr, Kind};
use crate::model::atomic::Comparison;
use crate::model::{Sequence, TypeSet};

/// So many values in parentheses are tried one by one, and not made into a sequence.
pub const FEW_CHOICES: usize = 8;

impl Planner<'_> {
    pub fn count(&mut self, items: &Expr, target: Target) {
        match &items.kind {
            Kind::Filter(filter) if self.specialises => self.count_kept(filter, target),
            Kind::Step(_) if self.specialises => self.count_path(items, target),
            _ => {
                self.operation(target, [items], |[items]| Computation::Count(items), |[items]| Some(Fast::Count(items)))
            }
        }
    }

    pub fn exists(&mut self, items: &Expr, target: Target) {
        self.with_prefix(items, 1, |planner, items| {
            planner.operation(
                target,
                [items],
                |[items]| Computation::Exists(items),
                |[items]| Some(Fast::Exists(items)),
            );
        });
    }

    pub fn item_at(&mut self, [items, index]: &[Expr; 2], target: Target) {
        match index.as_constant().and_then(Sequence::as_integer) {
            Some(1)
                if let Kind::Sequence(choices) = &items.kind
                    && self.specialises
                    && choices.len() <= FEW_CHOICES =>
            {
                self.first_of(choices, index, target);
            }
            Some(position) => self.with_prefix(items, usize::try_from(position).unwrap_or(0), |planner, items| {
                planner.pick(items, index, &Selector::Predicate, target);
            }),
            None => self.select(items, index, Selector::Predicate, target),
        }
    }

    /// `($value, $default)[1]`, which is how XPath says "or else".
    fn first_of(&mut self, choices: &[Expr], one: &Expr, target: Target) {
        let [first, later @ ..] = choices else { return self.plan(&Expr::empty(self.span), target) };
        let head = |planner: &mut Self, items: &Expr| match first.inferred.allows_many() {
            true => planner.pick(items, one, &Selector::Predicate, target),
            false => planner.plan(items, target),
        };
        self.with_prefix(first, 1, |planner, first| {
            if later.is_empty() {
                return head(planner, first);
            }
            planner.holding(first, |planner, first| {
                planner.choose(
                    |planner, otherwise| planner.exists(first, Target::Branch(otherwise)),
                    |planner, exists| if exists { head(planner, first) } else { planner.first_of(later, one, target) },
                );
            });
        });
    }

    pub fn window(&mut self, window: &Compare, target: Target) {
        let selector = Selector::Window(comparator(window));
        match window.left.as_constant().and_then(|bound| usize::try_from(bound.as_integer()?).ok()) {
            Some(count @ 1..) if window.comparison == Comparison::GreaterOrEqual && window.right.can_stop_early() => {
                self.with_prefix(&window.right, count, |planner, items| {
                    planner.pick(items, &window.left, &selector, target)
                });
            }
            _ => self.select(&window.right, &window.left, selector, target),
        }
    }

    /// Gives `write` an expression with at least the first `wanted` items of another.
    fn with_prefix(&mut self, items: &Expr, wanted: usize, write: impl FnOnce(&mut Self, &Expr)) {
        if !items.can_stop_early() {
            return write(self, items);
        }
        let slot = self.allocate();
        let prefix = self.reading(slot);
        write(self, &prefix);
        self.top = slot;
        self.collect(Target::Slot(slot), wanted, |planner| planner.plan(items, Target::Output));
    }

    /// With no items to filter, a predicate is never evaluated, and so cannot fail. One that is false needs no items.
    fn select(&mut self, items: &Expr, index: &Expr, selector: Selector, target: Target) {
        let is_at_hand = matches!(items.kind, Kind::Local(_) | Kind::Constant(_) | Kind::Global(_));
        if is_at_hand || (!items.can_stop_early() && index.inferred.has_only(TypeSet::NUMERIC)) {
            return self.holding(items, |planner, items| planner.select_among(items, index, &selector, target));
        }
        self.produce(target, |planner, to| {
            let (items, by) = (planner.block(|planner| planner.plan(items, Target::Output)), planner.top);
            let index = planner.tentative_block(|planner| planner.plan(index, Target::Slot(by)));
            planner.compute(to, Computation::Select { index, by, items, selector });
        });
    }

    /// The same for items that are a variable or a constant.
    fn select_among(&mut self, items: &Expr, index: &Expr, selector: &Selector, target: Target) {
        let unless_empty = |planner: &mut Self, target| {
            planner.choose(
                |planner, otherwise| planner.exists(items, Target::Branch(otherwise)),
                |planner, has_items| match has_items {
                    true => planner.pick(items, index, selector, target),
                    false => planner.plan(&Expr::empty(planner.span), target),
                },
            );
        };
        match (&index.kind, selector) {
            (Kind::Local(_) | Kind::Constant(_), _) => self.pick(items, index, selector, target),
            (Kind::Arithmetic(chain), Selector::Predicate)
                if let (Kind::Local(_), [(operator, step)]) = (&chain.first.kind, &chain.rest[..])
                    && let Some(Ok(offset)) = offset(*operator, step).map(i32::try_from) =>
            {
                self.operate(
                    target,
                    &[items, &chain.first],
                    |planner, _, to| unless_empty(planner, Target::Slot(to)),
                    |operands| Some(Fast::ItemAt([operands[0], operands[1]], offset)),
                );
            }
            _ => unless_empty(self, target),
        }
    }

    fn pick(&mut self, items: &Expr, index: &Expr, selector: &Selector, target: Target) {
        let general = |operands| Computation::Pick(operands, selector.clone());
        let special = |operands| match selector {
            Selector::Predicate => Some(Fast::ItemAt(operands, 0)),
            Selector::Window(comparator) => Some(Fast::Window(operands, comparator.comparison)),
        };
        self.operation(target, [items, index], general, special);
    }
}
