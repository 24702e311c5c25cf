//! Writes a routine's instructions, *from the last to the first*.
//!
//! When an instruction is written, all that follows it is known. So it can name its successor, and a read of a slot
//! that nothing later reads is the last: no pass for jumps or for liveness is needed. Each method therefore writes an
//! operation first, and then what computes its operands.
//!
//! Slots are handed out like a stack. One is taken only once its value is there, so the slot that an expression's
//! result goes to also serves for its intermediate values.

use std::mem;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::laziness::Thunk;
use super::loop_items::LoopItem;
use super::slot_set::{Part, SlotSet};
use super::{Action, CacheSlot, Computation, Executable, Fast, Instruction, Label, Op, Operand, Plan, Slot};
use super::{Landing, Special, Style};
use crate::ir::{Expr, Kind, Routine, RoutineId, Span, Variable};
use crate::model::Sequence;

/// What becomes of an expression's result.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Slot(Slot),
    Output,
    /// The code goes on here if the effective boolean value is false.
    Branch(Label),
}

pub struct Planner<'a> {
    pub program: &'a Executable,
    pub routine: RoutineId,
    pub specialises: bool,
    code: Vec<Instruction>,
    constants: Vec<Sequence>,
    pub slots: FxHashMap<Variable, Slot>,
    /// The first slot that is not in use.
    pub top: Slot,
    frame_size: Slot,
    /// The instruction that runs after the one to be written.
    pub next: Label,
    /// The slots whose values it, or a later one, may read.
    pub live: SlotSet,
    /// Those that must keep their values all the same: for the next iteration of a loop, or for a handler.
    pub kept: SlotSet,
    /// All that the instruction at hand needs of its first operand, if that is not the whole.
    pub part_read: Option<Part>,
    pub span: Span,
    /// The slot that a `Break` sets.
    pub stop: Option<Slot>,
    /// How many loops the expression at hand lies within, filters aside.
    pub loops: u32,
    /// The counters of the loops round the expression at hand that machine code may take over.
    pub hot_loops: Vec<CacheSlot>,
    /// Whether the expression at hand has been planned once already.
    pub is_duplicate: bool,
    /// The parameters that are read only to see if they need their default values.
    pub defaulted: Vec<Variable>,
    /// The instructions that jump back to the start, each with the parameters that it is known to supply.
    pub restarts: Vec<(Label, SlotSet)>,
    /// Those of the lazy variables in scope.
    pub thunks: FxHashMap<Variable, Thunk>,
    pub landings: Vec<(Range<u32>, Option<Landing>)>,
    pub loop_items: Vec<(Range<u32>, LoopItem)>,
    /// Whether the instruction to be written has a landing.
    pub is_deferring: bool,
}

pub fn plan(program: &Executable, id: RoutineId, routine: &Routine, style: Style) -> Plan {
    let specialises = style == Style::Specialised;
    // A profile knows a call by where its frame starts, so there no frame may be empty.
    let top = (routine.parameters.len() as Slot).max(program.is_profiled.into());
    let mut planner = Planner {
        program,
        routine: id,
        specialises,
        code: Vec::new(),
        constants: Vec::new(),
        slots: routine.parameters.iter().copied().zip(0..).collect(),
        top,
        frame_size: top,
        next: Label::END,
        live: SlotSet::default(),
        kept: SlotSet::default(),
        part_read: None,
        span: routine.span,
        stop: None,
        loops: 0,
        hot_loops: Vec::new(),
        is_duplicate: false,
        defaulted: if specialises { super::calls::defaulted_parameters(routine) } else { Vec::new() },
        restarts: Vec::new(),
        thunks: FxHashMap::default(),
        landings: Vec::new(),
        loop_items: Vec::new(),
        is_deferring: false,
    };
    planner.probed_body(&routine.body);
    mem::take(&mut planner.restarts).into_iter().for_each(|(from, supplied)| planner.restart(from, &supplied));
    let Planner { code, constants, slots, frame_size, next: entry, landings, loop_items, .. } = planner;
    let (frame_size, variable_slots) = (frame_size as usize, slots.values().max().map_or(0, |highest| highest + 1));
    let (code, constants, landings) = (code.into(), constants.into(), landings.into());
    Plan {
        routine: id,
        code,
        entry,
        constants,
        landings,
        loop_items: loop_items.into(),
        frame_size,
        variable_slots,
        slots,
    }
}

impl Planner<'_> {
    pub fn emit(&mut self, op: Op) -> Label {
        self.code.push(Instruction { op, next: self.next, span: self.span });
        self.next = Label(self.code.len() as u32 - 1);
        self.next
    }

    /// How many instructions have been written.
    pub fn written(&self) -> u32 {
        self.code.len() as u32
    }

    pub fn compute(&mut self, to: Slot, computation: Computation) {
        self.emit(Op::Compute { to, computation: Box::new(computation) });
    }

    pub fn perform(&mut self, action: Action) {
        self.emit(Op::Perform(Box::new(action)));
    }

    /// Has an instruction that was written earlier go on with the one that was written last.
    pub fn jump_back(&mut self, from: Label) {
        self.code[from.0 as usize].next = self.next;
    }

    /// The same for the routine's start, less the tests there whose outcome is known.
    fn restart(&mut self, from: Label, supplied: &SlotSet) {
        let mut start = self.next;
        while let Some(Instruction { op: Op::Special(Special { kind: Fast::Supplied(slot), .. }), next, .. }) =
            self.code.get(start.0 as usize)
            && supplied.contains(*slot)
        {
            start = *next;
        }
        self.code[from.0 as usize].next = start;
    }

    /// Puts a specialised instruction in front of the general ones that have just been written.
    pub fn guard(&mut self, kind: Fast, to: Slot, [next, otherwise]: [Label; 2]) -> Label {
        let fallback = mem::replace(&mut self.next, next);
        self.emit(Op::Special(Special { kind, to, otherwise, fallback }))
    }

    /// A cache slot, unless the plan is to be plain.
    pub fn cache_slot(&self) -> Option<CacheSlot> {
        self.specialises.then(|| self.program.new_cache_slot())
    }

    pub fn allocate(&mut self) -> Slot {
        self.top += 1;
        self.hold_slots(self.top);
        self.top - 1
    }

    /// Makes sure that the frame has so many slots.
    pub fn hold_slots(&mut self, count: Slot) {
        self.frame_size = self.frame_size.max(count);
    }

    pub fn bind(&mut self, variable: Variable) -> Slot {
        let slot = self.allocate();
        self.slots.insert(variable, slot);
        slot
    }

    /// The slot of an expression that is a variable.
    pub fn slot_of(&self, expr: &Expr) -> Option<Slot> {
        self.slots.get(&expr.as_local()?).copied()
    }

    /// An expression that reads a slot which is no variable's.
    pub fn reading(&mut self, slot: Slot) -> Expr {
        // A program's own variables are numbered upwards.
        let variable = Variable(u32::MAX - slot);
        self.slots.insert(variable, slot);
        self.hold_slots(slot + 1);
        Expr::local(variable, self.span)
    }

    pub fn read(&mut self, slot: Slot) -> Operand {
        self.read_part(slot, None)
    }

    fn read_part(&mut self, slot: Slot, part: Option<&Part>) -> Operand {
        let is_needed = self.live.contains(slot) || self.kept.contains(slot);
        match part {
            Some(part) => self.live.insert_part(slot, part),
            None => self.live.insert(slot),
        }
        if is_needed { Operand::Shared(slot) } else { Operand::Last(slot) }
    }

    pub fn constant(&mut self, value: impl Into<Sequence>) -> Operand {
        self.constants.push(value.into());
        Operand::Constant(self.constants.len() as u32 - 1)
    }

    /// Has `write` write what reads these expressions, and writes what computes them.
    pub fn with_operands(&mut self, exprs: &[&Expr], write: impl FnOnce(&mut Self, &[Operand])) {
        let (outer, part) = (self.top, self.part_read.take());
        let mut place = |expr: &Expr| match &expr.kind {
            Kind::Constant(value) => self.constant(value.clone()),
            _ => Operand::Shared(self.slot_of(expr).unwrap_or_else(|| self.allocate())),
        };
        let mut operands: SmallVec<[Operand; 4]> = exprs.iter().map(|expr| place(expr)).collect();
        for (place, operand) in operands.iter_mut().enumerate().rev() {
            if let Operand::Shared(slot) = *operand {
                *operand = self.read_part(slot, part.as_ref().filter(|_| place == 0));
            }
        }
        write(self, &operands);
        for (expr, operand) in exprs.iter().zip(operands).rev() {
            match (&expr.kind, operand) {
                (Kind::Local(_), _) | (_, Operand::Constant(_)) => {}
                (_, Operand::Shared(slot) | Operand::Last(slot)) => self.fill(slot, expr),
            }
        }
        self.top = outer;
    }

    /// Computes the topmost slot.
    pub fn fill(&mut self, slot: Slot, expr: &Expr) {
        self.top = slot;
        self.plan(expr, Target::Slot(slot));
    }

    /// Gives `write` a variable or a constant with the value of an expression, which it may then read many times.
    pub fn holding(&mut self, expr: &Expr, write: impl FnOnce(&mut Self, &Expr)) {
        if matches!(expr.kind, Kind::Local(_) | Kind::Constant(_)) {
            return write(self, expr);
        }
        let slot = self.allocate();
        let held = self.reading(slot);
        write(self, &held);
        self.fill(slot, expr);
    }

    /// Sends an operand to a target.
    pub fn deliver(&mut self, from: Operand, target: Target) {
        match target {
            Target::Slot(to) if from == Operand::Last(to) || from == Operand::Shared(to) => {}
            Target::Slot(to) => _ = self.emit(Op::Copy { to, from }),
            Target::Output => _ = self.emit(Op::Emit(from)),
            Target::Branch(otherwise) => _ = self.emit(Op::Branch { on: from, otherwise }),
        }
    }

    /// For a form that gives a value: `write` is told the slot to leave it in.
    pub fn produce(&mut self, target: Target, write: impl FnOnce(&mut Self, Slot)) {
        let to = if let Target::Slot(to) = target { to } else { self.top };
        self.deliver(Operand::Last(to), target);
        self.overwrite(to);
        write(self, to);
    }

    /// Notes that the next instruction to be written sets a slot.
    pub fn overwrite(&mut self, slot: Slot) {
        self.hold_slots(slot + 1);
        self.live.remove(slot);
    }

    /// For a form that sends its items to the output.
    pub fn stream(&mut self, target: Target, write: impl FnOnce(&mut Self)) {
        if target == Target::Output { write(self) } else { self.collect(target, usize::MAX, write) }
    }

    pub fn collect(&mut self, target: Target, wanted: usize, write: impl FnOnce(&mut Self)) {
        self.produce(target, |planner, to| {
            let body = planner.block(write);
            planner.emit(Op::Collect { to, wanted, body });
        });
    }

    /// For a form that gives a boolean by branching: `write` is told where to go if it is false.
    pub fn decide(&mut self, target: Target, write: impl FnOnce(&mut Self, Label)) {
        match target {
            Target::Branch(otherwise) => write(self, otherwise),
            _ => self.choose(write, |planner, truth| planner.plan(&Expr::constant(truth, planner.span), target)),
        }
    }

    /// Writes an `arm` for each outcome, and then the `test` that chooses between them.
    pub fn choose(&mut self, test: impl FnOnce(&mut Self, Label), mut arm: impl FnMut(&mut Self, bool)) {
        let (after, live_after) = (self.next, self.live.clone());
        arm(self, false);
        let (otherwise, live) = (mem::replace(&mut self.next, after), mem::replace(&mut self.live, live_after));
        arm(self, true);
        self.live.add_all(&live);
        test(self, otherwise);
    }

    /// Writes a block for the instruction that is written next, and gives its start.
    pub fn block(&mut self, write: impl FnOnce(&mut Self)) -> Label {
        let after = mem::replace(&mut self.next, Label::END);
        // An error must first leave the block, and so lands as one of the instruction that runs it.
        self.with_landing(None, write);
        mem::replace(&mut self.next, after)
    }

    /// The same for a block whose error may be swallowed. It moves nothing out of the slots that are in use.
    pub fn tentative_block(&mut self, write: impl FnOnce(&mut Self)) -> Label {
        let kept = mem::replace(&mut self.kept, SlotSet::below(self.top));
        let start = self.block(write);
        self.kept = kept;
        start
    }

    /// An operation on values. `general` writes instructions for any operands, and `special` may offer one for some.
    pub fn operate(
        &mut self,
        target: Target,
        exprs: &[&Expr],
        general: impl FnOnce(&mut Self, &[Operand], Slot),
        special: impl FnOnce(&[Operand]) -> Option<Fast>,
    ) {
        let if_true = self.next;
        self.produce(target, |planner, to| {
            planner.with_operands(exprs, |planner, operands| {
                let done = planner.next;
                general(planner, operands, to);
                let Some(kind) = planner.specialises.then(|| special(operands)).flatten() else { return };
                let fallback = planner.next;
                let successors = match target {
                    _ if !kind.is_test() => [done, Label::END],
                    Target::Branch(otherwise) => [if_true, otherwise],
                    _ => [true, false].map(|truth| {
                        let from = planner.constant(truth);
                        planner.next = if_true;
                        planner.deliver(from, target);
                        planner.next
                    }),
                };
                planner.next = fallback;
                planner.guard(kind, to, successors);
            });
        });
    }

    /// The same where the general way is one computation.
    pub fn operation<const N: usize>(
        &mut self,
        target: Target,
        exprs: [&Expr; N],
        general: impl FnOnce([Operand; N]) -> Computation,
        special: impl FnOnce([Operand; N]) -> Option<Fast>,
    ) {
        let array = |operands: &[Operand]| std::array::from_fn(|place| operands[place]);
        let general = |planner: &mut Self, operands: &[Operand], to| planner.compute(to, general(array(operands)));
        self.operate(target, &exprs, general, |operands| special(array(operands)));
    }
}
