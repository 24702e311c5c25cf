//! The choice between the evaluator and machine code.

use super::{Environment, Limits};
use crate::eval::Running;
use crate::ir::RoutineId;
use crate::plan::Style;

/// So many calls or iterations take the evaluator about as long as compiling takes.
const TIER_UP_THRESHOLD: u32 = 20_000;

/// What runs a program. The results and the errors are the same with each.
///
/// Without the cargo feature `native`, and where the system refuses executable memory, it is always the evaluator. So it
/// is under a profile, a trace, a fixed stack or a limit on depth, which count the evaluator's calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The evaluator, and machine code for the numeric functions and loops that prove hot.
    #[default]
    Auto,
    /// The evaluator alone.
    Evaluator,
    /// Machine code for all that can be compiled, from its first call. Short runs are slower for it.
    Native,
    /// The evaluator with its general instructions alone. It is slow, and there to check the others against.
    /// A stylesheet that is also compiled with it is not optimised, and may then raise an error that was avoided.
    Plain,
}

impl Backend {
    /// Whether a program that is compiled for it is optimised.
    pub(crate) fn rewrites(self) -> bool {
        self != Self::Plain
    }

    pub(super) fn style(self) -> Style {
        if self == Self::Plain { Style::Plain } else { Style::Specialised }
    }
}

/// How many calls or iterations make code hot, if any do.
pub fn tier_up_threshold(environment: &Environment) -> Option<u32> {
    let Limits { depth, stack, .. } = environment.limits;
    match environment.backend {
        _ if depth.is_some() || stack.is_some() || environment.is_profiled() || !cfg!(feature = "native") => None,
        Backend::Auto => Some(TIER_UP_THRESHOLD),
        Backend::Native => Some(0),
        Backend::Evaluator | Backend::Plain => None,
    }
}

/// Counts a call of a routine. False if the routine is hot.
#[inline(always)]
pub fn count_call(running: &Running, routine: RoutineId) -> bool {
    let left = &running.calls_until_hot[routine.0 as usize];
    left.get().checked_sub(1).map(|fewer| left.set(fewer)).is_some()
}

/// After how many more iterations a loop over integers is hot. `None` until it has first been offered.
#[derive(Default)]
pub struct Countdown(pub Option<u64>);

impl Countdown {
    /// False if the loop is to be offered to machine code.
    #[inline(always)]
    pub fn count_iteration(&mut self) -> bool {
        self.0.and_then(|left| left.checked_sub(1)).map(|fewer| self.0 = Some(fewer)).is_some()
    }
}

/// Without the JIT, code that proves hot just has its counter set back.
#[cfg(not(feature = "native"))]
mod absent {
    use super::Countdown;
    use crate::eval::{Flow, Output};
    use crate::model::Result;
    use crate::plan::HotLoop;
    use crate::runtime::Machine;

    impl Machine<'_> {
        pub(in crate::runtime) fn run_hot_routine(&mut self, _: &mut Output<'_, '_>) -> Result<Option<Flow>> {
            self.running.calls_until_hot[self.frames.plan.routine.0 as usize].set(u32::MAX);
            Ok(None)
        }

        pub(in crate::runtime) fn offer_loop(&mut self, hot: &HotLoop, _: &mut Output<'_, '_>) -> Result<Flow> {
            *self.cache(hot.cache) = Countdown(Some(self.runtime.tier_up_threshold.map_or(u64::MAX, u64::from)));
            Ok(Flow::Done)
        }
    }
}
