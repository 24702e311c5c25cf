//! A trace as a tree for the terminal, as JSON, and as a page that steps through it.

mod json;
mod page;
mod table;
mod text;
mod wording;

use crate::runtime::Trace;
use crate::runtime::trace::{EntryId, Event};

impl Trace {
    /// Sets what its page calls it.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// An indented tree of the calls, for a terminal. Its layout may change.
    pub fn to_text(&self) -> String {
        text::tree(self)
    }

    /// `{"calls": [...], "truncated": ...}`, with the calls in their order.
    pub fn to_json(&self) -> String {
        json::text(self)
    }

    /// One page that steps through the run, and fetches nothing.
    pub fn to_html(&self) -> String {
        page::html(&[self])
    }

    /// The same with a second run beside it.
    pub fn to_html_beside(&self, other: &Self) -> String {
        page::html(&[self, other])
    }

    /// For each entry, when it begins and ends, and what takes its place.
    fn lifetimes(&self) -> Vec<Lifetime> {
        let mut lifetimes = vec![Lifetime::default(); self.entries.len()];
        let replaced = |id: &EntryId| {
            let entry = &self.entries[*id];
            entry.caller.filter(|_| entry.as_call().is_some_and(|call| call.is_tail))
        };
        for (index, step) in self.steps.iter().enumerate() {
            if step.event == Event::Return {
                std::iter::successors(Some(step.entry), replaced).for_each(|id| lifetimes[id].end = Some(index));
            } else {
                lifetimes[step.entry].start = index;
                replaced(&step.entry).into_iter().for_each(|caller| lifetimes[caller].successor = Some(step.entry));
            }
        }
        lifetimes
    }
}

#[derive(Clone, Copy, Default)]
struct Lifetime {
    /// Places in `Trace::steps`. Only a call has an end.
    start: usize,
    end: Option<usize>,
    /// The tail call that it makes.
    successor: Option<EntryId>,
}
