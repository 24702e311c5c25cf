//! What running code shares with Rust: a few words that both read and write, and one function that serves requests.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::ptr;

use smallvec::SmallVec;

use super::heap::{Heap, List};
use super::shape::Shape;
use crate::ir::{BuiltinCall, Expr, RoutineId};
use crate::model::{Atomic, Error, Item, Result, Sequence, check_length};

/// How many words can be passed at once.
pub const EXCHANGE: usize = 128;
const STEPS_BETWEEN_POLLS: u64 = 1 << 14;
/// The evaluator shares where native code copies. Beyond so many integers for each step, it is the quicker.
pub const COPIES_IN_A_STEP: u64 = 256;
const FREE_COPIES: u64 = 1 << 22;
/// So many integers are worth a look at the limits.
const LARGE_COPY: usize = 1 << 14;

/// What native code needs of the evaluator.
pub trait Interpreter<'p> {
    /// The value of a global variable or a hoisted expression, if it has been computed.
    fn known(&mut self, expr: &'p Expr) -> Option<Sequence>;
    /// Fails if the run has reached a limit.
    fn poll(&mut self) -> Result<()>;
    fn can_allocate(&mut self, bytes: usize) -> bool;
    /// The lowest address at which a call may start.
    fn stack_floor(&self) -> usize;
    fn on_more_stack(&mut self, job: &mut dyn FnMut(&mut dyn Interpreter<'p>)) -> Result<()>;
    fn builtin(&mut self, call: &'p BuiltinCall, expr: &'p Expr, arguments: &[Sequence]) -> Result<Sequence>;
    /// Adds a routine to an error's chain of calls.
    fn left(&self, error: Error, routine: RoutineId) -> Error;
}

/// Its operands are in the exchange, and so is its result.
pub enum Request<'p> {
    Poll,
    /// Runs `Runtime::target` on a new segment of stack.
    Grow,
    /// A call is ending without a result.
    Leave(RoutineId),
    /// Gives the integers of both operands, as a list.
    Join([Shape; 2]),
    /// Gives a list of consecutive integers, from the first and their number.
    Materialise,
    /// Takes a mark and this many buffers to keep.
    Sweep(usize),
    /// The arguments that are constants have no shape, and are not in the exchange.
    Builtin {
        call: &'p BuiltinCall,
        expr: &'p Expr,
        arguments: Vec<Option<Shape>>,
        result: Shape,
    },
    /// The code was made on a guess that has proved wrong.
    Revise(Feedback),
}

#[derive(Clone, Copy)]
pub enum Feedback {
    /// The index at this address can be out of range.
    Misses(usize),
    /// A value that was not known is needed.
    Wait,
}

/// Takes its inputs from the exchange, leaves its results there, and tells by which exit it left.
pub type Entrance = extern "C" fn() -> usize;

/// It must stay at one address, which is written into the code.
pub struct Runtime {
    /// How many are left before the next poll.
    pub steps: Cell<u64>,
    pub stack_floor: Cell<usize>,
    /// Not zero while the code is deoptimising.
    pub is_deoptimising: Cell<u64>,
    pub buffer_count: Cell<usize>,
    pub target: Cell<Option<Entrance>>,
    pub exchange: [Cell<u64>; EXCHANGE],
    /// The address of a `&mut dyn Interpreter`, while the code runs.
    interpreter: Cell<*mut ()>,
    pub run: RefCell<Run>,
}

/// What lasts from an entry to its exit.
#[derive(Default)]
pub struct Run {
    /// They keep alive the integers that the code borrows.
    pub inputs: Vec<Sequence>,
    heap: Heap,
    polls: u64,
    pub copied: u64,
    /// A limit that was reached.
    pub error: Option<Error>,
    /// What was unwinding from a request, and goes on once the code has been left.
    pub panic: Option<Box<dyn Any + Send>>,
    pub feedback: Option<Feedback>,
}

impl Runtime {
    pub fn new() -> Self {
        let (steps, stack_floor, is_deoptimising, buffer_count, target, run) = Default::default();
        let (exchange, interpreter) = ([const { Cell::new(0) }; EXCHANGE], Cell::new(ptr::null_mut()));
        Self { steps, stack_floor, is_deoptimising, buffer_count, target, exchange, interpreter, run }
    }

    /// Starts a run with these inputs in the exchange, unless one cannot be passed.
    pub fn start(&self, interpreter: &mut dyn Interpreter, inputs: Vec<Sequence>, shapes: &[Shape]) -> Option<()> {
        self.steps.set(STEPS_BETWEEN_POLLS);
        self.is_deoptimising.set(0);
        self.buffer_count.set(0);
        let (run, mut words) = (&mut *self.run.borrow_mut(), &self.exchange[..]);
        for (place, (input, &shape)) in inputs.iter().zip(shapes).enumerate() {
            let own = words.split_off(..shape.registers().len())?;
            match input.as_integer_slice() {
                _ if shape == Shape::Foreign => own[0].set(place as u64),
                Some(integers) => write_list(own, List::borrowed(integers)),
                None => self.write(run, interpreter, own, input, shape)?,
            }
        }
        run.inputs = inputs;
        Some(())
    }

    /// Calls into the code, with `interpreter` to serve it.
    pub fn enter(&self, mut interpreter: &mut dyn Interpreter, entrance: Entrance) -> usize {
        self.stack_floor.set(interpreter.stack_floor());
        let outer = self.interpreter.replace(ptr::from_mut(&mut interpreter).cast());
        let exit = entrance();
        self.interpreter.set(outer);
        exit
    }

    pub fn steps_taken(&self, run: &Run) -> u64 {
        (run.polls + 1) * STEPS_BETWEEN_POLLS - self.steps.get()
    }

    /// The values in the exchange.
    pub fn values(&self, run: &mut Run, shapes: impl IntoIterator<Item = Shape>) -> SmallVec<[Sequence; 4]> {
        let mut words = &self.exchange[..];
        shapes
            .into_iter()
            .filter_map(|shape| Some(run.read(words.split_off(..shape.registers().len())?, shape)))
            .collect()
    }

    /// The one function that the code calls.
    ///
    /// # Safety
    /// Only the code may call it, within `enter`, and with the operands that the request describes.
    pub unsafe extern "C" fn serve(&self, request: &Request<'_>) {
        // SAFETY: `enter` lent the interpreter for as long as the code runs. A request that is being served further up the
        // stack has lent its own to that `enter`.
        let interpreter = unsafe { &mut **self.interpreter.get().cast::<&mut dyn Interpreter<'_>>() };
        // Nothing can unwind through machine code, so the code deoptimises first.
        let answered = panic::catch_unwind(AssertUnwindSafe(|| self.answer(interpreter, request)));
        if answered.unwrap_or_else(|payload| self.run.borrow_mut().postpone(payload)).is_none() {
            self.is_deoptimising.set(1);
        }
    }

    /// `None` makes the code deoptimise.
    fn answer<'p>(&self, interpreter: &mut dyn Interpreter<'p>, request: &Request<'p>) -> Option<()> {
        if let Request::Grow = request {
            let target = self.target.get()?;
            let grown = interpreter.on_more_stack(&mut |interpreter| _ = self.enter(interpreter, target));
            self.stack_floor.set(interpreter.stack_floor());
            return self.run.borrow_mut().note(grown);
        }
        let (run, words) = (&mut *self.run.borrow_mut(), &self.exchange[..]);
        match request {
            Request::Poll | Request::Grow => {
                self.steps.set(STEPS_BETWEEN_POLLS);
                run.polls += 1;
                run.note(interpreter.poll())?;
            }
            Request::Leave(routine) => {
                run.error = run.error.take().map(|error| interpreter.left(error, *routine));
                return None;
            }
            Request::Revise(feedback) => {
                run.feedback = Some(*feedback);
                return None;
            }
            Request::Join(shapes) => write_list(words, self.join(run, interpreter, *shapes)?),
            Request::Materialise => {
                let (first, count) = (words[0].get() as i64, usize::try_from(words[1].get()).ok()?);
                self.write(run, interpreter, words, &Sequence::range(first, count), Shape::List)?;
            }
            Request::Sweep(count) => {
                run.heap.sweep(words[0].get() as usize, |buffer| {
                    words[1..=*count].iter().any(|kept| kept.get() == buffer as u64)
                });
                self.buffer_count.set(run.heap.count());
            }
            Request::Builtin { call, expr, arguments, result } => {
                let mut given = self.values(run, arguments.iter().flatten().copied()).into_iter();
                let argument = |(written, shape): (&Expr, &Option<Shape>)| {
                    if shape.is_some() { given.next() } else { written.as_constant().cloned() }
                };
                let arguments: SmallVec<[_; 4]> =
                    call.arguments.iter().zip(arguments).map(argument).collect::<Option<_>>()?;
                self.afford(run, interpreter, arguments.iter().map(Sequence::len).sum())?;
                // The evaluator will meet any error again.
                let value =
                    interpreter.builtin(call, expr, &arguments).ok().filter(|value| result.admits(Shape::of(value)))?;
                self.write(run, interpreter, words, &value, *result)?;
            }
        }
        Some(())
    }

    fn join(&self, run: &mut Run, interpreter: &mut dyn Interpreter, shapes: [Shape; 2]) -> Option<List> {
        let (left, right) = (&self.exchange[..], &self.exchange[shapes[0].registers().len()..]);
        let singles = [left, right].map(|words| [words[0].get() as i64]);
        let [left, right] = [(left, shapes[0], &singles[0]), (right, shapes[1], &singles[1])].map(
            |(words, shape, single)| match shape {
                Shape::Slice | Shape::List => read_list(words, shape),
                Shape::Integer => List::borrowed(single),
                Shape::Maybe => List::borrowed(&single[..usize::from(words[1].get() != 0)]),
                _ => List::borrowed(&[]),
            },
        );
        // SAFETY: the code passes only live lists, and nothing is swept here.
        unsafe {
            let (before, after) = (left.integers(), right.integers());
            let in_place = if left.len >= right.len { left.extended(&[], after) } else { right.extended(before, &[]) };
            if in_place.is_some() {
                run.copied += left.len.min(right.len) as u64;
                return in_place.filter(|list| check_length(list.len).is_ok());
            }
            // It gets as much room again, at the end where it has just grown.
            let len = left.len + right.len;
            let room = if left.len >= right.len { [0, 2 * len + 6] } else { [len + 6, len + 6] };
            self.allocate(run, interpreter, len, room)?.extended(&[], before)?.extended(&[], after)
        }
    }

    fn allocate(
        &self,
        run: &mut Run,
        interpreter: &mut dyn Interpreter,
        len: usize,
        [before, after]: [usize; 2],
    ) -> Option<List> {
        check_length(len).ok()?;
        self.afford(run, interpreter, len)?;
        let list = interpreter
            .can_allocate((before + after) * size_of::<i64>())
            .then(|| run.heap.allocate(before, after))??;
        self.buffer_count.set(run.heap.count());
        Some(list)
    }

    /// Counts integers that are about to be copied, unless the evaluator would do better.
    fn afford(&self, run: &mut Run, interpreter: &mut dyn Interpreter, count: usize) -> Option<()> {
        if run.copied.saturating_add(count as u64) > FREE_COPIES + COPIES_IN_A_STEP * self.steps_taken(run) {
            return None;
        }
        run.copied += count as u64;
        if count < LARGE_COPY { Some(()) } else { run.note(interpreter.poll()) }
    }

    /// Writes a value in a shape that admits it. The integers of a list are copied.
    fn write(
        &self,
        run: &mut Run,
        interpreter: &mut dyn Interpreter,
        words: &[Cell<u64>],
        value: &Sequence,
        shape: Shape,
    ) -> Option<()> {
        if shape.may_be_many() {
            let empty = self.allocate(run, interpreter, value.len(), [0, value.len().checked_add(4)?])?;
            let integers: Vec<i64> = (0..).map_while(|index| value.integer_at(index)).collect();
            // SAFETY: the buffer is new.
            return unsafe { empty.extended(&[], &integers) }.map(|list| write_list(words, list));
        }
        let bits = match value.single() {
            Some(Item::Atomic(Atomic::Double(double))) => double.to_bits(),
            Some(Item::Atomic(Atomic::Boolean(truth))) => u64::from(*truth),
            _ => value.as_integer().unwrap_or(0) as u64,
        };
        words.iter().zip([bits, value.len() as u64]).for_each(|(word, bits)| word.set(bits));
        Some(())
    }
}

impl Run {
    fn postpone(&mut self, payload: Box<dyn Any + Send>) -> Option<()> {
        self.panic.get_or_insert(payload);
        None
    }

    fn note(&mut self, result: Result<()>) -> Option<()> {
        result.map_err(|error| self.error = Some(error)).ok()
    }

    fn read(&mut self, words: &[Cell<u64>], shape: Shape) -> Sequence {
        let word = |place: usize| words[place].get();
        match shape {
            Shape::Empty => Sequence::EMPTY,
            Shape::Integer => (word(0) as i64).into(),
            Shape::Double => f64::from_bits(word(0)).into(),
            Shape::Boolean => (word(0) != 0).into(),
            Shape::Maybe => (word(1) != 0).then_some(word(0) as i64).into(),
            Shape::Foreign => self.inputs[word(0) as usize].clone(),
            Shape::Slice | Shape::List => {
                // SAFETY: the code passes only live lists, and the heap and the inputs last as long as this run.
                let integers = unsafe { read_list(words, shape).integers() };
                let shared = self.inputs.iter().find_map(|input| {
                    let offset = input.as_integer_slice()?.element_offset(integers.first()?)?;
                    Some(input.clone().slice(offset..offset + integers.len()))
                        .filter(|part| part.len() == integers.len())
                });
                shared.unwrap_or_else(|| {
                    self.copied += integers.len() as u64;
                    Sequence::of_integers(integers)
                })
            }
        }
    }
}

fn read_list(words: &[Cell<u64>], shape: Shape) -> List {
    let address = |place: usize| words[place].get() as usize;
    let list = List { start: ptr::with_exposed_provenance(address(0)), len: address(1), ..List::borrowed(&[]) };
    if shape == Shape::List { List { buffer: ptr::with_exposed_provenance_mut(address(2)), ..list } } else { list }
}

fn write_list(words: &[Cell<u64>], list: List) {
    let all = [list.start.expose_provenance(), list.len, list.buffer.expose_provenance()];
    words.iter().zip(all).for_each(|(word, value)| word.set(value as u64));
}
