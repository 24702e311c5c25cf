//! Arithmetic, comparisons and type checks.

use std::mem;

use super::planner::{Planner, Target};
use super::selection::FEW_CHOICES;
use super::{Cast, Comparand, Comparator, Computation, Expected, Fast, Operand};
use crate::ir::{self, Chain, Check, Compare, CompareStyle, Conversion, Convert, Expr, Kind};
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::{AtomicType, ItemType, Occurrence, QuickType, Sequence, SequenceType, TypeSet};

impl Planner<'_> {
    pub fn arithmetic(&mut self, Chain { first, rest, is_compatible }: &Chain, mut target: Target) {
        let total = self.top;
        for (place, (operator, right)) in rest.iter().enumerate().rev() {
            let so_far = (place > 0).then(|| self.reading(total));
            self.top = total + u32::from(place > 0);
            let operands = [so_far.as_ref().unwrap_or(first), right];
            let (operator, is_compatible) = (*operator, *is_compatible);
            let general = |operands| Computation::Arithmetic { operator, operands, is_compatible };
            self.operation(target, operands, general, |operands| match offset(operator, right) {
                _ if is_compatible => Some(Fast::Doubles(operands, operator)),
                Some(offset) => Some(Fast::Offset(operands[0], offset)),
                None => Some(Fast::Arithmetic(operands, operator)),
            });
            target = Target::Slot(total);
        }
        self.top = total;
    }

    pub fn compare(&mut self, compare: &Compare, target: Target) {
        let Compare { left, comparison, right, style, .. } = compare;
        if let (Kind::Range(bounds), CompareStyle::General) = (&right.kind, style) {
            let general = |operands| Computation::CompareToRange(operands, comparator(compare));
            let special = |operands| (*comparison == Comparison::Equal).then_some(Fast::InRange(operands));
            return self.operation(target, [left, &bounds[0], &bounds[1]], general, special);
        }
        if let (Kind::Sequence(choices), CompareStyle::General) = (&right.kind, style)
            && self.specialises
            && choices.len() <= FEW_CHOICES
            && choices.iter().all(|choice| !choice.inferred.allows_many())
        {
            return self.compare_with_each(compare, choices, target);
        }
        self.compare_values([left, right], &comparator(compare), target);
    }

    fn compare_values(&mut self, [left, right]: [&Expr; 2], comparator: &Comparator, target: Target) {
        let Comparator { comparison, style, static_context } = comparator;
        let may_be_long = left.inferred.allows_many() || right.inferred.allows_many();
        let cache = (*comparison == Comparison::Equal && may_be_long).then(|| self.cache_slot()).flatten();
        let general = |operands| Computation::Compare(operands, comparator.clone(), cache);
        self.operation(target, [left, right], general, |operands| {
            match right.as_constant().and_then(Sequence::as_integer) {
                Some(integer) if !left.inferred.has_only(TypeSet::NODES) => {
                    Some(Fast::CompareInteger(operands[0], *comparison, *style, integer))
                }
                _ => static_context.collation.is_codepoint().then_some(Fast::Compare(operands, *comparison, *style)),
            }
        });
    }

    /// `$x = ('?', $y)` needs no sequence of its choices.
    fn compare_with_each(&mut self, compare: &Compare, choices: &[Expr], target: Target) {
        self.decide(target, |planner, otherwise| {
            planner.holding(&compare.left, |planner, left| {
                let (if_true, comparator) = (mem::replace(&mut planner.next, otherwise), comparator(compare));
                for choice in choices.iter().rev() {
                    let onward = mem::replace(&mut planner.next, if_true);
                    planner.compare_values([left, choice], &comparator, Target::Branch(onward));
                }
            });
        });
    }

    /// A comparison of a borrowed path with another, a variable or a constant.
    pub fn path_comparison(&mut self, compare: &Compare) -> Option<Fast> {
        let Compare { left, comparison, right, style, static_context } = compare;
        let (path, other, comparison) = match self.hops(left) {
            _ if !static_context.collation.is_codepoint() => return None,
            Some(path) => (path, right, *comparison),
            None => (self.hops(right)?, left, comparison.reversed()),
        };
        let other = match &other.kind {
            Kind::Constant(value) => Comparand::Value(self.constant(value.clone())),
            Kind::Local(_) => Comparand::Value(Operand::Shared(self.slot_of(other)?)),
            _ => Comparand::Path(self.hops(other)?),
        };
        Some(Fast::PathCompare(Box::new((path, other)), comparison, *style))
    }

    pub fn convert(&mut self, Convert { value, check }: &Convert, target: Target) {
        let general = |[value]: [_; 1]| Computation::Convert(value, check.clone());
        self.operation(target, [value], general, |[value]| match check.reads_xpath1_number() {
            true => Some(Fast::Xpath1Number(value)),
            false => Some(Fast::Convert(value, expected(check)?)),
        });
    }

    pub fn present(&mut self, operand: &Expr, target: Target) {
        let one = Expected { quick: QuickType { items: TypeSet::ALL, occurrence: Occurrence::One }, target: None };
        self.operation(
            target,
            [operand],
            |[value]| Computation::Present(value),
            |[value]| Some(Fast::Convert(value, one)),
        );
    }

    pub fn instance_of(&mut self, value: &Expr, required: &SequenceType, target: Target) {
        let special = |[value]: [_; 1]| required.item.is_plain().then(|| Fast::IsInstance(value, required.quick()));
        self.operation(target, [value], |[value]| Computation::InstanceOf(value, required.clone()), special);
    }

    pub fn cast(&mut self, cast: &ir::Cast, target: Target) {
        let general = |[value]: [_; 1]| Computation::Cast(value, planned(cast));
        self.operation(target, [&cast.value], general, |[value]| Some(Fast::Cast(value, cast.target)));
    }

    pub fn castable(&mut self, cast: &ir::Cast, target: Target) {
        self.operation(target, [&cast.value], |[value]| Computation::Castable(value, planned(cast)), |_| None);
    }
}

fn planned(cast: &ir::Cast) -> Cast {
    Cast { target: cast.target, allows_empty: cast.allows_empty, static_context: cast.static_context.clone() }
}

pub fn comparator(Compare { comparison, style, static_context, .. }: &Compare) -> Comparator {
    Comparator { comparison: *comparison, style: *style, static_context: static_context.clone() }
}

/// What an operation adds, if it adds or subtracts a constant other than zero, whose sign would matter to a double.
pub fn offset(operator: Arithmetic, right: &Expr) -> Option<i64> {
    let step = right.as_constant()?.as_integer().filter(|step| *step != 0)?;
    match operator {
        Arithmetic::Add => Some(step),
        Arithmetic::Subtract => step.checked_neg(),
        _ => None,
    }
}

/// `None` unless a set of types decides what passes.
fn expected(check: &Check) -> Option<Expected> {
    let SequenceType { item, occurrence } = &check.required;
    // In compatibility mode nothing becomes NaN, where a number is required.
    let needs_one = check.conversion.is_compatible() && *item == ItemType::Atomic(AtomicType::Numeric);
    let occurrence = if needs_one { Occurrence::new(false, occurrence.allows_many()) } else { *occurrence };
    item.is_plain()
        .then(|| Expected { quick: QuickType { items: item.types(), occurrence }, target: converts_to(check) })
}

/// The atomic type to which a check converts one item.
pub fn converts_to(check @ Check { required, conversion, .. }: &Check) -> Option<AtomicType> {
    let ItemType::Atomic(target) = required.item else { return None };
    (*conversion != Conversion::None && required.occurrence.allows(1) && !check.reads_xpath1_number()).then_some(target)
}
