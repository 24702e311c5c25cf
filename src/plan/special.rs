//! Specialised instructions: the commonest case of an operation, done on its operands where they lie.
//!
//! Each stands in front of the general instructions for the same expression. If its operands are not what it is for, it
//! changes nothing and *declines*, and those run instead. So they alone define the meaning, and report the errors.

use super::instruction::spread;
use super::{CacheSlot, Cursor, Label, Operand, Slot};
use crate::ir::{CompareStyle, DynamicVariable};
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::tree::Axis;
use crate::model::{Anchoring, Atomic, AtomicType, NameId, NodeTest, Occurrence, TypeSet};

pub struct Special {
    pub kind: Fast,
    /// Where a value goes.
    pub to: Slot,
    /// Where a test goes on if it fails.
    pub otherwise: Label,
    /// The general instructions.
    pub fallback: Label,
}

/// A *text* is a string, an untyped value, a node or nothing. All that compare texts do so by code point.
#[repr(u16)]
pub enum Fast {
    // Tests.
    /// A number with a constant.
    CompareInteger(Operand, Comparison, CompareStyle, i64) = spread(0),
    Compare([Operand; 2], Comparison, CompareStyle) = spread(1),
    Exists(Operand) = spread(2),
    Supplied(Slot) = spread(3),
    HasKey([Operand; 2]) = spread(4),
    /// `contains`, `starts-with` and `ends-with`.
    Occurs([Operand; 2], Anchoring) = spread(5),
    PathExists(BorrowedPath) = spread(6),
    PathCompare(Box<(BorrowedPath, Comparand)>, Comparison, CompareStyle) = spread(7),
    /// Whether a slot holds one node. It never declines, and nor does the next.
    IsNode(Slot) = spread(8),
    /// Whether a slot holds a node of a tree that is known to have no node of this name.
    LacksName(Slot, Box<NameId>) = spread(9),

    // Numbers.
    /// A number plus a constant.
    Offset(Operand, i64) = spread(10),
    Arithmetic([Operand; 2], Arithmetic) = spread(11),
    /// The same in XPath 1.0 compatibility mode.
    Doubles([Operand; 2], Arithmetic) = spread(12),
    Extreme {
        operands: Box<[Operand]>,
        is_greatest: bool,
    } = spread(13),
    Number(Operand) = spread(14),
    Floor(Operand) = spread(15),

    // Sequences.
    Convert(Operand, Expected) = spread(16),
    Count(Operand) = spread(17),
    /// `items[index + offset]`.
    ItemAt([Operand; 2], i32) = spread(18),
    LastItem(Operand) = spread(19),
    Tail(Operand) = spread(20),
    Subsequence([Operand; 2], Option<Operand>) = spread(21),
    Append([Operand; 2]) = spread(22),

    // Maps and arrays.
    /// An entry or a member, if the container is of one of these types.
    Get([Operand; 2], TypeSet) = spread(23),
    Member(Operand, Box<Member>) = spread(24),
    /// The entry for a key in the map that a dynamic variable holds.
    DynamicEntry(DynamicVariable, Operand) = spread(25),
    Put([Operand; 3]) = spread(26),
    NewArray(Box<[Operand]>) = spread(27),
    /// Keys, which differ, and values in turn.
    NewMap(Box<[Operand]>) = spread(28),

    // Strings.
    String(Operand) = spread(29),
    StringLength(Operand) = spread(30),
    Substring([Operand; 2], Option<Operand>) = spread(31),
    /// `substring-before` and `substring-after`.
    Split {
        operands: [Operand; 2],
        keeps_start: bool,
    } = spread(32),
    Concat(Box<[Operand]>) = spread(33),

    // Paths.
    PathNodes(BorrowedPath) = spread(34),
    PathCount(BorrowedPath) = spread(35),
    /// One node, converted to this type.
    PathValue(BorrowedPath, AtomicType) = spread(36),

    // Control.
    /// The result of a call of a function with `cache="yes"`, if the cache has it. It needs no frame.
    Cached(CacheSlot, Box<[Operand]>) = spread(37),
    /// Writes a text node into the content of another node.
    WriteText(Operand) = spread(38),
    /// `Op::Next`. A loop that machine code may take over has a cache slot.
    Next(Cursor, Option<CacheSlot>) = spread(39),
    /// A routine's tail call of itself with so many arguments, as a jump.
    Restart(u32) = spread(40),
}

/// An entry or a member with a constant key.
pub struct Member {
    pub key: Atomic,
    pub types: TypeSet,
    /// Whether nothing reads it again. It is then moved out of a container that has no other holder, so that a tree of
    /// maps or arrays is updated in place.
    pub is_last_use: bool,
}

impl Fast {
    pub(super) fn is_test(&self) -> bool {
        use Fast::*;
        matches!(
            self,
            CompareInteger(..)
                | Compare(..)
                | Exists(_)
                | Supplied(_)
                | HasKey(_)
                | Occurs(..)
                | PathExists(_)
                | PathCompare(..)
        )
    }
}

/// What a check lets pass as it is, and what it makes of one other item.
#[derive(Clone, Copy)]
pub struct Expected {
    pub types: TypeSet,
    pub occurrence: Occurrence,
    pub target: Option<AtomicType>,
}

/// A path from the one node in a slot that stays near it, and so is followed without counting a reference to the tree.
pub struct BorrowedPath {
    pub origin: Slot,
    pub hops: Box<[Hop]>,
}

pub struct Hop {
    pub axis: Axis,
    pub test: NodeTest,
    pub choice: Choice,
}

/// Which of the nodes from each origin a hop goes on with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    All,
    /// Counted from 0.
    Nth(usize),
    /// The one at the position that a slot holds.
    At(Slot),
    Last,
}

pub enum Comparand {
    Value(Operand),
    Path(BorrowedPath),
}
