//! Which types are subtypes of which, and so which functions match a signature.

use super::{AtomicType, Item, ItemType, NameTest, NodeTest, Occurrence, SequenceType, Signature, TypeSet, stack};

impl SequenceType {
    /// Whether every value of this type is one of `other`.
    pub fn is_subtype_of(&self, other: &Self) -> bool {
        let holds_no_item = self.occurrence == Occurrence::Zero || self.item == ItemType::Atomic(AtomicType::Error);
        if holds_no_item {
            return !self.occurrence.allows_zero() || other.occurrence.allows_zero();
        }
        self.occurrence.is_within(other.occurrence) && self.item.is_subtype_of(&other.item)
    }
}

impl ItemType {
    /// Whether every item of this type is one of `other`.
    pub fn is_subtype_of(&self, other: &Self) -> bool {
        stack::guarded(|| match (self, other) {
            (_, Self::Any) | (Self::Atomic(AtomicType::Error), _) => true,
            (Self::Atomic(narrow), Self::Atomic(wide)) => narrow.derives_from(*wide),
            (Self::Node(narrow), Self::Node(wide)) => narrow.is_subtype_of(wide),
            (Self::Function(_) | Self::Map(_) | Self::Array(_), Self::Function(None)) => true,
            (Self::Function(Some(narrow)), Self::Function(Some(wide))) => narrow.is_subtype_of(wide),
            (Self::Map(entry), Self::Map(wide)) => wide.as_deref().is_none_or(|(wide_key, wide_value)| {
                let key = entry.as_ref().map_or(AtomicType::AnyAtomic, |entry| entry.0);
                key.derives_from(*wide_key) && self.content().is_subtype_of(wide_value)
            }),
            (Self::Array(_), Self::Array(wide)) => wide.as_ref().is_none_or(|wide| self.content().is_subtype_of(wide)),
            (Self::Map(_), Self::Function(Some(wide))) => {
                wide.suits_map() && self.content().is_subtype_of(&wide.result)
            }
            (Self::Array(_), Self::Function(Some(wide))) => {
                wide.suits_array() && self.content().is_subtype_of(&wide.result)
            }
            _ => false,
        })
    }

    /// Whether converting an item to `first` on the way makes no difference to its conversion to this type.
    pub fn converts_alike_after(&self, first: &Self) -> bool {
        match (self, first) {
            (Self::Atomic(own), Self::Atomic(first)) if [own, first].contains(&&AtomicType::AnyAtomic) => true,
            _ => self == first || *first == Self::Any,
        }
    }

    /// The type of a map's values, or of an array's members.
    fn content(&self) -> &SequenceType {
        match self {
            Self::Map(Some(entry)) => &entry.1,
            Self::Array(Some(member)) => member,
            _ => &SequenceType::ANY,
        }
    }
}

impl NodeTest {
    fn is_subtype_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Typed(narrow, own), Self::Typed(wide, other)) => {
                narrow.is_subtype_of(wide) && own.depth >= other.depth && (other.is_nillable || !own.is_nillable)
            }
            (Self::Typed(narrow, _), wide) => narrow.is_subtype_of(wide),
            (_, Self::Kinds(kinds)) => self.kinds().is_subset(*kinds),
            (Self::Named(kind, narrow), Self::Named(other, wide)) => kind == other && narrow.is_within(wide),
            (Self::Document(narrow), Self::Document(wide)) => narrow.is_subtype_of(wide),
            _ => self.kinds() == TypeSet::NONE,
        }
    }
}

impl NameTest {
    fn is_within(&self, other: &Self) -> bool {
        if let Self::Name(name) = self { other.matches(name) } else { self == other }
    }
}

impl Signature {
    /// Whether the item is a function of this type. Maps and arrays are, if what they hold is.
    pub fn admits(&self, item: &Item) -> bool {
        stack::guarded(|| match item {
            Item::Function(function) => function.signature().is_subtype_of(self),
            Item::Map(map) => self.suits_map() && map.all_conform(&(AtomicType::AnyAtomic, self.result.clone())),
            Item::Array(members) => self.suits_array() && members.all_conform(&self.result),
            Item::Atomic(_) | Item::Node(_) => false,
        })
    }

    fn is_subtype_of(&self, other: &Self) -> bool {
        self.parameters.len() == other.parameters.len()
            && self.result.is_subtype_of(&other.result)
            && other.parameters.iter().zip(&self.parameters).all(|(given, taken)| given.is_subtype_of(taken))
    }

    /// A map takes any one key, and gives nothing for most.
    fn suits_map(&self) -> bool {
        self.takes_one(AtomicType::AnyAtomic) && self.result.occurrence.allows_zero()
    }

    fn suits_array(&self) -> bool {
        self.takes_one(AtomicType::Integer)
    }

    fn takes_one(&self, atomic: AtomicType) -> bool {
        matches!(&self.parameters[..], [only] if only.is_subtype_of(&SequenceType::atomic(atomic, Occurrence::One)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_type_in_a_chain_is_narrower_than_the_next() {
        use AtomicType::{AnyAtomic, Byte, Error, Integer, Numeric};
        let one = |item| SequenceType { item, occurrence: Occurrence::One };
        let [atomic, optional] = [Occurrence::One, Occurrence::Optional]
            .map(|occurrence| move |atomic| SequenceType::atomic(atomic, occurrence));
        let function =
            |taken, result| one(ItemType::Function(Some(Signature { parameters: vec![atomic(taken)], result }.into())));
        let map = |key, value| one(ItemType::Map(Some((key, atomic(value)).into())));
        let array = |member| one(ItemType::Array(Some(atomic(member).into())));
        for chain in [
            [atomic(Error), atomic(Byte), atomic(Numeric), optional(AnyAtomic)],
            [map(Byte, Byte), map(Integer, Byte), function(AnyAtomic, optional(Byte)), function(Byte, optional(Byte))],
            [array(Byte), array(Integer), function(Integer, atomic(Integer)), one(ItemType::Function(None))],
        ] {
            for [narrow, wide] in chain.array_windows() {
                assert!(narrow.is_subtype_of(wide) && !wide.is_subtype_of(narrow), "{narrow} and {wide}");
            }
        }
    }
}
