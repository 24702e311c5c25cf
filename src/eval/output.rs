//! Where pushed items go: into a sequence, or on as events.

use std::mem;

use super::content::Content;
use crate::model::{Item, Result, Sequence};

pub enum Output<'out, 'receiver> {
    /// Collects items, and is satisfied with `wanted` of them.
    Items { items: Sequence, wanted: usize },
    /// Makes them the content of a document or an element.
    Events(&'out mut Content<'receiver>),
}

/// How a push ended. It is as wide as an error, so that a `Result` of the two is returned in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub enum Flow {
    Done,
    /// The output wants nothing more.
    Satisfied,
    /// The running frame has become that of `Machine::callee`, and the trampoline is to run it.
    TailCall,
    /// The innermost `Iterate` is to stop.
    Break,
}

impl Flow {
    /// `next`, unless something more urgent came first.
    pub fn or(self, next: Self) -> Self {
        if self == Self::Done { next } else { self }
    }
}

impl Output<'_, '_> {
    #[inline]
    pub fn collector() -> Self {
        Self::Items { items: Sequence::EMPTY, wanted: usize::MAX }
    }

    #[inline]
    pub fn into_items(self) -> Sequence {
        match self {
            Self::Items { items, .. } => items,
            Self::Events(_) => Sequence::EMPTY,
        }
    }

    #[inline]
    pub fn push(&mut self, item: Item) -> Result<Flow> {
        match self {
            Self::Items { items, wanted } => {
                items.append(item.into())?;
                Ok(if items.len() < *wanted { Flow::Done } else { Flow::Satisfied })
            }
            Self::Events(content) => content.item(&item, true).map(|()| Flow::Done),
        }
    }

    #[inline]
    pub fn push_integer(&mut self, integer: i64) -> Result<Flow> {
        let Self::Items { items, wanted } = self else { return self.push(integer.into()) };
        items.push_integer(integer)?;
        Ok(if items.len() < *wanted { Flow::Done } else { Flow::Satisfied })
    }

    pub fn append(&mut self, more: Sequence) -> Result<Flow> {
        match self {
            Self::Items { items, wanted } => {
                items.append(more)?;
                Ok(if items.len() < *wanted { Flow::Done } else { Flow::Satisfied })
            }
            Self::Events(content) => content.items(more, true).map(|()| Flow::Done),
        }
    }

    /// How many items there are so far, if this output takes every item and can still revise them.
    #[inline]
    pub fn collected(&self) -> Option<usize> {
        if let Self::Items { items, wanted: usize::MAX } = self { Some(items.len()) } else { None }
    }

    /// Replaces the collected items from `offset` on.
    pub fn revise(&mut self, offset: usize, revise: impl FnOnce(Sequence) -> Result<Sequence>) -> Result<()> {
        let Self::Items { items, .. } = self else { return Ok(()) };
        // A copy, so that the items before it stay unshared and go on growing in place.
        let later = if offset == 0 { mem::take(items) } else { (offset..).map_while(|at| items.get(at)).collect() };
        *items = mem::take(items).slice(0..offset);
        items.append(revise(later)?)
    }
}
