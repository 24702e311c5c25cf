//! What stands for a resource in a collection: its content, or a map that describes it.

use std::time::UNIX_EPOCH;

use rustc_hash::FxHashMap;

use super::query::{Query, Treatment};
use crate::files::real_path;
use crate::ir::Routine;
use crate::library::documents::{document_at, stripped};
use crate::library::reflection::{Request, compiled};
use crate::library::{json, texts};
use crate::model::atomic::Moment;
use crate::model::{Atomic, AtomicType, Error, ErrorKind, Item, Map, Node, QName, Result, Sequence, Timezone, uri};
use crate::runtime::{Context, FunctionTable};
use crate::xml::{self, ReadOptions};

#[derive(PartialEq)]
enum Kind {
    Xml,
    Json,
    Text,
    Binary,
}

impl Kind {
    fn of(media_type: &str) -> Self {
        match media_type.rsplit(['/', '+']).next() {
            Some("xml" | "xsl" | "html") => Self::Xml,
            Some("json") => Self::Json,
            _ if media_type.starts_with("text/") => Self::Text,
            _ => Self::Binary,
        }
    }
}

/// What the query or else the extension says. Any other resource is presumed to be XML.
fn media_type<'a>(uri: &str, query: &'a Query) -> Option<&'a str> {
    query.media_type.as_deref().or_else(|| match uri.rsplit('.').next()?.to_ascii_lowercase().as_str() {
        "xml" | "xsl" | "xslt" | "xsd" | "xhtml" => Some("application/xml"),
        "json" => Some("application/json"),
        "txt" | "csv" | "tsv" | "md" => Some("text/plain"),
        _ => None,
    })
}

pub fn content(context: &mut Context, uri: &str, query: &Query) -> Result<Sequence> {
    let resolver = &context.environment().files.resolver;
    let binary = |bytes: &[u8]| Atomic::Binary(AtomicType::Base64Binary, bytes.into()).into();
    let kind = media_type(uri, query).map(Kind::of);
    match kind {
        Some(Kind::Json) => json::value_at(context, uri, &Map::new()),
        Some(Kind::Text) => texts::text_at(context, uri, None).map(Sequence::from),
        Some(Kind::Binary) => resolver.read(uri).map(|bytes| binary(&bytes)),
        Some(Kind::Xml) | None => document(context, uri, query.treatment).map(Sequence::from).or_else(|error| {
            let bytes = (kind.is_none() && error.kind() == ErrorKind::Input).then(|| resolver.read(uri)).transpose()?;
            bytes.filter(|bytes| !starts_like_xml(bytes)).map(|bytes| binary(&bytes)).ok_or(error)
        }),
    }
}

/// The documents that were read in a way of their own, and so are not those of `fn:doc`.
#[derive(Default)]
struct Treated(FxHashMap<(Treatment, String), Result<Node>>);

fn document(context: &mut Context, uri: &str, treatment: Treatment) -> Result<Item> {
    if treatment == Treatment::default() {
        return document_at(context, uri).map(Item::Node);
    }
    let (environment, usual) = (context.environment(), context.environment().read_options());
    let strip_space = treatment.strips_space.then_some(&|_: &QName| true).map(|strips| strips as _);
    let options = ReadOptions { strip_space, xinclude: treatment.xinclude.unwrap_or(usual.xinclude), ..usual };
    let read = || xml::load(uri, &options, &environment.files.resolver);
    let document = context.state::<Treated>().0.entry((treatment, uri.to_owned())).or_insert_with(read).clone()?;
    stripped(context, document.into())
}

/// There may be a byte-order mark, and the zero byte of UTF-16.
fn starts_like_xml(bytes: &[u8]) -> bool {
    bytes.trim_ascii_start().iter().take(4).any(|byte| *byte == b'<')
}

/// The content is read only when the function `fetch` is called.
pub fn description(context: &mut Context, uri: &str, query: &Query) -> Result<Sequence> {
    let media_type = media_type(uri, query).unwrap_or("application/xml");
    let reader = match Kind::of(media_type) {
        Kind::Xml => "doc",
        Kind::Json => "json-doc",
        Kind::Text => "unparsed-text",
        Kind::Binary => return Err(Error::dynamic("FODC0004", format!("metadata=yes cannot fetch {media_type}"))),
    };
    let text = format!("function() {{ {reader}($uri) }}").into();
    let request = Request { text, variables: vec![QName::unqualified("uri")], ..Request::default() };
    let closure = compiled(context, request, FunctionTable::default())?;
    let name = || Sequence::from(Atomic::from(uri));
    let fetch = context.call(&closure, Routine::focus_arguments(None).into_iter().chain([name()]))?;
    let mut entries = vec![("name", name()), ("content-type", Atomic::from(media_type).into()), ("fetch", fetch)];
    if let Some((path, file)) = uri::to_path(uri).zip(context.environment().files.resolver.metadata(uri)) {
        let shown = |path: &std::path::Path| Sequence::from(Atomic::from(&*path.to_string_lossy()));
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        entries.extend([("path", shown(&path)), ("absolute-path", shown(&path)), ("is-hidden", is_hidden.into())]);
        entries.extend(real_path(&path).ok().map(|real| ("canonical-path", shown(&real))));
        entries.push(("length", file.len().cast_signed().into()));
        if let Some(age) = file.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()) {
            let moment = Moment::from_instant(age.as_nanos().cast_signed(), Timezone::UTC)?;
            entries.push(("last-modified", Atomic::Moment(AtomicType::DateTime, moment).into()));
        }
    }
    Ok(entries.into_iter().map(|(key, value)| (key.into(), value)).collect::<Map>().into())
}
