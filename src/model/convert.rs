//! The function conversion rules, which fit a value to the type that is required of it.

use std::iter::successors;
use std::sync::Arc;

use super::atomic::{Decimal, read_double};
use super::tree::NodeRef;
use super::{Atomic, AtomicType, Code, Error, Function, Item, ItemType, Namespaces, Occurrence, Result, Sequence};
use super::{SequenceType, Signature, Text, TypeSet};

impl SequenceType {
    /// Atomizes, casts what is untyped, promotes and coerces, as this type requires. A value that fits is not walked.
    #[inline]
    pub fn convert(&self, value: Sequence) -> Result<Sequence> {
        if self.takes_as_it_is(&value) { Ok(value) } else { self.convert_items(value) }
    }

    /// The same for a value in a slot, which is not touched if it fits.
    #[inline]
    pub fn convert_in_place(&self, value: &mut Sequence) -> Result<()> {
        if !self.takes_as_it_is(value) {
            *value = self.convert_items(value.take())?;
        }
        Ok(())
    }

    /// Whether converting would leave the value as it is.
    #[inline]
    pub fn takes_as_it_is(&self, value: &Sequence) -> bool {
        match (&self.item, value.single()) {
            (ItemType::Any, _) => self.occurrence.allows(value.len()),
            // A function that matches is coerced all the same, so that it takes and gives only what this type says.
            // A longer sequence that matches is left alone, as looking into it at each call would be quadratic.
            (ItemType::Function(Some(signature)), Some(item)) => {
                self.occurrence.allows(1) && matches!(item, Item::Function(own) if own.signature() == signature)
            }
            _ => self.matches(value),
        }
    }

    /// The commonest conversions of one item. `None` for all others, and for any that fails.
    #[inline]
    fn convert_simply(&self, value: &Sequence) -> Option<Atomic> {
        self.lone_target()?.convert_item(value.single()?)
    }

    /// The atomic type to which one item would be converted.
    #[inline(always)]
    fn lone_target(&self) -> Option<AtomicType> {
        if let ItemType::Atomic(target) = self.item { self.occurrence.allows(1).then_some(target) } else { None }
    }

    /// As `convert`, in XPath 1.0 compatibility mode.
    pub fn convert_compatibly(&self, value: Sequence) -> Result<Sequence> {
        if let Some(value) = self.convert_simply(&value) {
            return Ok(value.into());
        }
        // As in XPath 1.0, `floor(())` and its kin are NaN.
        let fits = self.matches(&value) && !(value.is_empty() && self.item == ItemType::Atomic(AtomicType::Numeric));
        if fits && self.takes_as_it_is(&value) {
            return Ok(value);
        }
        if self.occurrence.allows_many() || self.occurrence == Occurrence::Zero || fits {
            return self.convert(value);
        }
        match (value.single(), self.lone_target()) {
            (Some(Item::Atomic(value)), Some(AtomicType::String)) => return Ok(value.to_text().into()),
            (Some(Item::Atomic(value)), Some(AtomicType::Double | AtomicType::Numeric)) => {
                return Ok(value.number().into());
            }
            _ => {}
        }
        let first = value.into_first();
        match self.item {
            ItemType::Atomic(AtomicType::String) => {
                Ok(first.map_or(Ok(Text::EMPTY), |item| item.string_value())?.into())
            }
            ItemType::Atomic(AtomicType::Double | AtomicType::Numeric) => {
                let atomized = Sequence::from(first).atomize()?.into_first().and_then(Item::into_atomic);
                Ok(atomized.map_or(f64::NAN, |value| value.number()).into())
            }
            _ => self.convert(first.into()),
        }
    }

    /// Whether it is what XPath 1.0 calls a number.
    pub fn takes_one_double(&self) -> bool {
        matches!(self.item, ItemType::Atomic(AtomicType::Double | AtomicType::Numeric))
            && !self.occurrence.allows_many()
    }

    /// As `convert`, in XPath 1.0 itself, which has its own ways between numbers and strings.
    pub fn convert_as_xpath1(&self, value: Sequence) -> Result<Sequence> {
        let atomized = |item: Item| item.atomize().map(|values| values.into_first().and_then(Item::into_atomic));
        match (&self.item, value.get(0)) {
            (ItemType::Atomic(AtomicType::String), Some(Item::Atomic(first))) if value.len() == 1 => {
                Ok(first.xpath1_string().into())
            }
            (_, Some(first)) if self.takes_one_double() => {
                Ok(atomized(first)?.map_or(f64::NAN, |value| value.xpath1_number()).into())
            }
            _ => self.convert_compatibly(value),
        }
    }

    #[inline(never)]
    fn convert_items(&self, mut given: Sequence) -> Result<Sequence> {
        if let Some(value) = self.convert_simply(&given) {
            return Ok(value.into());
        }
        let value = if matches!(self.item, ItemType::Atomic(_)) { given.take_atomized()? } else { given.take() };
        if !self.occurrence.allows(value.len()) {
            return Err(self.mismatch(&value.describe()));
        }
        match &self.item {
            ItemType::Atomic(target) if value.types().is_subset(TypeSet::derived_from(*target)) => Ok(value),
            _ => {
                value.check_copyable()?;
                value
                    .into_iter()
                    .map(|item| self.convert_item(item).map_err(|error| error.of_operands(&[&given])))
                    .collect()
            }
        }
    }

    fn convert_item(&self, item: Item) -> Result<Item> {
        match (&self.item, item) {
            (ItemType::Atomic(target), Item::Atomic(value)) if is_castable_implicitly(&value, *target) => {
                cast_implicitly(&value, *target).map(Item::Atomic)
            }
            (ItemType::Function(Some(signature)), item) if arity(&item) == Some(signature.parameters.len()) => {
                Ok(coerce(item, signature))
            }
            (required, item) if required.matches(&item) => Ok(item),
            (_, item) => Err(self.mismatch(&item.describe())),
        }
    }

    #[cold]
    fn mismatch(&self, found: &str) -> Error {
        Error::dynamic("XPTY0004", format!("expected {self}, found {found}"))
    }
}

/// The commonest conversions to one atomic value. Each gives `None` for all others, and for any that fails.
impl AtomicType {
    #[inline(always)]
    pub fn convert_item(self, item: &Item) -> Option<Atomic> {
        match item {
            Item::Node(node) => self.convert_node(node.borrowed()?),
            Item::Atomic(Atomic::Integer(integer)) => (self == Self::Double).then_some(Atomic::Double(*integer as f64)),
            Item::Atomic(Atomic::Untyped(text)) => self.read(text),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn convert_node(self, node: NodeRef) -> Option<Atomic> {
        match self {
            Self::String => Some(node.string_value().into()),
            Self::AnyAtomic => Some(node.typed_value()),
            _ if !node.is_untyped() => None,
            Self::Double => node.number().map(Atomic::Double),
            _ => self.read(&node.string_value()),
        }
    }

    /// Casts a string or an untyped value.
    #[inline(always)]
    pub fn read(self, text: &Text) -> Option<Atomic> {
        match self {
            Self::String => Some(text.clone().into()),
            Self::Integer => text.short_number().map(|number| Atomic::Integer(number.into())),
            _ => self.read_fraction(text),
        }
    }

    fn read_fraction(self, text: &Text) -> Option<Atomic> {
        match self {
            Self::Double | Self::Numeric => read_double(text).map(Atomic::Double),
            Self::Decimal => Decimal::parse(text).map(Atomic::Decimal),
            _ => None,
        }
    }
}

fn is_castable_implicitly(value: &Atomic, target: AtomicType) -> bool {
    match (value, target) {
        _ if value.is_cast_on_demand() => !value.atomic_type().derives_from(target),
        (Atomic::AnyUri(_), AtomicType::String) => true,
        (Atomic::Double(_), _) => false,
        (_, AtomicType::Double | AtomicType::Float) => value.is_numeric(),
        _ => false,
    }
}

fn cast_implicitly(value: &Atomic, target: AtomicType) -> Result<Atomic> {
    if matches!(target, AtomicType::QName | AtomicType::Notation) {
        return Err(Error::dynamic("XPTY0117", format!("expected {target}, found {}", value.describe()))
            .with_help("resolve its prefix with resolve-QName()"));
    }
    value.cast(target, &Namespaces::default())
}

fn arity(item: &Item) -> Option<usize> {
    match item {
        Item::Function(function) => Some(function.arity()),
        Item::Map(_) | Item::Array(_) => Some(1),
        Item::Atomic(_) | Item::Node(_) => None,
    }
}

/// Wraps a function in the signature, unless that would check nothing new.
///
/// Conversions only ever move a value one way, so of three wrappers with one signature the middle one does nothing.
/// Dropping it bounds the wrappers of a function that is passed back and forth between two types.
fn coerce(item: Item, signature: &Arc<Signature>) -> Item {
    if matches!(&item, Item::Function(function) if function.signature() == signature) {
        return item;
    }
    let layers = || successors(unwrap(&item), |(_, inner)| unwrap(inner));
    let mut alike = layers().enumerate().filter(|(_, (layer, _))| *layer == signature);
    let (Some((depth, (_, inner))), Some(_)) = (alike.next(), alike.next()) else {
        return wrap(item.clone(), signature);
    };
    let outer: Vec<_> = layers().take(depth).map(|(layer, _)| layer).collect();
    wrap(outer.into_iter().rfold(inner.clone(), wrap), signature)
}

fn wrap(item: Item, signature: &Arc<Signature>) -> Item {
    let name = if let Item::Function(function) = &item { function.name().cloned() } else { None };
    let fits = |own: &Function| own.signature().result == signature.result;
    let checks_result = signature.result != SequenceType::ANY && !matches!(&item, Item::Function(own) if fits(own));
    Function::new(name, signature.clone(), Code::Coerced { target: item.into(), checks_result }).into()
}

/// The signature of a wrapper, and what it wraps.
fn unwrap(item: &Item) -> Option<(&Arc<Signature>, &Item)> {
    let Item::Function(function) = item else { return None };
    let Code::Coerced { target, .. } = function.code() else { return None };
    Some((function.signature(), target.single()?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Map;

    #[test]
    fn values_are_cast_and_promoted_or_refused() {
        use AtomicType::{AnyAtomic, Double, Float, Integer, QName, String};
        let untyped = || Sequence::from(Atomic::Untyped("7".into()));
        for (target, value, expected) in [
            (Integer, untyped(), "the xs:integer 7"),
            (AnyAtomic, untyped(), "the xs:untypedAtomic \"7\""),
            (Double, 7_i64.into(), "the xs:double 7"),
            (String, Atomic::AnyUri("a".into()).into(), "the xs:string \"a\""),
            (Float, 7.0.into(), "XPTY0004: expected xs:float+, found the xs:double 7"),
            (Integer, Sequence::EMPTY, "XPTY0004: expected xs:integer+, found an empty sequence"),
            (QName, untyped(), "XPTY0117: expected xs:QName, found the xs:untypedAtomic \"7\""),
        ] {
            let converted = SequenceType::atomic(target, Occurrence::OneOrMore).convert(value);
            assert_eq!(converted.map_or_else(|error| error.to_string(), |value| value.describe()), expected);
        }
    }

    #[test]
    fn compatibility_mode_takes_the_first_item() {
        for (target, value, expected) in [
            (AtomicType::String, Sequence::range(4, 3), "the xs:string \"4\""),
            (AtomicType::Double, "x".into(), "the xs:double NaN"),
        ] {
            let converted = SequenceType::atomic(target, Occurrence::One).convert_compatibly(value);
            assert_eq!(converted.unwrap().describe(), expected);
        }
    }

    #[test]
    fn a_function_is_wrapped_in_a_signature_once() {
        let integer = SequenceType::atomic(AtomicType::Integer, Occurrence::One);
        let signature = Signature { parameters: vec![integer.clone()], result: integer };
        let required = SequenceType { item: ItemType::Function(Some(signature.into())), occurrence: Occurrence::Any };
        assert_eq!(required.to_string(), "(function(xs:integer) as xs:integer)*");
        let map = Sequence::from(Map::new());
        assert!(!required.matches(&map), "a map gives nothing for most keys");
        let twice = required.convert(required.convert(map).unwrap()).unwrap();
        let Some(Item::Function(function)) = twice.single() else { panic!("{twice:?}") };
        assert!(matches!(function.code(), Code::Coerced { target, .. } if target.types() == TypeSet::MAP));
    }

    #[test]
    fn wrappers_do_not_pile_up() {
        let giving = |result| {
            let signature = Signature { parameters: vec![SequenceType::ANY], result };
            SequenceType { item: ItemType::Function(Some(signature.into())), occurrence: Occurrence::One }
        };
        let types = [SequenceType::ANY, SequenceType::atomic(AtomicType::Integer, Occurrence::One)].map(giving);
        let passed = types.iter().cycle().take(100).try_fold(Map::new().into(), |value, next| next.convert(value));
        let function = passed.unwrap().into_first().unwrap();
        assert_eq!(successors(unwrap(&function), |(_, inner)| unwrap(inner)).count(), 4);
    }
}
