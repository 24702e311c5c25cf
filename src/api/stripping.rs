//! `xsl:strip-space` for the nodes that a caller starts a run with.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::model::tree::Stripped;
use crate::model::{Item, NodeKind, QName, Result, Sequence};

/// Copies each document once, so that nodes that shared a tree still do.
pub struct Stripper<'a> {
    strips: Option<&'a dyn Fn(&QName) -> bool>,
    /// By the serial numbers of the originals.
    copies: FxHashMap<u64, Stripped>,
}

impl<'a> Stripper<'a> {
    pub fn new(strips: Option<&'a dyn Fn(&QName) -> bool>) -> Self {
        Self { strips, copies: FxHashMap::default() }
    }

    /// Each node of a document gives way to its counterpart, or to nothing if it is itself stripped.
    pub fn strip(&mut self, items: Sequence) -> Result<Sequence> {
        let Some(strips) = self.strips else { return Ok(items) };
        let counterpart = |item| match item {
            Item::Node(node) if node.root().kind() == NodeKind::Document => {
                let copy = match self.copies.entry(node.tree().serial()) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(unknown) => unknown.insert(node.stripped(strips)?),
                };
                Ok(copy.counterpart(&node).map(Item::Node))
            }
            other => Ok(Some(other)),
        };
        items.into_iter().map(counterpart).filter_map(Result::transpose).collect()
    }
}
