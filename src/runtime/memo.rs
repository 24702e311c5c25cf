//! `cache="yes"`: a function's results, by its arguments.
//!
//! The cache has two generations. When the young one is full it becomes the old one, and what was old and has not been
//! asked for since is dropped. That happens only between two outermost calls of the function: within one, a dropped
//! result might have to be computed an exponential number of times.

use std::hash::BuildHasher;
use std::mem;

use hashbrown::HashTable;

use super::Machine;
use super::digest::Digests;
use crate::eval::Frame;
use crate::limits;
use crate::model::{Atomic, Error, Footprint, Item, Node, Result, Sequence, TypeSet, memory, stack};
use crate::plan::{Memoize, Operand, Slot};

/// So many results fill a generation.
const GENERATION: usize = 1 << 16;

#[derive(Default)]
pub struct FunctionCache {
    young: Generation,
    old: Generation,
    digests: Digests,
    /// The hash that `answer` has just found missing from the young, for the call that follows at once.
    missed: Option<u32>,
    /// How many calls are computing a result.
    open_calls: usize,
    /// Whether it holds nodes or functions that must be given again.
    is_pinned: bool,
}

#[derive(Default)]
struct Generation {
    /// For each call its arguments, and then its result.
    rows: Vec<Sequence>,
    /// Half the hash of each row, which is enough to place it, and where the row starts.
    index: HashTable<(u32, u32)>,
}

/// Spreads half a hash over the bits that the table looks at.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Generation {
    #[inline(always)]
    fn find(&self, hash: u32, frame: &Frame<'_>, arguments: &[Operand]) -> Option<&Sequence> {
        let row = |start: u32| self.rows.get(start as usize..)?.split_at_checked(arguments.len());
        let is_it = |&(known, start): &(u32, u32)| {
            let are_identical =
                |known: &[Sequence]| arguments.iter().zip(known).all(|(a, b)| identical(frame.get(*a), b));
            known == hash && row(start).is_some_and(|(known, _)| are_identical(known))
        };
        row(self.index.find(widened(hash), is_it)?.1)?.1.first()
    }

    fn clear(&mut self) {
        self.rows.drain(..).for_each(Sequence::discard);
        self.index.clear();
    }

    /// Takes the arguments out of the frame.
    fn insert(&mut self, hash: u32, frame: &mut Frame<'_>, arguments: &[Operand], result: Sequence) -> Result<()> {
        let start = u32::try_from(self.rows.len()).map_err(|_| Error::out_of_memory())?;
        memory::reserve(&mut self.rows, arguments.len() + 1)?;
        limits::claim_growth::<(u32, u32)>(self.index.len(), self.index.capacity());
        self.rows.extend(arguments.iter().map(|argument| frame.take(*argument)));
        self.rows.push(result);
        self.index.insert_unique(widened(hash), (hash, start), |(hash, _)| widened(*hash));
        Ok(())
    }
}

impl FunctionCache {
    #[inline(always)]
    fn hash(&mut self, frame: &Frame<'_>, arguments: &[Operand]) -> u32 {
        arguments.iter().fold(0, |hash: u64, argument| {
            let value = frame.get(*argument);
            let digest = match value.as_integer() {
                Some(integer) => integer as u64,
                None => value.as_node().map_or_else(|| self.digests.of(value), Node::digest),
            };
            self.digests.hasher.hash_one((hash, digest))
        }) as u32
    }

    /// Leaves a recent result in the slot `to`, if there is one for these arguments.
    #[inline(never)]
    pub fn answer(&mut self, frame: &mut Frame<'_>, arguments: &[Operand], to: Slot) -> Option<()> {
        let hash = self.hash(frame, arguments);
        let Some(result) = self.young.find(hash, frame, arguments) else {
            self.missed = Some(hash);
            return None;
        };
        arguments.iter().for_each(|argument| frame.release(*argument));
        frame.slot(to).set_shared(result);
        Some(())
    }

    fn start_call(&mut self) {
        if self.open_calls == 0 && self.young.index.len() >= GENERATION && !self.is_pinned {
            mem::swap(&mut self.young, &mut self.old);
            self.young.clear();
        }
        self.open_calls += 1;
    }
}

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn memoized(&mut self, memoize: &'run Memoize, to: Slot) -> Result<()> {
        let Some(hash) = self.recall(memoize, to)? else { return Ok(()) };
        let result = self.value_of_block(memoize.body, memoize.result);
        self.store(memoize, hash, result, to)
    }

    /// Leaves a known result in the slot `to`. Otherwise the call is to be made, and this gives its arguments' hash.
    #[inline(never)]
    fn recall(&mut self, Memoize { cache, arguments, .. }: &Memoize, to: Slot) -> Result<Option<u32>> {
        let (cache, mut frame) =
            (self.runtime.caches.get::<FunctionCache>(self.running, *cache), self.frames.current());
        let missed = cache.missed.take();
        let hash = missed.unwrap_or_else(|| cache.hash(&frame, arguments));
        let result = if missed.is_none()
            && let Some(result) = cache.young.find(hash, &frame, arguments)
        {
            result.share()
        } else if let Some(result) = cache.old.find(hash, &frame, arguments).cloned() {
            cache.young.insert(hash, &mut frame, arguments, result.clone())?;
            result
        } else {
            cache.start_call();
            return Ok(Some(hash));
        };
        frame.set(to, result);
        Ok(None)
    }

    #[inline(never)]
    fn store(&mut self, memoize: &Memoize, hash: u32, result: Result<Sequence>, to: Slot) -> Result<()> {
        let (cache, mut frame) =
            (self.runtime.caches.get::<FunctionCache>(self.running, memoize.cache), self.frames.current());
        cache.open_calls -= 1;
        let result = result?;
        cache.is_pinned |= memoize.keeps_identity && !result.types().is_subset(TypeSet::ATOMIC);
        cache.young.insert(hash, &mut frame, &memoize.arguments, result.share())?;
        frame.set(to, result);
        Ok(())
    }

    pub(super) fn weigh_function_caches(&self, footprint: &mut Footprint) {
        for Generation { rows, index } in self.runtime.caches.all::<FunctionCache>().flat_map(|it| [&it.young, &it.old])
        {
            footprint.bytes += rows.capacity() * size_of::<Sequence>() + index.allocation_size();
            footprint.add_all(rows);
        }
    }
}

/// Whether nothing can tell the two apart.
#[inline(always)]
pub fn identical(left: &Sequence, right: &Sequence) -> bool {
    if let Some(integer) = left.as_integer() {
        return right.as_integer() == Some(integer);
    }
    left.as_node().map_or_else(|| identical_others(left, right), |node| right.as_node() == Some(node))
}

#[inline(never)]
fn identical_others(left: &Sequence, right: &Sequence) -> bool {
    match (left.single(), right.single()) {
        (Some(Item::Atomic(Atomic::String(left))), Some(Item::Atomic(Atomic::String(right)))) => return left == right,
        _ if left.is_same(right) => return true,
        (Some(left), Some(right)) => return identical_items(left, right),
        _ => {}
    }
    left.len() == right.len() && left.iter().zip(right.iter()).all(|(a, b)| identical(&a.into(), &b.into()))
}

fn identical_items(left: &Item, right: &Item) -> bool {
    match (left, right) {
        (Item::Atomic(left), Item::Atomic(right)) => identical_values(left, right),
        (Item::Node(left), Item::Node(right)) => left == right,
        (Item::Function(left), Item::Function(right)) => left.is_same(right),
        (Item::Array(left), Item::Array(right)) => {
            left.len() == right.len() && stack::guarded(|| left.iter().zip(right.iter()).all(|(a, b)| identical(a, b)))
        }
        (Item::Map(left), Item::Map(right)) => {
            let mut entries = left.iter().zip(right.iter());
            left.len() == right.len()
                && stack::guarded(|| entries.all(|(a, b)| identical_values(a.0, b.0) && identical(a.1, b.1)))
        }
        _ => false,
    }
}

fn identical_values(left: &Atomic, right: &Atomic) -> bool {
    match (left, right) {
        (Atomic::Integer(left), Atomic::Integer(right)) => left == right,
        (Atomic::String(left), Atomic::String(right)) => left == right,
        (Atomic::Double(left), Atomic::Double(right)) => left.to_bits() == right.to_bits(),
        (Atomic::QName(left), Atomic::QName(right)) => left.is_identical(right),
        _ => left.atomic_type() == right.atomic_type() && left.to_text() == right.to_text(),
    }
}
