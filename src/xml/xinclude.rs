//! XInclude: a copy of a document in which each `xi:include` is replaced by what it names.

use rustc_hash::FxHashMap;

use super::read::{Budget, ITEM_COST, read_part};
use super::{EncodingHint, Form, ReadOptions, Resolver, decode_plain_text, locate};
use crate::model::tree::{Builder, Origin};
use crate::model::{Error, ErrorKind, Namespaces, Node, NodeKind, QName, Receiver, Result, Text};
use crate::model::{lexical, ns, stack, uri};

/// The second was a draft's, which documents still use.
const NAMESPACES: [&str; 2] = ["http://www.w3.org/2001/XInclude", "http://www.w3.org/2003/XInclude"];
/// What following an `xi:include` is charged, since it takes far longer than copying a node.
const INCLUSION_COST: usize = 256;

struct Includer<'a> {
    options: ReadOptions<'a>,
    resolver: &'a Resolver,
    /// By URI, with their own inclusions done.
    documents: FxHashMap<String, Node>,
    /// The URIs and pointers that are being included.
    open: Vec<(String, Option<Text>)>,
    budget: &'a Budget,
}

/// A tree that is being built.
struct Copy {
    builder: Builder,
    origin: Origin,
}

enum Resource {
    Node(Node),
    Text(Text),
}

pub fn expand(document: &Node, options: &ReadOptions, resolver: &Resolver, budget: &Budget) -> Result<Node> {
    let options = ReadOptions { name: "", form: Form::Document, ..*options };
    Includer { options, resolver, documents: FxHashMap::default(), open: Vec::new(), budget }.document(document)
}

impl Includer<'_> {
    fn document(&mut self, document: &Node) -> Result<Node> {
        let origin = Origin { document_uri: document.document_uri(), ..Origin::default() };
        let mut copy = Copy { builder: Builder::document(document.base_uri()), origin };
        self.node(document, None, &mut copy)?;
        copy.builder.finish_with(copy.origin)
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
            _ if is(node, "include") => {
                stack::guarded(|| self.include(node, outer, copy)).map_err(|error| error.at(node.location()))
            }
            _ if is(node, "fallback") => Err(fault("xi:fallback must be a child of xi:include").at(node.location())),
            (NodeKind::Element, Some(name)) => {
                self.budget.spend(node.attributes().map(|attribute| ITEM_COST + attribute.as_str().len()).sum())?;
                copy.start(node, name, outer)?;
                stack::guarded(|| node.children().try_for_each(|child| self.node(&child, None, copy)))?;
                copy.builder.end_element()
            }
            _ => node.send(&mut copy.builder, true),
        }
    }

    fn include(&mut self, include: &Node, outer: Option<&str>, copy: &mut Copy) -> Result<()> {
        let (href, pointer) = (attribute(include, "href").unwrap_or_default(), attribute(include, "xpointer"));
        let is_text = match attribute(include, "parse").as_deref() {
            None | Some("xml") => false,
            Some("text") if pointer.is_none() => true,
            Some("text") => return Err(fault("an xi:include of text cannot have an xpointer")),
            Some(other) => return Err(fault(format!("parse must be xml or text, not '{other}'"))),
        };
        let uri = locate(&href, include.base_uri().as_deref()).filter(|_| !href.contains('#'));
        let uri = uri.ok_or_else(|| fault(format!("href must be a URI without a fragment, not '{href}'")))?;
        let is_own = href.is_empty() || include.root().base_uri().as_deref() == Some(&uri);
        self.budget.spend(INCLUSION_COST + uri.len())?;
        let key = (uri, pointer);
        if !is_text && self.open.contains(&key) {
            return Err(fault(format!("{} includes itself", Resolver::display_name(&key.0))));
        }
        self.open.push(key.clone());
        let found = match is_text {
            true => self.text(&key.0, attribute(include, "encoding"))?.map(Resource::Text),
            false => {
                let document = if is_own { Ok(include.root()) } else { self.fetched(&key.0)? };
                document.and_then(|document| pointed_at(document, key.1.as_deref())).map(Resource::Node)
            }
        };
        let parent_base = include.parent().and_then(|parent| parent.base_uri());
        let outer = outer.or(parent_base.as_deref());
        if let Ok(Resource::Node(node)) = &found {
            self.node(node, outer, copy)?;
        }
        self.open.pop();
        match (found, include.children().find(|child| is(child, "fallback"))) {
            (Ok(Resource::Node(_)), _) => Ok(()),
            (Ok(Resource::Text(text)), _) => self.budget.spend(text.len()).and_then(|()| copy.builder.text(&text)),
            (Err(_), Some(fallback)) => fallback.children().try_for_each(|child| self.node(&child, outer, copy)),
            (Err(error), None) => Err(error),
        }
    }

    /// The inner error is one that a fallback makes up for.
    fn fetched(&mut self, uri: &str) -> Result<Result<Node>> {
        if let Some(document) = self.documents.get(uri) {
            return Ok(Ok(document.clone()));
        }
        let (location, bytes) = match self.resolver.fetch(uri) {
            Ok(found) => found,
            Err(error) => return Ok(Err(error)),
        };
        let options = ReadOptions { uri: Some(&location), ..self.options };
        let document = self.document(&read_part(bytes, &options, self.resolver, self.budget)?)?;
        self.documents.insert(uri.to_owned(), document.clone());
        Ok(Ok(document))
    }

    /// The inner error is one that a fallback makes up for.
    fn text(&mut self, uri: &str, encoding: Option<Text>) -> Result<Result<Text>> {
        let bytes = match self.resolver.read(uri) {
            Ok(bytes) => bytes,
            Err(error) => return Ok(Err(error)),
        };
        self.budget.note_file(&bytes)?;
        let warn = &|warning: &str| (self.options.warn)(&format!("{}: {warning}", Resolver::display_name(uri)));
        let text =
            decode_plain_text(bytes, encoding.as_deref().map_or(EncodingHint::Unknown { warn }, EncodingHint::Named))?;
        match text.chars().find(|character| !lexical::is_xml_char(*character)) {
            Some(bad) => Err(fault(format!("the included text holds U+{:04X}, which XML forbids", u32::from(bad)))),
            None => Ok(Ok(text)),
        }
    }
}

impl Copy {
    /// An element that moves keeps its base URI. As in libxml2, `xml:base` shows that only if the folder differs.
    fn start(&mut self, element: &Node, name: &QName, outer: Option<&str>) -> Result<()> {
        let Self { builder, origin } = self;
        let (xml_base, none) = (QName::new("xml", ns::XML, "base"), Namespaces::default());
        let moved = outer.and_then(|outer| element.base_uri().map(|own| (uri::relative(outer, &own), own)));
        let (written, kept) = match moved {
            Some((reference, _)) if reference.trim_start_matches("./").contains('/') => (Some(reference), None),
            Some((_, own)) => (None, Some(own)),
            None => (None, element.entity_uri().cloned()),
        };
        origin.entity_uris.extend(kept.map(|own| (builder.next_index(), own)));
        builder.start_element(name, element.namespaces(), &[])?;
        for attribute in element.attributes() {
            let Some(name) = attribute.name().filter(|name| outer.is_none() || **name != xml_base) else { continue };
            origin.ids.extend(attribute.is_id().then(|| builder.next_index()));
            origin.idrefs.extend(attribute.is_idref().then(|| builder.next_index()));
            let label = builder.label(name, &none);
            builder.attribute(label, attribute.as_str())?;
        }
        written.map_or(Ok(()), |reference| {
            let label = builder.label(&xml_base, &none);
            builder.attribute(label, &reference)
        })
    }
}

/// Follows a shorthand pointer, or the first of a pointer's `element()` parts that leads anywhere.
fn pointed_at(document: Node, pointer: Option<&str>) -> Result<Node> {
    let Some(pointer) = pointer else { return Ok(document) };
    let follow = |path: &str| {
        let mut steps = path.split('/');
        let start = steps
            .next()
            .and_then(|id| if id.is_empty() { Some(document.clone()) } else { document.element_with_id(id) });
        steps.try_fold(start?, |parent, step| {
            let place = step.parse::<usize>().ok()?.checked_sub(1)?;
            parent.children().filter(|child| child.kind() == NodeKind::Element).nth(place)
        })
    };
    let found = match lexical::is_ncname(pointer) {
        true => document.element_with_id(pointer),
        false => pointer.split(')').filter_map(|part| lexical::trim(part).strip_prefix("element(")).find_map(follow),
    };
    found.ok_or_else(|| {
        fault(format!("the xpointer '{pointer}' selects nothing"))
            .with_help("write an ID, element(ID/2) or element(/1/2): other schemes are not supported")
    })
}

fn is(node: &Node, local: &str) -> bool {
    node.name().is_some_and(|name| name.local() == local && NAMESPACES.contains(&name.uri()))
}

fn attribute(element: &Node, name: &str) -> Option<Text> {
    element.attribute("", name).as_ref().map(Node::string_value)
}

fn fault(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message).with_code("FODC0002")
}
