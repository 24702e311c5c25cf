//! Sequences: the one kind of value that every expression has.

use std::fmt;
use std::ops::{Range, RangeInclusive};

use super::list::check_length;
use super::teardown::{Container, Pending};
use super::{Atomic, AtomicType, Element, Error, Footprint, Item, List, Node, Result, SequenceType, TypeSet};
use super::{Text, Weigh, memory};
use crate::limits;

/// Three words, and no allocation for none, one or a range of integers. Clones and slices share their items.
#[derive(Clone, Default)]
pub struct Sequence(Form);

/// A range or a list holds at least two items.
#[derive(Clone, Default)]
enum Form {
    One(Item),
    #[default]
    Empty,
    Unset,
    Range {
        first: i64,
        len: usize,
    },
    Integers(List<i64>),
    Items(List<Item>),
}

const _: () = assert!(size_of::<Sequence>() == 24 && size_of::<Result<Sequence>>() == 24);

impl Sequence {
    pub const EMPTY: Self = Self(Form::Empty);

    /// The empty sequence that marks a parameter for which no value was supplied.
    pub const UNSET: Self = Self(Form::Unset);

    /// What an unused slot holds. An integer is the quickest value to test for and to overwrite.
    pub const VACANT: Self = Self(Form::One(Item::Atomic(Atomic::Integer(0))));

    /// `len` consecutive integers from `first`, the last of which fits in an `i64`.
    pub fn range(first: i64, len: usize) -> Self {
        match len {
            0 => Self::EMPTY,
            1 => first.into(),
            _ => Self(Form::Range { first, len }),
        }
    }

    #[inline]
    pub fn is_unset(&self) -> bool {
        matches!(self.0, Form::Unset)
    }

    /// Whether this is one of the commonest values that own no memory, and so need no destructor.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        use Atomic::{Boolean, Double, Float, Integer};
        // Written so, it is two comparisons of the tag. One `match` would first work out which enum that belongs to.
        matches!(self.0, Form::One(Item::Atomic(Integer(_) | Double(_) | Float(_) | Boolean(_))))
            | matches!(self.0, Form::Empty)
    }

    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Form::Integers(list) => list.len(),
            Form::Items(list) => list.len(),
            Form::One(_) => 1,
            Form::Range { len, .. } => *len,
            Form::Empty | Form::Unset => 0,
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self.0, Form::Empty | Form::Unset)
    }

    /// Covers the type of every item, and perhaps more; found without looking at them.
    #[inline(always)]
    pub fn types(&self) -> TypeSet {
        match &self.0 {
            Form::One(item) => item.types(),
            Form::Range { .. } | Form::Integers(_) => TypeSet::exactly(AtomicType::Integer),
            Form::Items(list) => list.types(),
            Form::Empty | Form::Unset => TypeSet::NONE,
        }
    }

    /// The item, if there is exactly one.
    #[inline]
    pub fn single(&self) -> Option<&Item> {
        if let Form::One(item) = &self.0 { Some(item) } else { None }
    }

    #[inline]
    pub fn single_mut(&mut self) -> Option<&mut Item> {
        if let Form::One(item) = &mut self.0 { Some(item) } else { None }
    }

    /// The node, if this is exactly one.
    #[inline]
    pub fn as_node(&self) -> Option<&Node> {
        self.single()?.as_node()
    }

    /// The value, if this is exactly one `xs:integer` that fits.
    #[inline]
    pub fn as_integer(&self) -> Option<i64> {
        if let Form::One(Item::Atomic(Atomic::Integer(value))) = self.0 { Some(value) } else { None }
    }

    /// The value, if this is exactly one `xs:integer` that fits or one `xs:double`.
    #[inline(always)]
    pub fn as_double(&self) -> Option<f64> {
        match self.0 {
            Form::One(Item::Atomic(Atomic::Double(value))) => Some(value),
            _ => self.as_integer().map(|value| value as f64),
        }
    }

    /// The characters, if this is exactly one `xs:string` or untyped value.
    #[inline(always)]
    pub fn as_text(&self) -> Option<&Text> {
        let Form::One(Item::Atomic(Atomic::String(text) | Atomic::Untyped(text))) = &self.0 else { return None };
        Some(text)
    }

    /// Lets go of any memory. What is left is some value that owns none.
    #[inline(always)]
    pub fn vacate(&mut self) {
        if !self.is_plain() {
            self.drop_common();
        }
    }

    // The derived `drop` and `clone` choose among some twenty forms by an indirect jump. These test for a few at a time.

    #[inline(never)]
    fn drop_common(&mut self) {
        match &mut self.0 {
            Form::One(Item::Atomic(Atomic::String(text) | Atomic::Untyped(text))) => drop(std::mem::take(text)),
            _ => return self.drop_container(),
        }
        std::mem::forget(self.take());
    }

    #[inline(never)]
    fn drop_container(&mut self) {
        match &self.0 {
            Form::One(Item::Node(_)) => match self.take().0 {
                Form::One(Item::Node(node)) => node.release(),
                other => std::mem::forget(other),
            },
            Form::One(Item::Atomic(Atomic::Decimal(number))) if number.is_inline() => std::mem::forget(self.take()),
            _ => self.drop_other(),
        }
    }

    #[inline(never)]
    fn drop_other(&mut self) {
        match self.0 {
            Form::One(Item::Array(_)) => _ = self.take(),
            Form::Items(_) => _ = self.take(),
            _ => self.drop_function(),
        }
    }

    #[inline(never)]
    fn drop_function(&mut self) {
        match self.0 {
            Form::One(Item::Map(_)) => _ = self.take(),
            Form::One(Item::Function(_)) => _ = self.take(),
            _ => _ = self.take(),
        }
    }

    /// A clone. One that is to stay in a slot is better made by `set_shared`.
    #[inline(always)]
    pub fn share(&self) -> Self {
        match &self.0 {
            Form::One(Item::Atomic(Atomic::Integer(value))) => (*value).into(),
            Form::One(Item::Atomic(Atomic::String(text))) => text.clone().into(),
            _ => {
                let mut clone = Self::VACANT;
                clone.share_other(self);
                clone
            }
        }
    }

    /// Becomes a clone. Each form is written straight to the place: moving a value that has just been written in
    /// parts would have to wait for those stores.
    #[inline(always)]
    pub fn set_shared(&mut self, source: &Self) {
        self.vacate();
        match &source.0 {
            Form::One(Item::Atomic(Atomic::Integer(value))) => self.fill(*value),
            _ => self.share_other(source),
        }
    }

    #[inline(never)]
    fn share_other(&mut self, source: &Self) {
        match &source.0 {
            Form::One(Item::Atomic(Atomic::String(text))) => self.fill(text.clone()),
            Form::One(Item::Atomic(Atomic::Double(value))) => self.fill(*value),
            Form::One(Item::Node(node)) => self.fill(node.clone()),
            _ => self.share_container(source),
        }
    }

    #[inline(never)]
    fn share_container(&mut self, source: &Self) {
        match &source.0 {
            Form::Empty => self.fill(Self::EMPTY),
            Form::Items(list) => self.fill(Self(Form::Items(list.clone()))),
            Form::One(Item::Atomic(Atomic::Boolean(truth))) => self.fill(*truth),
            Form::One(Item::Array(members)) => self.fill(members.clone()),
            _ => self.share_rarer(source),
        }
    }

    #[inline(never)]
    fn share_rarer(&mut self, source: &Self) {
        match &source.0 {
            Form::One(Item::Map(map)) => self.fill(map.clone()),
            Form::One(Item::Function(function)) => self.fill(function.clone()),
            Form::One(Item::Atomic(Atomic::Decimal(number))) => self.fill(number.clone()),
            _ => self.fill(source.clone()),
        }
    }

    /// Takes the value of another slot, which is left with some value that owns no memory.
    #[inline(always)]
    pub fn set_taken(&mut self, source: &mut Self) {
        self.vacate();
        match source.as_integer() {
            Some(integer) => self.fill(integer),
            None => std::mem::swap(self, source),
        }
    }

    /// Overwrites a value that owns no memory.
    #[inline(always)]
    fn fill(&mut self, value: impl Into<Self>) {
        std::mem::forget(std::mem::replace(self, value.into()));
    }

    /// Moves the value out, and leaves the slot vacant.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::VACANT)
    }

    /// The same for one string or untyped value. Reading only its fields need not wait for the stores that wrote them.
    #[inline(always)]
    pub fn take_text(&mut self) -> Option<Text> {
        let Form::One(Item::Atomic(Atomic::String(text) | Atomic::Untyped(text))) = &mut self.0 else { return None };
        let text = std::mem::take(text);
        std::mem::forget(self.take());
        Some(text)
    }

    /// Becomes the value, which is best made in the call: it is then written straight to the place.
    #[inline(always)]
    pub fn set(&mut self, value: impl Into<Self>) {
        self.vacate();
        self.fill(value);
    }

    /// The integers, if they are held as a range: there may then be far too many to walk.
    #[inline]
    pub fn as_range(&self) -> Option<RangeInclusive<i64>> {
        let Form::Range { first, len } = self.0 else { return None };
        Some(first..=first.wrapping_add((len - 1) as i64))
    }

    /// The item at `index`, counted from 0, if it is an `xs:integer` that fits.
    #[inline(always)]
    pub fn integer_at(&self, index: usize) -> Option<i64> {
        match &self.0 {
            Form::Integers(list) => list.get(index).copied(),
            _ => self.unpacked_integer_at(index),
        }
    }

    #[inline(never)]
    fn unpacked_integer_at(&self, index: usize) -> Option<i64> {
        match &self.0 {
            Form::Range { first, len } if index < *len => Some(first.wrapping_add(index as i64)),
            Form::Items(list) => list.get(index).and_then(Item::as_integer),
            _ => self.as_integer().filter(|_| index == 0),
        }
    }

    /// Lends the item at `index`, counted from 0, unless it is one of many integers.
    #[inline(always)]
    pub fn item_at(&self, index: usize) -> Option<&Item> {
        match &self.0 {
            Form::Items(list) => list.get(index),
            _ => self.single().filter(|_| index == 0),
        }
    }

    /// The item at `index`, counted from 0.
    pub fn get(&self, index: usize) -> Option<Item> {
        match &self.0 {
            Form::One(item) if index == 0 => Some(item.clone()),
            Form::Range { first, len } if index < *len => Some(first.wrapping_add(index as i64).into()),
            Form::Integers(list) => list.get(index).map(|value| (*value).into()),
            Form::Items(list) => list.get(index).cloned(),
            _ => None,
        }
    }

    #[inline]
    pub fn into_first(self) -> Option<Item> {
        if let Form::One(item) = self.0 { Some(item) } else { self.get(0) }
    }

    pub fn iter(&self) -> Items {
        self.clone().into_iter()
    }

    /// Whether both are one list of items, found without looking at them. Sequences that are merely equal are not.
    pub fn is_same_list(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Form::Items(list), Form::Items(other)) => list.is_same_view(other),
            (Form::Integers(list), Form::Integers(other)) => list.is_same_view(other),
            _ => false,
        }
    }

    /// The items in `range`, counted from 0 and cut to those that exist, without a copy.
    pub fn slice(self, range: Range<usize>) -> Self {
        let range = range.start..range.end.min(self.len());
        if range.len() < 2 {
            return if range.is_empty() { Self::EMPTY } else { self.get(range.start).into() };
        }
        match self.0 {
            Form::Range { first, .. } => Self::range(first.wrapping_add(range.start as i64), range.len()),
            Form::Integers(list) => Self(Form::Integers(list.slice(range))),
            Form::Items(list) => Self(Form::Items(list.slice(range))),
            form => Self(form),
        }
    }

    /// The same in place.
    #[inline]
    pub fn narrow(&mut self, range: Range<usize>) {
        match &mut self.0 {
            Form::Items(list) if range.start.saturating_add(1) < range.end.min(list.len()) => list.narrow(range),
            _ => *self = self.take().slice(range),
        }
    }

    /// Adds an item to a sequence that is being built. To grow any other, use `append`.
    #[inline]
    pub fn push(&mut self, item: Item) {
        match (&mut self.0, item) {
            (Form::Empty, item) => std::mem::forget(std::mem::replace(self, item.into())),
            (Form::Integers(list), Item::Atomic(Atomic::Integer(value))) => list.push(value),
            (Form::Items(list), item) => list.push(item),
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
        let before = std::mem::take(self);
        self.0 = match item.as_integer() {
            _ if before.is_empty() => Form::One(item),
            Some(value) if before.is_packed() => Form::Integers(pushed(before.into_integers(), value)),
            _ => Form::Items(pushed(before.into_items(), item)),
        };
    }

    /// Adds `other` at the end, at the cost of the shorter of the two.
    #[inline]
    pub fn append(&mut self, other: Self) -> Result<()> {
        if matches!(self.0, Form::Empty) {
            std::mem::forget(std::mem::replace(self, other));
            return Ok(());
        }
        match (&mut self.0, other.0) {
            (Form::Integers(list), Form::One(Item::Atomic(Atomic::Integer(value)))) => list.try_push(value)?,
            (Form::Items(list), Form::One(item)) => list.try_push(item)?,
            (Form::One(_) | Form::Unset, Form::One(item)) => self.push_changing_form(item),
            (_, Form::Empty | Form::Unset) => {}
            (_, many) => self.append_many(Self(many))?,
        }
        Ok(())
    }

    fn append_many(&mut self, other: Self) -> Result<()> {
        check_length(self.len().saturating_add(other.len()))?;
        limits::try_claim(self.cost_of_appending(&other))?;
        let before = std::mem::take(self);
        self.0 = if before.is_packed() && other.is_packed() {
            let mut list = before.into_integers();
            list.append(other.into_integers())?;
            Form::Integers(list)
        } else {
            let mut list = before.into_items();
            list.append(other.into_items())?;
            Form::Items(list)
        };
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
            _ => shorter.len(),
        };
        copied.saturating_mul(2 * if stays_packed { size_of::<i64>() } else { size_of::<Item>() })
    }

    /// About how many bytes an operation on the whole may have to walk, found without looking at them.
    #[inline]
    pub fn bulk(&self) -> usize {
        match &self.0 {
            Form::One(Item::Atomic(value)) => value.bulk(),
            _ => self.len().saturating_mul(size_of::<Item>()),
        }
    }

    /// Whether every item is an `xs:integer` that fits, and is held as no more than that.
    #[inline]
    pub fn is_packed(&self) -> bool {
        matches!(self.0, Form::Range { .. } | Form::Integers(_)) || self.as_integer().is_some()
    }

    fn into_integers(self) -> List<i64> {
        match self.0 {
            Form::Integers(list) => list,
            _ => with_room(self.len(), self.into_iter().filter_map(|item| item.as_integer())),
        }
    }

    fn into_items(self) -> List<Item> {
        match self.0 {
            Form::Items(list) => list,
            _ => with_room(self.len(), self.into_iter()),
        }
    }

    /// Refuses a range that is too long to be materialised. Whatever copies every item asks here first.
    pub fn check_copyable(&self) -> Result<()> {
        check_length(self.len())
    }

    /// Each item converted, in a vector that grows only as far as the limits allow.
    pub fn try_map<T>(self, mut convert: impl FnMut(Item) -> Result<T>) -> Result<Vec<T>> {
        let mut all = Vec::new();
        self.check_copyable().and_then(|()| memory::reserve(&mut all, self.len()))?;
        self.into_iter().try_for_each(|item| convert(item).map(|converted| all.push(converted)))?;
        Ok(all)
    }

    /// Whether every item matches the item type of `required`.
    pub(super) fn all_conform(&self, required: &SequenceType) -> bool {
        match &self.0 {
            Form::One(item) => required.item.matches(item),
            Form::Items(list) => list.all_conform(required),
            // Packed integers all have one type.
            _ => self.get(0).is_none_or(|item| required.item.matches(&item)),
        }
    }

    /// The effective boolean value.
    #[inline(always)]
    pub fn truth(&self) -> Result<bool> {
        if let Form::One(Item::Atomic(Atomic::Boolean(truth))) = self.0 { Ok(truth) } else { self.truth_of_other() }
    }

    fn truth_of_other(&self) -> Result<bool> {
        if let Some(text) = self.as_text() {
            return Ok(!text.is_empty());
        }
        match &self.0 {
            Form::One(item) => item.truth(),
            Form::Empty | Form::Unset => Ok(false),
            Form::Items(list) if matches!(list.get(0), Some(Item::Node(_))) => Ok(true),
            _ => Err(Error::dynamic("FORG0006", format!("{} is neither true nor false", self.describe()))
                .with_help("test it with exists() or empty(), or compare it with something")),
        }
    }

    /// The typed values of the items. A sequence that is atomic already is not walked.
    #[inline]
    pub fn atomize(self) -> Result<Self> {
        if self.types().is_subset(TypeSet::ATOMIC) { Ok(self) } else { self.atomize_each() }
    }

    /// Atomizes an operand that may have no more than one value.
    pub fn into_optional_atomic(self, role: &str) -> Result<Option<Atomic>> {
        let value = self.atomize()?;
        if value.len() > 1 {
            return Err(Error::dynamic("XPTY0004", format!("{role} must be one value, not {}", value.describe())));
        }
        Ok(value.into_first().and_then(Item::into_atomic))
    }

    fn atomize_each(self) -> Result<Self> {
        if let Some(node) = self.as_node() {
            return Ok(node.typed_value().into());
        }
        let mut values = Self::EMPTY;
        for item in self {
            values.append(item.atomize()?)?;
        }
        Ok(values)
    }

    /// A few words on the value, for messages: "an empty sequence", "a sequence of 3 items", "the xs:integer 4".
    pub fn describe(&self) -> String {
        match (self.single(), self.len()) {
            (Some(item), _) => item.describe(),
            (None, 0) => "an empty sequence".to_owned(),
            (None, count) => format!("a sequence of {count} items"),
        }
    }
}

#[cfg(feature = "native")]
impl Sequence {
    pub fn of_integers(integers: &[i64]) -> Self {
        if integers.len() < 2 {
            integers.first().copied().into()
        } else {
            Self(Form::Integers(integers.to_vec().into()))
        }
    }

    /// The integers, if they lie side by side in memory that clones of this sequence keep alive.
    pub fn as_integer_slice(&self) -> Option<&[i64]> {
        if let Form::Integers(list) = &self.0 { list.as_slice() } else { None }
    }
}

fn pushed<T: Element>(mut list: List<T>, element: T) -> List<T> {
    list.push(element);
    list
}

fn with_room<T: Element>(count: usize, elements: impl Iterator<Item = T>) -> List<T> {
    List::with_capacity(if count < 4 { count } else { count + 3 }, elements)
}

impl Element for i64 {
    const FILLER: Self = 0;

    #[inline]
    fn types(&self) -> TypeSet {
        TypeSet::exactly(AtomicType::Integer)
    }

    fn conforms(&self, required: &SequenceType) -> bool {
        required.item.matches(&(*self).into())
    }
}

/// The members of an array.
impl Element for Sequence {
    const FILLER: Self = Self::EMPTY;

    #[inline]
    fn types(&self) -> TypeSet {
        self.types()
    }

    fn conforms(&self, required: &SequenceType) -> bool {
        required.matches(self)
    }
}

impl<T: Into<Item>> From<T> for Sequence {
    #[inline]
    fn from(item: T) -> Self {
        Self(Form::One(item.into()))
    }
}

impl<T: Into<Item>> From<Option<T>> for Sequence {
    #[inline]
    fn from(item: Option<T>) -> Self {
        item.map_or(Self::EMPTY, Self::from)
    }
}

impl<T: Into<Item>> FromIterator<T> for Sequence {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut sequence = Self::EMPTY;
        items.into_iter().for_each(|item| sequence.push(item.into()));
        sequence
    }
}

impl fmt::Debug for Sequence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.describe())
    }
}

/// More than the evaluator's steps between two of its own checks, which should come first.
const ITEMS_BETWEEN_CHECKPOINTS: usize = 1 << 13;

/// The items of a sequence, in order. A long walk stops at the run's limits.
#[derive(Clone)]
pub struct Items {
    sequence: Sequence,
    remaining: Range<usize>,
}

impl Items {
    #[inline]
    fn take_at(&mut self, index: usize) -> Option<Item> {
        match self.sequence.0 {
            Form::One(_) => std::mem::take(&mut self.sequence).into_first(),
            _ => {
                if (index + 1).is_multiple_of(ITEMS_BETWEEN_CHECKPOINTS) {
                    limits::checkpoint();
                }
                self.sequence.get(index)
            }
        }
    }
}

impl Iterator for Items {
    type Item = Item;

    #[inline]
    fn next(&mut self) -> Option<Item> {
        self.remaining.next().and_then(|index| self.take_at(index))
    }

    fn nth(&mut self, skipped: usize) -> Option<Item> {
        self.remaining.nth(skipped).and_then(|index| self.take_at(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl DoubleEndedIterator for Items {
    fn next_back(&mut self) -> Option<Item> {
        self.remaining.next_back().and_then(|index| self.take_at(index))
    }
}

impl ExactSizeIterator for Items {}

impl IntoIterator for Sequence {
    type Item = Item;
    type IntoIter = Items;

    #[inline]
    fn into_iter(self) -> Items {
        Items { remaining: 0..self.len(), sequence: self }
    }
}

impl Container for Sequence {
    fn surrender(&mut self, pending: &mut Pending) {
        match &mut self.0 {
            Form::One(Item::Array(members)) => members.surrender(pending),
            Form::One(Item::Map(map)) => map.surrender(pending),
            Form::One(Item::Function(function)) => function.surrender(pending),
            Form::Items(list) => list.surrender(pending),
            _ => {}
        }
    }
}

impl Weigh for Sequence {
    fn weigh(&self, footprint: &mut Footprint) {
        match &self.0 {
            Form::One(item) => item.weigh(footprint),
            Form::Integers(list) => _ = list.weigh_buffer(footprint),
            Form::Items(list) => list.weigh_with_elements(footprint),
            Form::Range { .. } | Form::Empty | Form::Unset => {}
        }
    }
}
