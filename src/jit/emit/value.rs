//! Values in registers, and how they take a wider shape.

use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, types};
use smallvec::{SmallVec, smallvec};

use super::assumptions::Junction;
use super::frame::Frame;
use super::refusal::{MIXED_TYPES, Refusal};
use super::{Emitted, Stop, address};
use crate::ir::Span;
use crate::jit::heap::NO_BUFFER;
use crate::jit::runtime::EXCHANGE;
use crate::jit::shape::Shape;

pub use cranelift_codegen::ir::Value as Register;

/// There is a variant for each `Shape`.
#[derive(Clone, Copy)]
pub enum Value {
    Empty,
    Integer(Register),
    Double(Register),
    Boolean(Register),
    Maybe { integer: Register, is_present: Register },
    Slice { start: Register, len: Register },
    List { start: Register, len: Register, buffer: Register },
    Foreign(Register),
}

impl Value {
    pub fn shape(self) -> Shape {
        match self {
            Self::Empty => Shape::Empty,
            Self::Integer(_) => Shape::Integer,
            Self::Double(_) => Shape::Double,
            Self::Boolean(_) => Shape::Boolean,
            Self::Maybe { .. } => Shape::Maybe,
            Self::Slice { .. } => Shape::Slice,
            Self::List { .. } => Shape::List,
            Self::Foreign(_) => Shape::Foreign,
        }
    }

    pub fn registers(self) -> SmallVec<[Register; 3]> {
        match self {
            Self::Empty => smallvec![],
            Self::Integer(only) | Self::Double(only) | Self::Boolean(only) | Self::Foreign(only) => smallvec![only],
            Self::Maybe { integer, is_present } => smallvec![integer, is_present],
            Self::Slice { start, len } => smallvec![start, len],
            Self::List { start, len, buffer } => smallvec![start, len, buffer],
        }
    }

    pub fn from_registers(shape: Shape, registers: &[Register]) -> Self {
        match shape {
            Shape::Empty => Self::Empty,
            Shape::Integer => Self::Integer(registers[0]),
            Shape::Double => Self::Double(registers[0]),
            Shape::Boolean => Self::Boolean(registers[0]),
            Shape::Maybe => Self::Maybe { integer: registers[0], is_present: registers[1] },
            Shape::Slice => Self::Slice { start: registers[0], len: registers[1] },
            Shape::List => Self::List { start: registers[0], len: registers[1], buffer: registers[2] },
            Shape::Foreign => Self::Foreign(registers[0]),
        }
    }
}

pub fn registers(values: &[Value]) -> Vec<Register> {
    values.iter().flat_map(|value| value.registers()).collect()
}

/// Refuses more values than the exchange is sure to hold, with an output beside them.
pub fn check_count(values: usize, span: Span) -> Emitted<()> {
    let words = (values + 1) * Shape::List.registers().len();
    if words > EXCHANGE { Err(Stop::Refused(Refusal::too_large(span))) } else { Ok(()) }
}

/// A place where branches come together. Its shape is settled when all have been written.
#[derive(Clone, Copy)]
pub struct MergeBlock(usize);

/// The end of a branch, where its value is still to be widened.
pub struct Arrival {
    block: Block,
    value: Value,
    deoptimiser: Block,
}

impl Frame<'_, '_, '_> {
    /// The same value in a shape that is at least as wide as its own.
    fn widened(&mut self, value: Value, shape: Shape) -> Value {
        match (value, shape) {
            _ if value.shape() == shape => value,
            (Value::Empty, Shape::Maybe) => Value::Maybe { integer: self.integer(0), is_present: self.boolean(false) },
            (Value::Integer(integer), Shape::Maybe) => Value::Maybe { integer, is_present: self.boolean(true) },
            (Value::Empty, _) => {
                let zero = self.integer(0);
                self.widened(Value::Slice { start: zero, len: zero }, shape)
            }
            (Value::Slice { start, len }, _) => Value::List { start, len, buffer: self.word(address(&NO_BUFFER)) },
            _ => self.joined(value, Value::Empty),
        }
    }

    /// The values in the shapes of a junction, which are widened first if they must be.
    pub fn fitted(&mut self, junction: Junction, values: &[Value], span: Span) -> Emitted<Vec<Value>> {
        let given: Vec<_> = values.iter().map(|value| value.shape()).collect();
        let known = self.attempt.assumptions.shapes.entry(junction).or_insert_with(|| given.clone());
        let wider: Option<Vec<_>> = known.iter().zip(given).map(|(known, given)| known.or(given)).collect();
        let wider = wider.ok_or_else(|| Stop::Refused(Refusal::new(span, MIXED_TYPES)))?;
        if wider != *known {
            *known = wider;
            return Err(Stop::Again);
        }
        check_count(values.len(), span)?;
        Ok(values.iter().zip(wider).map(|(value, shape)| self.widened(*value, shape)).collect())
    }

    /// Gives a block parameters for values of these shapes.
    pub fn parameters(&mut self, block: Block, shapes: impl IntoIterator<Item = Shape>) -> Vec<Value> {
        let mut value = |shape: Shape| {
            let registers: Vec<_> =
                shape.registers().iter().map(|kind| self.builder.append_block_param(block, *kind)).collect();
            Value::from_registers(shape, &registers)
        };
        shapes.into_iter().map(&mut value).collect()
    }

    pub fn jump(&mut self, block: Block, values: &[Value]) -> Stop {
        let arguments: Vec<BlockArg> = registers(values).into_iter().map(Into::into).collect();
        self.builder.ins().jump(block, &arguments);
        Stop::Ended
    }

    pub fn merge_block(&mut self) -> MergeBlock {
        self.merges.push(Vec::new());
        MergeBlock(self.merges.len() - 1)
    }

    /// Ends a branch at a merge block, unless it has ended already.
    pub fn arrive(&mut self, MergeBlock(place): MergeBlock, value: Emitted<Value>) -> Emitted<()> {
        match value {
            Ok(value) => {
                let waiting = self.builder.create_block();
                self.jump(waiting, &[]);
                self.merges[place].push(Arrival { block: waiting, value, deoptimiser: self.deoptimiser });
                Ok(())
            }
            Err(Stop::Ended) => Ok(()),
            Err(stop) => Err(stop),
        }
    }

    /// Goes on from a merge block, with the value of whichever branch came there.
    pub fn merged(&mut self, MergeBlock(place): MergeBlock, span: Span) -> Emitted<Value> {
        let arrivals = std::mem::take(&mut self.merges[place]);
        let first = arrivals.first().ok_or(Stop::Ended)?.value.shape();
        let shape = arrivals.iter().try_fold(first, |shape, arrival| shape.or(arrival.value.shape()));
        let shape = shape.ok_or_else(|| Stop::Refused(Refusal::new(span, MIXED_TYPES)))?;
        let block = self.builder.create_block();
        for Arrival { block: waiting, value, deoptimiser } in arrivals {
            self.deoptimiser = deoptimiser;
            self.builder.switch_to_block(waiting);
            let value = self.widened(value, shape);
            self.jump(block, &[value]);
        }
        self.builder.switch_to_block(block);
        Ok(self.parameters(block, [shape])[0])
    }

    pub fn integer(&mut self, integer: i64) -> Register {
        self.builder.ins().iconst(types::I64, integer)
    }

    pub fn word(&mut self, word: usize) -> Register {
        self.integer(word as i64)
    }

    pub fn boolean(&mut self, truth: bool) -> Register {
        self.builder.ins().iconst(types::I8, i64::from(truth))
    }
}
