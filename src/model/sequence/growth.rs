//! Adding items at the end of a sequence. Integers stay packed until another item joins them.

use std::mem;

use super::{Form, Sequence};
use crate::limits;
use crate::model::list::check_length;
use crate::model::{Atomic, Element, Item, List, Result};

impl Sequence {
    /// Adds an item to a sequence that is being built. To grow any other, use `append`.
    #[inline]
    pub fn push(&mut self, item: Item) {
        match (&mut self.0, item) {
            (Form::Items(list), item) => list.push(item),
            (Form::Integers(list), Item::Atomic(Atomic::Integer(value))) => list.push(value),
            (Form::Empty, item) => self.fill(item),
            (_, item) => self.push_changing_form(item),
        }
    }

    /// As `append` of one integer.
    #[inline(always)]
    pub fn push_integer(&mut self, integer: i64) -> Result<()> {
        match &mut self.0 {
            Form::Integers(list) => list.try_push(integer),
            _ => self.append(integer.into()),
        }
    }

    #[inline(never)]
    fn push_changing_form(&mut self, item: Item) {
        let grown = match (self.as_integer(), item.as_integer()) {
            (Some(first), Some(second)) => {
                mem::forget(item);
                Form::Integers(List::pair(first, second))
            }
            _ => match self.take().0 {
                Form::One(first) => Form::Items(List::pair(first, item)),
                other => Self(other).unpacked_with(item),
            },
        };
        self.fill(Self(grown));
    }

    #[inline(never)]
    fn unpacked_with(self, item: Item) -> Form {
        match item.as_integer() {
            _ if self.is_empty() => Form::One(item),
            Some(value) if self.is_packed() => Form::Integers(pushed(self.into_integers(), value)),
            _ => Form::Items(pushed(self.into_items(), item)),
        }
    }

    /// Adds `other` at the end, at the cost of the shorter of the two.
    #[inline]
    pub fn append(&mut self, other: Self) -> Result<()> {
        if matches!(self.0, Form::Empty) {
            self.fill(other);
            return Ok(());
        }
        match other.0 {
            Form::One(item) if let Form::Items(list) = &mut self.0 => list.try_push(item),
            other => self.append_other(Self(other)),
        }
    }

    #[inline(never)]
    fn append_other(&mut self, other: Self) -> Result<()> {
        match (&mut self.0, other.0) {
            (Form::Integers(list), Form::One(Item::Atomic(Atomic::Integer(value)))) => list.try_push(value)?,
            (Form::One(_), Form::One(item)) => self.push_changing_form(item),
            (_, other) => self.append_many(Self(other))?,
        }
        Ok(())
    }

    #[inline(never)]
    fn append_many(&mut self, other: Self) -> Result<()> {
        if other.is_empty() {
            return Ok(());
        }
        if self.is_empty() {
            self.fill(other);
            return Ok(());
        }
        check_length(self.len().saturating_add(other.len()))?;
        limits::try_claim(self.cost_of_appending(&other))?;
        let before = mem::take(self);
        let joined = match before.0 {
            Form::One(Item::Atomic(Atomic::Integer(first))) if other.is_packed() => {
                Form::Integers(other.into_integers().after(first)?)
            }
            Form::One(first) => Form::Items(other.into_items().after(first)?),
            _ if before.is_packed() && other.is_packed() => {
                Form::Integers(before.into_integers().joined(other.into_integers())?)
            }
            _ => Form::Items(before.into_items().joined(other.into_items())?),
        };
        self.fill(Self(joined));
        Ok(())
    }

    /// About how many bytes `append` needs: the shorter is copied, and what is in another form is materialised.
    #[inline]
    pub fn cost_of_appending(&self, other: &Self) -> usize {
        let (shorter, longer) = if self.len() < other.len() { (self, other) } else { (other, self) };
        let stays_packed = self.is_packed() && other.is_packed();
        let copied = match longer.0 {
            Form::Range { .. } if !shorter.is_empty() => longer.len(),
            Form::Integers(_) if !shorter.is_empty() && !stays_packed => longer.len(),
            _ if shorter.has_tree() => 0,
            _ => shorter.len(),
        };
        copied.saturating_mul(2 * if stays_packed { size_of::<i64>() } else { size_of::<Item>() })
    }

    #[inline]
    fn has_tree(&self) -> bool {
        match &self.0 {
            Form::Items(list) => list.has_tree(),
            Form::Integers(list) => list.has_tree(),
            _ => false,
        }
    }

    #[inline]
    fn into_integers(self) -> List<i64> {
        match self.0 {
            Form::Integers(list) => list,
            _ => with_room(self.len(), self.into_iter().filter_map(|item| item.as_integer())),
        }
    }

    #[inline]
    fn into_items(self) -> List<Item> {
        match self.0 {
            Form::Items(list) => list,
            _ => with_room(self.len(), self.into_iter()),
        }
    }
}

fn pushed<T: Element>(mut list: List<T>, element: T) -> List<T> {
    list.push(element);
    list
}

#[inline(never)]
fn with_room<T: Element>(count: usize, elements: impl Iterator<Item = T>) -> List<T> {
    List::with_capacity(if count < 4 { count } else { count + 3 }, elements)
}
