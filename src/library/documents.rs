//! Documents by URI, which stay the same for a whole run, and documents from strings.

use std::ptr;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::binding::builtins;
use super::nodes::in_document_order;
use super::uris::absolute;
use super::xslt::accumulators;
use crate::limits::Failure;
use crate::model::tree::Builder;
use crate::model::{Atomic, Error, ErrorKind, Item, Node, NodeKind, QName, Result, Sequence, Text, lexical, uri};
use crate::runtime::{Builtin, Context, Results};
use crate::xml::{self, Form, Head, ReadOptions, Resolver, Resource};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:doc($uri as xs:string?) as document-node()?" [pure, cost(High), loads_documents] =>
        |context: &mut Context, href: Option<Text>| href.map(|href| doc(context, href)).transpose(),
    "fn:doc-available($uri as xs:string?) as xs:boolean" =>
        |context: &mut Context, href: Option<Text>| href.map_or(Ok(false), |href| is_available(doc(context, href))),
    "op:document($uri-sequence as item()*, $base-node as node() := absent) as node()*" [pure, cost(High)] => document,
    // Were it declared to give exactly one, a body that needs nothing of the document would not have it read.
    "op:source-document($uri as xs:string) as document-node()?" [pure, cost(High), loads_documents] => source_document,
    "op:stream-available($uri as xs:string?) as xs:boolean" =>
        |context: &mut Context, href: Option<Text>| href.map_or(Ok(false), |href| is_available(peek(context, &href))),
    "fn:document-uri($arg as node()? := .) as xs:anyURI?" =>
        |context: &mut Context, node: Option<Node>| document_uri(context, &node?),
    "fn:parse-xml($arg as xs:string?) as document-node(element(*))?" =>
        |context: &mut Context, text: Option<Text>| text.map(|text| parse(context, &text, Form::Embedded)).transpose(),
    "fn:parse-xml-fragment($arg as xs:string?) as document-node()?" =>
        |context: &mut Context, text: Option<Text>| text.map(|text| parse(context, &text, Form::Fragment)).transpose(),
    "fn:load-xquery-module($module-uri as xs:string, $options as map(*) := absent) as map(*)" =>
        || Err::<Sequence, _>(Error::dynamic("FOQM0006", "Tailfold does not run XQuery")),
};

/// What a run has read, or has failed to read.
#[derive(Default)]
struct Pool {
    by_identity: FxHashMap<(Edition, String), Result<Node>>,
    /// By base URI and reference, which spares a call in a loop the resolving.
    by_reference: FxHashMap<(Edition, Option<Text>, Text), Node>,
    /// What `fn:doc` gives for a fragment identifier, by the element that has the ID.
    excerpts: FxHashMap<Node, Result<Node>>,
    stripped: FxHashMap<(Edition, Node), Result<Node>>,
}

/// Packages that strip white space differently get different trees.
/// This is the address of a library or a stylesheet that differs from the principal program.
type Edition = Option<usize>;

fn edition(context: &Context) -> Edition {
    let (own, principal) = (context.stylesheet(), &*context.instance().program);
    let address = context
        .static_context()
        .library
        .as_ref()
        .map_or(ptr::from_ref(own).addr(), |library| Arc::as_ptr(library).addr());
    let is_alike = space_rules(context).is_none()
        && principal.strip_space.is_none()
        && own.keep_ignorable_space == principal.keep_ignorable_space;
    (!is_alike && address != ptr::from_ref(principal).addr()).then_some(address)
}

/// Whether a resource could be read. Reaching a limit says nothing of that.
pub fn is_available<T>(outcome: Result<T>) -> Result<bool> {
    match outcome {
        Err(error) if error.is_breach() => Err(error),
        outcome => Ok(outcome.is_ok()),
    }
}

fn doc(context: &mut Context, href: Text) -> Result<Node> {
    let document = referenced(context, context.static_context().base_uri.clone(), href.clone())?;
    designated(context, document, &href)
}

/// Like `fn:doc`, but it is left to the instruction to say which accumulators apply.
fn source_document(context: &mut Context, href: Text) -> Result<Node> {
    let uri = without_fragment(context.static_context().base_uri.as_deref(), &href)?;
    let document = pooled(context, &uri).map_err(|error| match error.kind() {
        ErrorKind::Input if href.contains('\\') => error.with_code("FODC0005").with_help("a URI has / in place of \\"),
        _ => error,
    })?;
    designated(context, document, &href)
}

/// Reads no further than the root's start tag, unless the run has the document already.
fn peek(context: &mut Context, href: &str) -> Result<()> {
    let uri = without_fragment(context.static_context().base_uri.as_deref(), href)?;
    pool_source(context);
    let key = (edition(context), Resolver::identity(&uri));
    if context.state::<Pool>().by_identity.get(&key).is_some_and(Result::is_ok) {
        return Ok(());
    }
    let (environment, resolver) = (context.environment(), context.environment().files.resolver.probing());
    let (location, resource) = resolver.open(&uri)?;
    let options = ReadOptions { uri: Some(&location), ..environment.read_options() };
    let head = match resource {
        Resource::File(file) => Head::read(None, file, None, &options),
        Resource::Bytes(bytes) => Head::read(None, &bytes[..], None, &options),
    };
    head?.reader(&options, &resolver).map(drop)
}

/// The document, or the part of it that the reference's fragment identifier names.
fn designated(context: &mut Context, document: Node, href: &str) -> Result<Node> {
    let Some((_, id)) = href.split_once('#') else { return Ok(document) };
    let element = identified(&document, id)?;
    context.state::<Pool>().excerpts.entry(element).or_insert_with_key(excerpt).clone()
}

/// XSLT's `document()`. With XSLT 1.0 behaviour, what cannot be read gives a warning and no node.
fn document(context: &mut Context, references: Sequence, base_node: Option<Node>) -> Result<Sequence> {
    let mut nodes = Vec::new();
    for item in references {
        let base = match (&base_node, &item) {
            (Some(node), _) | (None, Item::Node(node)) => node.base_uri(),
            _ => context.static_context().base_uri.clone(),
        };
        let href = match item {
            Item::Node(node) => node.string_value(),
            Item::Atomic(value) if value.as_text().is_some() || context.static_context().compatible => {
                value.into_text()
            }
            _ => return Err(Error::dynamic("XPTY0004", "document() takes URIs, as strings or in nodes")),
        };
        if base.is_none() && !uri::is_absolute(lexical::trim(&href)) {
            return Err(Error::dynamic("XTDE1162", format!("there is no base URI to resolve '{href}' against")));
        }
        let (href, fragment) = href.split_once('#').map_or((href.clone(), ""), |(uri, rest)| (href.share(uri), rest));
        let found = referenced(context, base, href).and_then(|document| pointed_at(context, document, fragment));
        match found {
            Err(error) if context.static_context().compatible && error.kind() == ErrorKind::Input => {
                (context.environment().files.reading.warn)(error.message());
            }
            found => nodes.extend(found?),
        }
    }
    Ok(in_document_order(nodes).into_iter().collect())
}

/// What a fragment identifier selects. As in libxslt, it may be an XPointer.
fn pointed_at(context: &Context, document: Node, fragment: &str) -> Result<Vec<Node>> {
    match fragment {
        "" => Ok(vec![document]),
        id if lexical::is_ncname(id) => Ok(Vec::from_iter(document.element_with_id(id))),
        pointer if pointer.ends_with(')') => {
            let pointer = String::from_utf8_lossy(&uri::unescape(pointer)).into_owned();
            xml::follow_pointer(&pointer, &document, &context.environment().read_options())?
        }
        other => Err(Error::dynamic("XTDE1160", format!("the fragment '{other}' is neither an ID nor an XPointer"))),
    }
}

/// The whole document that a reference leads into.
fn referenced(context: &mut Context, base: Option<Text>, href: Text) -> Result<Node> {
    let reference = (edition(context), base, href);
    if let Some(document) = context.state::<Pool>().by_reference.get(&reference) {
        return Ok(document.clone());
    }
    let document = document_at(context, &without_fragment(reference.1.as_deref(), &reference.2)?)?;
    context.state::<Pool>().by_reference.insert(reference, document.clone());
    Ok(document)
}

fn without_fragment(base: Option<&str>, href: &str) -> Result<String> {
    let mut uri = absolute(base, href, "FODC0005", "FODC0002")?;
    uri.truncate(uri.find('#').unwrap_or(uri.len()));
    Ok(uri)
}

fn identified(document: &Node, id: &str) -> Result<Node> {
    let missing = || Error::dynamic("FODC0002", format!("the document has no element with the ID '{id}'"));
    document.element_with_id(id).ok_or_else(missing)
}

/// A document that holds a copy of the element.
fn excerpt(element: &Node) -> Result<Node> {
    let mut builder = Builder::document(element.parent().and_then(|parent| parent.base_uri()));
    element.send(&mut builder, true)?;
    builder.finish()
}

/// The document at an absolute URI without a fragment. All accumulators apply to it.
pub fn document_at(context: &mut Context, uri: &str) -> Result<Node> {
    pooled(context, uri).inspect(|document| accumulators::apply_all(context, document))
}

fn pool_source(context: &mut Context) {
    if let Some(Item::Node(source)) = &context.instance().context_item {
        document_uri(context, &source.root());
    }
}

/// A document is read at most once, and the source document not again.
fn pooled(context: &mut Context, uri: &str) -> Result<Node> {
    pool_source(context);
    let (environment, static_context, program) =
        (context.environment(), context.static_context(), context.stylesheet());
    let strip_space = space_rules(context);
    // libxslt writes each file at once, so a stylesheet can read it back.
    let written = program.is_xslt1.then(|| context.state::<Results>().written_at(uri)).flatten();
    let read = || {
        let (keep_ignorable_space, tolerant) = (program.keep_ignorable_space, program.is_xslt1);
        let mut options = ReadOptions { strip_space, keep_ignorable_space, tolerant, ..environment.read_options() };
        // A module that reads itself needs the entities that it was compiled with.
        options.load_external |= static_context.base_uri.as_deref() == Some(uri);
        match written {
            Some(bytes) => xml::read(bytes?, &ReadOptions { uri: Some(uri), ..options }, &environment.files.resolver),
            None => xml::load(uri, &options, &environment.files.resolver),
        }
    };
    let key = (edition(context), Resolver::identity(uri));
    let document = context.state::<Pool>().by_identity.entry(key).or_insert_with(read).clone()?;
    context.state::<Results>().note_read(uri).map(|()| document)
}

/// A document that the caller has supplied, without the white space that the package at hand strips.
pub fn stripped(context: &mut Context, item: Item) -> Result<Item> {
    match (item, space_rules(context)) {
        (Item::Node(node), Some(strips)) if node.kind() == NodeKind::Document => {
            let key = (edition(context), node);
            let copy =
                context.state::<Pool>().stripped.entry(key).or_insert_with_key(|key| key.1.without_space(strips));
            copy.clone().map(Item::Node)
        }
        (item, _) => Ok(item),
    }
}

fn space_rules<'run>(context: &Context<'_, 'run>) -> Option<&'run (dyn Fn(&QName) -> bool + Sync)> {
    let own = &context.stylesheet().strip_space;
    let rules = context.static_context().library.as_ref().map_or(own, |library| &library.strip_space);
    rules.as_deref().map(|strips| strips as _)
}

/// Whoever is told a document's URI must find the document there, so it joins the pool.
pub fn document_uri(context: &mut Context, node: &Node) -> Option<Atomic> {
    let uri = node.document_uri()?;
    context.state::<Pool>().by_identity.entry((None, Resolver::identity(&uri))).or_insert_with(|| Ok(node.clone()));
    Some(Atomic::AnyUri(uri))
}

fn parse(context: &mut Context, text: &str, form: Form) -> Result<Node> {
    let (environment, uri) = (context.environment(), context.static_context().base_uri.as_deref());
    let usual = environment.read_options();
    let options = ReadOptions { name: "<parsed string>", uri, form, leading_space: false, xinclude: false, ..usual };
    xml::read_text(text, &options, &environment.files.resolver).map_err(|error| match error.kind() {
        ErrorKind::Input => error.with_kind(ErrorKind::Dynamic).with_code("FODC0006"),
        _ => error,
    })
}
