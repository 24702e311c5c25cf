//! Items as callers see them, and make them.

use std::fmt;

use super::{Document, Node, Value, names};
use crate::model::{self, Atomic, AtomicType, Error, ErrorKind, Map, Result, lexical};
use crate::{limits, xml};

/// An atomic value, a node, a map, an array or a function.
///
/// One is made from a `bool`, an `i64`, an `f64`, a string, a [`Node`], a [`Document`] or a
/// [`Function`](crate::Function) with `into`. The other kinds have functions of their own.
///
/// ```
/// use tailfold::{Item, XPath};
///
/// let order = Item::map([("price", Item::decimal("0.10")?), ("counts", Item::array([1, 2]))])?;
/// let total = XPath::compile("?price * sum(?counts)")?.run().context(order).evaluate()?;
/// assert_eq!(total.strings()?, ["0.3"]);
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone)]
pub struct Item(pub(super) model::Item);

/// What sort of thing an [`Item`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ItemKind {
    /// A string, a number, a boolean, a date and so on.
    Atomic,
    /// A node of a tree.
    Node,
    /// A map.
    Map,
    /// An array.
    Array,
    /// Any other function.
    Function,
}

impl Item {
    /// An `xs:untypedAtomic`: text that is converted to whatever type is needed.
    pub fn untyped(text: &str) -> Self {
        Self(Atomic::Untyped(text.into()).into())
    }

    /// An `xs:decimal`, such as `-12.50`, exactly and of any size.
    pub fn decimal(text: &str) -> Result<Self> {
        Self::atomic("xs:decimal", text)
    }

    /// An `xs:base64Binary`.
    pub fn binary(bytes: &[u8]) -> Self {
        Self(Atomic::Binary(AtomicType::Base64Binary, bytes.into()).into())
    }

    /// A value of any atomic type, from its lexical form. An `xs:QName` is written `local` or `Q{uri}local`.
    ///
    /// ```
    /// use tailfold::Item;
    ///
    /// assert_eq!(Item::atomic("xs:dayTimeDuration", "PT90M")?.string_value()?, "PT1H30M");
    /// assert_eq!(Item::atomic("xs:integer", "18446744073709551616")?.as_double(), Some(2_f64.powi(64)));
    /// assert_eq!(Item::atomic("xs:date", "2026-02-30").unwrap_err().code(), Some("FORG0001"));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn atomic(type_name: &str, text: &str) -> Result<Self> {
        let value = match type_name.strip_prefix("xs:").and_then(AtomicType::from_name) {
            Some(AtomicType::QName) => names::resolved(lexical::trim(text), &names::standard_namespaces())?.into(),
            Some(target) => Atomic::String(text.into()).cast(target, &Default::default())?,
            None => {
                return Err(Error::new(ErrorKind::Usage, format!("'{type_name}' is not an atomic type"))
                    .with_help("name one of XML Schema's, as in xs:date"));
            }
        };
        Ok(Self(value.into()))
    }

    /// An array of these members.
    pub fn array(members: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        Self(model::Item::Array(members.into_iter().map(|member| member.into().0).collect()))
    }

    /// A map of these keys and values. It is an error if a key is not atomic, or comes twice.
    pub fn map(entries: impl IntoIterator<Item = (impl Into<Self>, impl Into<Value>)>) -> Result<Self> {
        let mut map = Map::new();
        entries.into_iter().try_for_each(|(key, value)| add_entry(&mut map, key.into(), value.into()))?;
        Ok(Self(map.into()))
    }

    /// What sort of thing it is.
    pub fn kind(&self) -> ItemKind {
        match self.0 {
            model::Item::Atomic(_) => ItemKind::Atomic,
            model::Item::Node(_) => ItemKind::Node,
            model::Item::Map(_) => ItemKind::Map,
            model::Item::Array(_) => ItemKind::Array,
            model::Item::Function(_) => ItemKind::Function,
        }
    }

    /// The value of an `xs:boolean`.
    pub fn as_bool(&self) -> Option<bool> {
        if let Some(Atomic::Boolean(value)) = self.as_atomic() { Some(*value) } else { None }
    }

    /// The value of an `xs:integer` that fits.
    pub fn as_integer(&self) -> Option<i64> {
        self.0.as_integer().or_else(|| self.as_atomic().filter(|value| value.is_integer())?.to_text().parse().ok())
    }

    /// The nearest double to a number of any type.
    pub fn as_double(&self) -> Option<f64> {
        self.as_atomic()?.to_double()
    }

    /// The text of an `xs:string`, an `xs:untypedAtomic` or an `xs:anyURI`.
    pub fn as_str(&self) -> Option<&str> {
        self.as_atomic()?.as_text().map(|text| text.as_str())
    }

    /// The bytes of an `xs:base64Binary` or an `xs:hexBinary`.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Atomic::Binary(_, binary) = self.as_atomic()? { Some(binary.as_bytes()) } else { None }
    }

    /// The namespace of an `xs:QName`, which is empty for none, and its local part.
    pub fn as_qname(&self) -> Option<(&str, &str)> {
        if let Atomic::QName(name) = self.as_atomic()? { Some((name.uri(), name.local())) } else { None }
    }

    /// The node, if it is one.
    pub fn as_node(&self) -> Option<Node> {
        self.0.as_node().cloned().map(Node)
    }

    /// What `fn:string` gives. Maps, arrays and functions have no string value.
    pub fn string_value(&self) -> Result<String> {
        copy(&self.0.string_value()?)
    }

    /// An atomic value as its string, a node as XML, and anything else in the adaptive form.
    ///
    /// ```
    /// let value = tailfold::XPath::compile("'a < b', [1, 'two']")?.run().evaluate()?;
    /// let lines: Vec<String> = value.iter().map(|item| item.serialize()).collect::<Result<_, _>>()?;
    /// assert_eq!(lines, ["a < b", r#"[1,"two"]"#]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn serialize(&self) -> Result<String> {
        self.as_atomic().map_or_else(|| xml::adaptive(&self.0), |value| copy(&value.to_text()))
    }

    /// The type of an atomic value, such as `xs:decimal`.
    pub fn type_name(&self) -> Option<String> {
        self.as_atomic().map(|value| value.atomic_type().to_string())
    }

    /// How many arguments it takes, if it can be [called](Self::call). A map or an array takes one.
    pub fn arity(&self) -> Option<usize> {
        match &self.0 {
            model::Item::Function(function) => Some(function.arity()),
            model::Item::Map(_) | model::Item::Array(_) => Some(1),
            model::Item::Atomic(_) | model::Item::Node(_) => None,
        }
    }

    /// The members of an array.
    pub fn members(&self) -> Option<Vec<Value>> {
        let model::Item::Array(members) = &self.0 else { return None };
        Some(members.iter().cloned().map(Value).collect())
    }

    /// The keys and values of a map.
    pub fn entries(&self) -> Option<Vec<(Self, Value)>> {
        let model::Item::Map(map) = &self.0 else { return None };
        Some(map.iter().map(|(key, value)| (Self(key.clone().into()), Value(value.clone()))).collect())
    }

    /// The value that a map has for a key.
    pub fn entry(&self, key: impl Into<Self>) -> Option<Value> {
        let model::Item::Map(map) = &self.0 else { return None };
        map.get(key.into().as_atomic()?).cloned().map(Value)
    }

    fn as_atomic(&self) -> Option<&Atomic> {
        if let model::Item::Atomic(value) = &self.0 { Some(value) } else { None }
    }
}

fn add_entry(map: &mut Map, Item(key): Item, Value(value): Value) -> Result<()> {
    let model::Item::Atomic(key) = key else {
        return Err(Error::dynamic("XPTY0004", format!("the key of a map must be atomic, not {}", key.describe())));
    };
    let repeated =
        |key: Atomic| Error::dynamic("XQDY0137", format!("a map is given {} as a key twice", key.describe()));
    map.insert_new(key, value).map_err(repeated)
}

fn copy(text: &str) -> Result<String> {
    limits::try_claim(text.len())?;
    Ok(text.to_owned())
}

impl fmt::Debug for Item {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.describe())
    }
}

macro_rules! item_from {
    ($($type:ty),*) => {$(
        impl From<$type> for Item {
            fn from(value: $type) -> Self {
                Self(value.into())
            }
        }
    )*};
}

item_from!(bool, i64, f64, &str, String);

impl From<Node> for Item {
    fn from(node: Node) -> Self {
        Self(node.0.into())
    }
}

impl From<&Node> for Item {
    fn from(node: &Node) -> Self {
        node.clone().into()
    }
}

impl From<Document> for Item {
    fn from(document: Document) -> Self {
        Self(document.0.into())
    }
}

impl From<&Document> for Item {
    fn from(document: &Document) -> Self {
        document.clone().into()
    }
}
