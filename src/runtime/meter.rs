//! Runs the probes of a program that was compiled for a profile, and weighs what the run holds.

use std::sync::Arc;

use super::Machine;
use super::ledger::Ledger;
use crate::eval::Flow;
use crate::model::{Footprint, Result};
use crate::plan::Probe;

const STEPS_BETWEEN_CHECKS: u32 = 8;
/// A weighing puts off the next by one check for so many values, which keeps their cost in proportion to the run's.
const VALUES_PER_CHECK: usize = 32;

pub struct Meter {
    ledger: Ledger,
    /// What the run's values held when they were last weighed.
    heap_bytes: usize,
    /// The native stack in use at the latest call. A weighing runs on top of more, which is not the program's.
    stack_bytes: usize,
    checks_until_weighing: usize,
}

impl Meter {
    /// Books the return of the innermost call.
    pub fn leave(&mut self) {
        self.ledger.leave();
    }
}

impl Machine<'_> {
    pub(super) fn start_profile(&mut self) {
        let (environment, program) = (self.runtime.environment, &self.running.program);
        if environment.profiles.is_some() && program.is_profiled {
            let ledger = Ledger::new(program, environment.profile_time);
            self.runtime.meter = Some(Meter { ledger, heap_bytes: 0, stack_bytes: 0, checks_until_weighing: 0 });
            self.runtime.budget.check_after(1);
        }
    }

    pub(super) fn deliver_profile(&mut self) {
        let (meter, handler) = (self.runtime.meter.take(), self.runtime.environment.profiles.as_ref());
        let Some((mut meter, handler)) = meter.zip(handler) else { return };
        self.weigh(&mut meter);
        handler(meter.ledger.close(&self.runtime.principal.program));
    }

    /// A function item from another program is not counted.
    #[cold]
    #[inline(never)]
    pub(super) fn probe(&mut self, probe: Probe) -> Result<Flow> {
        let is_counted = Arc::ptr_eq(&self.running.program, &self.runtime.principal.program);
        match (self.runtime.meter.as_mut().filter(|_| is_counted), probe) {
            (Some(meter), Probe::Entry) => {
                let (routine, (slots, base)) = (self.frames.plan.routine.0 as usize, self.frames.in_use());
                meter.stack_bytes = self.stack.used();
                if meter.ledger.enter(routine, base, meter.stack_bytes) {
                    self.pending.report_return();
                }
                meter.ledger.note_memory(meter.stack_bytes + size_of_val(slots) + meter.heap_bytes);
            }
            (Some(meter), Probe::Iteration) => meter.ledger.iterate(),
            (None, _) => {}
        }
        Ok(Flow::Done)
    }

    pub(super) fn weigh_if_due(&mut self) {
        let Some(mut meter) = self.runtime.meter.take() else { return };
        match meter.checks_until_weighing.checked_sub(1) {
            Some(left) => meter.checks_until_weighing = left,
            None => self.weigh(&mut meter),
        }
        self.runtime.meter = Some(meter);
        self.runtime.budget.check_after(STEPS_BETWEEN_CHECKS);
    }

    fn weigh(&self, meter: &mut Meter) {
        let mut footprint = Footprint::default();
        let frame_bytes = self.stack.used().min(meter.stack_bytes) + size_of_val(self.frames.in_use().0);
        meter.ledger.weigh(|| {
            footprint
                .add_all(self.frames.in_use().0.iter().chain(&self.dynamic_values).chain(self.instances.globals()));
            self.weigh_function_caches(&mut footprint);
            frame_bytes + footprint.bytes
        });
        (meter.heap_bytes, meter.checks_until_weighing) = (footprint.bytes, footprint.steps / VALUES_PER_CHECK);
    }
}
