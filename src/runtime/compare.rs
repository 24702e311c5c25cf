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
        mut left: Sequence,
        mut right: Sequence,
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
                let (ones, others) = self.rivals(&mut left, &mut right, comparator, cache)?;
                let pairs = Pairs::new(comparator, self.runtime.clock);
                match (ones.single(), others.single()) {
                    (Some(Item::Atomic(one)), Some(Item::Atomic(other))) => pairs.holds(one, other),
                    _ => pairs.any(&ones, &others, || self.tick()),
                }
                .map(Sequence::from)
                .map_err(|error| error.of_operands(&[&left, &right]))
            }
        }
    }

    /// The atomized operands of a general comparison, less what an index of the longer one rules out. Nodes stay.
    #[inline]
    fn rivals(
        &mut self,
        left: &mut Sequence,
        right: &mut Sequence,
        comparator: &Comparator,
        cache: Option<CacheSlot>,
    ) -> Result<(Sequence, Sequence)> {
        match cache.filter(|_| left.len().max(right.len()) >= WORTH_INDEXING) {
            None => Ok((left.take_atomized()?, right.take_atomized()?)),
            Some(cache) if left.len() > right.len() => {
                let right = right.take_atomized()?;
                *left = self.narrow_side(cache, comparator, left.take(), &right)?;
                Ok((left.take_atomized()?, right))
            }
            Some(cache) => {
                let left = left.take_atomized()?;
                *right = self.narrow_side(cache, comparator, right.take(), &left)?;
                Ok((left, right.take_atomized()?))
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
