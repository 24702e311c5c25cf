//! Runs the probes that only a program which was compiled for a trace has.

use super::{Recorder, Value};
use crate::eval::{Flow, Output};
use crate::model::Result;
use crate::plan::{Label, Operand, Watch};
use crate::runtime::Machine;

impl<'run> Machine<'run> {
    fn recorder(&mut self) -> Option<&mut Recorder> {
        self.meter()?.recorder.as_mut().filter(|recorder| recorder.is_recording())
    }

    /// Runs the body of a routine. Content that it writes gets a transcript, unless a caller has seen to that.
    pub(in crate::runtime) fn run_traced(&mut self, body: Label, out: &mut Output<'_, '_>) -> Result<Flow> {
        if let Output::Events(content) = out
            && content.transcript().is_none()
            && self.recorder().is_some()
        {
            return content.transcribing(|content| self.run_in_own_loop(body, &mut Output::Events(content)));
        }
        self.run_block(body, out)
    }

    pub(in crate::runtime) fn watch(&mut self, watch: &Watch) {
        match watch {
            Watch::Place(place) => self.recorder().into_iter().for_each(|recorder| recorder.reach(*place)),
            Watch::Cached(is_cached) => {
                self.recorder().into_iter().for_each(|recorder| recorder.set_cached(*is_cached))
            }
            Watch::Iteration { place, position, has_parameters, values } => {
                if self.recorder().is_some() {
                    let number = position.and_then(|slot| self.frames.get(Operand::Shared(slot)).as_integer());
                    let shown = values.iter().map(|(name, value)| Value::of(name, self.frames.get(*value))).collect();
                    let Some(recorder) = self.recorder() else { return };
                    recorder.iterate(*place, number.map(i64::unsigned_abs), *has_parameters, shown);
                }
                values.iter().for_each(|(_, value)| self.frames.current().release(*value));
            }
        }
    }
}
