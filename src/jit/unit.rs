//! A hot function or loop: its code, what that assumes, and when running it is worth while.

use smallvec::SmallVec;

use super::code::{self, Code};
use super::emit::{self, Assumptions, Entry, Next, Tables};
use super::runtime::{COPIES_IN_A_STEP, Entrance, Interpreter, Runtime};
use super::shape::Shape;
use crate::ir::Program;
use crate::model::{Result, Sequence};

const MOST_COMPILATIONS: u32 = 24;
const MOST_SETBACKS: u32 = 16;
/// So many of the evaluator's steps take much longer than an entry that comes to nothing.
const LEAST_BACK_OFF: u64 = 32;
/// After so many runs in vain, each backs off for longer than the last.
const PATIENCE: u32 = 64;
/// About so many native steps take as long as one of the evaluator's.
pub const SPEED: u64 = 32;

pub struct Unit<'p> {
    program: &'p Program,
    pub entry: Entry<'p>,
    assumptions: Assumptions,
    compiled: Option<Compiled<'p>>,
    compilations: u32,
    /// How often it has copied more than it computed. Each time doubles the back-off that follows.
    setbacks: u32,
    /// How many runs in a row have come to next to nothing.
    vain_runs: u32,
    runtime: Box<Runtime>,
}

struct Compiled<'p> {
    entrance: Entrance,
    tables: Tables<'p>,
    _code: Code,
}

/// How far a run has come.
pub struct Exit {
    pub next: Next,
    /// The items of the result so far.
    pub output: Sequence,
    /// What `next` goes on with.
    pub state: SmallVec<[Sequence; 4]>,
    pub steps: u64,
    /// For how many steps to leave the unit alone. They take about as long as what was wasted, which bounds the waste.
    pub back_off: u64,
}

impl Exit {
    pub fn at_once(back_off: u64) -> Self {
        Self { next: Next::Start, output: Sequence::EMPTY, state: SmallVec::new(), steps: 0, back_off }
    }
}

impl<'p> Unit<'p> {
    pub fn new(program: &'p Program, entry: Entry<'p>) -> Self {
        let (assumptions, runtime) = (Assumptions::default(), Box::new(Runtime::new()));
        Self { program, entry, assumptions, compiled: None, compilations: 0, setbacks: 0, vain_runs: 0, runtime }
    }

    /// Runs on the inputs that the entry describes, after compiling if they are of new shapes. An error is a limit's.
    ///
    /// Unless `wants_all`, the caller may stop at any item of the result, so none may be computed ahead.
    pub fn run(
        &mut self,
        interpreter: &mut dyn Interpreter<'p>,
        inputs: Vec<Sequence>,
        wants_all: bool,
    ) -> Result<Exit> {
        let mut exit = self.try_running(interpreter, inputs, wants_all)?;
        let is_vain = exit.next == Next::Start && exit.steps < SPEED;
        self.vain_runs = if is_vain { self.vain_runs.saturating_add(1) } else { 0 };
        exit.back_off =
            exit.back_off.saturating_add(LEAST_BACK_OFF * u64::from(self.vain_runs.saturating_sub(PATIENCE)));
        Ok(exit)
    }

    fn try_running(
        &mut self,
        interpreter: &mut dyn Interpreter<'p>,
        inputs: Vec<Sequence>,
        wants_all: bool,
    ) -> Result<Exit> {
        let given: SmallVec<[Shape; 8]> = inputs.iter().map(Shape::of).collect();
        if self.compilations > MOST_COMPILATIONS {
            return Ok(Exit::at_once(u64::MAX));
        }
        match self.assumptions.admit(&self.entry, &given) {
            None => return Ok(Exit::at_once(LEAST_BACK_OFF)),
            Some(true) => self.compiled = None,
            Some(false) => {}
        }
        if self.compiled.is_none() {
            self.compiled = self.compile(interpreter);
            self.compilations = if self.compiled.is_some() { self.compilations + 1 } else { u32::MAX };
        }
        let Some(Compiled { entrance, tables, .. }) = &self.compiled else { return Ok(Exit::at_once(u64::MAX)) };
        if !wants_all && tables.may_run_ahead {
            return Ok(Exit::at_once(LEAST_BACK_OFF));
        }
        let started = self.runtime.start(interpreter, inputs, self.assumptions.inputs(&self.entry));
        let way_out = started.map(|()| &tables.exits[self.runtime.enter(interpreter, *entrance)]);
        let mut run = self.runtime.run.take();
        if let Some(payload) = run.panic {
            std::panic::resume_unwind(payload);
        }
        if let Some(error) = run.error {
            return Err(error);
        }
        let (next, shapes) = way_out.map_or((Next::Start, &[][..]), |(next, shapes)| (*next, shapes));
        let mut state = self.runtime.values(&mut run, shapes.iter().copied());
        let output = if state.is_empty() { Sequence::EMPTY } else { state.remove(0) };
        let steps = self.runtime.steps_taken(&run);
        let excess = run.copied.saturating_sub(COPIES_IN_A_STEP * (steps + 1)) / SPEED;
        let copying = excess << self.setbacks;
        self.setbacks = MOST_SETBACKS.min(self.setbacks + u32::from(excess > 0));
        let back_off = match run.feedback {
            Some(feedback) => {
                self.assumptions.learn(feedback);
                self.compiled = None;
                1
            }
            None if next == Next::Done => copying,
            None => LEAST_BACK_OFF + steps / SPEED + copying,
        };
        Ok(Exit { next, output, state, steps, back_off })
    }

    fn compile(&mut self, interpreter: &mut dyn Interpreter<'p>) -> Option<Compiled<'p>> {
        let processor = code::processor()?;
        let known = &mut |expr| interpreter.known(expr);
        let (functions, tables) =
            emit::unit(self.program, &self.entry, &mut self.assumptions, known, &self.runtime, &*processor).ok()?;
        let (code, entrance) = Code::new(processor, functions)?;
        Some(Compiled { entrance, tables, _code: code })
    }
}
