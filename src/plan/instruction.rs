//! The executable form of a routine, and the instructions that the evaluator runs by itself.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::loop_items::LoopItem;
use super::{Action, Computation, Special};
use crate::ir::{Check, DynamicVariable, GlobalId, RoutineId, Span, Variable};
use crate::model::{NameTest, Sequence};

/// A routine as instructions. They work on the slots of one frame, and send the routine's result to its output.
#[derive(Default)]
pub struct Plan {
    pub routine: RoutineId,
    /// In no order that matters: each names the next.
    pub code: Box<[Instruction]>,
    pub entry: Label,
    pub constants: Box<[Sequence]>,
    /// For ranges of labels, the innermost first.
    pub landings: Box<[(Range<u32>, Option<Landing>)]>,
    /// For the labels of each loop's iteration, the innermost first.
    pub loop_items: Box<[(Range<u32>, LoopItem)]>,
    /// The arguments come first in the frame, and then variables and intermediate values.
    pub frame_size: usize,
    /// No variable lies in this slot or above.
    pub variable_slots: Slot,
    /// The slot of each variable, by which machine code takes over a loop.
    #[cfg_attr(not(feature = "native"), expect(dead_code))]
    pub slots: FxHashMap<Variable, Slot>,
}

impl Plan {
    /// Where an error of this instruction goes, if it is to be deferred.
    pub fn landing(&self, Label(place): Label) -> Option<Landing> {
        self.landings.iter().find(|(labels, _)| labels.contains(&place))?.1
    }
}

/// The end of a `Defer`.
#[derive(Clone, Copy)]
pub struct Landing {
    /// The slot that takes the error in place of the value.
    pub to: Slot,
    pub next: Label,
    /// From this slot upwards lie only the intermediate values that the error has cut off.
    pub first_unused: Slot,
}

pub struct Instruction {
    pub op: Op,
    pub next: Label,
    /// Where its errors are reported.
    pub span: Span,
}

/// The index of an instruction. A *block* is all that follows from one, up to `END`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Label(pub u32);

impl Label {
    pub const END: Self = Self(u32::MAX);
}

/// The index of a value in the running frame.
pub type Slot = u32;

/// Where an instruction reads a value. It reads all before it writes its result, and before it runs any block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    /// A slot that is read again later.
    Shared(Slot),
    /// A slot that is not. Its value is moved out or dropped, so that a value with one holder can grow in place.
    Last(Slot),
    /// One of `Plan::constants`.
    Constant(u32),
}

/// The discriminant for a variant of an enum that is matched once for each instruction.
///
/// Gaps this wide make a `match` a tree of direct branches, and not a jump table. Many cloud machines restrict the
/// prediction of indirect jumps, and one whose target varies then costs about 10 ns.
pub(super) const fn spread(variant: u16) -> u16 {
    17 * variant
}

#[repr(u16)]
pub enum Op {
    /// A quicker way to do the commonest case of the instructions that follow.
    Special(Special) = spread(0),
    Copy {
        to: Slot,
        from: Operand,
    } = spread(1),
    /// Sends a value to the output.
    Emit(Operand) = spread(2),
    /// Goes on at `otherwise` unless the effective boolean value is true.
    Branch {
        on: Operand,
        otherwise: Label,
    } = spread(3),
    /// Reads a global variable, which is evaluated when it is first read.
    Global {
        to: Slot,
        id: GlobalId,
    } = spread(4),
    /// Calls a routine on the slots from `first` upwards. Its result goes to a slot, or else to the output.
    Call {
        routine: RoutineId,
        first: Slot,
        to: Option<Slot>,
    } = spread(5),
    /// Hands the frame over to a routine. Its `count` arguments are in the first slots already.
    TailCall {
        routine: RoutineId,
        count: u32,
    } = spread(6),
    CallItem(ItemCall) = spread(7),
    /// An operation of the runtime that gives a value.
    Compute {
        to: Slot,
        computation: Box<Computation>,
    } = spread(8),
    /// One that writes to the output, or does nothing that a slot would show.
    Perform(Box<Action>) = spread(9),
    /// Runs a block whose output is a slot. The block is cut short once it has given `wanted` items.
    Collect {
        to: Slot,
        wanted: usize,
        body: Label,
    } = spread(10),
    Next(Cursor) = spread(11),
    /// Has the rest of the routine's result checked, when the last of its tail calls has returned.
    CheckLater(Arc<Check>) = spread(12),
    /// Gives a dynamic variable a value: while a block runs, or else until the last tail call has returned.
    Bind {
        variable: DynamicVariable,
        value: Operand,
        body: Option<Label>,
    } = spread(13),
    Dynamic {
        to: Slot,
        variable: DynamicVariable,
    } = spread(14),
    Closure {
        to: Slot,
        routine: RoutineId,
        captures: Box<[Operand]>,
    } = spread(15),
    Try(Box<Try>) = spread(16),
    /// Ends the thunk of a lazy variable: goes on at the label whose number the slot holds.
    Return(Slot) = spread(17),
}

/// Calls a function item, a map or an array on `count` slots from `first` upwards.
pub struct ItemCall {
    pub function: Operand,
    pub first: Slot,
    pub count: u32,
    /// `None` for a tail call.
    pub to: Option<Slot>,
}

/// The state of a loop. `Op::Next` counts the position up and sets the item, or leaves by `exit` after the last.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub items: Slot,
    pub position: Slot,
    pub item: Slot,
    pub exit: Label,
}

/// Runs a block. After an error it goes on at the first handler that takes it, with the values of `$err:code` and so on in a slot.
pub struct Try {
    pub body: Label,
    pub error: Slot,
    /// Each with the codes that it takes; `None` for all.
    pub handlers: Box<[(Option<Vec<NameTest>>, Label)]>,
}
