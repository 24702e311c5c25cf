//! What is known about a value before it is computed. Not knowing costs time, never correctness.

use crate::model::{AtomicType, Occurrence, Sequence, SequenceType, TypeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StaticType {
    /// Covers the type of every item.
    pub items: TypeSet,
    pub occurrence: Occurrence,
}

impl StaticType {
    pub const ANY: Self = Self { items: TypeSet::ALL, occurrence: Occurrence::Any };
    pub const EMPTY: Self = Self { items: TypeSet::NONE, occurrence: Occurrence::Zero };
    /// One item of no type: the expression always fails.
    pub const NEVER: Self = Self::one(TypeSet::NONE);
    pub const BOOLEAN: Self = Self::one(TypeSet::exactly(AtomicType::Boolean));
    pub const INTEGER: Self = Self::one(TypeSet::exactly(AtomicType::Integer));

    pub const fn one(items: TypeSet) -> Self {
        Self { items, occurrence: Occurrence::One }
    }

    pub fn new(items: TypeSet, allows_zero: bool, allows_many: bool) -> Self {
        if items == TypeSet::NONE {
            return if allows_zero { Self::EMPTY } else { Self::NEVER };
        }
        Self { items, occurrence: Occurrence::new(allows_zero, allows_many) }
    }

    pub fn of(value: &Sequence) -> Self {
        Self::new(value.types(), value.is_empty(), value.len() > 1)
    }

    pub fn allows_zero(self) -> bool {
        self.occurrence.allows_zero()
    }

    pub fn allows_many(self) -> bool {
        self.occurrence.allows_many()
    }

    pub fn has_only(self, items: TypeSet) -> bool {
        self.items.is_subset(items)
    }

    /// Whether it is exactly one item of these types.
    pub fn is_one(self, items: TypeSet) -> bool {
        self.occurrence == Occurrence::One && self.has_only(items)
    }

    /// Whether every value of this type matches `required`.
    pub fn satisfies(self, required: &SequenceType) -> bool {
        let items_match =
            self.items == TypeSet::NONE || (required.item.is_plain() && self.has_only(required.item.types()));
        self == Self::NEVER || (items_match && self.occurrence.is_within(required.occurrence))
    }

    /// The type of a value that is of either type.
    pub fn or(self, other: Self) -> Self {
        let (zero, many) = (self.allows_zero() || other.allows_zero(), self.allows_many() || other.allows_many());
        Self::new(self.items | other.items, zero, many)
    }

    /// The type of `(self, other)`.
    pub fn followed_by(self, other: Self) -> Self {
        let both = self.items != TypeSet::NONE && other.items != TypeSet::NONE;
        let many = both || self.allows_many() || other.allows_many();
        Self::new(self.items | other.items, self.allows_zero() && other.allows_zero(), many)
    }

    /// The type of one such value for each item of `source`.
    pub fn for_each_of(self, source: Self) -> Self {
        Self::new(self.items, self.allows_zero() || source.allows_zero(), self.allows_many() || source.allows_many())
    }

    pub fn optional(self) -> Self {
        self.or(Self::EMPTY)
    }

    /// The type of one of its items.
    pub fn item(self) -> Self {
        Self::one(self.items)
    }

    pub fn atomized(self) -> Self {
        if self.items.intersects(TypeSet::ARRAY) {
            return Self::new(TypeSet::ATOMIC, true, true);
        }
        let mut items = self.items & TypeSet::ATOMIC;
        if self.items.intersects(TypeSet::NODES) {
            items |= TypeSet::exactly(AtomicType::Untyped) | TypeSet::exactly(AtomicType::String);
        }
        Self::new(items, self.allows_zero(), self.allows_many())
    }
}

impl From<&SequenceType> for StaticType {
    fn from(declared: &SequenceType) -> Self {
        if declared.occurrence == Occurrence::Zero {
            return Self::EMPTY;
        }
        Self::new(declared.item.types(), declared.occurrence.allows_zero(), declared.occurrence.allows_many())
    }
}
