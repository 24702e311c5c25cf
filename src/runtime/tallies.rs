//! Counts such as `count(preceding-sibling::*[name() = name(current())])`, from each of many origins.
//!
//! All origins that want the same keys share one bucket of candidates, and each counts a run from its far end. So each
//! candidate is judged once, and the running totals answer the rest.

use smallvec::SmallVec;

use super::Machine;
use super::index::Wanted;
use super::memo::identical;
use crate::eval::Flow;
use crate::model::{Result, Sequence};
use crate::plan::Slot;

#[derive(Default)]
pub struct Tally {
    /// The keys that the candidates were judged by.
    wanted: SmallVec<[Sequence; 2]>,
    /// How many were kept, up to and with each of the candidates that have been judged.
    totals: Vec<i64>,
}

impl Tally {
    /// Starts again unless it is for these keys. `None` if one of them fails.
    pub fn aim_at(&mut self, wanted: &[Wanted<'_>]) -> Option<()> {
        let compared = |Wanted { comparator, values }: &Wanted<'_>| match comparator {
            Some(_) => values.clone()?.atomize().ok(),
            None => values.clone(),
        };
        let wanted: SmallVec<_> = wanted.iter().map(compared).collect::<Option<_>>()?;
        if self.wanted.is_empty() || !self.wanted.iter().zip(&wanted).all(|(old, new)| identical(old, new)) {
            *self = Self { wanted, totals: Vec::new() };
        }
        Some(())
    }

    /// Leaves in `slot` how many of the first `length` candidates are kept. `judge` adds one to it for each that is.
    pub fn count<'run>(
        &mut self,
        machine: &mut Machine<'run>,
        slot: Slot,
        length: usize,
        mut judge: impl FnMut(&mut Machine<'run>, usize) -> Result<Flow>,
    ) -> Result<()> {
        let known = self.totals[..length.min(self.totals.len())].last().copied();
        machine.frames.current().set(slot, known.unwrap_or(0));
        for place in self.totals.len()..length {
            judge(machine, place)?;
            self.totals.extend(machine.frames.slot(slot).as_integer());
        }
        Ok(())
    }
}
