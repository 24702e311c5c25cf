//! A node: a handle on one place in a tree, and the accessors of the data model.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::LazyLock;

use triomphe::Arc;

use super::{Label, Labels, NO_LABEL, NO_NODE, NodeIndex, NodeKind, NodeRef, Record, Tree};
use crate::model::namespaces::Binding;
use crate::model::{Atomic, Namespaces, QName, Text, shared};

/// Equal by identity, and ordered by document order. It keeps its whole tree alive.
#[derive(Clone)]
pub struct Node {
    pub(super) tree: Arc<Tree>,
    pub(super) place: NodeIndex,
}

impl Node {
    #[inline]
    pub(super) fn root_of(tree: Tree) -> Self {
        Self { tree: Arc::new(tree), place: NodeIndex::new(0, 0) }
    }

    /// An attribute, text, comment, processing instruction or namespace node with no parent.
    pub fn leaf(kind: NodeKind, name: Option<QName>, value: Text, base_uri: Option<Text>) -> Self {
        let tag = Record::tag(kind, if name.is_some() { 0 } else { NO_LABEL });
        let records = vec![Record { tag, parent: NO_NODE, end: 1, start: 0, stop: value.len() as u32 }];
        let mut labels = Labels::new();
        if let Some(name) = name {
            labels.push(Label { name, namespaces: Namespaces::default() });
        }
        let (text, values) = if kind == NodeKind::Text { (value, Text::EMPTY) } else { (Text::EMPTY, value) };
        Self::root_of(Tree::new(records, labels, text, values, base_uri))
    }

    /// A document whose only content is this text.
    pub(super) fn text_document(text: Text, base_uri: Option<Text>) -> Self {
        let (end, stop) = (1 + u32::from(!text.is_empty()), text.len() as u32);
        let record = |kind, parent| Record { tag: Record::tag(kind, NO_LABEL), parent, end, start: 0, stop };
        let records = [record(NodeKind::Document, NO_NODE), record(NodeKind::Text, 0)];
        let mut records = Vec::from(records);
        records.truncate(end as usize);
        Self::root_of(Tree::new(records, Default::default(), text, Text::EMPTY, base_uri))
    }

    /// Drops the node. The only holder of a tree frees it without an atomic operation.
    #[inline]
    pub fn release(self) {
        shared::release(self.tree);
    }

    /// Its identity as one word, which few other nodes have.
    #[inline(always)]
    pub fn digest(&self) -> u64 {
        self.tree.serial ^ u64::from(self.index()) << 32
    }

    /// Another node of the same tree.
    #[inline]
    pub(super) fn at(&self, index: u32) -> Self {
        self.at_place(NodeIndex::new(index, 0))
    }

    /// For a namespace node of an element, that element's record.
    #[inline]
    pub(super) fn record(&self) -> &Record {
        &self.tree.records[self.index() as usize]
    }

    /// What a namespace node of an element stands for.
    fn binding(&self) -> Option<&Binding> {
        let position = self.namespace().checked_sub(1)?;
        self.tree.labels[self.record().label()].namespaces.on_axis(position as usize)
    }

    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    #[inline]
    pub fn kind(&self) -> NodeKind {
        if self.namespace() == 0 { self.record().kind() } else { NodeKind::Namespace }
    }

    #[inline]
    pub fn name(&self) -> Option<&QName> {
        if self.namespace() == 0 { self.tree.name(self.record()) } else { self.binding()?.name() }
    }

    /// The string value.
    #[inline]
    pub fn as_str(&self) -> &str {
        self.borrowed().map_or_else(|| self.binding().map_or("", |binding| &binding.uri), NodeRef::as_str)
    }

    /// The string value, sharing the tree's buffer.
    #[inline]
    pub fn string_value(&self) -> Text {
        self.borrowed().map_or_else(|| self.as_str().into(), NodeRef::string_value)
    }

    #[inline]
    pub fn typed_value(&self) -> Atomic {
        self.borrowed().map_or_else(|| self.string_value().into(), NodeRef::typed_value)
    }

    #[inline]
    pub(super) fn parent_index(&self) -> u32 {
        if self.namespace() == 0 { self.record().parent } else { self.index() }
    }

    #[inline]
    pub fn parent(&self) -> Option<Self> {
        let parent = self.parent_index();
        (parent != NO_NODE).then(|| self.at(parent))
    }

    #[inline]
    pub fn root(&self) -> Self {
        self.at(0)
    }

    /// The names that occur anywhere in its tree, some perhaps more than once.
    pub fn names_in_tree(&self) -> impl Iterator<Item = &QName> {
        self.tree.labels.iter().map(|label| &label.name)
    }

    /// About how many bytes a copy takes.
    pub fn bulk(&self) -> usize {
        self.record().end.saturating_sub(self.index()) as usize * size_of::<Record>() + self.as_str().len()
    }

    pub fn children(&self) -> impl Iterator<Item = Self> {
        let end = if self.namespace() == 0 { self.record().end } else { 0 };
        let within = move |index: u32| (index < end).then_some(index);
        let next = move |index: &u32| within(self.tree.records[*index as usize].end);
        std::iter::successors(within(self.tree.attributes(self.index()).end), next).map(|index| self.at(index))
    }

    pub fn attributes(&self) -> impl ExactSizeIterator<Item = Self> {
        self.attribute_indexes().map(|index| self.at(index))
    }

    pub fn into_attributes(self) -> impl ExactSizeIterator<Item = Self> {
        self.attribute_indexes().map(move |index| self.at(index))
    }

    #[inline]
    fn attribute_indexes(&self) -> Range<u32> {
        if self.namespace() == 0 { self.tree.attributes(self.index()) } else { 0..0 }
    }

    /// The value of the first attribute with a name that is wanted.
    pub fn attribute_value(&self, is_wanted: impl Fn(&QName) -> bool) -> Option<&str> {
        let mut records = self.attribute_indexes().map(|index| &self.tree.records[index as usize]);
        records.find(|record| self.tree.name(record).is_some_and(&is_wanted)).map(|record| self.tree.value(record))
    }

    pub fn into_descendants(self) -> impl DoubleEndedIterator<Item = Self> {
        let inside = if self.namespace() == 0 { self.index() + 1..self.record().end } else { 0..0 };
        inside.filter_map(move |index| match self.tree.records[index as usize].kind() {
            NodeKind::Attribute => None,
            _ => Some(self.at(index)),
        })
    }

    pub fn attribute(&self, uri: &str, local: &str) -> Option<Self> {
        self.attributes().find(|attribute| attribute.name().is_some_and(|name| name.is(uri, local)))
    }

    /// The namespaces in scope on an element; none for any other node.
    #[inline]
    pub fn namespaces(&self) -> &Namespaces {
        static NONE: LazyLock<Namespaces> = LazyLock::new(Namespaces::default);
        match self.tree.labels.get(self.record().label()) {
            Some(label) if self.namespace() == 0 => &label.namespaces,
            _ => &NONE,
        }
    }

    /// The only element of a document node that has no other children but comments and processing instructions.
    pub fn document_element(&self) -> Option<Self> {
        if self.kind() != NodeKind::Document {
            return None;
        }
        let mut content = self.children().filter(|child| matches!(child.kind(), NodeKind::Element | NodeKind::Text));
        content.next().filter(|first| first.kind() == NodeKind::Element && content.next().is_none())
    }

    /// What identifies the node within this process, in document order: `generate-id` can spell it out.
    #[inline]
    pub fn identity(&self) -> (u64, u32, u32) {
        (self.tree.serial, self.index(), self.namespace())
    }
}

impl PartialEq for Node {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.place == other.place && Arc::ptr_eq(&self.tree, &other.tree)
    }
}

impl Eq for Node {}

impl Hash for Node {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl PartialOrd for Node {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Node {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}({})#{}", self.kind().keyword(), self.name().map_or("", QName::lexical), self.index())
    }
}
