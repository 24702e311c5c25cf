//! XInclude: a copy of a document in which each `xi:include` is replaced by what it names.

mod copy;
mod pointer;
mod ranges;
mod request;

use rustc_hash::FxHashMap;

use super::read::{Budget, ITEM_COST, read_part};
use super::{EncodingHint, Form, ReadOptions, Resolver, decode_plain_text};
use crate::model::{Error, ErrorKind, Node, NodeKind, Result, Text, lexical, stack};
use copy::Copy;
pub use pointer::{XPathEvaluator, follow};
use ranges::TextRange;
use request::{Parse, Request};

/// The second was a draft's, which documents still use.
const NAMESPACES: [&str; 2] = ["http://www.w3.org/2001/XInclude", "http://www.w3.org/2003/XInclude"];
/// What following an `xi:include` is charged, since it takes far longer than copying a node.
const INCLUSION_COST: usize = 256;

/// The outer error is fatal. The inner is a *resource error*, which a fallback makes up for.
type Attempt<T> = Result<Result<T>>;

struct Includer<'a> {
    options: ReadOptions<'a>,
    resolver: &'a Resolver,
    /// By URI, with their own inclusions done.
    documents: FxHashMap<String, Node>,
    /// The URIs and pointers that are being included.
    open: Vec<(String, Option<Text>)>,
    budget: &'a Budget,
}

enum Resource {
    Nodes(Vec<Node>),
    Text(Text),
}

pub fn expand(document: &Node, options: &ReadOptions, resolver: &Resolver, budget: &Budget) -> Result<Node> {
    let options = ReadOptions { form: Form::Document, ..*options };
    Includer { options, resolver, documents: FxHashMap::default(), open: Vec::new(), budget }.document(document)
}

impl Includer<'_> {
    fn document(&mut self, document: &Node) -> Result<Node> {
        let mut copy = Copy::of(document);
        self.node(document, None, &mut copy)?;
        let result = copy.finish()?;
        let count = |kind| result.children().filter(|child| child.kind() == kind).count();
        let place = || document.document_element().and_then(|root| root.location());
        let not_one = || fault("the outermost xi:include must give exactly one element, and no text").at(place());
        match (count(NodeKind::Element), count(NodeKind::Text)) {
            (1, 0) => Ok(result),
            (0 | 1, _) => self.options.tolerate(not_one()).map(|()| result),
            _ => Err(not_one()),
        }
    }

    /// `outer` is the base URI of the new parent, where that is not the node's old one.
    fn node(&mut self, node: &Node, outer: Option<&str>, copy: &mut Copy) -> Result<()> {
        let is_parent = matches!(node.kind(), NodeKind::Document | NodeKind::Element);
        self.budget.spend(ITEM_COST + if is_parent { 0 } else { node.as_str().len() })?;
        match (node.kind(), node.name()) {
            (NodeKind::Document, _) => {
                copy.origin.unparsed_entities.extend(node.tree().unparsed_entities());
                node.children().try_for_each(|child| self.node(&child, outer, copy))
            }
            (NodeKind::Attribute | NodeKind::Namespace, _) => {
                Err(fault("an attribute or a namespace cannot be included"))
            }
            (NodeKind::Text, _) => copy.text(node.as_str(), node),
            _ if is(node, "include") => {
                stack::guarded(|| self.include(node, outer, copy)).map_err(|error| error.at(node.location()))
            }
            _ if is(node, "fallback") => Err(fault("xi:fallback must be a child of xi:include").at(node.location())),
            (NodeKind::Element, Some(name)) => {
                self.budget.spend(node.attributes().map(|attribute| ITEM_COST + attribute.as_str().len()).sum())?;
                copy.start(node, name, outer)?;
                stack::guarded(|| node.children().try_for_each(|child| self.node(&child, None, copy)))?;
                copy.end()
            }
            _ => copy.leaf(node),
        }
    }

    fn include(&mut self, include: &Node, outer: Option<&str>, copy: &mut Copy) -> Result<()> {
        let Request { uri, is_own, parse, fallback } = Request::of(include, &self.options)?;
        self.budget.spend(INCLUSION_COST + uri.len())?;
        let depth = self.open.len();
        let found = match parse {
            Parse::Text { encoding, range } => self.text(&uri, encoding, range)?.map(Resource::Text),
            Parse::Xml { pointer } => {
                let key = (uri.clone(), pointer.clone());
                if self.open.contains(&key) {
                    return Err(fault(format!("{} includes itself", Resolver::display_name(&uri))));
                }
                self.open.push(key);
                match (if is_own { Ok(include.root()) } else { self.fetched(&uri)? }, pointer) {
                    (Ok(document), Some(pointer)) => pointer::follow(&pointer, &document, &self.options)?,
                    (document, _) => document.map(|document| vec![document]),
                }
                .map(Resource::Nodes)
            }
        };
        let parent_base = include.parent().and_then(|parent| parent.base_uri());
        let outer = outer.or(parent_base.as_deref());
        if let Ok(Resource::Nodes(nodes)) = &found {
            nodes.iter().try_for_each(|node| self.node(node, outer, copy))?;
        }
        self.open.truncate(depth);
        match (found, fallback) {
            (Ok(Resource::Nodes(_)), _) => Ok(()),
            (Ok(Resource::Text(text)), _) => self.budget.spend(text.len()).and_then(|()| copy.text(&text, include)),
            (Err(_), Some(fallback)) => fallback.children().try_for_each(|child| self.node(&child, outer, copy)),
            (Err(error), None) => Err(error),
        }
    }

    fn fetched(&mut self, uri: &str) -> Attempt<Node> {
        if let Some(document) = self.documents.get(uri) {
            return Ok(Ok(document.clone()));
        }
        let (location, bytes) = match self.resolver.fetch(uri) {
            Ok(found) => found,
            Err(error) => return Ok(Err(error)),
        };
        let options = ReadOptions { name: "", uri: Some(&location), ..self.options };
        let document = match read_part(bytes, &options, self.resolver, self.budget) {
            // libxml2 takes a document that is not well-formed for one that is missing.
            Err(error) if options.tolerant => return options.tolerate(error.clone()).map(|()| Err(error)),
            document => self.document(&document?)?,
        };
        self.documents.insert(uri.to_owned(), document.clone());
        Ok(Ok(document))
    }

    fn text(&mut self, uri: &str, encoding: Option<Text>, range: Option<TextRange>) -> Attempt<Text> {
        let bytes = match self.resolver.read(uri) {
            Ok(bytes) => bytes,
            Err(error) => return Ok(Err(error)),
        };
        self.budget.note_file(&bytes)?;
        let name = || Resolver::display_name(uri);
        let warn = &|warning: &str| (self.options.warn)(&format!("{}: {warning}", name()));
        let range = range.map(|range| range.check_digest(&bytes).map(|()| range));
        let whole =
            decode_plain_text(bytes, encoding.as_deref().map_or(EncodingHint::Unknown { warn }, EncodingHint::Named))?;
        let text = match range.map(|range| range?.select(&whole)) {
            Some(Ok(part)) => part.into(),
            Some(Err(error)) => return Ok(Err(error.during(name()))),
            None => whole,
        };
        match text.chars().find(|character| !lexical::is_xml_char(*character)) {
            Some(bad) => Err(fault(format!("the included text holds U+{:04X}, which XML forbids", u32::from(bad)))),
            None => Ok(Ok(text)),
        }
    }
}

fn is(node: &Node, local: &str) -> bool {
    node.name().is_some_and(|name| name.local() == local && NAMESPACES.contains(&name.uri()))
}

fn fault(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message).with_code("FODC0002")
}
