//! Sequences: the one kind of value that every expression has.

mod growth;
mod items;
mod slots;

use std::fmt;
use std::mem::ManuallyDrop;
use std::ops::{Range, RangeInclusive};

pub use self::items::Items;
use super::list::check_length;
use super::teardown::{Container, Pending};
use super::{Address, Text, Weigh, memory};
use super::{Atomic, AtomicType, Element, Error, Footprint, Item, List, Node, Result, SequenceType, TypeSet};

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

    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Form::Items(list) => list.len(),
            _ if self.single().is_some() => 1,
            _ => self.packed_len(),
        }
    }

    /// Apart from `len`, so that neither has enough cases for a jump table.
    #[inline]
    fn packed_len(&self) -> usize {
        if let Form::Integers(list) = &self.0 {
            list.len()
        } else if let Form::Range { len, .. } = self.0 {
            len
        } else {
            0
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self.0, Form::Empty) | matches!(self.0, Form::Unset)
    }

    /// Covers the type of every item, and perhaps more; found without looking at them.
    #[inline(always)]
    pub fn types(&self) -> TypeSet {
        if let Some(item) = self.single() {
            return item.types();
        }
        match &self.0 {
            Form::Items(list) => list.types(),
            _ => TypeSet::exactly(AtomicType::Integer).when(!self.is_empty()),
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
        if let Form::One(Item::Node(node)) = &self.0 { Some(node) } else { None }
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
            Form::Range { first, len } => (index < *len).then(|| first.wrapping_add(index as i64)),
            _ => self.unpacked_integer_at(index),
        }
    }

    #[inline(never)]
    fn unpacked_integer_at(&self, index: usize) -> Option<i64> {
        self.item_at(index)?.as_integer()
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
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Item> {
        match self.item_at(index) {
            Some(item) => Some(item.clone()),
            None => self.integer_at(index).map(Item::from),
        }
    }

    #[inline]
    pub fn into_first(self) -> Option<Item> {
        if let Form::One(item) = self.0 { Some(item) } else { self.get(0) }
    }

    pub fn iter(&self) -> Items {
        self.clone().into_iter()
    }

    /// That of a list, or of an only item.
    #[inline]
    pub fn address(&self) -> Option<Address> {
        match &self.0 {
            Form::Items(list) => Some(list.address()),
            Form::Integers(list) => Some(list.address()),
            _ => self.single()?.address(),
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
            _ => self.narrow_other(range),
        }
    }

    fn narrow_other(&mut self, range: Range<usize>) {
        match range.end.min(self.len()).saturating_sub(range.start) {
            0 => self.set(Self::EMPTY),
            1 if self.single().is_some() => {}
            1 => {
                let mut whole = ManuallyDrop::new(self.take());
                self.set_item_at(&whole, range.start);
                whole.vacate();
            }
            _ => {
                let part = self.take().slice(range);
                self.fill(part);
            }
        }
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

    /// Replaces the items from `offset` on.
    pub fn revise(&mut self, offset: usize, revise: impl FnOnce(Self) -> Result<Self>) -> Result<()> {
        if offset == 0 {
            return revise(self.take()).map(|revised| *self = revised);
        }
        // A copy, so that the items before it stay unshared and go on growing in place.
        let later = (offset..).map_while(|at| self.get(at)).collect();
        *self = self.take().slice(0..offset);
        self.append(revise(later)?)
    }

    /// The effective boolean value.
    #[inline(always)]
    pub fn truth(&self) -> Result<bool> {
        if let Form::One(Item::Atomic(Atomic::Boolean(truth))) = self.0 { Ok(truth) } else { self.truth_of_other() }
    }

    fn truth_of_other(&self) -> Result<bool> {
        match self.item_at(0) {
            _ if let Some(text) = self.as_text() => Ok(!text.is_empty()),
            Some(Item::Node(_)) => Ok(true),
            _ if self.is_empty() => Ok(false),
            _ if let Some(item) = self.single() => item.truth(),
            _ => Err(Error::dynamic("FORG0006", format!("{} is neither true nor false", self.describe()))
                .with_help("test it with exists() or empty(), or compare it with something")),
        }
    }

    /// The typed values of the items. A sequence that is atomic already is not walked.
    #[inline]
    pub fn atomize(self) -> Result<Self> {
        if self.types().is_subset(TypeSet::ATOMIC) { Ok(self) } else { self.atomize_each() }
    }

    /// The same, but any nodes are left here, for `Error::of_operands` to search.
    #[inline]
    pub fn take_atomized(&mut self) -> Result<Self> {
        if self.types().is_subset(TypeSet::ATOMIC) { Ok(self.take()) } else { self.atomize_each() }
    }

    /// Atomizes an operand that may have no more than one value.
    pub fn into_optional_atomic(mut self, role: &str) -> Result<Option<Atomic>> {
        self.take_optional_atomic(role)
    }

    /// The same, leaving any node here.
    pub fn take_optional_atomic(&mut self, role: &str) -> Result<Option<Atomic>> {
        let value = self.take_atomized()?;
        if value.len() > 1 {
            return Err(Error::dynamic("XPTY0004", format!("{role} must be one value, not {}", value.describe())));
        }
        Ok(value.into_first().and_then(Item::into_atomic))
    }

    fn atomize_each(&self) -> Result<Self> {
        if let Some(node) = self.as_node() {
            return Ok(node.typed_value().into());
        }
        let mut values = Self::EMPTY;
        for item in (0..).map_while(|index| self.item_at(index)) {
            values
                .append(item.as_node().map_or_else(|| item.clone().atomize(), |node| Ok(node.typed_value().into()))?)?;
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

impl Sequence {
    #[cfg(feature = "native")]
    pub fn of_integers(integers: &[i64]) -> Self {
        if integers.len() < 2 {
            integers.first().copied().into()
        } else {
            // A loop's results are often put after a first item, which then needs no copy of them.
            Self(Form::Integers(List::from([&[0], integers].concat()).slice(1..usize::MAX)))
        }
    }

    /// The integers, if they lie side by side in memory that clones of this sequence keep alive.
    #[inline]
    pub fn as_integer_slice(&self) -> Option<&[i64]> {
        if let Form::Integers(list) = &self.0 { list.as_slice() } else { None }
    }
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
        match item {
            Some(item) => Self::from(item),
            None => Self::EMPTY,
        }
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
