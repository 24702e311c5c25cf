//! Turns a node back into events.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Label, Node, NodeKind, NodeRef};
use crate::model::{Attribute, Error, Namespaces, Receiver, Result};

impl Node {
    /// Sends a copy of this node, or of a document's children. An attribute or a namespace has no event of its own.
    ///
    /// Without `copy_namespaces`, an element has only the prefixes that it uses, and its copied parent's default.
    pub fn send(&self, receiver: &mut dyn Receiver, copy_namespaces: bool) -> Result<()> {
        let unescaped = self.tree.origin.as_ref().map_or(&[][..], |origin| &origin.unescaped);
        let mut index = match self.kind() {
            NodeKind::Attribute | NodeKind::Namespace => {
                return Err(Error::dynamic("SENR0001", format!("{}() needs an element", self.kind().keyword())));
            }
            NodeKind::Text if unescaped.is_empty() => return receiver.shared_text(&self.string_value()),
            NodeKind::Document if self.record().end == 2 && !self.as_str().is_empty() && unescaped.is_empty() => {
                return receiver.shared_text(&self.string_value());
            }
            NodeKind::Document => self.index() + 1,
            _ => self.index(),
        };
        let tree = self.tree();
        let records = tree.records.as_slice();
        let outside = if self.kind() == NodeKind::Document { self.index() } else { self.record().parent };
        let (mut open, end) = (outside, self.record().end);
        let mut attributes = SmallVec::<[Attribute; 4]>::new();
        let (mut scopes, is_verbatim) = (Vec::new(), copy_namespaces && unescaped.is_empty());
        while index < end {
            let record = &records[index as usize];
            let mut next = index + 1;
            match (record.kind(), tree.labels.get(record.label())) {
                (NodeKind::Element, _)
                    if open == outside && is_verbatim && receiver.graft(NodeRef { tree: &self.tree, index })? =>
                {
                    next = record.end;
                }
                (NodeKind::Element, Some(label)) => {
                    let indexes = tree.attributes(index);
                    (open, next) = (index, indexes.end);
                    attributes.clear();
                    attributes.extend(indexes.filter_map(|index| {
                        let record = &records[index as usize];
                        Some(Attribute { name: tree.name(record)?.clone(), value: tree.values.slice(record.range()) })
                    }));
                    if !copy_namespaces {
                        scopes.push(used_namespaces(scopes.last(), label, &attributes));
                    }
                    receiver.start_element(&label.name, scopes.last().unwrap_or(&label.namespaces), &attributes)?;
                }
                (NodeKind::ProcessingInstruction, Some(label)) => {
                    receiver.processing_instruction(&label.name, tree.value(record))?;
                }
                (NodeKind::Comment, _) => receiver.comment(tree.value(record))?,
                _ if !unescaped.is_empty() => send_in_parts(&tree.text, record.range(), unescaped, receiver)?,
                _ => receiver.text(tree.value(record))?,
            }
            index = next;
            while open != outside && records[open as usize].end == index {
                receiver.end_element()?;
                scopes.pop();
                open = records[open as usize].parent;
            }
        }
        Ok(())
    }
}

/// Sends one text node, of which some parts may be unescaped.
fn send_in_parts(
    text: &str,
    node: Range<usize>,
    unescaped: &[Range<usize>],
    receiver: &mut dyn Receiver,
) -> Result<()> {
    let (mut sent, first) = (node.start, unescaped.partition_point(|part| part.start < node.start));
    for part in unescaped[first..].iter().take_while(|part| part.end <= node.end) {
        receiver.text(&text[sent..part.start])?;
        receiver.unescaped_text(&text[part.clone()])?;
        sent = part.end;
    }
    receiver.text(&text[sent..node.end])
}

fn used_namespaces(inherited: Option<&Namespaces>, element: &Label, attributes: &[Attribute]) -> Namespaces {
    let mut namespaces: Namespaces = inherited.and_then(|it| it.uri("")).map(|uri| ("", uri)).into_iter().collect();
    let prefixed = attributes.iter().map(|attribute| &attribute.name).filter(|name| !name.prefix().is_empty());
    std::iter::once(&element.name).chain(prefixed).for_each(|name| namespaces.bind(name.prefix(), name.uri()));
    namespaces
}
