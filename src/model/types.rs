//! Sequence types, as users write them, and which values match them.

use std::sync::Arc;

use super::{AtomicType, Element, Item, Node, NodeKind, QName, Sequence, TypeSet, stack};

/// How many items there may be. Also the cardinality that the compiler infers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrence {
    Zero,
    One,
    Optional,
    OneOrMore,
    Any,
}

impl Occurrence {
    pub fn new(allows_zero: bool, allows_many: bool) -> Self {
        match (allows_zero, allows_many) {
            (false, false) => Self::One,
            (true, false) => Self::Optional,
            (false, true) => Self::OneOrMore,
            (true, true) => Self::Any,
        }
    }

    #[inline]
    pub fn allows_zero(self) -> bool {
        !matches!(self, Self::One | Self::OneOrMore)
    }

    #[inline]
    pub fn allows_many(self) -> bool {
        matches!(self, Self::OneOrMore | Self::Any)
    }

    #[inline]
    pub fn allows(self, count: usize) -> bool {
        // For each variant, a bit for none, one and many.
        const COUNTS: [u8; 5] = [0b001, 0b010, 0b011, 0b110, 0b111];
        COUNTS[self as usize] >> count.min(2) & 1 == 1
    }

    pub fn is_within(self, other: Self) -> bool {
        (0..=2).all(|count| !self.allows(count) || other.allows(count))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct SequenceType {
    pub item: ItemType,
    pub occurrence: Occurrence,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ItemType {
    Any,
    Atomic(AtomicType),
    Node(NodeTest),
    /// `None` is `function(*)`.
    Function(Option<Arc<Signature>>),
    /// The types of keys and values; `None` is `map(*)`.
    Map(Option<Arc<(AtomicType, SequenceType)>>),
    /// The type of members; `None` is `array(*)`.
    Array(Option<Arc<SequenceType>>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub parameters: Vec<SequenceType>,
    pub result: SequenceType,
}

/// A test that takes a few instructions, and passes only values that need no conversion to some `SequenceType`.
#[derive(Clone, Copy)]
pub struct QuickType {
    pub items: TypeSet,
    pub occurrence: Occurrence,
}

impl QuickType {
    #[inline(always)]
    pub fn admits(self, value: &Sequence) -> bool {
        match value.single() {
            Some(item) => item.types().is_subset(self.items) && self.occurrence != Occurrence::Zero,
            None => value.types().is_subset(self.items) && self.occurrence.allows(value.len()),
        }
    }
}

/// A test on a node. No node is validated, so a test that names a schema type passes either by name or never.
#[derive(Clone, Debug, PartialEq)]
pub enum NodeTest {
    /// Nodes of any of these kinds: `node()`, `text()`, `*`, `element()`; of none, `element(*, xs:date)`.
    Kinds(TypeSet),
    Named(NodeKind, NameTest),
    /// `document-node(element(...))`.
    Document(Box<NodeTest>),
    /// `element(e, xs:untyped)` as a type. It matches what the inner test does, but is a narrower type.
    Typed(Box<NodeTest>, Annotation),
}

/// The schema type in a kind test, where it is one that every unvalidated element or attribute has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Annotation {
    /// How many steps of derivation it lies below `xs:anyType`.
    pub depth: u8,
    pub is_nillable: bool,
}

impl Annotation {
    /// What a test means that names no type.
    pub const ANY: Self = Self { depth: 0, is_nillable: true };
}

#[derive(Clone, Debug, PartialEq)]
pub enum NameTest {
    Name(QName),
    /// `prefix:*`
    Namespace(Box<str>),
    /// `*:local`
    Local(Box<str>),
    /// `local` as a document writes it: without a prefix, in whichever namespace is the default there.
    Unprefixed(Box<str>),
}

impl SequenceType {
    /// `item()*`
    pub const ANY: Self = Self { item: ItemType::Any, occurrence: Occurrence::Any };
    pub const NODE: Self = Self { item: ItemType::Node(NodeTest::ANY), occurrence: Occurrence::One };

    pub const fn atomic(atomic: AtomicType, occurrence: Occurrence) -> Self {
        Self { item: ItemType::Atomic(atomic), occurrence }
    }

    /// Unless the item type is a plain set, it passes no item.
    pub fn quick(&self) -> QuickType {
        QuickType { items: self.item.types().when(self.item.is_plain()), occurrence: self.occurrence }
    }

    /// Takes constant time where the item type is a plain set, or the value has passed before.
    #[inline]
    pub fn matches(&self, value: &Sequence) -> bool {
        self.occurrence.allows(value.len())
            && ((self.item.is_plain() && value.types().is_subset(self.item.types())) || value.all_conform(self))
    }
}

impl ItemType {
    /// Covers every item that matches.
    #[inline]
    pub fn types(&self) -> TypeSet {
        match self {
            Self::Any => TypeSet::ALL,
            Self::Atomic(atomic) => TypeSet::derived_from(*atomic),
            Self::Node(test) => test.kinds(),
            Self::Function(_) => TypeSet::FUNCTIONS,
            Self::Map(_) => TypeSet::MAP,
            Self::Array(_) => TypeSet::ARRAY,
        }
    }

    /// Whether every item in `types()` matches.
    #[inline]
    pub fn is_plain(&self) -> bool {
        matches!(
            self,
            Self::Any
                | Self::Atomic(_)
                | Self::Node(NodeTest::Kinds(_))
                | Self::Function(None)
                | Self::Map(None)
                | Self::Array(None)
        )
    }

    pub fn matches(&self, item: &Item) -> bool {
        match (self, item) {
            (Self::Node(test), Item::Node(node)) => test.matches(node),
            (Self::Map(Some(entry)), Item::Map(map)) => stack::guarded(|| map.all_conform(entry)),
            (Self::Array(Some(member)), Item::Array(members)) => stack::guarded(|| members.all_conform(member)),
            (Self::Function(Some(signature)), _) => signature.admits(item),
            _ => item.types().is_subset(self.types()),
        }
    }
}

impl NodeTest {
    pub const ANY: Self = Self::Kinds(TypeSet::NODES);

    pub const fn kind(kind: NodeKind) -> Self {
        Self::Kinds(TypeSet::node(kind))
    }

    /// Covers every node that passes.
    #[inline]
    pub fn kinds(&self) -> TypeSet {
        match self {
            Self::Kinds(kinds) => *kinds,
            Self::Named(kind, _) => TypeSet::node(*kind),
            Self::Document(_) => TypeSet::node(NodeKind::Document),
            Self::Typed(test, _) => test.kinds(),
        }
    }

    #[inline]
    pub fn matches(&self, node: &Node) -> bool {
        match self {
            Self::Kinds(kinds) => kinds.intersects(TypeSet::node(node.kind())),
            Self::Named(kind, test) => node.kind() == *kind && node.name().is_some_and(|name| test.matches(name)),
            Self::Document(test) => node.document_element().is_some_and(|element| test.matches(&element)),
            Self::Typed(test, _) => test.matches(node),
        }
    }
}

impl NameTest {
    #[inline]
    pub fn matches(&self, name: &QName) -> bool {
        match self {
            Self::Name(required) => required == name,
            Self::Namespace(uri) => name.uri() == &**uri,
            Self::Local(local) => name.local() == &**local,
            Self::Unprefixed(local) => name.lexical() == &**local,
        }
    }
}
