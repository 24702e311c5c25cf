//! A design's result, in a form that can be shown and checked against another's.

use super::figures::{abridged, count, excerpt};
use super::subject::Start;
use crate::api::{ItemKind, Settings, Value, XPath};
use crate::model::{Atomic, ErrorKind, Item, Node, NodeKind, Result, Sequence};
use crate::xml;

/// How many characters of an answer are kept for the report.
const KEPT: usize = 1000;
/// How many are shown before the first that differs.
const LEAD: usize = 10;

/// All of its methods may take as long as the result is large, so they belong within limits.
pub struct Answer {
    value: Value,
    /// Whether it is one piece of text with no type, as a template writes.
    pub is_text: bool,
}

impl Answer {
    pub fn new(value: Value, start: &Start) -> Result<Self> {
        let value = match start {
            // A distance may come as a number, a string or an element.
            Start::Function(_) => Value::untyped(&value.strings()?.join(" ")),
            Start::Template(_) if value.is_empty() => Value::untyped(""),
            _ if value.0.as_range().is_some() => value,
            _ => as_content(value),
        };
        let is_text = match value.0.single() {
            Some(Item::Node(node)) => node.kind() == NodeKind::Text,
            item => matches!(item, Some(Item::Atomic(Atomic::Untyped(_)))),
        };
        Ok(Self { value, is_text })
    }

    /// Its items with a space between them, abridged.
    pub fn shown(&self) -> Result<String> {
        let mut items = Vec::new();
        let mut length = 0;
        for item in self.value.0.iter() {
            let is_plain = self.is_text || matches!(item, Item::Atomic(_));
            let text =
                if is_plain { abridged(&item.string_value()?, KEPT) } else { xml::adaptive_start(&item, KEPT + 1)? };
            length += text.chars().count() + 1;
            items.push(text);
            if length > KEPT + 1 {
                break;
            }
        }
        Ok(abridged(&items.join(" "), KEPT))
    }

    /// As `fn:deep-equal` has it, except that text agrees with the atomic values that are written so.
    /// `None` if there are functions to compare.
    pub fn agrees_with(&self, other: &Self, settings: &Settings) -> Result<Option<bool>> {
        let (text, rest) = if self.is_text { (self, other) } else { (other, self) };
        if text.is_text {
            return rest.is_written_as(&text.value.strings()?.concat()).map(Some);
        }
        let deep_equal = XPath::builder().variable("a").variable("b").compile("deep-equal($a, $b)")?;
        match deep_equal.run().variable("a", &self.value).variable("b", &other.value).evaluate_under(settings) {
            Err(error) if error.kind() == ErrorKind::Dynamic => Ok(None),
            verdict => verdict?.is_true().map(Some),
        }
    }

    fn is_written_as(&self, text: &str) -> Result<bool> {
        let is_atomic = || self.value.iter().all(|item| item.kind() == ItemKind::Atomic);
        if self.value.len() > text.len() + 1 || !(self.is_text || is_atomic()) {
            return Ok(false);
        }
        // A double has several spellings. Only a double is read back, since that would round a long integer.
        let number = self.value.get(0).filter(|_| self.value.len() == 1 && !self.is_text);
        let is_double = self.value.0.as_double().is_some() && self.value.0.as_integer().is_none() || text.contains('E');
        let is_same_number = number.and_then(|number| number.as_double()).is_some_and(|it| text.parse() == Ok(it));
        Ok((is_double && is_same_number) || self.value.strings()?.join(" ") == text)
    }

    /// What tells two answers apart that disagree but start alike.
    pub fn difference(&self, other: &Self) -> Result<String> {
        if self.value.len() == other.value.len() {
            for (index, (one, two)) in self.value.iter().zip(other.value.iter()).enumerate() {
                let texts = [one.serialize()?, two.serialize()?];
                if texts[0] != texts[1] {
                    let same = texts[0].chars().zip(texts[1].chars()).take_while(|(a, b)| a == b).count();
                    let from =
                        |text: String| String::from_iter(text.chars().skip(same.saturating_sub(LEAD)).take(KEPT));
                    let [one, two] = texts.map(|text| excerpt(&from(text)));
                    let [item, character] = [index, same].map(|place| count(place as u64 + 1));
                    return Ok(format!("at character {character} of item {item}, \"{one}\" against \"{two}\""));
                }
            }
        }
        let [one, two] = [self, other].map(|answer| answer.value.0.describe());
        Ok(if one == two { "in the types of their items".to_owned() } else { format!("as {one} against {two}") })
    }
}

/// As nodes would stand in a tree: a document gives way to its children, and adjacent text is joined. So it does not
/// matter in how many pieces a template writes.
fn as_content(value: Value) -> Value {
    let is_loose = |node: &Node| matches!(node.kind(), NodeKind::Text | NodeKind::Document);
    if !value.0.iter().any(|item| item.as_node().is_some_and(is_loose)) {
        return value;
    }
    let mut items = Vec::new();
    for item in value.0.iter() {
        match item.as_node().filter(|node| node.kind() == NodeKind::Document) {
            Some(document) => items.extend(document.children().map(Item::Node)),
            None => items.push(item),
        }
    }
    fn text(item: &Item) -> Option<&str> {
        item.as_node().filter(|node| node.kind() == NodeKind::Text).map(Node::as_str)
    }
    let joined = items.chunk_by(|a, b| text(a).and(text(b)).is_some()).map(|run| match run {
        [item] => item.clone(),
        _ => Node::leaf(NodeKind::Text, None, String::from_iter(run.iter().filter_map(text)).into(), None).into(),
    });
    Value(Sequence::from_iter(joined))
}
