//! Values that are computed once and used many times.

use std::any::Any;

use rustc_hash::FxHashMap;

use super::Machine;
use super::output::{Flow, Output};
use crate::ir::{Expr, Reach, Remembered};
use crate::model::{Item, Node, Result, Sequence};

/// By the addresses of the running instance and of a form.
type Notes<T> = FxHashMap<(usize, usize), T>;

/// The identity of a node, which does not keep its tree alive.
pub type Identity = (u64, u32, u32);

#[derive(Default)]
struct Memory {
    anchor: Option<Identity>,
    value: Option<Sequence>,
}

impl<'run> Machine<'run> {
    /// What this run has noted about one form of the program. It starts as the default.
    pub(super) fn note<T: Any + Default>(&mut self, form: &impl Sized) -> &mut T {
        self.state.get::<Notes<T>>().entry(self.running.key(form)).or_default()
    }

    #[inline(never)]
    pub(super) fn once(&mut self, [keeper, body]: &'run [Expr; 2]) -> Result<Sequence> {
        let Some(keeper) = keeper.as_local() else { return self.value(body) };
        if self.slots.get(keeper).is_unset() {
            let value = self.value(body)?;
            self.slots.set(keeper, value);
        }
        Ok(self.slots.get(keeper).clone())
    }

    #[inline(never)]
    pub(super) fn remembered(&mut self, remembered: &'run Remembered) -> Result<Sequence> {
        self.recall(remembered)?.map_or_else(|| self.value(&remembered.body), Ok)
    }

    #[inline(never)]
    pub(super) fn push_remembered(&mut self, remembered: &'run Remembered, out: &mut Output<'_, '_>) -> Result<Flow> {
        let Some(value) = self.recall(remembered)? else { return self.push(&remembered.body, out) };
        self.budget.handle(&value);
        out.append(value)
    }

    /// `None` the first time in a row that an anchor is met: the body is then to run as usual, and may stop early.
    #[inline(never)]
    pub(super) fn recall(&mut self, remembered: &'run Remembered) -> Result<Option<Sequence>> {
        let Some(anchor) = self.anchor(remembered) else { return Ok(None) };
        let memory = self.note::<Memory>(remembered);
        if memory.anchor != Some(anchor) {
            *memory = Memory { anchor: Some(anchor), value: None };
            return Ok(None);
        }
        if memory.value.is_some() {
            return Ok(memory.value.clone());
        }
        let value = Some(self.value(&remembered.body)?);
        *self.note(remembered) = Memory { anchor: Some(anchor), value: value.clone() };
        Ok(value)
    }

    /// The value that is remembered at present.
    #[cfg(feature = "native")]
    pub(super) fn known_value(&mut self, remembered: &Remembered) -> Option<Sequence> {
        self.note::<Memory>(remembered).value.clone()
    }

    fn anchor(&self, remembered: &Remembered) -> Option<Identity> {
        let Some(reach) = remembered.reach else { return Some(Identity::default()) };
        let Item::Node(node) = self.slots.get(remembered.node.as_local()?).single()? else { return None };
        match reach {
            Reach::Node => Some(node.identity()),
            Reach::Parent => node.parent().as_ref().map(Node::identity),
            Reach::Root => Some((node.tree().serial(), 0, 0)),
        }
    }
}
