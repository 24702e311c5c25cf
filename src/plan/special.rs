//! Specialised instructions: the commonest case of an operation, done on its operands where they lie.
//!
//! Each stands in front of the general instructions for the same expression. If its operands are not what it is for, it
//! changes nothing and *declines*, and those run instead. So they alone define the meaning, and report the errors.

use super::instruction::spread;
use super::{CacheSlot, Cursor, Label, Operand, Slot};
use crate::ir::{CompareStyle, DynamicVariable};
use crate::model::atomic::{Arithmetic, Comparison, Rounding};
use crate::model::tree::{Axis, NearStep};
use crate::model::{Anchoring, Atomic, AtomicType, NameId, QuickType, TypeSet};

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
    /// `$value = ($first to $last)`.
    InRange([Operand; 3]) = spread(2),
    IsInstance(Operand, QuickType) = spread(3),
    Exists(Operand) = spread(4),
    Supplied(Slot) = spread(5),
    HasKey([Operand; 2]) = spread(6),
    /// `contains`, `starts-with` and `ends-with`.
    Occurs([Operand; 2], Anchoring) = spread(7),
    PathExists(BorrowedPath) = spread(8),
    PathCompare(Box<(BorrowedPath, Comparand)>, Comparison, CompareStyle) = spread(9),
    /// Whether a slot holds one node. It never declines, and nor does the next.
    IsNode(Slot) = spread(10),
    /// Whether a slot holds a node of a tree that is known to have no node of this name.
    LacksName(Slot, Box<NameId>) = spread(11),

    // Numbers.
    /// A number plus a constant.
    Offset(Operand, i64) = spread(12),
    Arithmetic([Operand; 2], Arithmetic) = spread(13),
    /// The same in XPath 1.0 compatibility mode.
    Doubles([Operand; 2], Arithmetic) = spread(14),
    Extreme {
        operands: Box<[Operand]>,
        is_greatest: bool,
    } = spread(15),
    Number(Operand) = spread(16),
    /// The conversion of a number or a text in the XSLT 1.0 dialect.
    Xpath1Number(Operand) = spread(17),
    /// To a constant number of places.
    Round(Operand, Rounding, u8) = spread(18),
    Cast(Operand, AtomicType) = spread(19),

    // Sequences.
    Convert(Operand, Expected) = spread(20),
    Count(Operand) = spread(21),
    /// `items[index + offset]`.
    ItemAt([Operand; 2], i32) = spread(22),
    LastItem(Operand) = spread(23),
    Tail(Operand) = spread(24),
    Subsequence([Operand; 2], Option<Operand>) = spread(25),
    /// `items[bound < position()]` or the like.
    Window([Operand; 2], Comparison) = spread(26),
    Range([Operand; 2]) = spread(27),
    Append([Operand; 2]) = spread(28),

    // Maps and arrays.
    /// An entry or a member, if the container is of one of these types. The flag is as `Member::is_last_use`.
    Get([Operand; 2], TypeSet, bool) = spread(29),
    Member(Operand, Box<Member>) = spread(30),
    /// The entry for a key in the map that a dynamic variable holds.
    DynamicEntry(DynamicVariable, Operand) = spread(31),
    Size(Operand, TypeSet) = spread(32),
    Put([Operand; 3]) = spread(33),
    NewArray(Box<[Operand]>) = spread(34),
    /// Keys, which differ, and their values.
    NewMap(Box<[Atomic]>, Box<[Operand]>) = spread(35),

    // Strings.
    String(Operand) = spread(36),
    StringLength(Operand) = spread(37),
    Substring([Operand; 2], Option<Operand>) = spread(38),
    /// `substring-before` and `substring-after`.
    Split {
        operands: [Operand; 2],
        keeps_start: bool,
    } = spread(39),
    Concat(Box<[Operand]>) = spread(40),

    // Paths.
    PathNodes(BorrowedPath) = spread(41),
    /// The cache holds the last large count, if that depends on the origin alone.
    PathCount(Box<(BorrowedPath, Option<CacheSlot>)>) = spread(42),
    /// One node, converted to this type.
    PathValue(BorrowedPath, AtomicType) = spread(43),

    // Control.
    /// The result of a call of a function with `cache="yes"`, if the cache has it. It needs no frame.
    Cached(CacheSlot, Box<[Operand]>) = spread(44),
    /// Writes a text node into the content of another node.
    WriteText(Operand) = spread(45),
    /// `Op::Next`. A loop that machine code may take over has a cache slot.
    Next(Cursor, Option<CacheSlot>) = spread(46),
    /// A routine's tail call of itself with so many arguments, as a jump.
    Restart(u32) = spread(47),
    /// `Action::Raise` for a slot that holds no deferred error.
    HoldsValue(Slot) = spread(48),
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
                | InRange(_)
                | IsInstance(..)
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
    pub quick: QuickType,
    pub target: Option<AtomicType>,
}

/// A path from the one node in a slot that stays near it, and so is followed without counting a reference to the tree.
pub struct BorrowedPath {
    pub origin: Slot,
    pub hops: Box<[Hop]>,
    /// Whether it can find only one node.
    pub is_single: bool,
}

pub struct Hop {
    pub axis: Axis,
    pub step: NearStep,
    pub choice: Choice,
}

/// Which of the nodes from each origin a hop goes on with.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u16)]
pub enum Choice {
    All = spread(0),
    /// Counted from 0.
    Nth(usize) = spread(1),
    /// The one at the position that a slot holds.
    At(Slot) = spread(2),
    Last = spread(3),
}

pub enum Comparand {
    Value(Operand),
    Path(BorrowedPath),
}
