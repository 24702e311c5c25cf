//! Trees: immutable arrays of nodes in document order.

mod axis;
mod builder;
mod compiled_test;
mod contents;
mod lines;
mod named;
mod near;
mod node;
mod node_index;
mod origin;
mod provenance;
mod send;
mod snapshot;
mod strip;
mod temporary;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Footprint, Namespaces, QName, Text, TypeSet, Weigh};

pub use axis::Axis;
pub use builder::{Builder, LabelId};
pub use contents::Contents;
pub use lines::Lines;
pub use near::{Near, NearStep, NodeRef};
pub use node::Node;
pub use node_index::NodeIndex;
pub use origin::{Declaration, Doctype, Origin, UnparsedEntity};
pub use strip::Stripped;
pub use temporary::TemporaryDocument;

/// What sort of thing a [`Node`](crate::Node) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// The root of a document, above its outermost element.
    Document,
    /// An element.
    Element,
    /// An attribute.
    Attribute,
    /// All the text between two other nodes, with its CDATA sections and references.
    Text,
    /// A comment.
    Comment,
    /// A processing instruction, whose name is its target.
    ProcessingInstruction,
    /// A prefix and its URI, as XPath's namespace axis gives them.
    Namespace,
}

impl NodeKind {
    /// The name of the kind's test in XPath.
    pub(crate) const fn keyword(self) -> &'static str {
        match self {
            Self::Document => "document-node",
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Text => "text",
            Self::Comment => "comment",
            Self::ProcessingInstruction => "processing-instruction",
            Self::Namespace => "namespace-node",
        }
    }
}

/// The parent of a root.
const NO_NODE: u32 = u32::MAX;
const KIND_BITS: u32 = 3;
/// The label of a node that has no name.
const NO_LABEL: u32 = u32::MAX >> KIND_BITS;

/// One node. An element's attributes stand right after it, then its children.
#[derive(Clone, Copy)]
struct Record {
    /// The kind, and above it an index into the tree's labels.
    tag: u32,
    parent: u32,
    /// The index after this node's last attribute or descendant.
    end: u32,
    /// Where the string value starts and stops, in the buffer that holds this kind's values.
    start: u32,
    stop: u32,
}

impl Record {
    #[inline]
    const fn tag(kind: NodeKind, label: u32) -> u32 {
        label << KIND_BITS | kind as u32
    }

    #[inline]
    const fn kind(&self) -> NodeKind {
        use NodeKind::{Attribute, Comment, Document, Element, Namespace, ProcessingInstruction, Text};
        // A `match` here would become a jump table in some callers.
        const KINDS: [NodeKind; 1 << KIND_BITS] =
            [Document, Element, Attribute, Text, Comment, ProcessingInstruction, Namespace, Namespace];
        KINDS[self.tag as usize % KINDS.len()]
    }

    #[inline]
    const fn label(&self) -> usize {
        (self.tag >> KIND_BITS) as usize
    }

    #[inline]
    const fn range(&self) -> Range<usize> {
        self.start as usize..self.stop as usize
    }
}

/// What many nodes have in common: a name and, for elements, the namespaces in scope.
struct Label {
    name: QName,
    namespaces: Namespaces,
}

/// A tree of a few nodes keeps its labels in its own allocation.
type Labels = SmallVec<[Label; 2]>;

pub struct Tree {
    /// Orders the nodes of different trees.
    serial: u64,
    records: Vec<Record>,
    labels: Labels,
    /// All text nodes in document order, so that the string value of any element is one slice.
    text: Text,
    /// The values of all other leaves.
    values: Text,
    base_uri: Option<Text>,
    origin: Option<Box<Origin>>,
    indexes: OnceLock<Box<Indexes>>,
}

/// Tables that are made when they are first asked for.
#[derive(Default)]
struct Indexes {
    /// What `Tree::watch` refers to.
    life: Arc<()>,
    named: named::NameIndex,
    /// Elements by ID.
    ids: OnceLock<FxHashMap<origin::Id, u32>>,
    /// Attributes by each ID that they refer to.
    references: OnceLock<FxHashMap<origin::Id, Vec<u32>>>,
}

/// A thread takes so many serial numbers at once, which spares each tree an atomic operation.
const SERIALS_AT_ONCE: u64 = 256;

#[inline]
fn next_serial() -> u64 {
    static UNTAKEN: AtomicU64 = AtomicU64::new(0);
    thread_local!(static NEXT: Cell<u64> = const { Cell::new(0) });
    let serial = match NEXT.get() {
        next if next.is_multiple_of(SERIALS_AT_ONCE) => UNTAKEN.fetch_add(SERIALS_AT_ONCE, Ordering::Relaxed),
        next => next,
    };
    NEXT.set(serial + 1);
    serial
}

impl Tree {
    #[inline]
    fn new(records: Vec<Record>, labels: Labels, text: Text, values: Text, base_uri: Option<Text>) -> Self {
        Self { serial: next_serial(), records, labels, text, values, base_uri, origin: None, indexes: OnceLock::new() }
    }

    fn indexes(&self) -> &Indexes {
        self.indexes.get_or_init(Box::default)
    }

    /// A number that no other tree of this process has.
    pub fn serial(&self) -> u64 {
        self.serial
    }

    #[inline]
    fn buffer(&self, kind: NodeKind) -> &Text {
        const IN_TEXT: TypeSet = TypeSet::node(NodeKind::Document)
            .union(TypeSet::node(NodeKind::Element))
            .union(TypeSet::node(NodeKind::Text));
        if IN_TEXT.intersects(TypeSet::node(kind)) { &self.text } else { &self.values }
    }

    #[inline]
    fn name(&self, record: &Record) -> Option<&QName> {
        self.labels.get(record.label()).map(|label| &label.name)
    }

    #[inline]
    fn value(&self, record: &Record) -> &str {
        self.buffer(record.kind()).part(record.range())
    }

    /// The indexes of a node's attributes. Its children start where they end.
    #[inline]
    fn attributes(&self, index: u32) -> Range<u32> {
        let inside = &self.records[index as usize + 1..self.records[index as usize].end as usize];
        let count = inside.iter().take_while(|record| record.kind() == NodeKind::Attribute).count();
        index + 1..index + 1 + count as u32
    }
}

impl Weigh for Tree {
    fn weigh(&self, footprint: &mut Footprint) {
        if footprint.is_new(self) {
            footprint.bytes += size_of::<Self>() + size_of_val(&self.records[..]) + size_of_val(&self.labels[..]);
            footprint.add_all([&self.text, &self.values]);
        }
    }
}
