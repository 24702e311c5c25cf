//! What a tree remembers of the XML it was read from, and the accessors that need it.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Lines, Node, NodeKind, Record, Tree};
use crate::model::{Location, Region, Source, Text, lexical, ns, uri};

/// Side tables, which most constructed trees do without. Every list of indexes is in document order.
#[derive(Default)]
pub struct Origin {
    pub document_uri: Option<Text>,
    /// What messages call the document.
    pub name: Option<Text>,
    /// The encoding that overruled its declaration.
    pub requested_encoding: Option<Text>,
    pub is_html: bool,
    pub declaration: Option<Declaration>,
    pub doctype: Option<Doctype>,
    /// The attributes that the DTD declares as ID.
    pub ids: Vec<u32>,
    /// The attributes that the DTD declares as IDREF or IDREFS.
    pub idrefs: Vec<u32>,
    pub unparsed_entities: FxHashMap<String, UnparsedEntity>,
    /// The outermost elements and processing instructions of external entities, each with its entity's URI.
    pub entity_uris: Vec<(u32, Text)>,
    /// The parts of the text that are on their way to a serializer with output escaping disabled.
    pub unescaped: Vec<Range<usize>>,
    /// Kept only when locations were asked for.
    pub source: Option<Arc<Source>>,
    /// Where in `source` each node starts. What came from an entity stands at the reference.
    pub offsets: Vec<u32>,
    /// Only when provenance was asked for. The offsets are then in these, each from the node with that index onwards.
    pub sources: Vec<(u32, Arc<Source>)>,
    /// Empty unless lines were asked for.
    pub lines: Lines,
}

/// The XML declaration.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Declaration {
    /// As written, from `<?xml` to `?>`.
    pub text: String,
    pub encoding: Option<String>,
    pub standalone: Option<bool>,
}

/// The document type declaration.
#[derive(Clone, Debug, PartialEq)]
pub struct Doctype {
    /// As written, from `<!DOCTYPE` to `>`.
    pub text: String,
    /// How many comments and processing instructions stand before it.
    pub position: usize,
    /// The system identifiers of the parts that were not loaded.
    pub skipped: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct UnparsedEntity {
    pub uri: Text,
    pub public_id: Option<Text>,
}

/// A key that can be looked up by a `str`.
#[derive(PartialEq, Eq)]
pub(super) struct Id(Text);

impl Borrow<str> for Id {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl Hash for Id {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_str().hash(state);
    }
}

impl Tree {
    /// Whether it was read from XML, not constructed.
    pub fn was_read(&self) -> bool {
        self.origin.is_some()
    }

    pub fn declaration(&self) -> Option<&Declaration> {
        self.origin.as_ref()?.declaration.as_ref()
    }

    pub fn doctype(&self) -> Option<&Doctype> {
        self.origin.as_ref()?.doctype.as_ref()
    }

    pub fn unparsed_entity(&self, name: &str) -> Option<&UnparsedEntity> {
        self.origin.as_ref()?.unparsed_entities.get(name)
    }

    pub fn unparsed_entities(&self) -> FxHashMap<String, UnparsedEntity> {
        self.origin.as_ref().map(|origin| origin.unparsed_entities.clone()).unwrap_or_default()
    }

    fn is_id(&self, index: u32, record: &Record) -> bool {
        record.kind() == NodeKind::Attribute
            && (self.name(record).is_some_and(|name| name.is(ns::XML, "id"))
                || self.origin.as_ref().is_some_and(|origin| origin.ids.binary_search(&index).is_ok()))
    }

    fn elements_by_id(&self) -> &FxHashMap<Id, u32> {
        self.indexes().ids.get_or_init(|| {
            let mut elements = FxHashMap::default();
            for (_, record) in (0..).zip(&self.records).filter(|(index, record)| self.is_id(*index, record)) {
                elements.entry(Id(self.values.share(lexical::trim(self.value(record))))).or_insert(record.parent);
            }
            elements
        })
    }

    fn references_by_id(&self) -> &FxHashMap<Id, Vec<u32>> {
        self.indexes().references.get_or_init(|| {
            let mut attributes = FxHashMap::<_, Vec<_>>::default();
            for &index in self.origin.iter().flat_map(|origin| &origin.idrefs) {
                for id in lexical::tokens(self.value(&self.records[index as usize])) {
                    attributes.entry(Id(self.values.share(id))).or_default().push(index);
                }
            }
            attributes
        })
    }
}

impl Node {
    pub fn is_id(&self) -> bool {
        self.tree.is_id(self.index(), self.record())
    }

    pub fn is_idref(&self) -> bool {
        self.tree.origin.as_ref().is_some_and(|origin| origin.idrefs.binary_search(&self.index()).is_ok())
    }

    /// The URI of the external entity in which this node is outermost.
    pub fn entity_uri(&self) -> Option<&Text> {
        let uris = &self.tree.origin.as_ref()?.entity_uris;
        uris.binary_search_by_key(&self.index(), |(index, _)| *index).ok().map(|found| &uris[found].1)
    }

    pub fn document_uri(&self) -> Option<Text> {
        self.tree.origin.as_ref().filter(|_| self.kind() == NodeKind::Document)?.document_uri.clone()
    }

    /// The URI of the node's document or external entity, as `xml:base` attributes have changed it.
    pub fn base_uri(&self) -> Option<Text> {
        if self.kind() == NodeKind::Namespace {
            return None;
        }
        let mut base = self.tree.base_uri.clone();
        let mut changes = Vec::new();
        for node in std::iter::successors(Some(self.clone()), Self::parent) {
            changes.extend(node.attribute(ns::XML, "base").as_ref().map(Self::string_value));
            if let Some(uri) = node.entity_uri() {
                base = Some(uri.clone());
                break;
            }
        }
        changes.into_iter().rev().fold(base, |base, change| {
            Some(base.and_then(|base| uri::resolve(&base, &change)).map_or(change, Text::from))
        })
    }

    /// The first element of this node's tree that has this ID.
    pub fn element_with_id(&self, id: &str) -> Option<Self> {
        let index = *self.tree.elements_by_id().get(id)?;
        (index != super::NO_NODE).then(|| self.at(index))
    }

    /// The attributes of this node's tree that refer to this ID, in document order.
    pub fn references_to(&self, id: &str) -> impl Iterator<Item = Self> {
        self.tree.references_by_id().get(id).into_iter().flatten().map(|index| self.at(*index))
    }

    /// Where the node starts, if it was read with locations.
    pub fn location(&self) -> Option<Location> {
        Some(Location { source: self.tree.origin.as_ref()?.source.clone()?, offset: self.source_offset()? })
    }

    /// What is underlined when the node is at fault.
    pub fn region(&self) -> Option<Region> {
        self.location().map(Location::markup)
    }

    /// The offset at which it starts.
    #[inline]
    pub fn source_offset(&self) -> Option<usize> {
        self.tree.origin.as_ref()?.offsets.get(self.index() as usize).map(|offset| *offset as usize)
    }

    /// Where the byte at `offset` in the value of an attribute or a text node was written.
    pub fn location_within(&self, offset: usize) -> Option<Location> {
        let mut location = self.location()?;
        let written = location.source.text.get(location.offset..)?;
        let value = match self.kind() {
            NodeKind::Text => Some(written),
            // An attribute that was defaulted, or came from an entity, was not written here.
            NodeKind::Attribute => written
                .strip_prefix(self.name()?.lexical())
                .and_then(|rest| rest.split_once(['"', '\'']))
                .map(|(_, value)| value),
            _ => None,
        };
        if let Some(value) = value {
            location.offset += written.len() - skip_value(value, offset.min(self.as_str().len())).len();
        }
        Some(location)
    }
}

/// What is left of `written` after `length` bytes of the value it stands for, or at the first declared entity.
fn skip_value(mut written: &str, mut length: usize) -> &str {
    loop {
        if let Some((section, rest)) = written.strip_prefix("<![CDATA[").and_then(|rest| rest.split_once("]]>")) {
            if length < section.len() {
                return &written["<![CDATA[".len() + section.floor_char_boundary(length)..];
            }
            (written, length) = (rest, length - section.len());
            continue;
        }
        let mut characters = written.chars();
        let (character, rest) = match characters.next() {
            Some('&') => match characters.as_str().split_once(';') {
                Some((name, rest)) => (lexical::referenced_character(name), rest),
                None => return written,
            },
            character => (character, characters.as_str()),
        };
        match character.and_then(|character| length.checked_sub(character.len_utf8())) {
            Some(left) => (written, length) = (rest, left),
            None => return written,
        }
    }
}
