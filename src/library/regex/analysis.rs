//! The tree that `fn:analyze-string` returns.

use std::ops::Range;

use super::{Matches, Regex};
use crate::model::tree::{Builder, LabelId};
use crate::model::{Namespaces, Node, QName, Receiver, Result, ns};
use crate::runtime::Context;

pub fn analyze(context: &mut Context, regex: &Regex, text: &str) -> Result<Node> {
    let (mut tree, mut namespaces) = (Builder::element(None), Namespaces::default());
    namespaces.bind("", ns::FN);
    let [root, matching, other, group] = ["analyze-string-result", "match", "non-match", "group"]
        .map(|local| tree.label(&QName::new("", ns::FN, local), &namespaces));
    let number = tree.label(&QName::unqualified("nr"), &Namespaces::default());
    tree.open(root)?;
    let mut analysis = Analysis { tree, text, written: 0, matching, other, group, number };
    let mut matches = regex.matches(text, regex.group_count());
    while let Some(found) = matches.advance(context)? {
        analysis.non_match(found.start)?;
        analysis.groups(&matches)?;
    }
    analysis.non_match(text.len())?;
    analysis.tree.finish()
}

struct Analysis<'a> {
    tree: Builder,
    text: &'a str,
    /// The bytes of `text` that are in the tree.
    written: usize,
    matching: LabelId,
    other: LabelId,
    group: LabelId,
    number: LabelId,
}

impl Analysis<'_> {
    fn write_up_to(&mut self, end: usize) -> Result<()> {
        let start = self.written;
        self.written = start.max(end);
        self.tree.text(&self.text[start..self.written])
    }

    fn close_at(&mut self, end: usize) -> Result<()> {
        self.write_up_to(end)?;
        self.tree.end_element()
    }

    fn non_match(&mut self, end: usize) -> Result<()> {
        if self.written == end {
            return Ok(());
        }
        self.tree.open(self.other)?;
        self.close_at(end)
    }

    /// A group nests as in the pattern, unless it last matched in an earlier turn of a loop than the group round it.
    fn groups(&mut self, matches: &Matches) -> Result<()> {
        let last_inner = &matches.regex.syntax.last_inner_group;
        let mut groups: Vec<_> =
            (0..last_inner.len()).filter_map(|group| Some((group, matches.group(group)?))).collect();
        // What a look ahead or behind has captured outside the match has no place in the tree.
        let whole = matches.group(0).unwrap_or_default();
        groups.retain(|(_, bytes)| whole.start <= bytes.start && bytes.end <= whole.end);
        groups.sort_by_key(|(_, bytes)| bytes.start);
        let mut open: Vec<(usize, Range<usize>)> = Vec::new();
        for (group, bytes) in groups {
            while let Some((_, finished)) =
                open.pop_if(|(outer, round)| !(*outer..=last_inner[*outer]).contains(&group) || round.end < bytes.end)
            {
                self.close_at(finished.end)?;
            }
            self.write_up_to(bytes.start)?;
            if group == 0 {
                self.tree.open(self.matching)?;
            } else {
                self.tree.open(self.group)?;
                self.tree.attribute(self.number, &group.to_string())?;
            }
            open.push((group, bytes));
        }
        open.iter().rev().try_for_each(|(_, bytes)| self.close_at(bytes.end))
    }
}
