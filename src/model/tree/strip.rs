//! A copy of a document without the white space that a stylesheet strips.

use super::{Builder, Node, NodeIndex, NodeKind, Origin};
use crate::model::{Namespaces, QName, Receiver, Result, lexical, ns};

/// An element that is being copied.
struct Open {
    end: u32,
    preserves: bool,
    strips: bool,
}

/// A stripped document, which knows where the nodes of its original have gone.
pub struct Stripped {
    root: Node,
    /// The original's indexes of the text nodes that were left out, in order.
    removed: Vec<u32>,
}

impl Stripped {
    /// `None` for a node that was stripped. With nothing to strip, a node stands for itself.
    pub fn counterpart(&self, original: &Node) -> Option<Node> {
        if self.removed.is_empty() {
            return Some(original.clone());
        }
        let gone_before = self.removed.binary_search(&original.index()).err()?;
        Some(self.root.at_place(NodeIndex::new(original.index() - gone_before as u32, original.namespace())))
    }
}

impl Node {
    /// This node's document as it would have been read with `ReadOptions::strip_space`.
    pub fn without_space(&self, strips: impl Fn(&QName) -> bool) -> Result<Self> {
        self.stripped(strips).map(|stripped| stripped.root)
    }

    pub fn stripped(&self, strips: impl Fn(&QName) -> bool) -> Result<Stripped> {
        let tree = self.tree();
        let mut builder = Builder::document(tree.base_uri.clone());
        let mut open: Vec<Open> = Vec::new();
        let mut removed = Vec::new();
        let has_unescaped_text = tree.origin.as_ref().is_some_and(|origin| !origin.unescaped.is_empty());
        for (index, record) in (0..).zip(&tree.records).skip(1) {
            while open.pop_if(|element| element.end == index).is_some() {
                builder.end_element()?;
            }
            let (node, parent) = (self.at(index), open.last());
            match (node.kind(), node.name()) {
                (NodeKind::Element, Some(name)) => {
                    let preserves = match node.attribute(ns::XML, "space").as_ref().map(Self::as_str) {
                        Some("preserve") => true,
                        Some("default") => false,
                        _ => parent.is_some_and(|parent| parent.preserves),
                    };
                    open.push(Open { end: record.end, preserves, strips: !preserves && strips(name) });
                    builder.start_element(name, node.namespaces(), &[])?;
                }
                (NodeKind::Attribute, Some(name)) => {
                    let label = builder.label(name, &Namespaces::default());
                    builder.attribute(label, node.as_str())?;
                }
                (NodeKind::ProcessingInstruction, Some(name)) => builder.processing_instruction(name, node.as_str())?,
                (NodeKind::Comment, _) => builder.comment(node.as_str())?,
                _ if parent.is_some_and(|parent| parent.strips) && lexical::trim(node.as_str()).is_empty() => {
                    removed.push(index);
                }
                _ if has_unescaped_text => node.send(&mut builder, true)?,
                _ => builder.text(node.as_str())?,
            }
        }
        let origin = tree.origin.as_deref().map(|origin| renumbered(origin, &removed)).unwrap_or_default();
        Ok(Stripped { root: builder.finish_with(origin)?, removed })
    }
}

fn renumbered(origin: &Origin, removed: &[u32]) -> Origin {
    let moved = |index: &u32| index - removed.partition_point(|gone| gone < index) as u32;
    Origin {
        document_uri: origin.document_uri.clone(),
        name: origin.name.clone(),
        requested_encoding: origin.requested_encoding.clone(),
        is_html: origin.is_html,
        declaration: origin.declaration.clone(),
        doctype: origin.doctype.clone(),
        ids: origin.ids.iter().map(moved).collect(),
        idrefs: origin.idrefs.iter().map(moved).collect(),
        unparsed_entities: origin.unparsed_entities.clone(),
        entity_uris: origin.entity_uris.iter().map(|(index, uri)| (moved(index), uri.clone())).collect(),
        lines: origin.lines.renumbered(moved),
        ..Origin::default()
    }
}
