//! Predicates that do not look at the item. They select by indexing and slicing.

use std::cmp::Ordering;
use std::ops::Range;

use super::Machine;
use crate::ir::CompareStyle;
use crate::model::atomic::Comparison;
use crate::model::{Atomic, Item, Result, Sequence};
use crate::plan::{Comparator, Label, Selector, Slot};

const ALL: Range<usize> = 0..usize::MAX;

impl Machine<'_> {
    /// Whether a predicate's value keeps the item at a position.
    pub(super) fn keeps(&self, predicate: &Sequence, position: i64) -> Result<bool> {
        match predicate.single() {
            Some(Item::Atomic(number)) if number.is_numeric() => self.is_position(number, position),
            _ => predicate.truth(),
        }
    }

    fn is_position(&self, number: &Atomic, position: i64) -> Result<bool> {
        Comparison::Equal.values(number, &position.into(), &Default::default(), self.runtime.clock)
    }

    pub(super) fn pick(&mut self, items: Sequence, by: Sequence, selector: &Selector) -> Result<Sequence> {
        match (self.selected_range(&by, selector), selector) {
            _ if items.is_empty() => Ok(Sequence::EMPTY),
            (Some(range), _) => Ok(items.slice(range)),
            (None, Selector::Predicate) => by.truth().map(|_| items),
            (None, Selector::Window(comparator)) => self.window_by_testing(items, by, comparator),
        }
    }

    /// Computes no more items than are selected. With none to filter, an error in the index would never have been met.
    pub(super) fn select(&mut self, index: Label, by: Slot, items: Label, selector: &Selector) -> Result<Sequence> {
        let by = match self.value_of_block(index, by) {
            Ok(by) => by,
            Err(error) if error.is_catchable() && self.collect(items, 1).is_ok_and(|it| it.is_empty()) => {
                return Ok(Sequence::EMPTY);
            }
            Err(error) => return Err(error),
        };
        match self.selected_range(&by, selector).unwrap_or_else(|| 0..last_listed(&by, selector).unwrap_or(ALL.end)) {
            range if range.is_empty() => Ok(Sequence::EMPTY),
            range => self.collect(items, range.end).and_then(|items| self.pick(items, by, selector)),
        }
    }

    /// The indexes that are selected, counted from 0, if they are one range and selecting them cannot fail.
    fn selected_range(&self, by: &Sequence, selector: &Selector) -> Option<Range<usize>> {
        let Selector::Window(Comparator { comparison, style, .. }) = selector else {
            return match by.single() {
                Some(Item::Atomic(number)) if let Some(double) = number.to_double() => {
                    let position = by.as_integer().unwrap_or(double as i64);
                    let is_position = position > 0 && self.is_position(number, position).unwrap_or(false);
                    Some(if is_position { position as usize - 1..position as usize } else { 0..0 })
                }
                _ => by.truth().ok().map(|holds| if holds { ALL } else { 0..0 }),
            };
        };
        if let (Some(range), Some(last)) = (by.as_range(), last_listed(by, selector)) {
            return Some(usize::try_from(*range.start()).unwrap_or(0).saturating_sub(1)..last);
        }
        let (below, through) = positions_around(by, *style)?;
        window(*comparison, below, through)
    }

    fn window_by_testing(&mut self, items: Sequence, bound: Sequence, comparator: &Comparator) -> Result<Sequence> {
        if let Some((below, through)) = positions_around(&bound, comparator.style) {
            let after = items.clone().slice(through..usize::MAX);
            let mut kept = items.slice(0..below);
            return kept.append(after).map(|()| kept);
        }
        let mut kept = Sequence::EMPTY;
        let last = last_listed(&bound, &Selector::Window(comparator.clone()));
        for (position, item) in (1_i64..).zip(items).take(last.unwrap_or(ALL.end)) {
            self.tick()?;
            if self.compare(bound.clone(), position.into(), comparator, None)?.truth()? {
                kept.push(item);
            }
        }
        Ok(kept)
    }
}

/// The indexes whose positions a bound compares so with, if they are one range. `positions_around` gives the bound.
#[inline]
pub fn window(comparison: Comparison, below: usize, through: usize) -> Option<Range<usize>> {
    let [before, at, after] = [Ordering::Greater, Ordering::Equal, Ordering::Less].map(|order| comparison.holds(order));
    let before = before && below > 0;
    let start = if before {
        0
    } else if at {
        below
    } else {
        through
    };
    let end = if after {
        usize::MAX
    } else if at {
        through
    } else {
        below
    };
    (at || !(before && after)).then_some(start..end.max(start))
}

/// The greatest position in `[position() = (1, 3, 5)]`.
fn last_listed(positions: &Sequence, selector: &Selector) -> Option<usize> {
    let Selector::Window(Comparator { comparison: Comparison::Equal, style, .. }) = selector else { return None };
    let last = match positions.as_range() {
        _ if *style == CompareStyle::Value => return None,
        Some(range) => *range.end(),
        None => (0..positions.len()).try_fold(0, |last, place| Some(positions.integer_at(place)?.max(last)))?,
    };
    Some(usize::try_from(last).unwrap_or(0))
}

/// How many positions lie below a number, and how many are not above it.
fn positions_around(bound: &Sequence, style: CompareStyle) -> Option<(usize, usize)> {
    let other = || match (bound.single()?.clone().atomize().ok()?.into_first()?.into_atomic()?, style) {
        // Rounding to a double could carry a decimal onto a whole number.
        (value @ Atomic::Decimal(_), _) => {
            Some(value.number()).filter(|it| it.fract() != 0.0 || value.is_same_key(&(*it).into()))
        }
        (value @ Atomic::Untyped(_), CompareStyle::General) => Some(value.number()),
        (value @ (Atomic::Untyped(_) | Atomic::String(_)), _) if style.is_compatible() => Some(style.number(&value)),
        _ => None,
    };
    let bound = bound.as_double().or_else(other).filter(|bound| !bound.is_nan())?;
    Some(((bound.ceil() as usize).saturating_sub(1), bound.floor() as usize))
}
