//! Items: what a sequence is made of.

use super::{Array, Atomic, Element, Error, Function, Map, Node, NodeKind, Result, Sequence, SequenceType};
use super::{Text, TypeSet, stack};

pub enum Item {
    Atomic(Atomic),
    Node(Node),
    Function(Function),
    Map(Map),
    Array(Array),
}

impl Item {
    /// The value, if this is an `xs:integer` that fits.
    #[inline]
    pub fn as_integer(&self) -> Option<i64> {
        if let Self::Atomic(Atomic::Integer(value)) = self { Some(*value) } else { None }
    }

    #[inline]
    pub fn as_node(&self) -> Option<&Node> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    #[inline]
    pub fn into_node(self) -> Option<Node> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    #[inline]
    pub fn into_atomic(self) -> Option<Atomic> {
        if let Self::Atomic(value) = self { Some(value) } else { None }
    }

    /// The effective boolean value.
    #[inline]
    pub fn truth(&self) -> Result<bool> {
        let truth = match self {
            Self::Atomic(value) => value.truth(),
            Self::Node(_) => Some(true),
            _ => None,
        };
        truth.ok_or_else(|| Error::dynamic("FORG0006", format!("{} is neither true nor false", self.describe())))
    }

    /// About how many bytes writing it out takes at least, found without a walk.
    #[inline]
    pub fn bulk(&self) -> usize {
        match self {
            Self::Atomic(value) => value.bulk(),
            Self::Node(node) => node.bulk(),
            _ => 0,
        }
    }

    /// The typed value: one atomic value, unless this is an array.
    pub fn atomize(self) -> Result<Sequence> {
        match self {
            Self::Atomic(value) => Ok(value.into()),
            Self::Node(node) => Ok(node.typed_value().into()),
            Self::Array(members) => stack::guarded(|| {
                let mut values = Sequence::EMPTY;
                members.iter().try_for_each(|member| values.append(member.clone().atomize()?))?;
                Ok(values)
            }),
            _ => Err(Error::dynamic("FOTY0013", format!("{} has no typed value", self.describe()))),
        }
    }

    /// The result of `fn:string`.
    pub fn string_value(&self) -> Result<Text> {
        match self {
            Self::Atomic(value) => Ok(value.to_text()),
            Self::Node(node) => Ok(node.string_value()),
            _ => Err(Error::dynamic("FOTY0014", format!("{} has no string value", self.describe()))),
        }
    }

    /// The error for a map or a function in a result that is to be a document.
    pub fn unwritable(&self) -> Error {
        Error::dynamic("SENR0001", format!("{} cannot be written as markup or text", self.describe()))
            .with_help("use the json or the adaptive method")
    }

    /// A few words on the item, for messages.
    pub fn describe(&self) -> String {
        match self {
            Self::Atomic(value) => value.describe(),
            Self::Node(node) => match (node.kind(), node.name()) {
                (NodeKind::Element, Some(name)) => format!("the element <{}>", name.lexical()),
                (NodeKind::Attribute, Some(name)) => format!("the attribute @{}", name.lexical()),
                (kind, _) => format!("a {}()", kind.keyword()),
            },
            Self::Function(function) => function.to_string(),
            Self::Map(_) => "a map".to_owned(),
            Self::Array(_) => "an array".to_owned(),
        }
    }

    /// Apart from `clone`, so that neither has enough cases for a jump table.
    #[inline(never)]
    fn clone_function(&self) -> Self {
        match self {
            Self::Map(map) => Self::Map(map.clone()),
            Self::Array(members) => Self::Array(members.clone()),
            Self::Function(function) => Self::Function(function.clone()),
            _ => self.clone(),
        }
    }
}

impl Clone for Item {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Self::Atomic(value) => Self::Atomic(value.clone()),
            Self::Node(node) => Self::Node(node.clone()),
            _ => self.clone_function(),
        }
    }
}

impl Element for Item {
    const FILLER: Self = Self::Atomic(Atomic::Boolean(false));

    #[inline(always)]
    fn types(&self) -> TypeSet {
        // Tests of one variant each are comparisons of the tag, where one `match` would be a jump table.
        if let Self::Atomic(value) = self {
            return TypeSet::exactly(value.atomic_type());
        }
        if let Self::Node(node) = self {
            return TypeSet::node(node.kind());
        }
        TypeSet::MAP.when(matches!(self, Self::Map(_)))
            | TypeSet::ARRAY.when(matches!(self, Self::Array(_)))
            | TypeSet::PLAIN_FUNCTION.when(matches!(self, Self::Function(_)))
    }

    fn conforms(&self, required: &SequenceType) -> bool {
        required.item.matches(self)
    }
}

impl<T: Into<Atomic>> From<T> for Item {
    #[inline]
    fn from(value: T) -> Self {
        Self::Atomic(value.into())
    }
}

macro_rules! item_from {
    ($($variant:ident),*) => {$(
        impl From<$variant> for Item {
            #[inline]
            fn from(value: $variant) -> Self {
                Self::$variant(value)
            }
        }
    )*};
}

item_from!(Node, Function, Map, Array);
