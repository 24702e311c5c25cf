//! The operations that the evaluator leaves to the runtime. `ir::Kind` says what each means.

use std::sync::Arc;

use super::instruction::spread;
use super::{Cursor, Label, Operand, Probe, Slot};
use crate::ir::{Check, CompareStyle, ModeId, Reach, ResultKind, StaticContext, Variable};
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::tree::{Axis, Contents};
use crate::model::{AtomicType, Error, NameId, Namespaces, NodeKind, NodeTest, SequenceType, Text};

/// The number of an inline cache: a place where a run keeps data for an instruction, between its executions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CacheSlot(pub u32);

#[repr(u16)]
pub enum Computation {
    Builtin(BuiltinCall) = spread(0),
    Convert(Operand, Arc<Check>) = spread(1),
    Concatenate(Box<[Operand]>) = spread(2),
    Arithmetic {
        operator: Arithmetic,
        operands: [Operand; 2],
        is_compatible: bool,
    } = spread(3),
    /// A long side that is searched again and again gets a hash index, if there is a cache slot for one.
    Compare([Operand; 2], Comparator, Option<CacheSlot>) = spread(4),
    /// A value and the bounds of a range, which need not be materialised to be compared with an integer.
    CompareToRange([Operand; 3], Comparator) = spread(5),
    Range([Operand; 2]) = spread(6),
    InstanceOf(Operand, SequenceType) = spread(7),
    Cast(Operand, Cast) = spread(8),
    Castable(Operand, Cast) = spread(9),
    Count(Operand) = spread(10),
    Exists(Operand) = spread(11),
    Supplied(Operand) = spread(12),
    Present(Operand) = spread(13),
    Fail(Error) = spread(14),
    LastItem(Operand) = spread(15),
    /// Some items of the first operand, as the second says.
    Pick([Operand; 2], Selector) = spread(16),
    /// The same where the `index` block leaves that in the slot `by`, and only the items needed are computed.
    Select {
        index: Label,
        by: Slot,
        items: Label,
        selector: Selector,
    } = spread(17),
    /// Whether a predicate's value keeps the item at a position.
    Keeps {
        predicate: Operand,
        position: Slot,
    } = spread(18),
    DocumentOrder(Operand) = spread(19),
    /// The nodes of a step from many origins, in no order and mostly without repeats.
    DistinctStep(Operand, Step) = spread(20),
    /// A count of one sideways step learns from earlier ones, in the cache slot.
    CountPath(Path, Option<CacheSlot>) = spread(21),
    Memoize(Memoize) = spread(22),
    /// Those items that may have the wanted keys.
    Narrow(Operand, Join) = spread(23),
}

impl Computation {
    /// Whether it may run a block or a routine, and so be a level of a deep recursion.
    #[inline(always)]
    pub fn may_nest(&self) -> bool {
        match self {
            Self::Builtin(call) => call.is_higher_order,
            _ => matches!(self, Self::Select { .. } | Self::Memoize(_) | Self::Narrow(..)),
        }
    }
}

#[repr(u16)]
pub enum Action {
    Apply(Apply) = spread(0),
    Element(Element) = spread(1),
    Leaf(Leaf) = spread(2),
    ShallowCopy(ShallowCopy) = spread(3),
    /// Sends the nodes to the output, or runs a loop's body for each.
    Walk(Path, Option<Visit>) = spread(4),
    Document {
        content: Label,
        base_uri: Option<Text>,
    } = spread(5),
    DeepCopy {
        source: Operand,
        copy_namespaces: bool,
        base_uri: Option<Text>,
    } = spread(6),
    ResultDocument(ResultDocument) = spread(7),
    Hoisted(Hoisted) = spread(8),
    /// Lets machine code run the next iterations, if the loop is hot.
    OfferLoop(HotLoop) = spread(9),
    Probe(Probe) = spread(10),
    /// Fails if the slot holds a deferred error.
    Raise(Slot) = spread(11),
    /// Runs a built-in that makes no more items than the output wants.
    Produce(BuiltinCall) = spread(12),
}

/// Runs a built-in on `count` slots from `first` upwards.
pub struct BuiltinCall {
    pub index: u32,
    pub first: Slot,
    pub count: u32,
    /// Whether it is given a function, and so is likely to call routines.
    pub is_higher_order: bool,
    pub static_context: Arc<StaticContext>,
}

#[derive(Clone)]
pub struct Comparator {
    pub comparison: Comparison,
    pub style: CompareStyle,
    pub static_context: Arc<StaticContext>,
}

pub struct Cast {
    pub target: AtomicType,
    pub allows_empty: bool,
    pub static_context: Arc<StaticContext>,
}

#[derive(Clone)]
pub enum Selector {
    /// `items[value]`.
    Predicate,
    /// `items[value < position()]` or the like.
    Window(Comparator),
}

/// Steps, each taken from every node of the one before.
pub struct Path {
    pub origins: Operand,
    pub steps: Box<[Step]>,
}

pub struct Step {
    pub axis: Axis,
    pub test: NodeTest,
}

pub struct Visit {
    pub item: Slot,
    pub body: Label,
    /// A slot that the body sets to true to end the loop.
    pub stop: Option<Slot>,
    /// Only for a path of one sideways step.
    pub join: Option<Box<Join>>,
    /// The slot in which the body counts, if that is all it does and the join has all its conditions.
    pub tally: Option<Slot>,
}

/// The body is a block that leaves its value in the slot `result`.
pub struct Memoize {
    pub cache: CacheSlot,
    pub arguments: Box<[Operand]>,
    pub keeps_identity: bool,
    pub body: Label,
    pub result: Slot,
}

/// The conditions of a loop that an index can serve. Each of their blocks leaves its value in the slot `result`.
pub struct Join {
    pub cache: CacheSlot,
    pub keys: Box<[Key]>,
    pub item: Slot,
    pub result: Slot,
}

pub struct Key {
    /// It reads the slot `Join::item`.
    pub own: Label,
    /// `None` if the two are to be the same node.
    pub comparator: Option<Comparator>,
    pub wanted: Label,
}

pub struct Hoisted {
    pub cache: CacheSlot,
    /// All that the value depends on.
    pub inputs: Box<[Slot]>,
    pub reach: Reach,
    pub body: Label,
}

#[cfg_attr(not(feature = "native"), expect(dead_code))]
pub struct HotLoop {
    /// It counts down the iterations until the loop is hot.
    pub cache: CacheSlot,
    /// Those of the loops round it.
    pub enclosing: Box<[CacheSlot]>,
    pub cursor: Cursor,
    /// The variable for its item, by which the loop is found in its routine.
    pub variable: Variable,
    /// Whether its items go straight to the output.
    pub emits: bool,
}

pub struct Apply {
    pub select: Selection,
    /// `None` is the current mode.
    pub mode: Option<ModeId>,
    pub parameters: Box<[(NameId, Operand)]>,
    pub is_tail: bool,
}

pub enum Selection {
    Items(Operand),
    /// Some attributes and children of the one node in a slot, with no list made of them.
    Contents(Slot, Contents),
    /// `xsl:next-match` or `xsl:apply-imports`, with the item, its position and the size.
    Current {
        focus: [Operand; 3],
        is_imported: bool,
    },
}

pub struct Element {
    pub name: Operand,
    pub namespaces: Namespaces,
    pub inherit_namespaces: bool,
    pub content: Label,
    pub base_uri: Option<Text>,
}

pub struct Leaf {
    pub kind: NodeKind,
    pub name: Operand,
    pub value: Operand,
    pub unescaped: bool,
    pub base_uri: Option<Text>,
}

pub struct ShallowCopy {
    pub source: Operand,
    pub copy_namespaces: bool,
    pub inherit_namespaces: bool,
    pub content: Label,
}

pub struct ResultDocument {
    pub href: Operand,
    pub parameters: Operand,
    pub namespaces: Namespaces,
    pub kind: ResultKind,
    pub content: Label,
}
