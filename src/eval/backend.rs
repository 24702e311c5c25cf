//! The choice between the evaluator and machine code.

use super::{Environment, Limits};

/// So many of the evaluator's steps take about as long as compiling.
const PATIENCE: u64 = 20_000;

/// What runs a program. The results and the errors are the same with each.
///
/// Without the cargo feature `native`, and where the system refuses executable memory, it is always the evaluator. So it
/// is under a profile, a fixed stack or a limit on depth, which count the evaluator's calls.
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
}

/// How many calls or steps make code hot.
pub fn patience(environment: &Environment) -> u64 {
    let Limits { depth, stack, .. } = environment.limits;
    match environment.backend {
        _ if depth.is_some() || stack.is_some() || environment.profiles.is_some() => u64::MAX,
        Backend::Auto => PATIENCE,
        Backend::Evaluator => u64::MAX,
        Backend::Native => 0,
    }
}

/// Without a native back end, nothing gets hot.
#[cfg(not(feature = "native"))]
mod absent {
    use crate::eval::Machine;
    use crate::eval::loops::{Progress, Repetition};
    use crate::eval::output::{Flow, Output};
    use crate::ir::RoutineId;
    use crate::model::{Result, Sequence};

    impl<'run> Machine<'run> {
        pub(in crate::eval) fn is_hot(&self, _: RoutineId) -> bool {
            false
        }

        pub(in crate::eval) fn call_natively(&mut self, id: RoutineId, out: &mut Output<'_, '_>) -> Result<Flow> {
            self.push(&self.program()[id].body, out)
        }

        pub(in crate::eval) fn turn_natively(
            &mut self,
            _: Repetition<'run>,
            _: &Sequence,
            done: usize,
        ) -> Result<Progress> {
            Ok(Progress { done, output: Sequence::EMPTY, rest: u64::MAX })
        }
    }
}
