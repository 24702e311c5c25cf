//! Whether any pair from two sequences satisfies a general comparison, without trying every pair.
//!
//! If a value compares as wanted with any of a sorted sequence, it does so with an end or with a neighbour of its own
//! place in it.

use std::borrow::Cow;
use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::ir::{CompareStyle, StaticContext};
use crate::model::atomic::Comparison;
use crate::model::{Atomic, AtomicType, Clock, Item, Result, Sequence};
use crate::plan::Comparator;

/// Up to this many values on one side, trying every pair is no dearer than sorting.
const FEW: usize = 16;

/// A general comparison, with all that it depends on.
#[derive(Clone, Copy)]
pub struct Pairs<'a> {
    comparison: Comparison,
    style: CompareStyle,
    static_context: &'a StaticContext,
    clock: &'a Clock,
}

impl<'a> Pairs<'a> {
    #[inline]
    pub fn new(compare: &'a Comparator, clock: &'a Clock) -> Self {
        Self { comparison: compare.comparison, style: compare.style, static_context: &compare.static_context, clock }
    }

    #[inline]
    pub fn holds(self, left: &Atomic, right: &Atomic) -> Result<bool> {
        let (left, right) = (self.facing(left, right)?, self.facing(right, left)?);
        self.comparison.values(&left, &right, &self.static_context.collation, self.clock)
    }

    /// Whether it holds for any pair. Both sequences are atomized.
    pub fn any(self, left: &Sequence, right: &Sequence, mut tick: impl FnMut() -> Result<()>) -> Result<bool> {
        match (left.as_range(), right.as_range()) {
            (Some(range), Some(other)) => {
                let nearest = *other.start().clamp(range.start(), range.end());
                let deciding = [*range.start(), nearest, *range.end()];
                return any(deciding.map(Atomic::Integer), |value| self.search(&value, right));
            }
            (Some(_), None) => return Self { comparison: self.comparison.reversed(), ..self }.any(right, left, tick),
            (None, Some(_)) => return any(atomics(left), |value| tick().and_then(|()| self.search(&value, right))),
            (None, None) => {}
        }
        for (tried, value) in atomics(left).enumerate() {
            // An error in sorting may belong to no pair, or to one after a pair that holds: the loop finds out.
            if tried == FEW
                && right.len() > FEW
                && let Ok(answer) = self.by_sorting(left, right)
            {
                return Ok(answer);
            }
            if any(atomics(right), |other| tick().and_then(|()| self.holds(&value, &other)))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes a pair of types at a time, because the types decide how values are converted and so how they sort.
    fn by_sorting(self, left: &Sequence, right: &Sequence) -> Result<bool> {
        let right = by_type(right);
        any(by_type(left), |values| {
            any(&right, |others| {
                let sorted = self.sorted(others, &values[0])?;
                any(&values, |value| self.search(value, &sorted))
            })
        })
    }

    /// Values of one type, as `other` meets them, in order.
    fn sorted(self, values: &[Atomic], other: &Atomic) -> Result<Sequence> {
        let converted = values.iter().map(|value| self.facing(value, other).map(Cow::into_owned));
        let mut values = converted.collect::<Result<Vec<_>>>()?;
        values.sort_unstable_by(|left, right| self.order(left, right).unwrap_or(Ordering::Equal));
        Ok(values.into_iter().map(Item::Atomic).collect())
    }

    /// Whether it holds for `value` and any of `sorted`. It is an error if their types have no order.
    fn search(self, value: &Atomic, sorted: &Sequence) -> Result<bool> {
        let at = |index: usize| sorted.get(index).and_then(Item::into_atomic);
        let (mut low, mut high) = (0, sorted.len());
        while low < high
            && let middle = low.midpoint(high)
            && let Some(other) = at(middle)
        {
            match self.order(&other, &*self.facing(value, &other)?)? {
                Ordering::Less => low = middle + 1,
                _ => high = middle,
            }
        }
        let deciding = [low, low.saturating_sub(1), 0, sorted.len().saturating_sub(1)];
        any(deciding.into_iter().filter_map(at), |other| self.holds(value, &other))
    }

    fn order(self, left: &Atomic, right: &Atomic) -> Result<Ordering> {
        left.sort_order(right, &self.static_context.collation, self.clock)
    }

    /// The value as it is compared with `other`.
    #[inline]
    fn facing<'v>(self, value: &'v Atomic, other: &Atomic) -> Result<Cow<'v, Atomic>> {
        if self.style.is_compatible() {
            if self.comparison.is_ordering() || value.is_numeric() || other.is_numeric() {
                return Ok(Cow::Owned(self.style.number(value).into()));
            }
            if other.atomic_type().derives_from(AtomicType::String) {
                return Ok(Cow::Owned(value.to_text().into()));
            }
        }
        value.facing(other, &self.static_context.namespaces)
    }
}

fn atomics(values: &Sequence) -> impl Iterator<Item = Atomic> {
    values.iter().filter_map(Item::into_atomic)
}

fn by_type(values: &Sequence) -> Vec<Vec<Atomic>> {
    let mut groups = FxHashMap::<_, Vec<_>>::default();
    atomics(values).for_each(|value| groups.entry(value.atomic_type()).or_default().push(value));
    groups.into_values().collect()
}

/// `Iterator::any`, for a test that can fail.
#[inline]
fn any<T>(values: impl IntoIterator<Item = T>, test: impl FnMut(T) -> Result<bool>) -> Result<bool> {
    values.into_iter().map(test).find(|outcome| !matches!(outcome, Ok(false))).unwrap_or(Ok(false))
}
