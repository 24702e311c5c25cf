//! The evaluator: runs a routine's bytecode, its *plan*, with tail calls that take no space and a stack that grows.
//!
//! Read it in this order:
//!
//! 1. `frames`: where arguments and variables lie.
//! 2. `output`: where a result goes.
//! 3. `instructions`: the loop over one routine's instructions.
//! 4. `calls`: the call loop, which runs one routine after another for as long as each ends in a tail call.
//! 5. `pending`: how a routine can end in a tail call and still have its result checked.
//! 6. `stack`: what happens when calls that are not tail calls fill the native stack.
//!
//! `function_items`, `globals` and `recovery` each add one feature. Everything that has to do with XML, with the
//! built-in functions or with speed is behind the trait `Runtime`.

mod calls;
mod frames;
mod function_items;
mod globals;
mod instructions;
mod output;
mod pending;
mod recovery;
mod stack;

pub use frames::Frame;
pub use globals::{Instance, Instances, Running};
pub use output::{Flow, Output};
pub use stack::Stack;

use crate::ir::{DynamicVariable, RoutineId};
use crate::model::{Result, Sequence};
use crate::plan::{Action, Computation, Label, Plan, Slot};
use frames::Frames;
use pending::Pending;

/// One thread's run of a program. It serves any number of calls, and keeps its global variables between them.
pub struct Machine<'run, R> {
    pub frames: Frames<'run>,
    /// The program whose code is running. A function item can lead into another one.
    pub running: &'run Running,
    /// The routine that the last `Flow::TailCall` was for. Every call hands its first routine to the loop that way too.
    callee: RoutineId,
    /// The value of each `DynamicVariable`, such as the current mode.
    pub dynamic_values: [Sequence; DynamicVariable::ALL.len()],
    pub pending: Pending<'run>,
    pub stack: Stack,
    pub instances: Instances<'run>,
    pub runtime: R,
}

/// All that the evaluator leaves to others. They may call back into the machine, to run a block or a routine.
pub trait Runtime<'run>: Sized {
    /// Does an operation such as an addition or a call of a built-in, and leaves its value in a slot.
    fn compute(machine: &mut Machine<'run, Self>, computation: &'run Computation, to: Slot) -> Result<()>;

    /// Does one such as making an element or applying templates.
    fn perform(machine: &mut Machine<'run, Self>, action: &'run Action, out: &mut Output<'_, '_>) -> Result<Flow>;

    /// Runs the specialised instruction at `first` and as many more as it can, and sets `at` to where to go on,
    /// or to the one that failed. A plain plan has none.
    fn run_specialised(
        machine: &mut Machine<'run, Self>,
        first: Label,
        at: &mut Label,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow>;

    /// Counts a call or an iteration, and fails if the run is out of time or memory.
    fn tick(machine: &mut Machine<'run, Self>) -> Result<()>;

    /// Counts the work of writing a value out.
    fn count_writing(&mut self, value: &Sequence);

    /// Runs the routine whose frame is ready as JIT-compiled code, if there is any. `None` leaves it to the evaluator.
    fn offer_routine(machine: &mut Machine<'run, Self>, out: &mut Output<'_, '_>) -> Result<Option<Flow>>;

    /// The profiler's hook for a return, which it asks for by `Pending::report_return`.
    fn call_returned(&mut self, flow: &Result<Flow>, out: &mut Output<'_, '_>);
}

impl<'run, R> Machine<'run, R> {
    /// `outside` is an empty plan, which stands for whoever makes the first call.
    pub fn new(
        outside: &'run Plan,
        instances: Instances<'run>,
        running: &'run Running,
        stack: Stack,
        runtime: R,
    ) -> Self {
        let (frames, dynamic_values) = (Frames::new(outside), DynamicVariable::ALL.map(|_| Sequence::UNSET));
        let (callee, pending) = Default::default();
        Self { frames, running, callee, dynamic_values, pending, stack, instances, runtime }
    }
}
