//! Sets of item types as bits, so that checking a whole sequence is one comparison.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use super::{AtomicType, NodeKind};

/// A bit for each atomic type and kind of node, and one each for maps, arrays and other functions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TypeSet(u64);

const FIRST_NODE_BIT: u32 = 52;

impl TypeSet {
    pub const NONE: Self = Self(0);
    pub const ATOMIC: Self = Self::derived_from(AtomicType::AnyAtomic);
    pub const NUMERIC: Self = Self::derived_from(AtomicType::Numeric);
    /// Dates, times and durations: what arithmetic takes besides numbers.
    pub const TEMPORAL: Self = Self::derived_from(AtomicType::Duration)
        .union(Self::derived_from(AtomicType::DateTime))
        .union(Self::derived_from(AtomicType::Date))
        .union(Self::derived_from(AtomicType::Time));
    pub const NODES: Self = Self(0x7F << FIRST_NODE_BIT);
    pub const MAP: Self = Self(1 << 60);
    pub const ARRAY: Self = Self(1 << 61);
    pub const PLAIN_FUNCTION: Self = Self(1 << 62);
    pub const FUNCTIONS: Self = Self::MAP.union(Self::ARRAY).union(Self::PLAIN_FUNCTION);
    pub const ALL: Self = Self::ATOMIC.union(Self::NODES).union(Self::FUNCTIONS);

    /// The values labelled with this very type.
    pub const fn exactly(atomic: AtomicType) -> Self {
        Self(1 << atomic as u32)
    }

    /// The instances of a type.
    pub const fn derived_from(base: AtomicType) -> Self {
        const SETS: [u64; AtomicType::ALL.len()] = {
            let mut sets = [0; AtomicType::ALL.len()];
            let mut pair = 0;
            while pair < sets.len() * sets.len() {
                let (base, derived) = (AtomicType::ALL[pair / sets.len()], AtomicType::ALL[pair % sets.len()]);
                if derived.derives_from(base) && !derived.is_abstract() {
                    sets[base as usize] |= 1 << derived as u32;
                }
                pair += 1;
            }
            sets
        };
        Self(SETS[base as usize])
    }

    pub const fn node(kind: NodeKind) -> Self {
        Self(1 << (FIRST_NODE_BIT + kind as u32))
    }

    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// This set, or else the empty one.
    pub const fn when(self, condition: bool) -> Self {
        Self(self.0 * condition as u64)
    }

    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub const fn is_subset(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub const fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for TypeSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.union(other)
    }
}

impl BitOrAssign for TypeSet {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for TypeSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
