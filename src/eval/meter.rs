//! Runs the probes of a program that was compiled for a profile.
//!
//! Nothing can follow a routine's body without costing it its tail calls and its small native frame. So the entry
//! probe leaves a token in the routine's frame, and the call has ended, in whatever way, when that is dropped.

use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::budget::system_figure;
use super::ledger::Ledger;
use super::{Machine, Profile};
use crate::ir::{Probe, Program};
use crate::model::{Code, Function, Result, Sequence};

#[derive(Clone)]
pub struct Meter {
    /// Only one thread uses it, but a token is a value, and values are `Sync`.
    ledger: Arc<Mutex<Ledger>>,
    resident_at_start: usize,
}

struct Token(Meter);

impl Drop for Token {
    fn drop(&mut self) {
        self.0.ledger().leave();
    }
}

impl Meter {
    pub fn new(program: &Program, is_timed: bool) -> Self {
        Self { resident_at_start: resident_bytes(), ledger: Arc::new(Mutex::new(Ledger::new(program, is_timed))) }
    }

    pub fn sample_memory(&self) {
        self.ledger().note_memory(resident_bytes().saturating_sub(self.resident_at_start));
    }

    /// No token may be left.
    pub fn finish(self, program: &Program) -> Profile {
        mem::take(&mut *self.ledger()).close(program)
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Stack and heap, without the pages of the program's code.
fn resident_bytes() -> usize {
    system_figure("/proc/self/status", "RssAnon:").unwrap_or(0) << 10
}

impl Machine<'_> {
    #[cold]
    #[inline(never)]
    pub(super) fn probe(&mut self, probe: Probe) -> Result<Sequence> {
        let (Probe::Entry(id), Some(meter)) = (probe, self.meter()) else {
            match probe {
                Probe::Turn => self.meter().into_iter().for_each(|meter| meter.ledger().turn()),
                _ => self.hand_over(),
            }
            return Ok(Sequence::EMPTY);
        };
        meter.ledger().enter(id.0 as usize, self.slots.base(), self.stack.used());
        // A function item is the one kind of value that can hold anything.
        let code = Code::Routine { program: Arc::new(Token(meter.clone())), index: id.0, captures: Box::default() };
        Ok(Function::new(None, self.program()[id].signature.clone(), code).into())
    }

    /// Says that the frame is about to go to a routine of the running program. A call by name has a probe for this.
    #[inline]
    pub(super) fn hand_over(&self) {
        if let Some(meter) = self.meter() {
            meter.ledger().hand_over(self.slots.base());
        }
    }

    /// A function item from another program is not counted.
    #[inline]
    fn meter(&self) -> Option<&Meter> {
        self.budget.meter.as_ref().filter(|_| Arc::ptr_eq(&self.running.program, &self.principal.program))
    }
}
