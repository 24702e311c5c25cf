//! JSON as its XML representation.

use rustc_hash::FxHashSet;

use super::Duplicates;
use super::parser::{Event, Parser};
use super::strings::Strings;
use crate::model::tree::Builder;
use crate::model::{Namespaces, Node, QName, Receiver, Result, Text, ns};
use crate::runtime::Context;

pub fn build(context: &mut Context, mut parser: Parser, strings: &Strings, duplicates: Duplicates) -> Result<Node> {
    let mut builder = Builder::document(context.static_context().base_uri.clone());
    let namespaces = Namespaces::from_iter([("", ns::FN)]);
    let [map, array, string, number, boolean, null] = ["map", "array", "string", "number", "boolean", "null"]
        .map(|local| builder.label(&QName::new("", ns::FN, local), &namespaces));
    let [key_label, escaped_key, escaped] = ["key", "escaped-key", "escaped"]
        .map(|local| builder.label(&QName::unqualified(local), &Namespaces::default()));
    let is_escaped = |text: &str| strings.escape && text.contains('\\');
    // The keys seen in each open object or array.
    let mut open: Vec<FxHashSet<Text>> = Vec::new();
    while let Some((key, event)) = parser.read()? {
        context.tick()?;
        let key = key.map(|key| strings.value(context, key)).transpose()?;
        if let (Some(key), Some(seen)) = (&key, open.last_mut())
            && !duplicates.admits(key, || !seen.insert(key.clone()))?
        {
            parser.skip(&event)?;
            continue;
        }
        let value;
        let (label, content) = match event {
            Event::End => {
                open.pop();
                builder.end_element()?;
                continue;
            }
            Event::StartObject => (map, None),
            Event::StartArray => (array, None),
            Event::String(written) => {
                value = strings.value(context, written)?;
                (string, Some(value.as_str()))
            }
            Event::Number(digits) => (number, Some(digits)),
            Event::Boolean(value) => (boolean, Some(if value { "true" } else { "false" })),
            Event::Null => (null, Some("")),
        };
        builder.open(label)?;
        if let Some(key) = key {
            builder.attribute(key_label, &key)?;
            if is_escaped(&key) {
                builder.attribute(escaped_key, "true")?;
            }
        }
        let Some(content) = content else {
            open.push(FxHashSet::default());
            continue;
        };
        if is_escaped(content) {
            builder.attribute(escaped, "true")?;
        }
        builder.text(content)?;
        builder.end_element()?;
    }
    builder.finish()
}
