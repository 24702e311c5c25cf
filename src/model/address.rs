//! Telling that two large values are one, without looking into them.

use std::ops::Range;

use super::{Item, Sequence};

/// Where a list, an array, a map or a long text lies. While one such value is held, any other of its type with its
/// address is identical to it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Address {
    pub buffer: usize,
    /// The part of the buffer that the value shows.
    pub range: Range<usize>,
}

impl Item {
    pub fn address(&self) -> Option<Address> {
        match self {
            Self::Array(members) => Some(members.address()),
            Self::Map(map) => Some(map.address()),
            Self::Atomic(value) => value.as_text()?.address(),
            _ => None,
        }
    }
}

impl Sequence {
    /// Whether both are known at a glance to be one value. Values that are merely equal may not be.
    pub fn is_same(&self, other: &Self) -> bool {
        let is_same_text = || self.as_text().is_some_and(|text| text.is_inline() && other.as_text() == Some(text));
        self.types() == other.types()
            && (self.is_empty()
                || self.address().is_some_and(|address| other.address() == Some(address))
                || self.as_node().is_some_and(|node| other.as_node() == Some(node))
                || self.as_integer().is_some_and(|integer| other.as_integer() == Some(integer))
                || self.as_range().is_some_and(|range| other.as_range() == Some(range))
                || is_same_text())
            && self.len() == other.len()
    }
}
