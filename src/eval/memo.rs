//! `cache="yes"`: results remembered by their arguments.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use super::Machine;
use crate::ir::Memoize;
use crate::model::{Atomic, Footprint, Item, Result, Sequence, stack};

#[derive(Default)]
struct Memory(HashMap<Invocation, Sequence>);

struct Invocation {
    /// The addresses of the running instance, whose global variables the function sees, and of the `Memoize`.
    function: (usize, usize),
    arguments: Box<[Sequence]>,
}

/// Only so many items from each end of a long argument go into its hash.
const HASHED_ITEMS: usize = 8;

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn memoized(&mut self, memoize: &'run Memoize) -> Result<Sequence> {
        let arguments = memoize.arguments.iter().map(|argument| self.value(argument)).collect::<Result<_>>()?;
        let invocation = Invocation { function: self.running.key(memoize), arguments };
        if let Some(known) = self.state.get::<Memory>().0.get(&invocation) {
            return Ok(known.clone());
        }
        let result = self.value(&memoize.body)?;
        self.state.get::<Memory>().0.insert(invocation, result.clone());
        Ok(result)
    }

    pub(super) fn weigh_cache(&mut self, footprint: &mut Footprint) {
        let Memory(results) = self.state.get();
        footprint.bytes += results.capacity() * size_of::<(Invocation, Sequence)>();
        for (Invocation { arguments, .. }, result) in results.iter() {
            footprint.bytes += size_of_val(&**arguments);
            footprint.add_all(arguments.iter().chain([result]));
        }
    }
}

impl Hash for Invocation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.function.hash(state);
        self.arguments.iter().for_each(|argument| hash_value(argument, state));
    }
}

fn hash_value(value: &Sequence, state: &mut impl Hasher) {
    let mut items = value.iter();
    for _ in 0..HASHED_ITEMS.min(value.len()) {
        items.next().into_iter().chain(items.next_back()).for_each(|item| hash_item(&item, state));
    }
    state.write_usize(value.len());
}

fn hash_item(item: &Item, state: &mut impl Hasher) {
    match item {
        Item::Atomic(Atomic::Integer(integer)) => integer.hash(state),
        Item::Atomic(value) => value.to_text().hash(state),
        Item::Node(node) => node.hash(state),
        Item::Array(members) => {
            stack::guarded(|| members.iter().rev().take(HASHED_ITEMS).for_each(|member| hash_value(member, state)));
        }
        Item::Map(map) => {
            stack::guarded(|| map.iter().rev().take(HASHED_ITEMS).for_each(|(_, value)| hash_value(value, state)));
        }
        Item::Function(_) => {}
    }
}

impl PartialEq for Invocation {
    fn eq(&self, other: &Self) -> bool {
        self.function == other.function && self.arguments.iter().zip(&other.arguments).all(|(a, b)| identical(a, b))
    }
}

impl Eq for Invocation {}

/// Whether nothing can tell the two apart.
fn identical(left: &Sequence, right: &Sequence) -> bool {
    left.len() == right.len() && left.iter().zip(right.iter()).all(|(left, right)| identical_items(&left, &right))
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
        (Atomic::QName(left), Atomic::QName(right)) => left.is_identical(right),
        _ => left.atomic_type() == right.atomic_type() && left.to_text() == right.to_text(),
    }
}
