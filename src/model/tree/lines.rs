//! The lines on which the nodes of a document start, if it was read with `ReadOptions::lines`.

use super::Node;
use crate::model::Text;

/// Each entry holds from the node with its index onwards, so the nodes of one line share theirs.
#[derive(Default)]
pub struct Lines {
    numbers: Vec<(u32, u32)>,
    files: Vec<(u32, Text)>,
    /// The index of the first node that has no line yet.
    end: u32,
}

impl Lines {
    /// Says that the next nodes to be placed were written in this file.
    pub fn enter(&mut self, file: &str) {
        if self.files.last().is_none_or(|(_, last)| last.as_str() != file) {
            self.files.push((self.end, file.into()));
        }
    }

    /// Says that the nodes before the index `end` which have no line yet start on this one.
    /// A smaller `end` than before takes back a text that has been stripped.
    #[inline]
    pub fn place_nodes(&mut self, end: u32, line: u32) {
        if end < self.end {
            self.numbers.pop_if(|(first, _)| *first >= end);
            self.files.iter_mut().rev().take_while(|(first, _)| *first > end).for_each(|(first, _)| *first = end);
        } else if end > self.end && self.numbers.last().is_none_or(|(_, last)| *last != line) {
            self.numbers.push((self.end, line));
        }
        self.end = end;
    }

    /// The same lines, for a copy in which each node has `moved` to another index.
    pub(super) fn renumbered(&self, moved: impl Fn(&u32) -> u32) -> Self {
        Self {
            numbers: self.numbers.iter().map(|(first, line)| (moved(first), *line)).collect(),
            files: self.files.iter().map(|(first, file)| (moved(first), file.clone())).collect(),
            end: moved(&self.end),
        }
    }
}

impl Node {
    /// The file in which the node starts, and the line there, counted from 1.
    pub fn file_and_line(&self) -> Option<(&str, u32)> {
        let lines = &self.tree.origin.as_ref()?.lines;
        Some((entry_for(self.index(), &lines.files)?, *entry_for(self.index(), &lines.numbers)?))
    }
}

fn entry_for<T>(index: u32, entries: &[(u32, T)]) -> Option<&T> {
    entries[..entries.partition_point(|(first, _)| *first <= index)].last().map(|(_, entry)| entry)
}
