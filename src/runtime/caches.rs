//! Inline caches, where a run keeps data for an instruction, and the simplest of their uses: hoisted values.

use std::any::Any;

use smallvec::SmallVec;

use super::Machine;
use crate::eval::{Flow, Output, Running};
use crate::ir::Reach;
use crate::model::{Result, Sequence};
use crate::plan::{CacheSlot, Hoisted, Operand, Slot};

/// By instance, since two of one program may have different parameters, and then by slot.
#[derive(Default)]
pub struct Caches(Vec<Vec<Option<Box<dyn Any>>>>);

impl Caches {
    /// What a slot holds, if it has been used.
    #[inline(always)]
    pub fn find<T: Any>(&mut self, running: &Running, CacheSlot(slot): CacheSlot) -> Option<&mut T> {
        self.0.get_mut(running.number)?.get_mut(slot as usize)?.as_mut()?.downcast_mut()
    }

    /// The same, starting with the default.
    #[inline]
    pub fn get<T: Any + Default>(&mut self, running: &Running, CacheSlot(slot): CacheSlot) -> &mut T {
        let cache = grown_to(grown_to(&mut self.0, running.number), slot as usize);
        cache.get_or_insert_with(|| Box::<T>::default()).downcast_mut().expect("a slot serves one instruction")
    }

    pub fn all<T: Any>(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flatten().flatten().filter_map(|cache| cache.downcast_ref())
    }
}

#[inline]
fn grown_to<T: Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    if index >= list.len() {
        list.resize_with(index + 1, T::default);
    }
    &mut list[index]
}

/// The identity of a node, which does not keep its tree alive.
pub type Identity = (u64, u32, u32);

#[derive(Default)]
pub struct HoistedValue {
    /// What it is the value for.
    inputs: Option<SmallVec<[Input; 2]>>,
    /// Its first items.
    items: Sequence,
    /// How many were asked for when those were computed. If there are fewer, they are all.
    wanted: usize,
}

enum Input {
    Node(Identity),
    Other(Sequence),
}

impl Input {
    fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Node(one), Self::Node(other)) => one == other,
            (Self::Other(one), Self::Other(other)) => one.is_same(other),
            _ => false,
        }
    }
}

impl HoistedValue {
    pub fn whole(&self) -> Option<&Sequence> {
        (self.items.len() < self.wanted).then_some(&self.items)
    }
}

impl<'run> Machine<'run> {
    #[inline]
    pub(super) fn cache<T: Any + Default>(&mut self, slot: CacheSlot) -> &mut T {
        self.runtime.caches.get(self.running, slot)
    }

    /// The value is kept the second time in a row that it is wanted, as far as it is wanted. If that proves too short
    /// it is computed again, at least twice as far, so the time stays in proportion to the items that are read.
    #[inline(never)]
    pub(super) fn hoisted(&mut self, hoisted: &'run Hoisted, out: &mut Output<'_, '_>) -> Result<Flow> {
        let inputs: Option<SmallVec<_>> = hoisted.inputs.iter().map(|slot| self.input(*slot, hoisted.reach)).collect();
        let (known, wanted) = (self.cache::<HoistedValue>(hoisted.cache), out.still_wanted());
        let is_same = |(old, new): (&[Input], &[Input])| old.iter().zip(new).all(|(old, new)| old.is_same(new));
        if !known.inputs.as_deref().zip(inputs.as_deref()).is_some_and(is_same) {
            *known = HoistedValue { inputs, ..HoistedValue::default() };
            return self.run_block(hoisted.body, out);
        }
        let items = if wanted <= known.items.len() || known.whole().is_some() {
            known.items.share()
        } else {
            let ahead = wanted.max(2 * known.items.len());
            match self.collect(hoisted.body, ahead) {
                Ok(items) => {
                    *self.cache(hoisted.cache) = HoistedValue { inputs, items: items.clone(), wanted: ahead };
                    items
                }
                // The item that failed may lie beyond those that are wanted.
                Err(error) if ahead > wanted && !error.kind().ends_run() => return self.run_block(hoisted.body, out),
                Err(error) => return Err(error),
            }
        };
        self.runtime.budget.count(&items);
        out.append(items)
    }

    /// `None` if no value can be kept for it.
    #[inline]
    fn input(&self, slot: Slot, reach: Reach) -> Option<Input> {
        let value = self.frames.get(Operand::Shared(slot));
        Some(match (value.as_node(), reach) {
            (Some(node), Reach::Value) => Input::Node(node.identity()),
            (Some(node), Reach::Parent) => Input::Node(node.parent()?.identity()),
            (Some(node), Reach::Root) => Input::Node((node.tree().serial(), 0, 0)),
            (None, Reach::Value) if !value.is_unset() => Input::Other(value.clone()),
            (None, _) => return None,
        })
    }
}
