//! Where a result goes: into a sequence, or on as events.
//!
//! A routine does not return its result. It sends it, item by item, to the output that its caller chose. That is why
//! the call in `($item, f($rest))` is a tail call: `$item` has been sent by then, and `f` sends to the same output.

use super::Frame;
use crate::model::{Content, Result, Sequence};
use crate::plan::Operand;

pub enum Output<'out, 'receiver> {
    /// Collects items, and is satisfied with `wanted` of them.
    Items { items: Sequence, wanted: usize },
    /// Makes them the content of a document or an element.
    Events(&'out mut Content<'receiver>),
}

/// How some instructions ended. It is as wide as an error, so that a `Result` of the two is returned in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub enum Flow {
    Done,
    /// The output wants nothing more.
    Satisfied,
    /// The running frame now holds the arguments of `Machine::callee`, and the call loop is to run that routine.
    TailCall,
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

    /// The same into a slot.
    #[inline(always)]
    pub(super) fn move_items(&mut self, slot: &mut Sequence) {
        if let Self::Items { items, .. } = self {
            slot.set_taken(items);
        }
    }

    #[inline]
    pub fn append(&mut self, more: Sequence) -> Result<Flow> {
        match self {
            Self::Items { items, wanted } => {
                items.append(more)?;
                Ok(if items.len() < *wanted { Flow::Done } else { Flow::Satisfied })
            }
            Self::Events(content) => content.items(&more, true).map(|()| Flow::Done),
        }
    }

    /// Sends an operand's value. Events only borrow it.
    #[inline(always)]
    pub fn emit(&mut self, frame: &mut Frame<'_>, value: Operand) -> Result<Flow> {
        match self {
            Self::Items { .. } => self.append(frame.take(value)),
            Self::Events(content) => {
                content.items(frame.get(value), true)?;
                frame.release(value);
                Ok(Flow::Done)
            }
        }
    }

    /// The items so far, if this output takes every item and can still revise them.
    #[inline]
    pub fn collected(&self) -> Option<&Sequence> {
        if let Self::Items { items, wanted: usize::MAX } = self { Some(items) } else { None }
    }

    pub fn still_wanted(&self) -> usize {
        if let Self::Items { items, wanted: most @ ..usize::MAX } = self {
            most.saturating_sub(items.len())
        } else {
            usize::MAX
        }
    }
}
