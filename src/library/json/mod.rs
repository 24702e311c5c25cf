//! JSON to maps and arrays, and to and from its XML representation.

mod from_xml;
mod input;
mod parser;
mod strings;
mod to_value;
mod to_xml;

use rustc_hash::FxHashMap;

use super::binding::builtins;
use super::options::option;
use super::texts::{read_text, text_uri};
use crate::model::{AtomicType, Error, Map, Node, Occurrence, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};
use crate::xml::{EncodingHint, Resolver};
pub use input::read as read_json;
use parser::Parser;
use strings::Strings;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:parse-json($json-text as xs:string?, $options as map(*) := map {}) as item()?" =>
        |context: &mut Context, text: Option<Text>, options: Map| {
            text.map_or(Ok(Sequence::EMPTY), |text| parse_json(context, &text, "<JSON>", &options))
        },
    "fn:json-doc($href as xs:string?, $options as map(*) := map {}) as item()?" =>
        |context: &mut Context, href: Option<Text>, options: Map| {
            href.map_or(Ok(Sequence::EMPTY), |href| value_at(context, &text_uri(context, &href)?, &options))
        },
    "fn:json-to-xml($json-text as xs:string?, $options as map(*) := map {}) as document-node()?" =>
        |context: &mut Context, text: Option<Text>, options: Map| {
            text.map(|text| json_to_xml(context, &text, &options)).transpose()
        },
    "fn:xml-to-json($input as node()?, $options as map(*) := map {}) as xs:string?" =>
        |context: &mut Context, input: Option<Node>, options: Map| {
            input.map(|input| from_xml::write(context, input, flag(&options, "indent")?)).transpose()
        },
};

/// What becomes of a key that an object has already.
#[derive(Clone, Copy, PartialEq)]
enum Duplicates {
    Reject,
    UseFirst,
    /// The later entry is added too. In a map it replaces the earlier one.
    Add,
}

impl Duplicates {
    /// `add` is what this function calls `Self::Add`.
    fn from_options(options: &Map, add: &str, default: Self) -> Result<Self> {
        match option::<Text>(options, "duplicates", AtomicType::String, Occurrence::One)?.as_deref() {
            None => Ok(default),
            Some("reject") => Ok(Self::Reject),
            Some("use-first") => Ok(Self::UseFirst),
            Some(name) if name == add => Ok(Self::Add),
            Some(name) => Err(Error::dynamic("FOJS0005", format!("'{name}' is not a way to treat duplicates"))
                .with_help(format!("use reject, use-first or {add}"))),
        }
    }

    /// Whether an entry is added. `is_repeat` is asked only if that matters.
    fn admits(self, key: &str, is_repeat: impl FnOnce() -> bool) -> Result<bool> {
        let is_admitted = self == Self::Add || !is_repeat();
        if !is_admitted && self == Self::Reject {
            return Err(Error::dynamic("FOJS0003", format!("an object has the key '{key}' twice")));
        }
        Ok(is_admitted)
    }
}

fn flag(options: &Map, name: &str) -> Result<bool> {
    Ok(option(options, name, AtomicType::Boolean, Occurrence::One)?.unwrap_or(false))
}

fn parse_json(context: &mut Context, text: &Text, name: &str, options: &Map) -> Result<Sequence> {
    let parser = Parser::new(text, name, flag(options, "liberal")?);
    let duplicates = Duplicates::from_options(options, "use-last", Duplicates::UseFirst)?;
    let strings = Strings::from_options(text, options)?;
    to_value::build(parser, duplicates, |written| strings.value(context, written), to_value::number)
}

/// The texts that a run has read, by absolute URI.
#[derive(Default)]
struct Texts(FxHashMap<String, Result<Text>>);

/// The value of the JSON resource at an absolute URI.
pub fn value_at(context: &mut Context, uri: &str, options: &Map) -> Result<Sequence> {
    let resolver = &context.environment().files.resolver;
    let read = || read_text(resolver, uri, EncodingHint::StartsWithAscii).map(strings::escape_forbidden);
    let text = context.state::<Texts>().0.entry(uri.to_owned()).or_insert_with(read).clone()?;
    parse_json(context, &text, &Resolver::display_name(uri), options)
}

fn json_to_xml(context: &mut Context, text: &Text, options: &Map) -> Result<Node> {
    let parser = Parser::new(text, "<JSON>", flag(options, "liberal")?);
    let duplicates = Duplicates::from_options(options, "retain", Duplicates::Add)?;
    if flag(options, "validate")? {
        return Err(Error::dynamic("FOJS0004", "Tailfold does not validate against schemas"));
    }
    to_xml::build(context, parser, &Strings::from_options(text, options)?, duplicates)
}
