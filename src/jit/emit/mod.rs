//! From the core language to Cranelift's.
//!
//! There is no separate inference of shapes. Writing starts from those of the inputs, and starts again whenever a value
//! proves wider than was assumed.
//!
//! A unit has a *driver*, which Rust enters and which can hand its state back, and a function for each routine that is
//! called. Each of these holds as blocks all the routines that it reaches by tail calls, so a tail call is a jump.

mod assumptions;
mod builtins;
mod calls;
mod forms;
mod frame;
mod lists;
mod loops;
mod numbers;
mod refusal;
mod thunks;
mod value;

use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::TargetIsa;

pub use assumptions::Assumptions;
pub use refusal::Refusal;

use super::runtime::{Request, Runtime};
use super::shape::{Shape, likely_value};
use crate::ir::{Expr, Loop, Program, RoutineId, Span, Variable};
use crate::model::Sequence;
use assumptions::Junction;

/// Shapes only widen, so the attempts end. This bounds their time.
const MOST_ATTEMPTS: usize = 200;

pub enum Entry<'p> {
    /// Its inputs are the arguments.
    Function(RoutineId),
    /// Its inputs are the number of iterations done, that of all iterations, the source, the parameters and the outer variables.
    Loop(HotLoop<'p>, Vec<Variable>),
}

/// A loop over integers, which the evaluator has started and will finish.
#[derive(Clone, Copy)]
pub struct HotLoop<'p> {
    pub each: &'p Loop,
    pub parameters: &'p [(Variable, Expr)],
    pub is_filter: bool,
    /// If not, an iteration that gives an item is left to the evaluator.
    pub collects: bool,
    /// If so, the source is given as its first integer.
    pub is_range: bool,
}

/// Where the evaluator is to go on.
#[derive(Clone, Copy, PartialEq)]
pub enum Next {
    /// Where it was.
    Start,
    /// With a tail call. The state is the arguments.
    Call(RoutineId),
    /// With an iteration. The state is the number of those before it, and the parameters.
    Iteration,
    /// Nowhere, or after the last iteration of a loop, with the state as for an iteration.
    Done,
}

/// What must be kept beside the code.
#[derive(Default)]
pub struct Tables<'p> {
    /// For each exit of the driver, the shapes of the output and the state.
    pub exits: Vec<(Next, Vec<Shape>)>,
    /// Whether it may go on computing after the first item of a function's result.
    pub may_run_ahead: bool,
    #[expect(clippy::vec_box, reason = "the code holds their addresses")]
    requests: Vec<Box<Request<'p>>>,
    constants: Vec<Vec<i64>>,
}

/// Why writing has left an expression without a value.
enum Stop {
    /// The code never comes past here: its block has been closed.
    Ended,
    /// An assumption has changed.
    Again,
    Refused(Refusal),
}

type Emitted<T> = Result<T, Stop>;

/// One attempt at writing a unit.
struct Attempt<'a, 'p> {
    program: &'p Program,
    assumptions: &'a mut Assumptions,
    known: &'a mut dyn FnMut(&'p Expr) -> Option<Sequence>,
    runtime: &'a Runtime,
    processor: &'a dyn TargetIsa,
    tables: Tables<'p>,
    /// The routines that need a function, in the order of their first calls.
    called: Vec<RoutineId>,
    /// How many expressions have been written.
    size: usize,
}

impl HotLoop<'_> {
    /// The variables from outside the loop that its body reads.
    pub fn outer_variables(&self) -> Vec<Variable> {
        let own = Vec::from_iter(self.parameters.iter().map(|(variable, _)| *variable).chain(self.each.variables()));
        let mut outer = self.each.body.free_variables();
        outer.retain(|variable| !own.contains(variable));
        outer.sort();
        outer
    }
}

impl Entry<'_> {
    fn junction(&self) -> Junction {
        match self {
            Self::Function(id) => Junction::Parameters(*id),
            Self::Loop(..) => Junction::LoopInputs,
        }
    }
}

/// The functions of a unit, the driver first. The assumptions must have admitted some inputs.
pub fn unit<'p>(
    program: &'p Program,
    entry: &Entry<'p>,
    assumptions: &mut Assumptions,
    known: &mut dyn FnMut(&'p Expr) -> Option<Sequence>,
    runtime: &Runtime,
    processor: &dyn TargetIsa,
) -> Result<(Vec<Function>, Tables<'p>), Refusal> {
    for _ in 0..MOST_ATTEMPTS {
        let (tables, called) = Default::default();
        let mut attempt = Attempt { program, assumptions, known, runtime, processor, tables, called, size: 0 };
        match attempt.functions(entry) {
            Ok(functions) => return Ok((functions, attempt.tables)),
            Err(Stop::Refused(refusal)) => return Err(refusal),
            Err(Stop::Again | Stop::Ended) => {}
        }
    }
    Err(Refusal::too_large(Span::NONE))
}

/// The branches that would be left out of a function's code, or why it would get none.
///
/// Arguments and global variables are taken to be of their declared types, and integers where those leave it open.
pub fn survey(program: &Program, id: RoutineId) -> Result<Vec<Refusal>, Refusal> {
    let (routine, entry, mut assumptions) = (&program[id], Entry::Function(id), Assumptions::default());
    let processor = super::code::processor()
        .ok_or_else(|| Refusal::new(routine.span, "needs a 64-bit processor that Cranelift knows"))?;
    let declared = routine.signature.parameters.iter().map(|declared| Shape::of(&likely_value(declared.into())));
    let shapes: Vec<_> = declared.chain(std::iter::repeat(Shape::Integer)).take(routine.parameters.len()).collect();
    assumptions.admit(&entry, &shapes);
    let known = &mut |expr: &Expr| Some(likely_value(expr.inferred));
    unit(program, &entry, &mut assumptions, known, &Runtime::new(), &*processor)?;
    let mut left_out: Vec<_> = assumptions.left_out.into_values().collect();
    left_out.sort();
    left_out.dedup();
    Ok(left_out)
}

fn address<T>(place: &T) -> usize {
    std::ptr::from_ref(place).expose_provenance()
}
