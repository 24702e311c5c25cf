//! Node constructors. Inside a document or an element they send events; only elsewhere do they build a tree.

use super::Machine;
use super::paths::until_stopped;
use crate::eval::{Flow, Output};
use crate::ir::DynamicVariable;
use crate::model::tree::{Builder, TemporaryDocument};
use crate::model::{Atomic, Content, Error, Item, Node, NodeKind, QName, Result, Sequence, Text, ns};
use crate::plan::{Element, Label, Leaf, Operand, ShallowCopy};

/// The errors for a namespace node that is at odds with its element.
const CLASHES: &[&str] = &["XTDE0430", "XTDE0440"];

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn document(
        &mut self,
        content: Label,
        base_uri: &Option<Text>,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        out.within(
            NodeKind::Document,
            || base_uri.clone(),
            |events| in_document(events, |out| self.run_block(content, out)),
        )
    }

    #[inline(never)]
    pub(super) fn element(&mut self, element: &'run Element, out: &mut Output<'_, '_>) -> Result<Flow> {
        out.within(
            NodeKind::Element,
            || element.base_uri.clone(),
            |events| {
                let outer = self.look_at(element.name, |name| {
                    events.open_element(
                        as_name(name).ok_or_else(nameless)?,
                        &element.namespaces,
                        element.inherit_namespaces,
                    )
                })?;
                self.run_block(element.content, &mut Output::Events(events))?;
                events.close_element(outer)
            },
        )
    }

    #[inline(never)]
    pub(super) fn leaf(&mut self, leaf: &'run Leaf, out: &mut Output<'_, '_>) -> Result<Flow> {
        let is_unescaped = leaf.unescaped && !self.dynamic_values[DynamicVariable::FinalOutput as usize].is_unset();
        let (name, value) = (as_name(self.frames.get(leaf.name)), self.frames.get(leaf.value));
        let mut write = |value: &Text| match is_unescaped && !value.is_empty() {
            true => out.within(NodeKind::Text, || None, |content| content.unescaped(value)),
            false => out.leaf(leaf.kind, name, value, leaf.base_uri.as_ref()),
        };
        let flow = match (value.as_text(), value.single()) {
            (Some(text), _) => write(text),
            (_, Some(item)) => write(&item.string_value()?),
            _ => write(&Text::EMPTY),
        };
        [leaf.name, leaf.value].into_iter().for_each(|operand| self.frames.current().release(operand));
        flow.or_else(|error| self.recover(error, &["XTDE0420"]))
    }

    /// In the XSLT 1.0 dialect, some nodes that have no place in the result are left out, as libxslt leaves them.
    #[cold]
    fn recover(&self, error: Error, codes: &[&str]) -> Result<Flow> {
        let is_tolerated = self.running.program.is_xslt1 && error.code().is_some_and(|code| codes.contains(&code));
        if is_tolerated { Ok(Flow::Done) } else { Err(error) }
    }

    /// The usual copy, of an element or a leaf into events, borrows the node.
    #[inline(never)]
    pub(super) fn shallow_copy(&mut self, copy: &'run ShallowCopy, out: &mut Output<'_, '_>) -> Result<Flow> {
        let node = self.frames.get(copy.source).as_node();
        let (Some(node), Output::Events(content)) = (node, &mut *out) else { return self.copy_value(copy, out) };
        match node.kind() {
            NodeKind::Document => self.copy_value(copy, out),
            NodeKind::Element => {
                let outer = content.open_copy(node, copy.copy_namespaces, copy.inherit_namespaces)?;
                self.run_block(copy.content, &mut Output::Events(content))?;
                content.close_element(outer).map(|()| Flow::Done)
            }
            _ => content
                .node(node, copy.copy_namespaces)
                .map_or_else(|error| self.recover(error, CLASHES), |()| Ok(Flow::Done)),
        }
    }

    #[inline(never)]
    fn copy_value(&mut self, copy: &'run ShallowCopy, out: &mut Output<'_, '_>) -> Result<Flow> {
        let source = self.take(copy.source);
        match source.single() {
            Some(Item::Node(node)) if matches!(node.kind(), NodeKind::Document | NodeKind::Element) => {
                let fill = |out: &mut Output<'_, '_>| self.run_block(copy.content, out);
                out.copy_shallowly(node, copy.copy_namespaces, copy.inherit_namespaces, fill)
            }
            Some(item) => out.copy(item, copy.copy_namespaces, None),
            None => Ok(Flow::Done),
        }
    }

    #[inline(never)]
    pub(super) fn deep_copy(
        &mut self,
        source: Operand,
        copy_namespaces: bool,
        base_uri: &Option<Text>,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        until_stopped(self.take(source), |item| {
            self.runtime.budget.spend(item.bulk());
            self.tick()?;
            out.copy(&item, copy_namespaces, base_uri.as_ref()).or_else(|error| self.recover(error, CLASHES))
        })
    }
}

/// Makes what `fill` sends the content of a document.
#[inline(always)]
fn in_document(content: &mut Content<'_>, fill: impl FnOnce(&mut Output<'_, '_>) -> Result<Flow>) -> Result<()> {
    let outer = content.open_document()?;
    fill(&mut Output::Events(content))?;
    content.close_document(outer);
    Ok(())
}

#[inline]
fn as_name(value: &Sequence) -> Option<&QName> {
    if let Some(Item::Atomic(Atomic::QName(name))) = value.single() { Some(name) } else { None }
}

#[cold]
fn nameless() -> Error {
    Error::dynamic("XTDE0820", "an element needs a name")
}

impl Output<'_, '_> {
    #[inline]
    pub fn push(&mut self, item: Item) -> Result<Flow> {
        match self {
            Self::Items { items, wanted } => {
                items.append(item.into())?;
                Ok(if items.len() < *wanted { Flow::Done } else { Flow::Satisfied })
            }
            Self::Events(content) => content.item(&item, true).map(|()| Flow::Done),
        }
    }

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
            Self::Items { .. } => self.push_built(kind, base_uri, write),
        }
    }

    #[inline(never)]
    fn push_built(
        &mut self,
        kind: NodeKind,
        base_uri: impl FnOnce() -> Option<Text>,
        write: impl FnOnce(&mut Content<'_>) -> Result<()>,
    ) -> Result<Flow> {
        self.push(build(kind, base_uri(), write)?.into())
    }

    #[inline]
    pub(super) fn leaf(
        &mut self,
        kind: NodeKind,
        name: Option<&QName>,
        value: &Text,
        base_uri: Option<&Text>,
    ) -> Result<Flow> {
        match self {
            Self::Events(content) => content.leaf(kind, name, value).map(|()| Flow::Done),
            Self::Items { .. } => self.push(Node::leaf(kind, name.cloned(), value.clone(), base_uri.cloned()).into()),
        }
    }

    /// An element with an `xml:base` attribute has that resolved against `base_uri`, and not against its old parent's.
    pub(super) fn copy(&mut self, item: &Item, copy_namespaces: bool, base_uri: Option<&Text>) -> Result<Flow> {
        match (&mut *self, item) {
            (Self::Events(content), _) => content.item(item, copy_namespaces).map(|()| Flow::Done),
            (_, Item::Node(node)) if node.kind() == NodeKind::Document => {
                let mut builder = Builder::document(node.base_uri());
                node.send(&mut builder, copy_namespaces)?;
                self.push(builder.finish_copy_of(node)?.into())
            }
            (_, Item::Node(node)) if node.kind() == NodeKind::Element => {
                let base_uri =
                    || node.attribute(ns::XML, "base").map_or_else(|| node.base_uri(), |_| base_uri.cloned());
                self.within(node.kind(), base_uri, |content| content.item(item, copy_namespaces))
            }
            (_, Item::Node(node)) => self.leaf(node.kind(), node.name(), &node.string_value(), None),
            _ => self.push(item.clone()),
        }
    }

    /// Copies a document or an element, with what `fill` sends as its content.
    pub(super) fn copy_shallowly(
        &mut self,
        node: &Node,
        copy_namespaces: bool,
        inherit_namespaces: bool,
        fill: impl FnOnce(&mut Output<'_, '_>) -> Result<Flow>,
    ) -> Result<Flow> {
        if matches!(self, Self::Items { .. }) && node.has_unparsed_entities() {
            let mut builder = Box::new(Builder::document(node.base_uri()));
            in_document(&mut Content::new(&mut *builder), fill)?;
            return self.push(builder.finish_copy_of(node)?.into());
        }
        self.within(
            node.kind(),
            || node.base_uri(),
            |content| {
                if node.kind() == NodeKind::Document {
                    return in_document(content, fill);
                }
                let outer = content.open_copy(node, copy_namespaces, inherit_namespaces)?;
                fill(&mut Output::Events(content))?;
                content.close_element(outer)
            },
        )
    }
}

#[inline]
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
