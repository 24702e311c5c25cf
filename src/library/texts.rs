//! Resources as plain text, which stay the same for a whole run.

use rustc_hash::FxHashMap;

use super::binding::builtins;
use super::documents::is_available;
use super::uris::absolute;
use crate::model::{Error, ErrorKind, Result, Sequence, Text, lexical};
use crate::runtime::{Builtin, Context};
use crate::xml::{EncodingHint, Resolver, decode_plain_text};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:unparsed-text($href as xs:string?, $encoding as xs:string := absent) as xs:string?" => unparsed_text,
    "fn:unparsed-text-lines($href as xs:string?, $encoding as xs:string := absent) as xs:string*" =>
        |context: &mut Context, href: Option<Text>, encoding: Option<Text>| {
            unparsed_text(context, href, encoding).map(|text| lines(&text.unwrap_or(Text::EMPTY)))
        },
    "fn:unparsed-text-available($href as xs:string?, $encoding as xs:string := absent) as xs:boolean" =>
        unparsed_text_available,
};

/// By absolute URI and encoding.
#[derive(Default)]
struct Texts(FxHashMap<(String, Option<Text>), Result<Text>>);

fn unparsed_text(context: &mut Context, href: Option<Text>, encoding: Option<Text>) -> Result<Option<Text>> {
    href.map(|href| text_at(context, &text_uri(context, &href)?, encoding)).transpose()
}

fn unparsed_text_available(context: &mut Context, href: Option<Text>, encoding: Option<Text>) -> Result<bool> {
    let (Some(href), resolver) = (href, context.environment().files.resolver.probing()) else { return Ok(false) };
    is_available(text_uri(context, &href).and_then(|uri| stable_text(context, &resolver, &uri, encoding)))
}

/// The absolute URI that a call refers to.
pub fn text_uri(context: &Context, href: &str) -> Result<String> {
    if href.contains('#') {
        return Err(Error::dynamic("FOUT1170", format!("'{href}' has a fragment, which a text cannot have"))
            .with_help("write %23 for a # in the name of a file"));
    }
    absolute(context.static_context().base_uri.as_deref(), href, "FOUT1170", "FOUT1170")
}

pub fn text_at(context: &mut Context, uri: &str, encoding: Option<Text>) -> Result<Text> {
    let resolver = &context.environment().files.resolver;
    // It may have been read only to test for it.
    stable_text(context, resolver, uri, encoding).and_then(|text| resolver.note_read(uri).map(|()| text))
}

fn stable_text(context: &mut Context, resolver: &Resolver, uri: &str, encoding: Option<Text>) -> Result<Text> {
    let reading = &context.environment().files.reading;
    let warn = &|warning: &str| (reading.warn)(&format!("{}: {warning}", Resolver::display_name(uri)));
    let read = |(_, encoding): &(String, Option<Text>)| {
        let text =
            read_text(resolver, uri, encoding.as_deref().map_or(EncodingHint::Unknown { warn }, EncodingHint::Named))?;
        let Some(character) = text.chars().find(|character| !lexical::is_xml_char(*character)) else { return Ok(text) };
        let message = format!("{} holds U+{:04X}, which XML forbids", Resolver::display_name(uri), character as u32);
        Err(Error::new(ErrorKind::Input, message).with_code("FOUT1190"))
    };
    context.state::<Texts>().0.entry((uri.to_owned(), encoding)).or_insert_with_key(read).clone()
}

/// The text may hold characters that XML forbids.
pub fn read_text(resolver: &Resolver, uri: &str, hint: EncodingHint) -> Result<Text> {
    let bytes = resolver.read(uri).map_err(|error| error.with_code("FOUT1170"))?;
    decode_plain_text(bytes, hint).map_err(|error| error.during(Resolver::display_name(uri)))
}

fn lines(text: &Text) -> Sequence {
    let (mut lines, mut rest) = (Sequence::EMPTY, text.as_str());
    while !rest.is_empty() {
        let (line, end) = rest.split_at(memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len()));
        lines.push(text.share(line).into());
        rest = end.strip_prefix("\r\n").or(end.get(1..)).unwrap_or("");
    }
    lines
}
