//! Where a node was written, which a tree knows only if it was read to find that out.

use std::sync::Arc;

use super::{Node, NodeKind, Origin, Tree};
use crate::model::{Location, lexical};

impl Origin {
    /// Says that the nodes before the index `end` which have no place yet were written here.
    pub fn place_nodes(&mut self, end: u32, place: Location) {
        if self.sources.last().is_none_or(|(_, last)| !Arc::ptr_eq(last, &place.source)) {
            self.sources.push((self.offsets.len() as u32, place.source));
        }
        self.offsets.resize(end as usize, place.offset as u32);
    }
}

impl Tree {
    /// What messages call the document that it was read from.
    pub fn document_name(&self) -> Option<&str> {
        self.origin.as_ref()?.name.as_deref()
    }

    pub fn is_html(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.is_html)
    }

    /// The encoding that it was read in, if the user named one.
    pub fn requested_encoding(&self) -> Option<&str> {
        self.origin.as_ref()?.requested_encoding.as_deref()
    }
}

impl Node {
    /// Where the node starts, in whichever file that is, if it was read with `ReadOptions::provenance`.
    pub fn provenance(&self) -> Option<Location> {
        let sources = &self.tree.origin.as_ref()?.sources;
        let (_, source) = sources[..sources.partition_point(|(first, _)| *first <= self.index())].last()?;
        Some(Location { source: source.clone(), offset: self.source_offset()? })
    }

    /// The same node in another reading of its document, which may have kept other white space.
    /// `None` if the two differ in anything else, or if this is such white space.
    pub fn twin_in(&self, document: &Self) -> Option<Self> {
        let (mut theirs, mut twin) = (document.solid_nodes(), None);
        for own in self.solid_nodes() {
            let other = theirs.next().filter(|other| own.starts_like(other))?;
            twin = twin.or((own.index() == self.index()).then_some(other));
        }
        twin.filter(|_| theirs.next().is_none())
    }

    /// The nodes of its tree, but for text that is only white space.
    fn solid_nodes(&self) -> impl Iterator<Item = Self> {
        let nodes = (0..self.tree.records.len() as u32).map(|index| self.at(index));
        nodes.filter(|node| node.kind() != NodeKind::Text || !lexical::trim(node.as_str()).is_empty())
    }

    /// Whether the two are equal, attributes and children aside.
    fn starts_like(&self, other: &Self) -> bool {
        let is_parent = matches!(self.kind(), NodeKind::Document | NodeKind::Element);
        self.kind() == other.kind() && self.name() == other.name() && (is_parent || self.as_str() == other.as_str())
    }
}
