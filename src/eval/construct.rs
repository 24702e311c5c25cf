//! Node constructors. Inside a document or an element they send events; only elsewhere do they build a tree.

use super::Machine;
use super::content::Content;
use super::loops::until_stopped;
use super::output::{Flow, Output};
use crate::ir::{DeepCopy, Document, Element, Expr, Fluid, Leaf, ShallowCopy};
use crate::model::tree::{Builder, TemporaryDocument};
use crate::model::{Atomic, Error, Item, Namespaces, Node, NodeKind, QName, Result, Text, ns};

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn document(&mut self, document: &'run Document, out: &mut Output<'_, '_>) -> Result<Flow> {
        out.within(
            NodeKind::Document,
            || document.base_uri.clone(),
            |content| content.document(|out| self.push(&document.content, out)),
        )
    }

    #[inline(never)]
    pub(super) fn element(&mut self, element: &'run Element, out: &mut Output<'_, '_>) -> Result<Flow> {
        let name = self.name(&element.name)?.ok_or_else(|| Error::dynamic("XTDE0820", "an element needs a name"))?;
        out.within(
            NodeKind::Element,
            || element.base_uri.clone(),
            |content| {
                content.element(name, &element.namespaces, element.inherit_namespaces, |out| {
                    self.push(&element.content, out)
                })
            },
        )
    }

    #[inline(never)]
    pub(super) fn leaf(&mut self, leaf: &'run Leaf, out: &mut Output<'_, '_>) -> Result<Flow> {
        let name = self.name(&leaf.name)?;
        let value = self.value(&leaf.value)?.into_first().map_or(Ok(Text::EMPTY), |item| item.string_value())?;
        let is_unescaped = leaf.unescaped && !value.is_empty() && !self.fluids[Fluid::FinalOutput as usize].is_unset();
        match out {
            _ if is_unescaped => out.within(NodeKind::Text, || None, |content| content.unescaped(&value)),
            Output::Events(content) => content.leaf(leaf.kind, name.as_ref(), &value).map(|()| Flow::Done),
            Output::Items { .. } => out.push(Node::leaf(leaf.kind, name, value, leaf.base_uri.clone()).into()),
        }
    }

    #[inline]
    fn name(&mut self, name: &'run Expr) -> Result<Option<QName>> {
        self.peek(name, |value| match value.single() {
            Some(Item::Atomic(Atomic::QName(name))) => Some(name.clone()),
            _ => None,
        })
    }

    #[inline(never)]
    pub(super) fn shallow_copy(&mut self, copy: &'run ShallowCopy, out: &mut Output<'_, '_>) -> Result<Flow> {
        match self.value(&copy.source)?.into_first() {
            Some(Item::Node(node)) => out.copy_shallowly(&node, copy.copy_namespaces, copy.inherit_namespaces, |out| {
                self.push(&copy.content, out)
            }),
            other => out.append(other.into()),
        }
    }

    #[inline(never)]
    pub(super) fn deep_copy(&mut self, copy: &'run DeepCopy, out: &mut Output<'_, '_>) -> Result<Flow> {
        until_stopped(self.value(&copy.source)?, |item| {
            self.budget.handle_content(&item);
            self.tick()?;
            out.copy(item, copy.copy_namespaces, copy.base_uri.as_ref())
        })
    }
}

impl Output<'_, '_> {
    /// Lets `write` send one node: on to the receiver, or into a new tree.
    #[inline]
    fn within(
        &mut self,
        kind: NodeKind,
        base_uri: impl FnOnce() -> Option<Text>,
        write: impl FnOnce(&mut Content<'_>) -> Result<()>,
    ) -> Result<Flow> {
        match self {
            Self::Events(content) => write(content).map(|()| Flow::Done),
            Self::Items { .. } => self.push(build(kind, base_uri(), write)?.into()),
        }
    }

    pub(super) fn text(&mut self, text: Text) -> Result<Flow> {
        match self {
            Self::Events(content) => content.leaf(NodeKind::Text, None, &text).map(|()| Flow::Done),
            Self::Items { .. } => self.push(Node::leaf(NodeKind::Text, None, text, None).into()),
        }
    }

    /// An element with an `xml:base` attribute has that resolved against `base_uri`, and not against its old parent's.
    pub(super) fn copy(&mut self, item: Item, copy_namespaces: bool, base_uri: Option<&Text>) -> Result<Flow> {
        match (&mut *self, &item) {
            (Self::Events(content), _) => content.item(&item, copy_namespaces).map(|()| Flow::Done),
            (_, Item::Node(node)) if node.kind() == NodeKind::Document => {
                let mut builder = Builder::document(node.base_uri());
                node.send(&mut builder, copy_namespaces)?;
                self.push(builder.finish_copy_of(node)?.into())
            }
            (_, Item::Node(node)) if node.kind() == NodeKind::Element => {
                let base_uri =
                    || node.attribute(ns::XML, "base").map_or_else(|| node.base_uri(), |_| base_uri.cloned());
                self.within(node.kind(), base_uri, |content| content.item(&item, copy_namespaces))
            }
            (_, Item::Node(node)) => {
                self.push(Node::leaf(node.kind(), node.name().cloned(), node.string_value(), None).into())
            }
            _ => self.push(item),
        }
    }

    /// Copies a node. A document or an element gets what `fill` pushes as its content.
    pub(super) fn copy_shallowly(
        &mut self,
        node: &Node,
        copy_namespaces: bool,
        inherit_namespaces: bool,
        fill: impl FnOnce(&mut Output<'_, '_>) -> Result<Flow>,
    ) -> Result<Flow> {
        match (node.kind(), node.name()) {
            (NodeKind::Document, _) => {
                self.within(NodeKind::Document, || node.base_uri(), |content| content.document(fill))
            }
            (NodeKind::Element, Some(name)) => self.within(
                NodeKind::Element,
                || node.base_uri(),
                |content| {
                    let none = Namespaces::default();
                    content.element(
                        name.clone(),
                        if copy_namespaces { node.namespaces() } else { &none },
                        inherit_namespaces,
                        fill,
                    )
                },
            ),
            _ => self.copy(node.clone().into(), copy_namespaces, None),
        }
    }
}

#[inline(never)]
fn build(kind: NodeKind, base_uri: Option<Text>, write: impl FnOnce(&mut Content<'_>) -> Result<()>) -> Result<Node> {
    if kind == NodeKind::Document {
        let mut document = TemporaryDocument::new(base_uri);
        write(&mut Content::new(&mut document))?;
        return document.finish();
    }
    // On the heap, as a recursion can hold a builder at each level.
    let mut builder = Box::new(Builder::element(base_uri));
    write(&mut Content::new(&mut *builder))?;
    builder.finish()
}
