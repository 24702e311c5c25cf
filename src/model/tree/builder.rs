//! Makes a tree from events.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Label, Labels, NO_LABEL, NO_NODE, Node, NodeKind, Origin, Record, Records, Tree};
use crate::model::{Attribute, Error, NameId, Namespaces, QName, Receiver, Result, Text};

/// A name with its namespaces, looked up once and then good for any number of nodes of one builder.
#[derive(Clone, Copy)]
pub struct LabelId(u32);

/// So many labels are searched one by one, which spares a small tree the hash table.
const FEW_LABELS: usize = 8;

/// Allocates nothing until a tree outgrows a few nodes or gets a value.
pub struct Builder {
    records: Records,
    labels: Labels,
    /// The labels after the first few, by name and identity of their namespaces.
    later_labels: FxHashMap<(NameId, usize), u32>,
    text: String,
    values: String,
    unescaped: Vec<Range<usize>>,
    /// The node that is taking children.
    open: u32,
    base_uri: Option<Text>,
}

impl Builder {
    /// Takes the content of a document node.
    pub fn document(base_uri: Option<Text>) -> Self {
        let mut builder = Self::element(base_uri);
        builder.open_node(NodeKind::Document, NO_LABEL);
        builder
    }

    /// Takes one element, which will have no parent.
    pub fn element(base_uri: Option<Text>) -> Self {
        Self {
            records: Records::new(),
            labels: Labels::new(),
            later_labels: FxHashMap::default(),
            text: String::new(),
            values: String::new(),
            unescaped: Vec::new(),
            open: NO_NODE,
            base_uri,
        }
    }

    /// The root of the tree.
    pub fn finish(mut self) -> Result<Node> {
        if self.unescaped.is_empty() {
            return self.into_tree().map(Node::root_of);
        }
        let unescaped = std::mem::take(&mut self.unescaped);
        self.finish_with(Origin { unescaped, ..Origin::default() })
    }

    /// The root of a tree that was read from XML.
    pub fn finish_with(self, origin: Origin) -> Result<Node> {
        Ok(Node::root_of(Tree { origin: Some(Box::new(origin)), ..self.into_tree()? }))
    }

    fn into_tree(mut self) -> Result<Tree> {
        self.check_size()?;
        while self.open != NO_NODE {
            self.close();
        }
        if self.records.first().is_none_or(|root| root.end as usize != self.records.len()) {
            return Err(Error::dynamic("XTTE0570", "a tree must have exactly one root"));
        }
        Ok(Tree::new(self.records, self.labels, self.text.into(), self.values.into(), self.base_uri))
    }

    /// Indexes are narrow. A tree in which one has wrapped round never gets past this.
    /// It also makes room for the next node, so that adding one cannot abort.
    #[inline]
    fn check_size(&mut self) -> Result<()> {
        if self.records.len() >= NO_LABEL as usize {
            return Err(Error::limit("a tree would hold more than 536 million nodes"));
        }
        if self.records.spilled() {
            self.records.try_reserve(1).map_err(|_| Error::out_of_memory())?;
        }
        Ok(())
    }

    /// The index that the next node will have.
    #[inline]
    pub fn next_index(&self) -> u32 {
        self.records.len() as u32
    }

    pub fn label(&mut self, name: &QName, namespaces: &Namespaces) -> LabelId {
        let fits = |label: &Label| label.name.is_identical(name) && label.namespaces == *namespaces;
        if let Some(index) = self.labels.iter().take(FEW_LABELS).position(fits) {
            return LabelId(index as u32);
        }
        let fresh = self.labels.len() as u32;
        if self.labels.len() >= FEW_LABELS {
            let known = self.later_labels.entry((name.id(), namespaces.identity())).or_insert(fresh);
            if self.labels.get(*known as usize).is_some_and(fits) {
                return LabelId(*known);
            }
            *known = fresh;
        }
        self.labels.push(Label { name: name.clone(), namespaces: namespaces.clone() });
        LabelId(fresh)
    }

    #[inline]
    pub fn name(&self, label: LabelId) -> &QName {
        &self.labels[label.0 as usize].name
    }

    #[inline]
    fn push(&mut self, kind: NodeKind, label: u32, start: usize, stop: usize) {
        let (tag, end) = (Record::tag(kind, label), self.next_index() + 1);
        self.records.push(Record { tag, parent: self.open, end, start: start as u32, stop: stop as u32 });
    }

    #[inline]
    fn open_node(&mut self, kind: NodeKind, label: u32) {
        self.push(kind, label, self.text.len(), self.text.len());
        self.open = self.next_index() - 1;
    }

    /// Starts an element. Its attributes come next.
    #[inline]
    pub fn open(&mut self, label: LabelId) -> Result<()> {
        self.open_node(NodeKind::Element, label.0);
        self.check_size()
    }

    #[inline]
    pub fn attribute(&mut self, label: LabelId, value: &str) -> Result<()> {
        self.leaf(NodeKind::Attribute, label.0, value)
    }

    #[inline]
    fn leaf(&mut self, kind: NodeKind, label: u32, value: &str) -> Result<()> {
        let start = self.values.len();
        Text::extend(&mut self.values, value)?;
        self.push(kind, label, start, self.values.len());
        self.check_size()
    }

    #[inline]
    fn close(&mut self) {
        let end = self.next_index();
        if let Some(record) = self.records.get_mut(self.open as usize) {
            (record.end, record.stop) = (end, self.text.len() as u32);
            self.open = record.parent;
        }
    }

    /// The text node that further text would join.
    #[inline]
    fn growing_text(&mut self) -> Option<&mut Record> {
        self.records.last_mut().filter(|last| last.kind() == NodeKind::Text && last.parent == self.open)
    }

    /// Takes back the text node just made, if it is all white space.
    pub fn strip_trailing_space(&mut self) {
        let Some(start) = self.growing_text().map(|record| record.start as usize) else { return };
        if self.text[start..].chars().all(crate::model::lexical::is_space) {
            self.text.truncate(start);
            self.records.pop();
        }
    }
}

impl Receiver for Builder {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        let label = self.label(name, namespaces);
        self.open(label)?;
        attributes.iter().try_for_each(|attribute| {
            let label = self.label(&attribute.name, &Namespaces::default());
            self.attribute(label, &attribute.value)
        })
    }

    #[inline]
    fn end_element(&mut self) -> Result<()> {
        self.close();
        Ok(())
    }

    #[inline]
    fn text(&mut self, text: &str) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let (start, stop) = (self.text.len(), self.text.len() + text.len());
        Text::extend(&mut self.text, text)?;
        match self.growing_text() {
            Some(record) => record.stop = stop as u32,
            None => self.push(NodeKind::Text, NO_LABEL, start, stop),
        }
        self.check_size()
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.unescaped.push(self.text.len()..self.text.len() + text.len());
        self.text(text)
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.leaf(NodeKind::Comment, NO_LABEL, text)
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        let label = self.label(target, &Namespaces::default());
        self.leaf(NodeKind::ProcessingInstruction, label.0, data)
    }
}
