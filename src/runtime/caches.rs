//! Inline caches, where a run keeps data for an instruction, and the simplest of their uses: hoisted values.

use std::any::Any;

use super::Machine;
use crate::eval::{Flow, Output, Running};
use crate::ir::Reach;
use crate::model::{Node, Result, Sequence};
use crate::plan::{CacheSlot, Hoisted, Operand};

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
    /// The node that it is the value for.
    anchor: Option<Identity>,
    pub value: Option<Sequence>,
}

impl<'run> Machine<'run> {
    #[inline]
    pub(super) fn cache<T: Any + Default>(&mut self, slot: CacheSlot) -> &mut T {
        self.runtime.caches.get(self.running, slot)
    }

    /// The value is kept the second time in a row that it is wanted. The first time, its body may stop early.
    #[inline(never)]
    pub(super) fn hoisted(&mut self, hoisted: &'run Hoisted, out: &mut Output<'_, '_>) -> Result<Flow> {
        let anchor = self.anchor(hoisted);
        let known = self.cache::<HoistedValue>(hoisted.cache);
        let value = match &known.value {
            _ if anchor.is_none() || known.anchor != anchor => {
                *known = HoistedValue { anchor, value: None };
                return self.run_block(hoisted.body, out);
            }
            Some(value) => value.share(),
            None => {
                let value = self.collect(hoisted.body, usize::MAX)?;
                *self.cache(hoisted.cache) = HoistedValue { anchor, value: Some(value.clone()) };
                value
            }
        };
        self.runtime.budget.count(&value);
        out.append(value)
    }

    fn anchor(&self, hoisted: &Hoisted) -> Option<Identity> {
        let Some((slot, reach)) = hoisted.node else { return Some(Identity::default()) };
        let node = self.frames.get(Operand::Shared(slot)).as_node()?;
        match reach {
            Reach::Node => Some(node.identity()),
            Reach::Parent => node.parent().as_ref().map(Node::identity),
            Reach::Root => Some((node.tree().serial(), 0, 0)),
        }
    }
}
