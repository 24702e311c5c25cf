//! Walking a sequence.

use std::ops::Range;

use super::{Form, Sequence};
use crate::limits;
use crate::model::Item;

/// More than the evaluator's steps between two of its own checks, which should come first.
const ITEMS_BETWEEN_CHECKPOINTS: usize = 1 << 13;

/// The items of a sequence, in order. A long walk stops at the run's limits.
#[derive(Clone)]
pub struct Items {
    sequence: Sequence,
    remaining: Range<usize>,
}

impl Items {
    #[inline(always)]
    fn take_at(&mut self, index: usize) -> Option<Item> {
        match self.sequence.0 {
            Form::One(_) => std::mem::take(&mut self.sequence).into_first(),
            _ => {
                if (index + 1).is_multiple_of(ITEMS_BETWEEN_CHECKPOINTS) {
                    limits::checkpoint();
                }
                self.sequence.get(index)
            }
        }
    }
}

impl Iterator for Items {
    type Item = Item;

    #[inline]
    fn next(&mut self) -> Option<Item> {
        self.remaining.next().and_then(|index| self.take_at(index))
    }

    fn nth(&mut self, skipped: usize) -> Option<Item> {
        self.remaining.nth(skipped).and_then(|index| self.take_at(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl DoubleEndedIterator for Items {
    fn next_back(&mut self) -> Option<Item> {
        self.remaining.next_back().and_then(|index| self.take_at(index))
    }
}

impl ExactSizeIterator for Items {}

impl IntoIterator for Sequence {
    type Item = Item;
    type IntoIter = Items;

    #[inline]
    fn into_iter(self) -> Items {
        Items { remaining: 0..self.len(), sequence: self }
    }
}
