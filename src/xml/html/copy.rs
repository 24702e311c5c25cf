//! Copies a page into a tree, and changes what XML cannot hold.

use std::borrow::Cow;
use std::sync::Arc;

use html5ever::{Attribute, QualName, expanded_name, local_name, ns};
use rustc_hash::{FxHashMap, FxHashSet};

use super::dom::{Content, DOCUMENT, Dom};
use super::names;
use crate::model::tree::{Builder, Origin};
use crate::model::{Namespaces, Node, QName, Receiver, Result, Source, Text, lexical};
use crate::xml::lines::LineRecorder;
use crate::xml::{Form, ReadOptions, locate};

pub fn tree(dom: &Dom, page: &Arc<Source>, options: &ReadOptions) -> Result<Node> {
    let source = options.locations.then(|| page.clone());
    let mut copy = Copy {
        options,
        page,
        lines: options.lines.then(|| LineRecorder::new(page)),
        builder: Builder::document(base_uri(dom, options.uri)),
        origin: Origin {
            is_html: true,
            sources: Vec::from_iter(source.clone().map(|it| (0, it))),
            source,
            ..options.origin()
        },
        open: Open { scope: names::predeclared(), preserves_space: false, strips_space: false },
        outer: Vec::new(),
        plain_names: FxHashMap::default(),
    };
    copy.mark(0);
    let (mut parent, mut next) = (DOCUMENT, dom[DOCUMENT].first_child);
    loop {
        if let Some(id) = next {
            let node = &dom[id];
            copy.start(&node.content, node.offset)?;
            let is_element = matches!(node.content, Content::Element { .. });
            (parent, next) = if is_element { (id, node.first_child) } else { (parent, node.next) };
        } else if let Some(grandparent) = dom[parent].parent {
            copy.end_element()?;
            (parent, next) = (grandparent, dom[parent].next);
        } else {
            copy.origin.lines = copy.lines.map(LineRecorder::finish).unwrap_or_default();
            return copy.builder.finish_with(copy.origin);
        }
    }
}

/// That of the first `base` element with an `href`, or else the page's own.
fn base_uri(dom: &Dom, own: Option<&str>) -> Option<Text> {
    let href = dom.nodes().iter().find_map(|node| match &node.content {
        Content::Element { name, attributes, .. } if name.expanded() == expanded_name!(html "base") => {
            attributes.iter().find(|attribute| attribute.name.local == local_name!("href"))
        }
        _ => None,
    });
    let named = href.and_then(|href| locate(lexical::trim(&characters(&href.value)), own));
    named.as_deref().or(own).map(Text::from)
}

struct Copy<'a> {
    options: &'a ReadOptions<'a>,
    page: &'a Source,
    lines: Option<LineRecorder<'a>>,
    builder: Builder,
    origin: Origin,
    /// The node that is taking children, and its ancestors.
    open: Open,
    outer: Vec<Open>,
    /// The names in no namespace, as they are written.
    plain_names: FxHashMap<String, QName>,
}

struct Open {
    /// The prefixes that the page has declared. An element gets only those that it declares or uses, so that a part of
    /// a page is written as it was read.
    scope: Namespaces,
    preserves_space: bool,
    strips_space: bool,
}

impl Copy<'_> {
    fn start(&mut self, content: &Content, offset: u32) -> Result<()> {
        if !matches!(content, Content::Text(_)) {
            self.end_text();
        }
        match content {
            Content::Element { name, attributes, .. } => self.start_element(name, attributes)?,
            Content::Text(text) => self.builder.text(&characters(text))?,
            Content::Comment(text) => self.builder.comment(&comment(text))?,
            Content::Document => {}
        }
        self.mark(offset);
        Ok(())
    }

    fn start_element(&mut self, name: &QualName, attributes: &[Attribute]) -> Result<()> {
        let (mut scope, mut namespaces) = (self.open.scope.clone(), Namespaces::default());
        for (prefix, uri) in attributes.iter().filter_map(names::declaration) {
            [&mut scope, &mut namespaces].into_iter().for_each(|set| set.bind(&prefix, &characters(uri)));
        }
        let element = names::qualified(&name.local, &scope).unwrap_or_else(|| self.plain_name(&name.local));
        let attributes = self.attributes(attributes, &scope);
        for name in attributes.iter().map(|(name, _)| name).chain([&element]).filter(|name| !name.prefix().is_empty()) {
            namespaces.bind(name.prefix(), name.uri());
        }
        let label = self.builder.label(&element, &namespaces);
        self.builder.open(label)?;
        let mut preserves_space = self.open.preserves_space;
        for (name, value) in &attributes {
            match (element.lexical(), name.lexical()) {
                // What the fragment of a URL can name.
                (_, "id") | ("a", "name") => self.origin.ids.push(self.builder.next_index()),
                (_, "xml:space") => preserves_space = value.trim() == "preserve",
                _ => {}
            }
            let label = self.builder.label(name, &Namespaces::default());
            self.builder.attribute(label, &characters(value))?;
        }
        let strips_space = !preserves_space && self.options.strip_space.is_some_and(|strips| strips(&element));
        self.outer.push(std::mem::replace(&mut self.open, Open { scope, preserves_space, strips_space }));
        Ok(())
    }

    /// Those that are not declarations. A default namespace is dropped, so that paths need no prefixes.
    fn attributes<'d>(&mut self, attributes: &'d [Attribute], scope: &Namespaces) -> Vec<(QName, &'d str)> {
        let (mut named, mut taken) = (Vec::with_capacity(attributes.len()), FxHashSet::default());
        for attribute in attributes {
            let written = names::written(&attribute.name);
            if written != "xmlns" && !written.starts_with("xmlns:") {
                // Two prefixes of one namespace must not give an element the same attribute twice.
                let name = names::qualified(&written, scope).filter(|name| taken.insert(name.id()));
                named.push((name.unwrap_or_else(|| self.plain_name(&written)), &*attribute.value));
            }
        }
        named
    }

    fn plain_name(&mut self, written: &str) -> QName {
        if let Some(name) = self.plain_names.get(written) {
            return name.clone();
        }
        let name = names::unqualified(written, self.options.form == Form::Libxml2Html);
        self.plain_names.insert(written.to_owned(), name.clone());
        name
    }

    fn end_element(&mut self) -> Result<()> {
        self.end_text();
        if let Some(outer) = self.outer.pop() {
            self.open = outer;
        }
        self.builder.end_element()
    }

    fn end_text(&mut self) {
        if self.open.strips_space {
            self.builder.strip_trailing_space();
            self.origin.offsets.truncate(self.builder.next_index() as usize);
            self.lines.iter_mut().for_each(|lines| lines.take_back(self.builder.next_index()));
        }
    }

    /// Gives a place to the nodes that have none yet.
    fn mark(&mut self, offset: u32) {
        if self.origin.source.is_some() {
            self.origin.offsets.resize(self.builder.next_index() as usize, offset);
        }
        if let Some(lines) = &mut self.lines {
            lines.place_nodes(self.builder.next_index(), self.page, offset as usize);
        }
    }
}

/// A form feed is white space to HTML, and becomes a space. Any other character that XML lacks becomes U+FFFD.
fn characters(text: &str) -> Cow<'_, str> {
    if text.chars().all(lexical::is_xml_char) {
        return text.into();
    }
    let stand_in = |character| match character {
        '\u{C}' => ' ',
        _ if lexical::is_xml_char(character) => character,
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.chars().map(stand_in).collect()
}

/// A space goes after each hyphen that another follows, or that ends the comment.
fn comment(text: &str) -> String {
    let text = characters(text).replace("--", "- -").replace("--", "- -");
    if text.ends_with('-') { text + " " } else { text }
}
