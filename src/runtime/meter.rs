//! Runs the probes of a program that was compiled for a profile or a trace, and weighs what the run holds.

use std::sync::Arc;

use super::Machine;
use super::ledger::Ledger;
use super::trace::{Called, Recorder, Trace};
use crate::eval::{Flow, Output};
use crate::limits;
use crate::model::{Error, Footprint, Result};
use crate::plan::Probe;

const STEPS_BETWEEN_CHECKS: u32 = 8;
/// A weighing puts off the next by one check for so many values, which keeps their cost in proportion to the run's.
const VALUES_PER_CHECK: usize = 32;

pub struct Meter {
    ledger: Ledger,
    pub recorder: Option<Recorder>,
    /// What the run's values held when they were last weighed.
    heap_bytes: usize,
    /// The native stack in use at the latest call. A weighing runs on top of more, which is not the program's.
    stack_bytes: usize,
    checks_until_weighing: usize,
}

impl Meter {
    /// Books the end of the innermost call loop.
    pub fn leave(&mut self, flow: &Result<Flow>, out: &mut Output<'_, '_>) {
        if self.recorder.as_mut().is_none_or(|recorder| recorder.close_chain(flow, out)) {
            self.ledger.leave();
        }
    }
}

impl<'run> Machine<'run> {
    pub(super) fn start_profile(&mut self) {
        let (environment, program) = (self.runtime.environment, &self.running.program);
        if environment.is_profiled() && program.is_profiled {
            let ledger = Ledger::new(program, environment.profile_time);
            let tracing = environment.tracing.as_ref().filter(|_| program.is_traced);
            let recorder = tracing.map(|tracing| Recorder::new(program, tracing.limit));
            let meter = Meter { ledger, recorder, heap_bytes: 0, stack_bytes: 0, checks_until_weighing: 0 };
            self.runtime.meter = Some(Box::new(meter));
            self.runtime.budget.check_after(1);
        }
    }

    pub(super) fn deliver_profile(&mut self, failure: Option<&Error>) {
        let Some(mut meter) = self.runtime.meter.take() else { return };
        // The run may have ended at a limit, which must not cost it its report too.
        limits::suspended(|| {
            self.weigh(&mut meter);
            let (environment, profile) =
                (self.runtime.environment, meter.ledger.close(&self.runtime.principal.program));
            if let Some((recorder, tracing)) = meter.recorder.zip(environment.tracing.as_ref()) {
                (tracing.handler)(Trace { profile: profile.clone(), failure: failure.cloned(), ..recorder.finish() });
            }
            environment.profiles.iter().for_each(|handler| handler(profile.clone()));
        });
    }

    /// `None` also while a function item of another program runs, which is not counted.
    pub(super) fn meter(&mut self) -> Option<&mut Meter> {
        let is_counted = Arc::ptr_eq(&self.running.program, &self.runtime.principal.program);
        self.runtime.meter.as_deref_mut().filter(|_| is_counted)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn probe(&mut self, probe: &'run Probe, out: &mut Output<'_, '_>) -> Result<Flow> {
        match probe {
            Probe::Entry if self.meter().is_some() => self.book_entry(out),
            Probe::Entry => {}
            Probe::Iteration => self.meter().into_iter().for_each(|meter| meter.ledger.iterate()),
            Probe::Body(body) => return self.run_traced(*body, out),
            Probe::Watch(watch) => self.watch(watch),
        }
        Ok(Flow::Done)
    }

    #[inline(never)]
    fn book_entry(&mut self, out: &mut Output<'_, '_>) {
        let Some(meter) = &mut self.runtime.meter else { return };
        let (program, id, (slots, base)) = (&self.running.program, self.frames.plan.routine, self.frames.in_use());
        meter.stack_bytes = self.stack.used();
        let is_call = meter.ledger.enter(id.0 as usize, base, meter.stack_bytes);
        meter.ledger.note_memory(meter.stack_bytes + size_of_val(slots) + meter.heap_bytes);
        let mut is_new_loop = is_call;
        if let Some(recorder) = &mut meter.recorder {
            is_new_loop = recorder.open_chain(self.stack.open_calls(), is_call, out);
            if program[id].is_user_defined {
                let (slots, dynamic_values) = (&slots[base..][..program[id].parameters.len()], &self.dynamic_values);
                recorder.call(&Called { program, id, slots, dynamic_values }, out);
            }
        }
        if is_new_loop {
            self.pending.report_return();
        }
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
