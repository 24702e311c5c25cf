//! How a value is held in registers.

use cranelift_codegen::ir::{Type, types};

use crate::ir::StaticType;
use crate::model::{Atomic, AtomicType, Item, Sequence, TypeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Empty,
    Integer,
    Double,
    Boolean,
    /// An integer, and whether it is there.
    Maybe,
    /// The address and the number of integers that belong to the evaluator.
    Slice,
    /// The same, and the address of the buffer that holds them, which may have room for more.
    List,
    /// The number of an input of any other kind, which can only be passed on.
    Foreign,
}

impl Shape {
    pub fn of(value: &Sequence) -> Self {
        match value.single() {
            Some(Item::Atomic(Atomic::Integer(_))) => Self::Integer,
            Some(Item::Atomic(Atomic::Double(_))) => Self::Double,
            Some(Item::Atomic(Atomic::Boolean(_))) => Self::Boolean,
            _ if value.is_empty() => Self::Empty,
            _ if value.is_packed() => Self::Slice,
            _ => Self::Foreign,
        }
    }

    pub fn registers(self) -> &'static [Type] {
        use types::{F64, I8, I64};
        match self {
            Self::Empty => &[],
            Self::Integer | Self::Foreign => &[I64],
            Self::Double => &[F64],
            Self::Boolean => &[I8],
            Self::Maybe => &[I64, I8],
            Self::Slice => &[I64, I64],
            Self::List => &[I64, I64, I64],
        }
    }

    pub fn is_integers(self) -> bool {
        !matches!(self, Self::Double | Self::Boolean | Self::Foreign)
    }

    pub fn may_be_many(self) -> bool {
        matches!(self, Self::Slice | Self::List | Self::Foreign)
    }

    /// The least shape that holds the values of both, if any does.
    pub fn or(self, other: Self) -> Option<Self> {
        match (self, other) {
            _ if self == other => Some(self),
            _ if !self.is_integers() || !other.is_integers() => None,
            (Self::Empty, Self::Slice) | (Self::Slice, Self::Empty) => Some(Self::Slice),
            _ if self.may_be_many() || other.may_be_many() => Some(Self::List),
            _ => Some(Self::Maybe),
        }
    }

    /// Whether an input of the `given` shape can be passed in this one.
    pub fn admits(self, given: Self) -> bool {
        self == Self::Foreign || self.or(given) == Some(self) || (self == Self::Slice && given == Self::Integer)
    }

    /// One item of this shape, for a test of its type.
    pub fn specimen(self) -> Option<Item> {
        match self {
            Self::Double => Some(0.0.into()),
            Self::Boolean => Some(false.into()),
            Self::Foreign => None,
            _ => Some(0_i64.into()),
        }
    }
}

/// A likely value of a type, for want of a real one. Where the type leaves it open, it is made of integers.
pub fn likely_value(declared: StaticType) -> Sequence {
    let allows = |atomic| declared.items.intersects(TypeSet::exactly(atomic));
    match declared.allows_many() && declared.items != TypeSet::ALL {
        true if allows(AtomicType::Integer) => Sequence::range(1, 2),
        false if allows(AtomicType::Integer) => 1_i64.into(),
        false if allows(AtomicType::Double) => 1.0.into(),
        false if allows(AtomicType::Boolean) => true.into(),
        _ => "".into(),
    }
}
