//! Lazy variables. The code for the value is written at each `Force`, and what it gives is kept in variables.

use cranelift_codegen::ir::{InstBuilder, types};
use cranelift_frontend::Variable as Cell;

use super::frame::Frame;
use super::refusal::{MIXED_TYPES, Refusal, refuse, unsupported};
use super::value::Value;
use super::{Emitted, Stop};
use crate::ir::{Expr, Let};
use crate::jit::runtime::EXCHANGE;
use crate::jit::shape::Shape;

/// A sweep is told of the buffer of each.
const MOST_THUNKS: usize = EXCHANGE / 4;

pub struct Thunk<'p> {
    binding: &'p Let,
    has_run: Cell,
    /// That of its value if that is a list, and otherwise zero.
    buffer: Cell,
    /// Known once its value has been written somewhere.
    registers: Option<(Shape, Vec<Cell>)>,
}

impl<'p> Frame<'_, '_, 'p> {
    pub fn with_thunk<T>(&mut self, binding: &'p Let, body: impl FnOnce(&mut Self) -> Emitted<T>) -> Emitted<T> {
        if self.thunks.len() == MOST_THUNKS {
            return Err(Stop::Refused(Refusal::too_large(binding.value.span)));
        }
        let [has_run, buffer] = [types::I8, types::I64].map(|kind| {
            let (cell, zero) = (self.builder.declare_var(kind), self.builder.ins().iconst(kind, 0));
            self.builder.def_var(cell, zero);
            cell
        });
        self.thunks.push(Thunk { binding, has_run, buffer, registers: None });
        let written = body(self);
        self.thunks.pop();
        written
    }

    /// Writes `body` where a variable has been computed.
    pub fn forcing<T>(&mut self, read: &'p Expr, body: impl FnOnce(&mut Self) -> Emitted<T>) -> Emitted<T> {
        let Some(variable) = read.as_local() else { return unsupported(read) };
        let Some(place) = self.thunks.iter().rposition(|thunk| thunk.binding.variable == variable) else {
            return self.check_outer(read).and_then(|()| body(self));
        };
        let value = self.run_thunk(place)?;
        // These registers are set only on the way here, and this may be within another thunk.
        let outer = self.variables.insert(variable, value);
        let written = body(self);
        self.variables.extend(outer.map(|outer| (variable, outer)));
        written
    }

    /// A lazy variable from outside the unit that has not been computed looks empty. The evaluator must compute it.
    fn check_outer(&mut self, read: &'p Expr) -> Emitted<()> {
        let is_there = match self.value(read)? {
            Value::Integer(_) | Value::Double(_) | Value::Boolean(_) => return Ok(()),
            _ if self.root.is_some() => return Ok(()),
            Value::Empty | Value::Foreign(_) => return Err(self.give_up()),
            Value::Maybe { is_present, .. } => is_present,
            Value::Slice { len, .. } | Value::List { len, .. } => len,
        };
        let onward = self.builder.create_block();
        self.builder.ins().brif(is_there, onward, &[], self.deoptimiser, &[]);
        self.builder.switch_to_block(onward);
        Ok(())
    }

    fn run_thunk(&mut self, place: usize) -> Emitted<Value> {
        let Thunk { binding, has_run, buffer, .. } = self.thunks[place];
        let (known, is_known) = (self.builder.create_block(), self.builder.use_var(has_run));
        self.leave_if(is_known, known);
        let value = match self.value(&binding.value) {
            Err(Stop::Ended) => {
                self.builder.switch_to_block(known);
                return Err(self.give_up());
            }
            value => value?,
        };
        let mut declare = || value.shape().registers().iter().map(|kind| self.builder.declare_var(*kind)).collect();
        let (shape, cells) = self.thunks[place].registers.get_or_insert_with(|| (value.shape(), declare())).clone();
        if shape != value.shape() {
            return refuse(&binding.value, MIXED_TYPES);
        }
        let yes = self.boolean(true);
        let own_buffer = if let Value::List { buffer: own, .. } = value { Some((buffer, own)) } else { None };
        for (cell, register) in cells.iter().copied().zip(value.registers()).chain([(has_run, yes)]).chain(own_buffer) {
            self.builder.def_var(cell, register);
        }
        self.jump(known, &[]);
        self.builder.switch_to_block(known);
        Ok(Value::from_registers(shape, &Vec::from_iter(cells.into_iter().map(|cell| self.builder.use_var(cell)))))
    }

    /// Stand-ins for the lists that the lazy variables in scope hold, which a loop must not sweep.
    pub fn lazy_lists(&mut self) -> Vec<Value> {
        let buffers = self.thunks.iter().map(|thunk| self.builder.use_var(thunk.buffer));
        buffers.map(|buffer| Value::List { start: buffer, len: buffer, buffer }).collect()
    }
}
