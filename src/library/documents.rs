//! Documents by URI, which stay the same for a whole run, and documents from strings.

use rustc_hash::FxHashMap;

use super::binding::builtins;
use super::uris::absolute;
use crate::eval::{Builtin, Context};
use crate::model::tree::Builder;
use crate::model::{Atomic, Error, ErrorKind, Item, Node, Result, Sequence, Text, uri};
use crate::xml::{self, Form, ReadOptions, Resolver};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:doc($uri as xs:string?) as document-node()?" =>
        |context: &mut Context, href: Option<Text>| href.map(|href| doc(context, href)).transpose(),
    "fn:doc-available($uri as xs:string?) as xs:boolean" =>
        |context: &mut Context, href: Option<Text>| href.map_or(Ok(false), |href| is_available(doc(context, href))),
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
    by_identity: FxHashMap<String, Result<Node>>,
    /// By base URI and reference, which spares a call in a loop the resolving.
    by_reference: FxHashMap<(Option<Text>, Text), Node>,
}

/// Whether a resource could be read. Reaching a limit says nothing of that.
pub fn is_available<T>(outcome: Result<T>) -> Result<bool> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Limit => Err(error),
        outcome => Ok(outcome.is_ok()),
    }
}

fn doc(context: &mut Context, href: Text) -> Result<Node> {
    let reference = (context.site().base_uri.clone(), href);
    if let Some(document) = context.state::<Pool>().by_reference.get(&reference) {
        return Ok(document.clone());
    }
    let uri = absolute(reference.0.as_deref(), &reference.1, "FODC0005", "FODC0002")?;
    let document = match uri.split_once('#') {
        Some((uri, id)) => excerpt(&document_at(context, uri)?, id)?,
        None => document_at(context, &uri)?,
    };
    context.state::<Pool>().by_reference.insert(reference, document.clone());
    Ok(document)
}

/// A document that holds a copy of the element with this ID.
fn excerpt(document: &Node, id: &str) -> Result<Node> {
    let missing = || Error::dynamic("FODC0002", format!("the document has no element with the ID '{id}'"));
    let element = document.element_with_id(id).ok_or_else(missing)?;
    let mut builder = Builder::document(element.parent().and_then(|parent| parent.base_uri()));
    element.send(&mut builder, true)?;
    builder.finish()
}

/// The document at an absolute URI without a fragment. It is read at most once, and the source document not again.
pub fn document_at(context: &mut Context, uri: &str) -> Result<Node> {
    if let Some(Item::Node(source)) = &context.instance().context_item {
        document_uri(context, &source.root());
    }
    let (environment, program) = (context.environment(), &context.instance().program);
    let read = || {
        let strip_space = program.strip_space.as_deref().map(|strips| strips as _);
        let load_external = environment.load_external;
        let options = ReadOptions { uri: Some(uri), load_external, strip_space, ..ReadOptions::default() };
        xml::read(environment.resolver.read(uri)?, &options, &environment.resolver)
    };
    context.state::<Pool>().by_identity.entry(identity(uri)).or_insert_with(read).clone()
}

/// Whoever is told a document's URI must find the document there, so it joins the pool.
pub fn document_uri(context: &mut Context, node: &Node) -> Option<Atomic> {
    let uri = node.document_uri()?;
    context.state::<Pool>().by_identity.entry(identity(&uri)).or_insert_with(|| Ok(node.clone()));
    Some(Atomic::AnyUri(uri))
}

/// The same for every way to spell the URI of one file.
fn identity(uri: &str) -> String {
    Resolver::display_name(uri::resolve(uri, "").as_deref().unwrap_or(uri))
}

fn parse(context: &mut Context, text: &str, form: Form) -> Result<Node> {
    let (environment, uri) = (context.environment(), context.site().base_uri.as_deref());
    let load_external = environment.load_external;
    let options = ReadOptions { name: "<parsed string>", uri, form, load_external, ..ReadOptions::default() };
    xml::read_text(text, &options, &environment.resolver).map_err(|error| match error.kind() {
        ErrorKind::Input => error.with_kind(ErrorKind::Dynamic).with_code("FODC0006"),
        _ => error,
    })
}
