//! Hashes of whole values, for the function cache. A big value is hashed once, and then known by its address.
//!
//! A list's digest is a polynomial in those of its elements. So the digests of its prefixes give that of any slice at
//! once, and a recursion down `tail($list)` hashes each item only once.

use std::hash::BuildHasher;
use std::mem;
use std::num::Wrapping;
use std::ops::Range;

use hashbrown::DefaultHashBuilder;
use rustc_hash::FxHashMap;

use crate::limits;
use crate::model::{Address, Atomic, Item, Sequence, stack};

type Digest = Wrapping<u64>;

/// A value that takes more steps than this to hash is remembered.
const BIG: usize = 32;
/// So many bytes of a text are one step.
const BYTES_IN_A_STEP: usize = 32;
/// The values of one generation take at least so many steps.
const GENERATION: usize = 1 << 16;

#[derive(Default)]
pub struct Digests {
    pub hasher: DefaultHashBuilder,
    /// By their buffers. When the young are many, the old are let go.
    young: FxHashMap<usize, Known>,
    old: FxHashMap<usize, Known>,
    /// The steps that the young have taken in all, and the most that any value has.
    young_steps: usize,
    most_steps: usize,
    /// Counts all steps.
    clock: usize,
}

struct Known {
    /// Holding it keeps its address from being used again.
    value: Sequence,
    range: Range<usize>,
    digest: Digest,
    steps: usize,
    /// Of each prefix of a list or an array, once a slice of it has been asked for.
    prefixes: Vec<Digest>,
}

impl Digests {
    /// One word that is the same for identical values.
    #[inline(never)]
    pub fn of(&mut self, value: &Sequence) -> u64 {
        match value.as_text() {
            Some(text) if text.len() < BIG * BYTES_IN_A_STEP => self.hasher.hash_one(text),
            _ => self.sequence(value).0,
        }
    }

    fn base(&self) -> Digest {
        Wrapping(self.hasher.hash_one(0_u8) | 3)
    }

    fn sequence(&mut self, value: &Sequence) -> Digest {
        self.clock += 1;
        let Some(address) = value.address() else {
            return match (value.single(), value.as_range()) {
                (Some(item), _) => self.item(item),
                (_, Some(range)) => self.consecutive(*range.start(), value.len()),
                _ => Wrapping(0),
            };
        };
        if let Some(digest) = self.recall(&address) {
            return digest;
        }
        let start = self.clock;
        let digest = stack::guarded(|| match value.single() {
            Some(item) if !matches!(item, Item::Array(_)) => self.item(item),
            _ => self.prefixes(value, |_| {}),
        });
        let (Address { buffer, range }, steps) = (address, self.clock - start);
        if steps > BIG {
            self.remember(buffer, Known { value: value.clone(), range, digest, steps, prefixes: Vec::new() });
        }
        digest
    }

    /// Shows `take` the digest of each prefix of a list or an array, and gives the last.
    fn prefixes(&mut self, value: &Sequence, mut take: impl FnMut(Digest)) -> Digest {
        let (base, mut digest) = (self.base(), Wrapping(0));
        let mut add = |element: Digest| {
            digest = digest * base + element;
            take(digest);
        };
        match value.single() {
            Some(Item::Array(members)) => members.iter().for_each(|member| add(self.element(member))),
            _ => value.iter().for_each(|item| add(self.element(&item.into()))),
        }
        digest
    }

    /// An integer stands for itself, which lets a range be summed. All else is mixed, so that nesting counts.
    fn element(&mut self, value: &Sequence) -> Digest {
        self.clock += 1;
        match value.as_integer() {
            Some(integer) => Wrapping(integer as u64) + self.base(),
            None => {
                let digest = self.sequence(value).0;
                Wrapping(self.hasher.hash_one((digest, value.len())))
            }
        }
    }

    /// What `prefixes` would give for so many integers from `first`, in logarithmic time.
    fn consecutive(&self, first: i64, count: usize) -> Digest {
        // For the integers so far: how many there are, their digest, that of as many ones, and the base to that power.
        let (base, [mut length, mut digest, mut ones, mut power]) = (self.base(), [0, 0, 0, 1].map(Wrapping));
        for bit in (0..usize::BITS).rev() {
            digest = digest * power + digest + length * ones;
            (length, ones, power) = (length + length, ones * power + ones, power * power);
            if count >> bit & 1 == 1 {
                digest = digest * base + Wrapping(first as u64) + length + base;
                (length, ones, power) = (length + Wrapping(1), ones * base + Wrapping(1), power * base);
            }
        }
        digest
    }

    fn item(&mut self, item: &Item) -> Digest {
        Wrapping(match item {
            Item::Atomic(value) if let Some(text) = value.as_text() => {
                self.clock += text.len() / BYTES_IN_A_STEP;
                self.hasher.hash_one(text)
            }
            Item::Atomic(Atomic::Integer(integer)) => *integer as u64,
            Item::Atomic(Atomic::Double(double)) => double.to_bits(),
            Item::Atomic(value) => self.hasher.hash_one(value.to_text()),
            Item::Node(node) => node.digest(),
            Item::Map(map) => map.iter().fold(0, |digest, (key, value)| {
                let entry = (digest, self.item(&key.clone().into()).0, self.element(value).0);
                self.hasher.hash_one(entry)
            }),
            Item::Function(function) => function.address() as u64,
            Item::Array(_) => 0,
        })
    }

    fn recall(&mut self, Address { buffer, range }: &Address) -> Option<Digest> {
        if self.young.is_empty() {
            return None;
        }
        if let Some(known) = self.old.remove(buffer) {
            self.remember(*buffer, known);
        }
        let known = self.young.get(buffer)?;
        if known.range == *range {
            return Some(known.digest);
        }
        let is_list = known.value.single().is_none_or(|item| matches!(item, Item::Array(_)));
        let start = range.start.checked_sub(known.range.start).filter(|_| is_list && range.end <= known.range.end)?;
        if known.prefixes.is_empty() {
            let (mut known, mut prefixes) = (self.young.remove(buffer)?, vec![Wrapping(0)]);
            limits::claim(known.range.len() * size_of::<Digest>());
            self.prefixes(&known.value, |digest| prefixes.push(digest));
            known.prefixes = prefixes;
            self.young.insert(*buffer, known);
        }
        let (prefixes, power) = (&self.young.get(buffer)?.prefixes, self.base().0.wrapping_pow(range.len() as u32));
        Some(prefixes[start + range.len()] - prefixes[start] * Wrapping(power))
    }

    fn remember(&mut self, buffer: usize, known: Known) {
        self.most_steps = self.most_steps.max(known.steps);
        if self.young_steps > GENERATION.max(4 * self.most_steps) {
            (self.old, self.young_steps) = (mem::take(&mut self.young), 0);
        }
        self.young_steps += known.steps;
        self.young.insert(buffer, known);
    }
}
