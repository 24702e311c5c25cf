//! Turns the nodes of a module into `Element`s: drops comments and white space, and what is conditionally excluded.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Inherited, mend, validate};
use crate::ir::{Span, Warning};
use crate::model::{Collector, Node, NodeKind, QName, Result, lexical, ns, stack};
use crate::xslt::element::{Attribute, Child, Element, definition};
use crate::xslt::exslt;
use crate::xslt::vocabulary::Definition;
use crate::xslt::written::Written;
use crate::xslt::xslt1::repair;

/// What a reader keeps from one element to the next.
#[derive(Default)]
pub(super) struct Scratch {
    /// Those of all the open elements so far, so that each element's own list is made once and to size.
    children: Vec<Child>,
    plain_names: FxHashMap<Box<str>, QName>,
    /// For the mistakes that have been repaired, until they are handed on.
    pub warnings: Vec<Warning>,
    pub errors: Collector,
}

pub(super) trait ElementReader {
    fn scratch(&mut self) -> &mut Scratch;

    /// The place of the first byte of the node's module.
    fn source(&mut self, node: &Node) -> Span;

    /// Whether the element is wanted, once its static expressions have had their effect.
    fn preprocess(&mut self, element: &mut Element, outer: &Inherited) -> Result<bool>;

    /// An element with its attributes and its context, but as yet no children; and whether it is wanted.
    fn start_tag(&mut self, node: &Node, outer: &Arc<Inherited>) -> Result<(Element, bool)> {
        let name_of = |node: &Node| node.name().cloned().unwrap_or_else(|| QName::unqualified(""));
        let source = self.source(node);
        let span = node.source_offset().map_or(Span::NONE, |offset| source.advanced(offset));
        let attribute = |node: Node| Attribute {
            name: name_of(&node),
            value: Written::of(&node, source),
            syntax: OnceLock::new(),
            node,
        };
        let attributes = node.attributes().map(attribute).collect();
        let name = name_of(node);
        let mut element = Element {
            node: node.clone(),
            definition: definition(&name),
            name,
            plain_name: None,
            span,
            attributes,
            children: Vec::new(),
            body: None,
            inherited: outer.clone(),
            static_value: None,
        };
        if outer.is_xslt1() {
            repair::start_tag(&mut element, &mut self.scratch().warnings);
        }
        let is_wanted = outer.is_xslt1() || self.preprocess(&mut element, outer)?;
        if is_wanted {
            element.inherited = Inherited::of(&element, outer, &self.scratch().errors)?;
        }
        Ok((element, is_wanted))
    }

    /// A whole element, unless it is to be left out.
    fn child(&mut self, node: &Node, parent: &Element) -> Result<Option<Element>> {
        if is_future_declaration(node, parent) {
            return Ok(None);
        }
        let mut element = match self.start_tag(node, &parent.inherited) {
            Ok((element, true)) => element,
            Ok((_, false)) => return Ok(None),
            Err(error) => {
                self.scratch().errors.report(error)?;
                mend::lose(&self.scratch().errors, node, parent);
                return Ok(None);
            }
        };
        exslt::adopt(&mut element, parent.definition.is_some_and(Definition::holds_declarations));
        let is_in_place = validate::is_in_place(&element, parent)
            .or_else(|error| mend::misplaced(&self.scratch().errors, error, &mut element, parent).map(|()| true));
        if !is_in_place? {
            if parent.definition.is_some_and(Definition::holds_declarations) {
                return Ok(None);
            }
            self.keep_fallbacks(&mut element)?;
            return Ok(Some(element));
        }
        stack::guarded(|| self.complete(&mut element))?;
        Ok(Some(element))
    }

    /// Checks an element that is known to XSLT 3.0, and gives it its children.
    fn complete(&mut self, element: &mut Element) -> Result<()> {
        self.complete_with(element, usize::MAX)
    }

    /// The same with only the first `count` of its child nodes.
    fn complete_with(&mut self, element: &mut Element, count: usize) -> Result<()> {
        validate::attributes(element, &self.scratch().errors)?;
        element.plain_name = element.token("name").and_then(|name| self.plain_name(name));
        element.children = self.children(element, 0..count)?;
        if element.inherited.is_xslt1() {
            repair::children(element, &mut self.scratch().warnings);
        }
        if self.scratch().errors.recovers() {
            mend::late_headers(&self.scratch().errors, element);
        }
        validate::text(element, &self.scratch().errors)
    }

    /// What a range of an element's child nodes stands for.
    fn children(&mut self, element: &Element, range: Range<usize>) -> Result<Vec<Child>> {
        let keeps_space = keeps_space(element);
        // White space is stripped before elements are excluded, so the texts around one are not joined.
        let (first, mut texts) = (self.scratch().children.len(), SmallVec::<[Node; 1]>::new());
        for node in element.node.children().take(range.end).skip(range.start) {
            match node.kind() {
                // libxslt strips the white space on either side of a comment apart.
                NodeKind::Text if element.inherited.is_xslt1() && !keeps_space => self.add_text(&[node], false)?,
                NodeKind::Text => texts.push(node),
                NodeKind::Element => {
                    self.add_text(&texts, keeps_space)?;
                    texts.clear();
                    let child = self.child(&node, element)?;
                    self.scratch().children.extend(child.map(Arc::new).map(Child::Element));
                }
                _ => {}
            }
        }
        self.add_text(&texts, keeps_space)?;
        let mut children: Vec<_> = self.scratch().children.drain(first..).collect();
        if keeps_space && children.len() > 1 {
            strip_bordered_space(&mut children);
        }
        Ok(children)
    }

    /// Makes one child of text nodes that only comments and processing instructions part.
    fn add_text(&mut self, texts: &[Node], keeps_space: bool) -> Result<()> {
        let is_space = |text: &Node| text.as_str().bytes().all(|byte| lexical::is_space(byte.into()));
        let Some((first, others)) = texts.split_first().filter(|_| keeps_space || !texts.iter().all(is_space)) else {
            return Ok(());
        };
        let source = self.source(first);
        let mut text = Written::of(first, source);
        others.iter().try_for_each(|other| text.append(Written::of(other, source)))?;
        self.scratch().children.push(Child::Text(text));
        Ok(())
    }

    fn plain_name(&mut self, text: &str) -> Option<QName> {
        if let Some(name) = self.scratch().plain_names.get(text) {
            return Some(name.clone());
        }
        let name = lexical::is_ncname(text).then(|| QName::unqualified(text))?;
        self.scratch().plain_names.insert(text.into(), name.clone());
        Some(name)
    }

    /// Of an instruction from a later version of XSLT, only the `xsl:fallback` children count.
    fn keep_fallbacks(&mut self, element: &mut Element) -> Result<()> {
        let is_fallback = |node: &Node| node.name().is_some_and(|name| name.is(ns::XSL, "fallback"));
        let mut children = Vec::new();
        for node in element.node.children().filter(is_fallback) {
            children.extend(self.child(&node, element)?.map(Arc::new).map(Child::Element));
        }
        element.children = children;
        Ok(())
    }
}

/// A declaration from a later version of XSLT is ignored whole, even if its `use-when` means nothing to this one.
fn is_future_declaration(node: &Node, parent: &Element) -> bool {
    parent.inherited.is_forwards()
        && parent.definition.is_some_and(Definition::holds_declarations)
        && node.name().is_some_and(|name| name.uri() == ns::XSL && definition(name).is_none())
        && node.attribute("", "version").is_none()
}

fn keeps_space(parent: &Element) -> bool {
    let may_keep = || parent.definition.is_none_or(|parent| parent.holds_text() || parent.is_empty());
    parent.is("text") || (parent.inherited.preserves_space && may_keep())
}

/// Beside some elements, not even `xml:space` keeps white space.
fn strip_bordered_space(children: &mut Vec<Child>) {
    let is_space = |child: &Child| matches!(child, Child::Text(text) if text.trimmed().is_empty());
    let mut remaining = std::mem::take(children).into_iter().peekable();
    while let Some(child) = remaining.next() {
        let is_bordered =
            remaining.peek().is_some_and(Child::is_header) || children.last().is_some_and(|last| last.is("catch"));
        if !(is_bordered && is_space(&child)) {
            children.push(child);
        }
    }
}
