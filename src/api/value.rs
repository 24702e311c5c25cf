//! Values as callers see them.

use std::fmt;

use super::{Document, Input, Settings};
use crate::model::{self, Atomic, Result, Sequence};
use crate::{limits, xml};

/// A sequence of [`Item`]s: the result of an expression, or the value of a variable or a parameter.
///
/// To ask more of it than these methods tell, bind it to a variable of an [`XPath`](crate::XPath).
///
/// ```
/// use tailfold::{Value, XPath};
///
/// let numbers: Value = [1, 2, 3].into_iter().collect();
/// let squares = XPath::builder().variable("numbers").compile("$numbers ! (. * .)")?;
/// let result = squares.run().variable("numbers", numbers).evaluate()?;
/// assert_eq!(result.iter().filter_map(|item| item.as_integer()).sum::<i64>(), 14);
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Value(pub(crate) Sequence);

/// An atomic value, a node, a map, an array or a function.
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

impl Value {
    /// An `xs:untypedAtomic`: text that is converted to whatever type its parameter declares.
    pub fn untyped(text: &str) -> Self {
        Self(Atomic::Untyped(text.into()).into())
    }

    /// Reads an input of any [format](Input::format): XML and HTML as a document node, and JSON as `fn:parse-json` does.
    pub fn read(input: Input, settings: &Settings) -> Result<Self> {
        settings.enforce(|| input.read_value(settings.document_options(), settings)).map(Self)
    }

    /// How many items it has.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it is the empty sequence.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The item at `index`, counted from 0.
    pub fn get(&self, index: usize) -> Option<Item> {
        self.0.get(index).map(Item)
    }

    /// Its items, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Item> + DoubleEndedIterator + use<> {
        self.0.iter().map(Item)
    }

    /// The [string value](Item::string_value) of each item.
    pub fn strings(&self) -> Result<Vec<String>> {
        self.iter().map(|item| item.string_value()).collect()
    }

    /// The effective boolean value, as `fn:boolean` gives it.
    pub fn is_true(&self) -> Result<bool> {
        self.0.truth()
    }
}

impl Item {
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
        if let Some(Atomic::Boolean(value)) = self.atomic() { Some(*value) } else { None }
    }

    /// The value of an `xs:integer` that fits.
    pub fn as_integer(&self) -> Option<i64> {
        self.0.as_integer().or_else(|| self.atomic().filter(|value| value.is_integer())?.to_text().parse().ok())
    }

    /// The nearest double to a number of any type.
    pub fn as_double(&self) -> Option<f64> {
        self.atomic()?.to_double()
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
        self.atomic().map_or_else(|| xml::adaptive(&self.0), |value| copy(&value.to_text()))
    }

    /// The type of an atomic value, such as `xs:decimal`.
    pub fn type_name(&self) -> Option<String> {
        self.atomic().map(|value| value.atomic_type().to_string())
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

    fn atomic(&self) -> Option<&Atomic> {
        if let model::Item::Atomic(value) = &self.0 { Some(value) } else { None }
    }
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

impl<T: Into<Item>> From<T> for Value {
    fn from(item: T) -> Self {
        Self(item.into().0.into())
    }
}

impl From<&Value> for Value {
    fn from(value: &Value) -> Self {
        value.clone()
    }
}

impl<T: Into<Item>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().map(|item| item.into().0).collect())
    }
}
