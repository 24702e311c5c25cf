//! Value and general comparisons, of any values.

use super::Machine;
use super::index::WORTH_INDEXING;
use super::pairs::Pairs;
use crate::ir::CompareStyle;
use crate::model::atomic::Comparison;
use crate::model::{Atomic, AtomicType, Item, Result, Sequence};
use crate::plan::{CacheSlot, Comparator, Operand};

impl Machine<'_> {
    pub(super) fn compare(
        &mut self,
        left: Sequence,
        right: Sequence,
        comparator: &Comparator,
        cache: Option<CacheSlot>,
    ) -> Result<Sequence> {
        let Comparator { comparison, style, static_context } = comparator;
        let is_boolean = |value: &Sequence| matches!(value.single(), Some(Item::Atomic(Atomic::Boolean(_))));
        // Only in XPath 1.0 itself is `true()` less than 2.
        let is_atomic = |value: &Sequence| matches!(value.single(), Some(Item::Atomic(_)));
        let are_numbers =
            || *style == CompareStyle::Xpath1 && comparison.is_ordering() && is_atomic(&left) && is_atomic(&right);
        match style {
            CompareStyle::Value => {
                let operand = |value: Sequence| value.into_optional_atomic("an operand of a value comparison");
                let (Some(left), Some(right)) = (operand(left)?, operand(right)?) else { return Ok(Sequence::EMPTY) };
                comparison.values(&left, &right, &static_context.collation, self.runtime.clock).map(Sequence::from)
            }
            _ if style.is_compatible() && (is_boolean(&left) || is_boolean(&right)) && !are_numbers() => {
                Ok(comparison.holds(left.truth()?.cmp(&right.truth()?)).into())
            }
            _ => {
                let (left, right) = self.rivals(left, right, comparator, cache)?;
                let pairs = Pairs::new(comparator, self.runtime.clock);
                match (left.single(), right.single()) {
                    (Some(Item::Atomic(left)), Some(Item::Atomic(right))) => pairs.holds(left, right),
                    _ => pairs.any(&left, &right, || self.tick()),
                }
                .map(Sequence::from)
            }
        }
    }

    /// The atomized operands of a general comparison, less what an index of the longer one rules out.
    #[inline]
    fn rivals(
        &mut self,
        left: Sequence,
        right: Sequence,
        comparator: &Comparator,
        cache: Option<CacheSlot>,
    ) -> Result<(Sequence, Sequence)> {
        match cache.filter(|_| left.len().max(right.len()) >= WORTH_INDEXING) {
            None => Ok((left.atomize()?, right.atomize()?)),
            Some(cache) if left.len() > right.len() => {
                let right = right.atomize()?;
                Ok((self.narrow_side(cache, comparator, left, &right)?.atomize()?, right))
            }
            Some(cache) => {
                let left = left.atomize()?;
                let right = self.narrow_side(cache, comparator, right, &left)?.atomize()?;
                Ok((left, right))
            }
        }
    }

    /// The ends of a range, and the integer itself if it lies between, decide any general comparison with an integer.
    pub(super) fn compare_to_range(
        &mut self,
        [value, first, last]: [Operand; 3],
        comparator: &Comparator,
    ) -> Result<Sequence> {
        let (value, bounds, clock) = (self.take(value), self.bounds([first, last]), self.runtime.clock);
        let members = match (value.single(), &bounds) {
            (Some(Item::Atomic(integer)), Some((first, last))) if integer.atomic_type() == AtomicType::Integer => {
                let ascend = |low, high| Comparison::LessOrEqual.values(low, high, &Default::default(), clock);
                let mut members = Sequence::EMPTY;
                for candidate in [first, integer, last] {
                    if ascend(first, candidate)? && ascend(candidate, last)? {
                        members.push(candidate.clone().into());
                    }
                }
                members
            }
            _ => self.range(bounds)?,
        };
        self.compare(value, members, comparator, None)
    }
}
