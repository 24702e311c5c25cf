//! Runs the probes of a program that was compiled for a profile, and weighs what the run holds.
//!
//! Nothing can follow a routine's body without costing it its tail calls and its small native frame. So the entry
//! probe leaves a token in the routine's frame, and the call has ended, in whatever way, when that is dropped.

use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Machine;
use super::ledger::Ledger;
use crate::ir::{Probe, RoutineId};
use crate::model::{Code, Footprint, Function, Result, Sequence};

const STEPS_BETWEEN_CHECKS: u32 = 8;
/// A weighing puts off the next by one check for so many values, which keeps their cost in proportion to the run's.
const VALUES_PER_CHECK: usize = 32;

pub struct Meter {
    ledger: SharedLedger,
    /// What the run's values held when they were last weighed.
    heap_bytes: usize,
    checks_until_weighing: usize,
}

/// Only one thread uses it, but a token is a value, and values are `Sync`.
#[derive(Clone)]
struct SharedLedger(Arc<Mutex<Ledger>>);

impl SharedLedger {
    fn lock(&self) -> MutexGuard<'_, Ledger> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Token(SharedLedger);

impl Drop for Token {
    fn drop(&mut self) {
        self.0.lock().leave();
    }
}

impl Machine<'_> {
    pub(super) fn start_profile(&mut self) {
        if self.environment.profiles.is_some() && self.program().is_profiled {
            let ledger = SharedLedger(Arc::new(Mutex::new(Ledger::new(self.program(), self.environment.profile_time))));
            self.meter = Some(Meter { ledger, heap_bytes: 0, checks_until_weighing: 0 });
            self.budget.check_after(1);
        }
    }

    pub(super) fn deliver_profile(&mut self) {
        let Some((mut meter, handler)) = self.meter.take().zip(self.environment.profiles.as_ref()) else { return };
        self.weigh(&mut meter);
        let ledger = mem::take(&mut *meter.ledger.lock());
        handler(ledger.close(&self.principal.program));
    }

    #[cold]
    #[inline(never)]
    pub(super) fn probe(&mut self, probe: Probe) -> Result<Sequence> {
        let Some(meter) = self.meter() else { return Ok(Sequence::EMPTY) };
        match probe {
            Probe::Entry(id) => return Ok(self.enter(id, meter)),
            Probe::TailCall => self.hand_over(),
            Probe::Turn => meter.ledger.lock().turn(),
        }
        Ok(Sequence::EMPTY)
    }

    /// Books the start of a call, and gives its token.
    fn enter(&self, id: RoutineId, meter: &Meter) -> Sequence {
        let mut ledger = meter.ledger.lock();
        ledger.enter(id.0 as usize, self.slots.base(), self.stack.used());
        ledger.note_memory(self.frame_bytes() + meter.heap_bytes);
        // A function item is the one kind of value that can hold anything.
        let token = Arc::new(Token(meter.ledger.clone()));
        let code = Code::Routine { program: token, index: id.0, captures: Box::default() };
        Function::new(None, self.program()[id].signature.clone(), code).into()
    }

    /// Says that the frame is about to go to a routine of the running program. A call by name has a probe for this.
    #[inline]
    pub(super) fn hand_over(&self) {
        if let Some(meter) = self.meter() {
            meter.ledger.lock().hand_over(self.slots.base());
        }
    }

    /// A function item from another program is not counted.
    #[inline]
    fn meter(&self) -> Option<&Meter> {
        self.meter.as_ref().filter(|_| Arc::ptr_eq(&self.running.program, &self.principal.program))
    }

    pub(super) fn weigh_if_due(&mut self) {
        let Some(mut meter) = self.meter.take() else { return };
        match meter.checks_until_weighing.checked_sub(1) {
            Some(left) => meter.checks_until_weighing = left,
            None => self.weigh(&mut meter),
        }
        self.meter = Some(meter);
        self.budget.check_after(STEPS_BETWEEN_CHECKS);
    }

    fn weigh(&mut self, meter: &mut Meter) {
        let mut footprint = Footprint::default();
        meter.ledger.lock().weigh(|| {
            footprint.add_all(self.slots.in_use().iter().chain(&self.dynamic_values).chain(self.instances.globals()));
            self.weigh_cache(&mut footprint);
            self.frame_bytes() + footprint.bytes
        });
        (meter.heap_bytes, meter.checks_until_weighing) = (footprint.bytes, footprint.steps / VALUES_PER_CHECK);
    }

    fn frame_bytes(&self) -> usize {
        self.stack.used() + size_of_val(self.slots.in_use())
    }
}
