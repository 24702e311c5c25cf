//! Makes a tree from events.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{KIND_BITS, Label, Labels, NO_LABEL, NO_NODE, Node, NodeKind, NodeRef, Origin, Record, Tree};
use crate::limits;
use crate::model::{Attribute, Error, ErrorKind, NameId, Namespaces, QName, Receiver, Result, Text, memory};

/// A name with its namespaces, looked up once and then good for any number of nodes of one builder.
#[derive(Clone, Copy)]
pub struct LabelId(u32);

/// So many labels are searched one by one, which spares a small tree the hash table.
const FEW_LABELS: usize = 8;

/// Most temporary trees have no more nodes than this.
const FIRST_RECORDS: usize = 8;

/// The label of a text node that is still in the source. Until it is taken from there, `end` is its offset.
const QUOTED: u32 = NO_LABEL - 1;

/// A tree of fewer records gives back the room that it did not need. In a larger one that room was never touched.
const FEW_RECORDS: usize = 1 << 14;

const RECORDS_BETWEEN_CHECKS: usize = 1 << 14;

pub struct Builder {
    records: Vec<Record>,
    /// The number of records at which room and limits are next looked at.
    next_check: usize,
    labels: Labels,
    /// The labels after the first few, by name and identity of their namespaces.
    later_labels: FxHashMap<(NameId, usize), u32>,
    /// The text that is not quoted, and the length of that which is.
    text: String,
    quoted: usize,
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
            records: Vec::with_capacity(FIRST_RECORDS),
            next_check: FIRST_RECORDS,
            labels: Labels::new(),
            later_labels: FxHashMap::default(),
            text: String::new(),
            quoted: 0,
            values: String::new(),
            unescaped: Vec::new(),
            open: NO_NODE,
            base_uri,
        }
    }

    /// Makes room, if there is any, for so many more nodes, bytes of text and bytes of other values.
    pub fn expect(&mut self, nodes: usize, text: usize, values: usize) {
        let _ = self.text.try_reserve_exact(text);
        let _ = self.records.try_reserve_exact(nodes);
        let _ = self.values.try_reserve_exact(values);
    }

    /// The root of the tree.
    pub fn finish(self) -> Result<Node> {
        if self.unescaped.is_empty() {
            return self.into_tree().map(Node::root_of);
        }
        self.finish_with(Origin::default())
    }

    /// The root of a tree that was read from XML.
    pub fn finish_with(mut self, origin: Origin) -> Result<Node> {
        if self.records.len() < FEW_RECORDS {
            self.records.shrink_to(self.records.len() + 1);
            self.values.shrink_to_fit();
        }
        let origin = Origin { unescaped: std::mem::take(&mut self.unescaped), ..origin };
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
    #[inline(always)]
    fn check_size(&mut self) -> Result<()> {
        if self.records.len() < self.next_check { Ok(()) } else { self.grow() }
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        if self.records.len() >= QUOTED as usize {
            return Err(too_many_nodes());
        }
        memory::reserve(&mut self.records, 1)?;
        let count = self.records.len();
        self.next_check = self.records.capacity().min(count + RECORDS_BETWEEN_CHECKS).min(QUOTED as usize);
        limits::spend(count * size_of::<Record>());
        Ok(())
    }

    #[inline]
    fn text_length(&self) -> usize {
        self.text.len() + self.quoted
    }

    /// The index that the next node will have.
    #[inline]
    pub fn next_index(&self) -> u32 {
        self.records.len() as u32
    }

    pub fn label(&mut self, name: &QName, namespaces: &Namespaces) -> LabelId {
        let fits = |label: &Label| label.name.is_identical(name) && label.namespaces == *namespaces;
        if let Some(index) = self.labels[..self.labels.len().min(FEW_LABELS)].iter().position(fits) {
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

    #[inline(always)]
    fn push(&mut self, kind: NodeKind, label: u32, start: usize, stop: usize) {
        let (tag, end) = (Record::tag(kind, label), self.next_index() + 1);
        self.records.push(Record { tag, parent: self.open, end, start: start as u32, stop: stop as u32 });
    }

    #[inline]
    fn open_node(&mut self, kind: NodeKind, label: u32) {
        self.push(kind, label, self.text_length(), self.text_length());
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
        let (end, stop) = (self.next_index(), self.text_length() as u32);
        if let Some(record) = self.records.get_mut(self.open as usize) {
            (record.end, record.stop) = (end, stop);
            self.open = record.parent;
        }
    }

    /// Copies an element's records at once. Its text is one slice, and so are the values of its other leaves.
    fn copy_element(&mut self, element: NodeRef<'_>) -> Result<()> {
        let (tree, root, first) = (&**element.tree, element.record(), self.records.len());
        let records = &tree.records[element.index as usize..root.end as usize];
        if first + records.len() >= QUOTED as usize {
            return Err(too_many_nodes());
        }
        memory::reserve(&mut self.records, records.len() + 1)?;
        limits::spend(size_of_val(records));
        let has_value = |record: &&Record| !matches!(record.kind(), NodeKind::Element | NodeKind::Text);
        let ends = records.iter().find(has_value).zip(records.iter().rfind(has_value));
        let values = ends.map_or(0..0, |(first, last)| first.range().start..last.range().end);
        let index_shift = (first as u32).wrapping_sub(element.index);
        let text_shift = (self.text_length() as u32).wrapping_sub(root.start);
        let value_shift = (self.values.len() as u32).wrapping_sub(values.start as u32);
        Text::check_length(self.text_length() + root.range().len())?;
        Text::extend(&mut self.text, tree.text.part(root.range()))?;
        Text::extend(&mut self.values, tree.values.part(values))?;
        // Pairs of a label there and the same label here, each in the place that the former's low bits give it.
        let mut known = [(NO_LABEL, NO_LABEL); 2 * FEW_LABELS];
        for record in records {
            let (label, pair) = (record.label() as u32, &mut known[record.label() % (2 * FEW_LABELS)]);
            if pair.0 != label {
                let own = tree.labels.get(record.label()).map(|label| self.label(&label.name, &label.namespaces).0);
                *pair = (label, own.unwrap_or(NO_LABEL));
            }
            let shift = if has_value(&record) { value_shift } else { text_shift };
            self.records.push(Record {
                tag: pair.1 << KIND_BITS | record.tag & ((1 << KIND_BITS) - 1),
                parent: record.parent.wrapping_add(index_shift),
                end: record.end.wrapping_add(index_shift),
                start: record.start.wrapping_add(shift),
                stop: record.stop.wrapping_add(shift),
            });
        }
        self.records[first].parent = self.open;
        self.check_size()
    }

    /// The text node that further text would join.
    #[inline]
    fn growing_text(&mut self) -> Option<&mut Record> {
        self.records.last_mut().filter(|last| last.kind() == NodeKind::Text && last.parent == self.open)
    }

    /// Whether further text would join the last node.
    #[inline]
    pub fn is_in_text(&mut self) -> bool {
        self.growing_text().is_some()
    }

    /// Takes back the text node just made, if it is all white space and not a quote.
    #[inline]
    pub fn strip_trailing_space(&mut self) {
        let Some(record) = self.growing_text().filter(|record| record.label() != QUOTED as usize) else { return };
        let start = record.start as usize - self.quoted;
        if self.text[start..].chars().all(crate::model::lexical::is_space) {
            self.text.truncate(start);
            self.records.pop();
        }
    }

    /// Adds a whole text node that stands at `offset` in a source, and leaves it there until `take_quotes`.
    #[inline(always)]
    pub fn quote(&mut self, text: &str, offset: usize) -> Result<()> {
        let start = self.text_length();
        // Entities can make the text outrun its source, and a quote can only move towards the front.
        if start > offset {
            return self.text(text);
        }
        let (tag, stop) = (Record::tag(NodeKind::Text, QUOTED), (start + text.len()) as u32);
        self.records.push(Record { tag, parent: self.open, end: offset as u32, start: start as u32, stop });
        self.quoted += text.len();
        self.check_size()
    }

    /// Makes the source's buffer that of the tree's text, so that a document is never in memory twice.
    pub fn take_quotes(&mut self, source: String) -> Result<()> {
        let (mut bytes, mut copied, length) = (source.into_bytes(), self.text.as_bytes(), self.text_length());
        let missing = length.saturating_sub(bytes.len());
        memory::reserve(&mut bytes, missing)?;
        bytes.resize(bytes.len() + missing, 0);
        for (end, record) in (1..).zip(&mut self.records).filter(|(_, record)| record.kind() == NodeKind::Text) {
            let (place, offset) = (record.range(), record.end as usize);
            if record.label() == QUOTED as usize {
                bytes.copy_within(offset..offset + place.len(), place.start);
                (record.tag, record.end) = (Record::tag(NodeKind::Text, NO_LABEL), end);
            } else {
                let piece;
                (piece, copied) = copied.split_at(place.len());
                bytes[place].copy_from_slice(piece);
            }
        }
        bytes.truncate(length);
        if length < bytes.capacity() / 4 {
            bytes.shrink_to_fit();
        }
        self.text = String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Input, error.to_string()))?;
        self.quoted = 0;
        Ok(())
    }
}

#[cold]
fn too_many_nodes() -> Error {
    Error::limit("a tree would hold more than 536 million nodes")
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

    fn graft(&mut self, element: NodeRef<'_>) -> Result<bool> {
        self.copy_element(element).map(|()| true)
    }

    #[inline]
    fn text(&mut self, text: &str) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let (start, stop) = (self.text_length(), self.text_length() + text.len());
        Text::check_length(stop)?;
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
