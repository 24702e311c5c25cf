//! Turns the nodes of a module into `Element`s: drops comments and white space, and what is conditionally excluded.

use std::rc::Rc;

use super::{Inherited, Loader, validate};
use crate::ir::Span;
use crate::model::{Node, NodeKind, QName, Result, ns, stack};
use crate::xslt::element::{Attribute, Child, Element};
use crate::xslt::exslt;
use crate::xslt::vocabulary::Definition;
use crate::xslt::written::Written;

impl Loader<'_> {
    /// An element with its attributes and its context, but as yet no children; and whether it is wanted.
    pub(super) fn start_tag(&mut self, node: &Node, outer: &Rc<Inherited>) -> Result<(Element, bool)> {
        let name_of = |node: &Node| node.name().cloned().unwrap_or_else(|| QName::unqualified(""));
        let span = node.location().map_or(Span::NONE, |location| self.sources.span(&location));
        let attributes = node
            .attributes()
            .map(|node| Attribute { name: name_of(&node), value: Written::of(&node, self.sources), node })
            .collect();
        let (node, name, inherited) = (node.clone(), name_of(node), outer.clone());
        let mut element = Element { node, name, span, attributes, children: Vec::new(), inherited, static_value: None };
        let is_wanted = self.preprocess(&mut element, outer)?;
        if is_wanted {
            element.inherited = Inherited::of(&element, outer)?;
        }
        Ok((element, is_wanted))
    }

    /// A whole element, unless it is to be left out.
    pub(super) fn child(&mut self, node: &Node, parent: &Element) -> Result<Option<Element>> {
        let (mut element, true) = self.start_tag(node, &parent.inherited)? else { return Ok(None) };
        exslt::adopt(&mut element, validate::definition(parent).is_some_and(Definition::holds_declarations));
        if !validate::is_in_place(&element, parent)? {
            if validate::definition(parent).is_some_and(Definition::holds_declarations) {
                return Ok(None);
            }
            self.keep_fallbacks(&mut element)?;
            return Ok(Some(element));
        }
        stack::guarded(|| self.complete(&mut element))?;
        Ok(Some(element))
    }

    /// Checks an element that is known to XSLT 3.0, and gives it its children.
    pub(super) fn complete(&mut self, element: &mut Element) -> Result<()> {
        validate::attributes(element)?;
        // White space is stripped before elements are excluded, so the texts around one are not joined.
        let (mut children, mut follows_text) = (Vec::new(), false);
        for node in element.node.children() {
            match (node.kind(), children.last_mut()) {
                (NodeKind::Text, Some(Child::Text(text))) if follows_text => {
                    text.append(Written::of(&node, self.sources))?;
                }
                (NodeKind::Text, _) => {
                    children.push(Child::Text(Written::of(&node, self.sources)));
                    follows_text = true;
                }
                (NodeKind::Element, _) => {
                    children.extend(self.child(&node, element)?.map(Rc::new).map(Child::Element));
                    follows_text = false;
                }
                _ => {}
            }
        }
        strip_space(element, &mut children);
        element.children = children;
        validate::text(element)
    }

    /// Of an instruction from a later version of XSLT, only the `xsl:fallback` children count.
    fn keep_fallbacks(&mut self, element: &mut Element) -> Result<()> {
        let is_fallback = |node: &Node| node.name().is_some_and(|name| name.is(ns::XSL, "fallback"));
        let mut children = Vec::new();
        for node in element.node.children().filter(is_fallback) {
            children.extend(self.child(&node, element)?.map(Rc::new).map(Child::Element));
        }
        element.children = children;
        Ok(())
    }
}

fn strip_space(parent: &Element, children: &mut Vec<Child>) {
    if parent.is("text") {
        return;
    }
    let is_space = |child: &Child| matches!(child, Child::Text(text) if text.trimmed().is_empty());
    let may_keep = validate::definition(parent).is_none_or(|parent| parent.holds_text() || parent.is_empty());
    if !(may_keep && parent.inherited.preserves_space) {
        return children.retain(|child| !is_space(child));
    }
    let is_header =
        |child: &Child| ["param", "sort", "context-item", "on-completion"].iter().any(|name| child.is(name));
    let mut remaining = std::mem::take(children).into_iter().peekable();
    while let Some(child) = remaining.next() {
        let is_bordered =
            remaining.peek().is_some_and(is_header) || children.last().is_some_and(|last| last.is("catch"));
        if !(is_bordered && is_space(&child)) {
            children.push(child);
        }
    }
}
