//! `fn:serialize`.

use super::binding::builtins;
use super::options::option;
use crate::model::{Atomic, AtomicType, Error, Item, Map, Occurrence, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};
use crate::xml::{OutputOptions, Serializer, is_parameter_element};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:serialize($arg as item()*, $params as item()? := absent) as xs:string" [nodes(Absorption)] => serialize,
};

/// The parameters of which a map gives one value, or none for the default.
const SINGLE: &[(AtomicType, &[&str])] = &[
    (
        AtomicType::Boolean,
        &[
            "allow-duplicate-names",
            "byte-order-mark",
            "escape-uri-attributes",
            "include-content-type",
            "indent",
            "omit-xml-declaration",
            "standalone",
            "undeclare-prefixes",
        ],
    ),
    (AtomicType::Decimal, &["html-version"]),
    (
        AtomicType::String,
        &[
            "doctype-public",
            "doctype-system",
            "encoding",
            "item-separator",
            "media-type",
            "normalization-form",
            "version",
        ],
    ),
];

fn serialize(context: &mut Context, items: Sequence, parameters: Option<Item>) -> Result<Text> {
    let mut options = OutputOptions::default();
    for (name, value) in [("method", "xml"), ("omit-xml-declaration", "yes"), ("indent", "no")] {
        options.set(name, value)?;
    }
    match parameters {
        None => {}
        Some(Item::Map(map)) => {
            // The default would overrule a `version` that asks for HTML 4.
            if map.get(&"version".into()).is_none() {
                options.set("html-version", "5")?;
            }
            read_output_options(&mut options, &map)?;
        }
        Some(Item::Node(element)) if is_parameter_element(&element) => options.read_parameters(&element)?,
        Some(other) => return Err(mistyped("the parameters", "a map or output:serialization-parameters", other)),
    }
    let text = Serializer::to_text(&options, |serializer| {
        items.into_iter().try_for_each(|item| {
            context.tick()?;
            context.claim(item.bulk())?;
            serializer.item(&item)
        })
    });
    text.map(Text::from)
}

/// Sets the serialization parameters that a map gives.
pub fn read_output_options(options: &mut OutputOptions, map: &Map) -> Result<()> {
    for (name, required) in SINGLE.iter().flat_map(|(required, names)| names.iter().map(|name| (name, *required))) {
        if let Some(Some(value)) = option::<Option<Text>>(map, name, required, Occurrence::Optional)? {
            options.set(name, &value)?;
        }
    }
    for name in ["method", "json-node-output-method"] {
        match option(map, name, AtomicType::AnyAtomic, Occurrence::Optional)?.flatten() {
            Some(value) if matches!(value, Atomic::QName(_)) || value.as_text().is_some() => {
                options.set(name, &lexical_form(&value))?;
            }
            Some(other) => return Err(mistyped(name, "a string or a QName", other)),
            None => {}
        }
    }
    for name in ["cdata-section-elements", "suppress-indentation"] {
        if let Some(names) = option::<Vec<Atomic>>(map, name, AtomicType::QName, Occurrence::Any)? {
            options.set(name, &names.iter().map(lexical_form).collect::<Vec<_>>().join(" "))?;
        }
    }
    map.get(&"use-character-maps".into()).map_or(Ok(()), |value| read_character_map(options, value))
}

fn lexical_form(value: &Atomic) -> String {
    match value {
        Atomic::QName(name) => format!("Q{{{}}}{}", name.uri(), name.local()),
        _ => value.to_text().to_string(),
    }
}

fn read_character_map(options: &mut OutputOptions, value: &Sequence) -> Result<()> {
    let wrong = || mistyped("use-character-maps", "a map from strings to strings", value.clone());
    let string = |value: &Atomic| (value.atomic_type().primitive() == AtomicType::String).then(|| value.to_text());
    let map = match value.single() {
        Some(Item::Map(map)) => map,
        _ if value.is_empty() => return Ok(()),
        _ => return Err(wrong()),
    };
    for (character, replacement) in map.iter() {
        let Some(Item::Atomic(replacement)) = replacement.single() else { return Err(wrong()) };
        let (character, replacement) = string(character).zip(string(replacement)).ok_or_else(wrong)?;
        options.map_character(&character, &replacement)?;
    }
    Ok(())
}

fn mistyped(what: &str, required: &str, given: impl Into<Sequence>) -> Error {
    Error::dynamic("XPTY0004", format!("{what} must be {required}, not {}", given.into().describe()))
}
