//! A copy of a node together with its ancestors.

use super::{Builder, Node, NodeIndex, NodeKind, Origin};
use crate::model::{Attribute, Receiver, Result};

impl Node {
    /// A deep copy, whose ancestors have their attributes but no other children.
    pub fn snapshot(&self) -> Result<Self> {
        let (root, base_uri) = (self.root(), self.tree.base_uri.clone());
        let mut builder = match root.kind() {
            NodeKind::Document => Builder::document(base_uri),
            NodeKind::Element => Builder::element(base_uri),
            kind => return Ok(Self::leaf(kind, self.name().cloned(), self.string_value(), base_uri)),
        };
        let ancestors: Vec<_> = std::iter::successors(self.parent(), Self::parent).collect();
        let mut parent = 0;
        for (ancestor, name) in ancestors.iter().rev().filter_map(|ancestor| Some((ancestor, ancestor.name()?))) {
            let copy = |node: Self| Some(Attribute { name: node.name()?.clone(), value: node.string_value() });
            let attributes: Vec<_> = ancestor.attributes().filter_map(copy).collect();
            parent = builder.next_index();
            builder.start_element(name, ancestor.namespaces(), &attributes)?;
        }
        let index = match self.kind() {
            NodeKind::Document => self.send(&mut builder, true).map(|()| 0)?,
            NodeKind::Namespace => parent,
            NodeKind::Attribute => parent + (self.index() - self.parent_index()),
            _ => {
                let index = builder.next_index();
                self.send(&mut builder, true).map(|()| index)?
            }
        };
        Ok(builder.finish_copy_of(&root)?.at_place(NodeIndex::new(index, self.namespace())))
    }

    /// Whether this is a document node that declares any.
    pub fn has_unparsed_entities(&self) -> bool {
        self.kind() == NodeKind::Document
            && self.tree.origin.as_ref().is_some_and(|it| !it.unparsed_entities.is_empty())
    }
}

impl Builder {
    /// The root of a copy, which keeps the unparsed entities of its original.
    pub fn finish_copy_of(self, original: &Node) -> Result<Node> {
        if !original.has_unparsed_entities() {
            return self.finish();
        }
        self.finish_with(Origin { unparsed_entities: original.tree.unparsed_entities(), ..Origin::default() })
    }
}
