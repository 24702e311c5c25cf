//! Moving, cloning and dropping a value where it lies, as the evaluator does in the slots of a frame.
//!
//! The derived `clone` and `drop` choose among some twenty forms by an indirect jump. These test for a few at a time,
//! the commonest first. A clone is written straight to its place: moving a value that has just been written in parts
//! would have to wait for those stores.

use std::mem::{self, ManuallyDrop};

use super::{Form, Sequence};
use crate::model::{Atomic, Item, Text};

impl Sequence {
    /// Whether this is one of the commonest values that own no memory, and so need no destructor.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        use Atomic::{Boolean, Double, Float, Integer};
        // Written so, it is two comparisons of the tag. One `match` would first work out which enum that belongs to.
        matches!(self.0, Form::One(Item::Atomic(Integer(_) | Double(_) | Float(_) | Boolean(_))))
            | matches!(self.0, Form::Empty)
    }

    /// Lets go of any memory. What is left is some value that owns none.
    #[inline(always)]
    pub fn vacate(&mut self) {
        if !self.is_plain() {
            self.drop_common();
        }
    }

    /// Drops a value as `vacate` does.
    #[inline(always)]
    pub fn discard(value: impl Into<Self>) {
        ManuallyDrop::new(value.into()).vacate();
    }

    #[inline(never)]
    fn drop_common(&mut self) {
        match &self.0 {
            Form::One(Item::Atomic(Atomic::String(_) | Atomic::Untyped(_))) => drop(self.take_text()),
            Form::One(Item::Atomic(Atomic::Decimal(number))) if number.is_inline() => self.fill(Self::VACANT),
            _ => self.drop_node(),
        }
    }

    #[inline(never)]
    fn drop_node(&mut self) {
        if matches!(self.0, Form::One(Item::Node(_))) {
            self.take_apart(|form| {
                if let Form::One(Item::Node(node)) = form {
                    node.release()
                }
            });
        } else if matches!(self.0, Form::Items(_)) {
            self.take_apart(|form| {
                if let Form::Items(list) = form {
                    drop(list)
                }
            });
        } else {
            self.drop_function();
        }
    }

    #[inline(never)]
    fn drop_function(&mut self) {
        if matches!(self.0, Form::One(Item::Function(_))) {
            self.take_apart(|form| {
                if let Form::One(Item::Function(function)) = form {
                    drop(function)
                }
            });
        } else if matches!(self.0, Form::One(Item::Map(_))) {
            self.take_apart(|form| {
                if let Form::One(Item::Map(map)) = form {
                    drop(map)
                }
            });
        } else if matches!(self.0, Form::One(Item::Array(_))) {
            self.take_apart(|form| {
                if let Form::One(Item::Array(members)) = form {
                    drop(members)
                }
            });
        } else {
            self.drop_rarer();
        }
    }

    #[inline(never)]
    fn drop_rarer(&mut self) {
        if matches!(self.0, Form::One(Item::Atomic(Atomic::QName(_)))) {
            self.take_apart(|form| {
                if let Form::One(Item::Atomic(Atomic::QName(name))) = form {
                    drop(name)
                }
            });
        } else {
            drop(self.take());
        }
    }

    #[inline(always)]
    fn take_apart(&mut self, destructor: impl FnOnce(Form)) {
        destructor(self.take().0);
    }

    /// A clone. One that is to stay in a slot is better made by `set_shared`.
    #[inline(always)]
    pub fn share(&self) -> Self {
        let mut clone = Self::VACANT;
        clone.set_shared(self);
        clone
    }

    /// Becomes a clone.
    #[inline(always)]
    pub fn set_shared(&mut self, source: &Self) {
        self.vacate();
        match source.as_integer() {
            Some(integer) => self.fill(integer),
            None => self.share_other(source),
        }
    }

    /// Becomes a clone of the item at `index`, counted from 0. False, and unchanged, if there is none.
    #[inline(always)]
    pub fn set_item_at(&mut self, source: &Self, index: usize) -> bool {
        match source.item_at(index) {
            Some(item) => {
                self.vacate();
                self.share_item(item);
                true
            }
            None => source.integer_at(index).map(|integer| self.set(integer)).is_some(),
        }
    }

    #[inline(never)]
    fn share_other(&mut self, source: &Self) {
        match source.single() {
            Some(item) => self.share_item(item),
            None => self.share_list(source),
        }
    }

    #[inline(never)]
    fn share_list(&mut self, source: &Self) {
        match &source.0 {
            Form::Empty => self.fill(Self::EMPTY),
            Form::Items(list) => self.fill(Self(Form::Items(list.clone()))),
            Form::Integers(list) => self.fill(Self(Form::Integers(list.clone()))),
            _ => self.share_rarer(source),
        }
    }

    #[inline(never)]
    fn share_rarer(&mut self, source: &Self) {
        match source.0 {
            Form::Unset => self.fill(Self::UNSET),
            Form::Range { first, len } => self.fill(Self(Form::Range { first, len })),
            _ => self.fill(source.clone()),
        }
    }

    #[inline(always)]
    fn share_item(&mut self, item: &Item) {
        match item {
            Item::Atomic(Atomic::String(text)) => self.fill(text.clone()),
            Item::Atomic(Atomic::Double(value)) => self.fill(*value),
            Item::Node(node) => self.fill(node.clone()),
            Item::Atomic(value) => self.share_atomic(value),
            _ => self.share_function(item),
        }
    }

    #[inline(never)]
    fn share_function(&mut self, item: &Item) {
        match item {
            Item::Map(map) => self.fill(map.clone()),
            Item::Array(members) => self.fill(members.clone()),
            Item::Function(function) => self.fill(function.clone()),
            _ => {}
        }
    }

    #[inline(never)]
    fn share_atomic(&mut self, value: &Atomic) {
        match value {
            Atomic::Integer(integer) => self.fill(*integer),
            Atomic::Boolean(truth) => self.fill(*truth),
            Atomic::Decimal(number) => self.fill(number.clone()),
            _ => self.share_rarer_atomic(value),
        }
    }

    #[inline(never)]
    fn share_rarer_atomic(&mut self, value: &Atomic) {
        match value {
            Atomic::Untyped(text) => self.fill(Atomic::Untyped(text.clone())),
            Atomic::QName(name) => self.fill(name.clone()),
            _ => self.fill(value.clone()),
        }
    }

    /// Takes the value of another slot, which is left with some value that owns no memory.
    #[inline(always)]
    pub fn set_taken(&mut self, source: &mut Self) {
        self.vacate();
        match source.as_integer() {
            Some(integer) => self.fill(integer),
            None => mem::swap(self, source),
        }
    }

    /// Overwrites a value that owns no memory.
    #[inline(always)]
    pub(super) fn fill(&mut self, value: impl Into<Self>) {
        mem::forget(mem::replace(self, value.into()));
    }

    /// Moves the value out, and leaves the slot vacant.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        mem::replace(self, Self::VACANT)
    }

    /// The same for one string or untyped value. Reading only its fields need not wait for the stores that wrote them.
    #[inline(always)]
    pub fn take_text(&mut self) -> Option<Text> {
        let Form::One(Item::Atomic(Atomic::String(text) | Atomic::Untyped(text))) = &mut self.0 else { return None };
        let text = mem::take(text);
        self.fill(Self::VACANT);
        Some(text)
    }

    /// Becomes the value, which is best made in the call: it is then written straight to the place.
    #[inline(always)]
    pub fn set(&mut self, value: impl Into<Self>) {
        self.vacate();
        self.fill(value);
    }
}
