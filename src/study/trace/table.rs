//! Finds the table of an edit distance in a trace: which entries compute which cells.
//!
//! It knows no design by its name. Within a call whose first two arguments are strings, it tries the usual ways to
//! say which cell is meant, so a user's own design gets its table too.

use std::ops::Range;

use super::Lifetime;
use crate::model::Atomic;
use crate::runtime::Trace;
use crate::runtime::trace::{Entry, EntryId, EntryKind, Outcome, Value};

/// So many calls with two strings are looked into.
const MOST_ATTEMPTS: usize = 8;
const LONGEST_STRING: usize = 64;

pub struct Table {
    /// The characters that head rows 1 and up, and columns 1 and up.
    pub strings: [String; 2],
    pub visits: Vec<Visit>,
}

/// An entry that computes a cell, or looks it up.
pub struct Visit {
    pub entry: EntryId,
    pub cell: Cell,
    /// What it finds, and at which step.
    pub value: Option<(String, usize)>,
}

type Cell = [usize; 2];

/// A call of two strings, with all that it does.
struct Search<'a> {
    trace: &'a Trace,
    lifetimes: &'a [Lifetime],
    strings: [&'a str; 2],
    entries: Range<EntryId>,
}

pub fn find(trace: &Trace, lifetimes: &[Lifetime]) -> Option<Table> {
    let searches = trace.entries.iter().enumerate().filter_map(|(first, root)| {
        let strings = two_strings(root).filter(|pair| pair.iter().all(|it| it.chars().count() <= LONGEST_STRING))?;
        let is_tail = |entry: &Entry| entry.level == root.level && entry.as_call().is_some_and(|call| call.is_tail);
        let within = trace.entries[first + 1..].iter().take_while(|entry| entry.level > root.level || is_tail(entry));
        Some(Search { trace, lifetimes, strings, entries: first..first + 1 + within.count() })
    });
    searches.take(MOST_ATTEMPTS).find_map(|search| search.table())
}

impl Search<'_> {
    fn table(&self) -> Option<Table> {
        let forwards = |visits| Table { strings: self.strings.map(str::to_owned), visits };
        // The distance between two endings is that between the starts of the reversed strings.
        let backwards = |visits| Table { strings: self.strings.map(|string| string.chars().rev().collect()), visits };
        let any = |visits: Vec<Visit>| Some(visits).filter(|visits| !visits.is_empty());
        // Weaker signs count only where the calls move along both strings.
        let spread = |visits: Vec<Visit>| {
            let varies = |axis: usize| visits.iter().any(|visit| visit.cell[axis] != visits[0].cell[axis]);
            (varies(0) && varies(1)).then_some(visits)
        };
        (any(self.calls(named_indices)).or_else(|| any(self.nested_turns())).map(forwards))
            .or_else(|| spread(self.calls(only_integers)).map(forwards))
            .or_else(|| spread(self.parts(|whole, part| whole.starts_with(part))?).map(forwards))
            .or_else(|| spread(self.parts(|whole, part| whole.ends_with(part))?).map(backwards))
    }

    fn holds(&self, cell: &Cell) -> bool {
        cell.iter().zip(self.strings).all(|(index, string)| *index <= string.chars().count())
    }

    fn calls(&self, cell_of: impl Fn(&Entry) -> Option<Cell>) -> Vec<Visit> {
        let entries = &self.trace.entries;
        let cell = |id: EntryId| entries[id].as_call().and_then(|_| cell_of(&entries[id])).filter(|it| self.holds(it));
        let cells = Vec::from_iter(self.entries.clone().filter_map(|id| Some((id, cell(id)?))));
        // In a chain of tail calls each has the final result. Its own cell is what it adds to an accumulator.
        let is_chain = cells.iter().all(|(id, _)| entries[*id].level == entries[cells[0].0].level)
            && cells.iter().any(|(id, _)| self.lifetimes[*id].successor.is_some());
        let value = |id: EntryId| match &entries[id].as_call()?.outcome {
            _ if is_chain => self.passed_on(self.lifetimes[id].successor?),
            Outcome::Returned(result) => Some((result.clone(), self.lifetimes[id].end?)),
            _ => None,
        };
        cells.iter().map(|&(entry, cell)| Visit { entry, cell, value: value(entry) }).collect()
    }

    /// Calls on shorter and shorter strings. `None` if some call has other strings than parts of the two.
    fn parts(&self, is_part: fn(&str, &str) -> bool) -> Option<Vec<Visit>> {
        let mut pairs = self.trace.entries[self.entries.clone()].iter().filter_map(two_strings);
        let are_parts = pairs.all(|pair| self.strings.into_iter().zip(pair).all(|(whole, part)| is_part(whole, part)));
        are_parts.then(|| self.calls(|entry| Some(two_strings(entry)?.map(|part| part.chars().count()))))
    }

    /// The turns of a loop with parameters, within those of another.
    fn nested_turns(&self) -> Vec<Visit> {
        let (entries, mut outer, mut visits) = (&self.trace.entries, None, Vec::new());
        for id in self.entries.clone() {
            let level = entries[id].level;
            outer = outer.filter(|(outer_level, _)| *outer_level < level);
            let EntryKind::Iterations { first, has_parameters: true, .. } = entries[id].kind else { continue };
            let Some((_, row)) = outer else {
                outer = Some((level, first as usize));
                continue;
            };
            let next = (id + 1..entries.len()).find(|next| entries[*next].level <= level);
            let value = next.and_then(|next| self.passed_on(next));
            visits.extend(Some([row, first as usize]).filter(|it| self.holds(it)).map(|cell| Visit {
                entry: id,
                cell,
                value,
            }));
        }
        visits
    }

    /// The last item of the accumulator that an entry starts with, which is taken to be its last value.
    fn passed_on(&self, next: EntryId) -> Option<(String, usize)> {
        let accumulator = self.trace.entries[next].values.last().filter(|last| !matches!(&*last.name, "$i" | "$j"))?;
        let Some(Atomic::Integer(value)) = accumulator.last else { return None };
        Some((value.to_string(), self.lifetimes[next].start))
    }
}

fn two_strings(entry: &Entry) -> Option<[&str; 2]> {
    let [one, other, ..] = entry.as_call().map(|_| entry.values.as_slice())? else { return None };
    let [one, other] = [one, other].map(|value| value.last.as_ref().filter(|_| value.is_single)?.as_text());
    Some([one?, other?])
}

fn index(value: &Value) -> Option<usize> {
    let Some(Atomic::Integer(integer)) = value.last else { return None };
    integer.try_into().ok().filter(|_| value.is_single)
}

fn named_indices(entry: &Entry) -> Option<Cell> {
    let named = |name: &str| entry.values.iter().find(|value| *value.name == *name).and_then(index);
    Some([named("$i")?, named("$j")?])
}

fn only_integers(entry: &Entry) -> Option<Cell> {
    Vec::from_iter(entry.values.iter().filter_map(index)).try_into().ok()
}
