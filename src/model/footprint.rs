//! How much memory values hold, found by walking them. It owes nothing to the allocator or to other runs.

use rustc_hash::FxHashSet;

use super::{Atomic, Code, Item, Sequence, stack};

/// The bytes in the buffers of the values that were added. A buffer counts once, however many share it.
#[derive(Default)]
pub struct Footprint {
    pub bytes: usize,
    /// How many values were looked at.
    pub steps: usize,
    seen: FxHashSet<usize>,
    longest_persistent: usize,
}

/// Something that may hold memory beyond its own size.
pub trait Weigh {
    fn weigh(&self, footprint: &mut Footprint);
}

impl Footprint {
    pub fn add_all<'a, T: Weigh + 'a>(&mut self, values: impl IntoIterator<Item = &'a T>) {
        stack::guarded(|| {
            for value in values {
                self.steps += 1;
                value.weigh(self);
            }
        });
    }

    pub(super) fn is_new<T>(&mut self, buffer: &T) -> bool {
        self.seen.insert(std::ptr::from_ref(buffer).addr())
    }

    /// How many elements of a persistent tree count. Such trees are taken for versions of one, which share the rest.
    pub(super) fn unshared(&mut self, len: usize) -> usize {
        let more = len.saturating_sub(self.longest_persistent);
        self.longest_persistent += more;
        more
    }
}

impl Weigh for Item {
    fn weigh(&self, footprint: &mut Footprint) {
        match self {
            Self::Atomic(value) => value.weigh(footprint),
            Self::Node(node) => node.tree().weigh(footprint),
            Self::Map(map) => map.weigh(footprint),
            Self::Array(members) => members.weigh_with_elements(footprint),
            Self::Function(function) => function.code().weigh(footprint),
        }
    }
}

impl Weigh for Atomic {
    fn weigh(&self, footprint: &mut Footprint) {
        match self {
            Self::BigInteger(number) | Self::Decimal(number) => number.weigh(footprint),
            _ => self.as_text().into_iter().for_each(|text| text.weigh(footprint)),
        }
    }
}

impl Weigh for Code {
    fn weigh(&self, footprint: &mut Footprint) {
        let held: Vec<&Sequence> = match self {
            Self::Routine { captures, .. } => captures.iter().collect(),
            Self::Partial { target, arguments } => arguments.iter().flatten().chain([target]).collect(),
            Self::Coerced { target, .. } => vec![target],
            Self::Native(_) | Self::Fail(_) => Vec::new(),
        };
        if !held.is_empty() && footprint.is_new(self) {
            footprint.bytes += held.len() * size_of::<Sequence>();
            footprint.add_all(held);
        }
    }
}
