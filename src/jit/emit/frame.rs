//! One function while it is being written, and its dealings with the runtime.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{self, AbiParam, Block, ExtFuncData, ExternalName, FuncRef, Function, InstBuilder};
use cranelift_codegen::ir::{MemFlagsData, Signature, UserExternalName, UserFuncName, types};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use rustc_hash::FxHashMap;

use super::thunks::Thunk;
use super::value::{Arrival, Register, Value, registers};
use super::{Attempt, Emitted, Next, Stop, address};
use crate::ir::{RoutineId, Variable};
use crate::jit::runtime::{Request, Runtime};
use crate::jit::shape::Shape;

/// The places of the functions that every unit has.
pub const DRIVER: u32 = 0;
pub const ASK: u32 = 1;

pub const MEMORY: MemFlagsData = MemFlagsData::trusted();

pub struct Frame<'f, 'a, 'p> {
    pub attempt: &'f mut Attempt<'a, 'p>,
    pub builder: FunctionBuilder<'f>,
    /// Among the unit's functions.
    pub place: u32,
    /// The routine for whose calls this is the code.
    pub root: Option<RoutineId>,
    pub variables: FxHashMap<Variable, Value>,
    /// Those of the lazy variables in scope.
    pub thunks: Vec<Thunk<'p>>,
    pub merges: Vec<Vec<Arrival>>,
    /// Where the code goes when it cannot go on.
    pub deoptimiser: Block,
    /// How many places that may make a buffer have been written so far.
    pub allocations: usize,
    /// Whether a jump back has been written.
    pub has_looped: bool,
    /// Whether the code deoptimises somewhere for want of something that may soon be known.
    pub awaits_result: bool,
    /// The blocks that leave the driver, each with its output and state.
    exits: Vec<(Block, Next, Vec<Value>)>,
}

/// The moment when a call or a loop started.
#[derive(Clone, Copy)]
pub struct Mark {
    buffer_count: Register,
    pub allocations: usize,
}

pub fn signature(convention: CallConv, parameters: &[Shape], results: &[Shape]) -> Signature {
    let [params, returns] = [parameters, results]
        .map(|shapes| shapes.iter().flat_map(|shape| shape.registers()).map(|kind| AbiParam::new(*kind)).collect());
    Signature { params, returns, call_conv: convention }
}

impl<'a, 'p> Attempt<'a, 'p> {
    /// Has `body` write a function, from its parameters.
    pub fn function(
        &mut self,
        place: u32,
        (convention, parameters, results): (CallConv, &[Shape], &[Shape]),
        body: impl FnOnce(&mut Frame<'_, 'a, 'p>, Vec<Value>) -> Emitted<()>,
    ) -> Emitted<Function> {
        let mut function =
            Function::with_name_signature(UserFuncName::user(0, place), signature(convention, parameters, results));
        let (mut context, configuration) = (FunctionBuilderContext::new(), self.processor.frontend_config());
        let mut builder = FunctionBuilder::new(&mut function, &mut context);
        let (start, deoptimiser) = (builder.create_block(), builder.create_block());
        let (variables, thunks, merges, exits) = Default::default();
        let mut frame = Frame {
            attempt: self,
            builder,
            place,
            root: None,
            variables,
            thunks,
            merges,
            deoptimiser,
            allocations: 0,
            has_looped: false,
            awaits_result: false,
            exits,
        };
        let parameters = frame.parameters(start, parameters.iter().copied());
        frame.builder.switch_to_block(start);
        body(&mut frame, parameters)?;
        for (block, next, values) in std::mem::take(&mut frame.exits) {
            frame.builder.switch_to_block(block);
            frame.leave_driver(next, &values);
        }
        frame.builder.seal_all_blocks();
        frame.builder.finalize(configuration);
        Ok(function)
    }

    /// The function through which all requests go. It keeps every register, so that rare requests cost hot code nothing.
    pub fn ask_function(&mut self) -> Emitted<Function> {
        self.function(ASK, (CallConv::PreserveAll, &[Shape::Integer], &[]), |frame, request| {
            let convention = frame.attempt.processor.default_call_conv();
            let serve = frame.builder.import_signature(signature(convention, &[Shape::Integer; 2], &[]));
            let [callee, runtime] =
                [Runtime::serve as *const () as usize, address(frame.attempt.runtime)].map(|word| frame.word(word));
            frame.builder.ins().call_indirect(serve, callee, &[runtime, registers(&request)[0]]);
            frame.builder.ins().return_(&[]);
            Ok(())
        })
    }
}

impl<'a, 'p> Frame<'_, 'a, 'p> {
    pub fn reference(&mut self, place: u32, signature: Signature) -> FuncRef {
        let name =
            ExternalName::user(self.builder.func.declare_imported_user_function(UserExternalName::new(0, place)));
        let signature = self.builder.import_signature(signature);
        // Another function may be mapped further away than a relative call can reach.
        self.builder.import_function(ExtFuncData { name, signature, colocated: place == self.place, patchable: false })
    }

    /// The runtime's address, and the offset of one of its words.
    fn locate<T>(&mut self, field: impl FnOnce(&Runtime) -> &T) -> (Register, i32) {
        let runtime = self.attempt.runtime;
        (self.word(address(runtime)), (address(field(runtime)) - address(runtime)) as i32)
    }

    pub fn load<T>(&mut self, kind: ir::Type, field: impl FnOnce(&Runtime) -> &T) -> Register {
        let (base, offset) = self.locate(field);
        self.builder.ins().load(kind, MEMORY, base, offset)
    }

    pub fn store<T>(&mut self, register: Register, field: impl FnOnce(&Runtime) -> &T) {
        let (base, offset) = self.locate(field);
        self.builder.ins().store(MEMORY, register, base, offset);
    }

    /// Writes to the exchange.
    pub fn put(&mut self, values: &[Value]) {
        for (place, register) in registers(values).into_iter().enumerate() {
            let is_narrow = self.builder.func.dfg.value_type(register) == types::I8;
            let word = if is_narrow { self.builder.ins().uextend(types::I64, register) } else { register };
            self.store(word, |runtime| &runtime.exchange[place]);
        }
    }

    /// Reads from the exchange.
    pub fn take(&mut self, shapes: &[Shape]) -> Vec<Value> {
        let mut places = 0..;
        let mut register = |(kind, place): (&ir::Type, usize)| {
            let word =
                self.load(if *kind == types::I8 { types::I64 } else { *kind }, |runtime| &runtime.exchange[place]);
            if *kind == types::I8 { self.builder.ins().ireduce(types::I8, word) } else { word }
        };
        let value = |shape: &Shape| {
            Value::from_registers(
                *shape,
                &shape.registers().iter().zip(&mut places).map(&mut register).collect::<Vec<_>>(),
            )
        };
        shapes.iter().map(value).collect()
    }

    /// Makes a request, whatever comes of it.
    pub fn tell(&mut self, request: Request<'p>, operands: &[Value]) {
        self.put(operands);
        let request = Box::new(request);
        let argument = self.word(address(&*request));
        self.attempt.tables.requests.push(request);
        let ask = self.reference(ASK, signature(CallConv::PreserveAll, &[Shape::Integer], &[]));
        self.builder.ins().call(ask, &[argument]);
    }

    /// Makes a request, and deoptimises unless it is met.
    pub fn ask(&mut self, request: Request<'p>, operands: &[Value], results: &[Shape]) -> Vec<Value> {
        self.tell(request, operands);
        self.follow_deoptimisation();
        self.allocations += usize::from(results.contains(&Shape::List));
        self.take(results)
    }

    pub fn follow_deoptimisation(&mut self) {
        let is_deoptimising = self.load(types::I64, |runtime| &runtime.is_deoptimising);
        self.deoptimise_if(is_deoptimising);
    }

    pub fn deoptimise_if(&mut self, condition: Register) {
        self.leave_if(condition, self.deoptimiser);
    }

    pub fn deoptimise_unless(&mut self, comparison: IntCC, left: Register, right: Register) {
        let fails = self.builder.ins().icmp(comparison.complement(), left, right);
        self.deoptimise_if(fails);
    }

    pub fn give_up(&mut self) -> Stop {
        self.jump(self.deoptimiser, &[])
    }

    /// Goes to `block` if the condition holds. Writing goes on where it does not.
    pub fn leave_if(&mut self, condition: Register, block: Block) {
        let onward = self.builder.create_block();
        self.builder.ins().brif(condition, block, &[], onward, &[]);
        self.builder.switch_to_block(onward);
    }

    /// Writes `detour` out of the way, for when the condition holds. It tells whether it comes back.
    pub fn rarely(&mut self, condition: Register, detour: impl FnOnce(&mut Self) -> Emitted<()>) {
        let (aside, onward) = (self.cold_block(), self.builder.create_block());
        self.builder.ins().brif(condition, aside, &[], onward, &[]);
        self.builder.switch_to_block(aside);
        if detour(self).is_ok() {
            self.builder.current_block().into_iter().for_each(|last| self.builder.set_cold_block(last));
            self.jump(onward, &[]);
        }
        self.builder.switch_to_block(onward);
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// Counts a call or an iteration of a loop.
    pub fn tick(&mut self) {
        let before = self.load(types::I64, |runtime| &runtime.steps);
        let left = self.builder.ins().iadd_imm_s(before, -1);
        self.store(left, |runtime| &runtime.steps);
        let is_due = self.builder.ins().icmp_imm_s(IntCC::Equal, left, 0);
        self.rarely(is_due, |frame| {
            frame.ask(Request::Poll, &[], &[]);
            Ok(())
        });
    }

    pub fn mark(&mut self) -> Mark {
        Mark { buffer_count: self.load(types::I64, |runtime| &runtime.buffer_count), allocations: self.allocations }
    }

    /// Frees the buffers that were made since the mark and hold none of `kept`, if there are more than `spare`.
    pub fn sweep(&mut self, mark: Mark, kept: &[Value], spare: usize) {
        if self.allocations == mark.allocations {
            return;
        }
        let buffers =
            kept.iter().filter_map(|value| if let Value::List { buffer, .. } = value { Some(*buffer) } else { None });
        let operands: Vec<_> = std::iter::once(mark.buffer_count).chain(buffers).map(Value::Integer).collect();
        let count = self.load(types::I64, |runtime| &runtime.buffer_count);
        let most = self.builder.ins().iadd_imm_s(mark.buffer_count, (operands.len() - 1 + spare) as i64);
        let is_due = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, count, most);
        self.rarely(is_due, |frame| {
            frame.tell(Request::Sweep(operands.len() - 1), &operands);
            Ok(())
        });
    }

    /// A block that leaves the driver with this output and state.
    pub fn exit(&mut self, next: Next, values: &[Value]) -> Block {
        let block = self.cold_block();
        self.exits.push((block, next, values.to_vec()));
        block
    }

    fn leave_driver(&mut self, next: Next, values: &[Value]) {
        self.put(values);
        let number = self.word(self.attempt.tables.exits.len());
        self.attempt.tables.exits.push((next, values.iter().map(|value| value.shape()).collect()));
        self.builder.ins().return_(&[number]);
    }
}
