//! Values as callers see them.

use super::{Input, Item, Node, Settings};
use crate::model::{self, Result, Sequence};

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

impl Value {
    /// An `xs:untypedAtomic`: text that is converted to whatever type its parameter declares.
    pub fn untyped(text: &str) -> Self {
        Item::untyped(text).into()
    }

    /// The items of all these values, one after another.
    ///
    /// ```
    /// use tailfold::Value;
    ///
    /// let mixed = Value::concat([Value::from("a"), Value::default(), Value::from_iter([1, 2])])?;
    /// assert_eq!(mixed.strings()?, ["a", "1", "2"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn concat(values: impl IntoIterator<Item = Self>) -> Result<Self> {
        let mut all = Sequence::EMPTY;
        values.into_iter().try_for_each(|value| all.append(value.0))?;
        Ok(Self(all))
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

    /// Those of its items that are nodes.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        self.0.iter().filter_map(model::Item::into_node).map(Node)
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

/// The items of a [`Value`], in order.
#[derive(Clone)]
pub struct Items(model::Items);

impl Iterator for Items {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        self.0.next().map(Item)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl DoubleEndedIterator for Items {
    fn next_back(&mut self) -> Option<Item> {
        self.0.next_back().map(Item)
    }
}

impl ExactSizeIterator for Items {}

impl IntoIterator for Value {
    type Item = Item;
    type IntoIter = Items;

    fn into_iter(self) -> Items {
        Items(self.0.into_iter())
    }
}

impl IntoIterator for &Value {
    type Item = Item;
    type IntoIter = Items;

    fn into_iter(self) -> Items {
        Items(self.0.iter())
    }
}
