//! A result that waits to be written. Unlike a tree of the data model, it tells the kinds of text apart.

use std::iter;
use std::num::NonZeroUsize;

use crate::model::{Attribute, Namespaces, QName, Result, Text};

#[derive(Clone, Copy, PartialEq)]
pub enum Characters {
    Escaped,
    Unescaped,
    Section,
}

pub struct Element {
    pub name: QName,
    pub namespaces: Namespaces,
    pub attributes: Box<[Attribute]>,
}

impl Element {
    /// Whether it has this local name, in any case and any namespace.
    pub fn is(&self, local: &str) -> bool {
        self.name.local().eq_ignore_ascii_case(local)
    }
}

pub enum Kind {
    Document,
    Element(Element),
    Text(Characters, String),
    Comment(String),
    /// Its target and its data.
    Instruction(String),
}

/// The place of a node that is not the document, which comes first.
type Link = Option<NonZeroUsize>;

struct Entry {
    kind: Kind,
    parent: usize,
    first_child: Link,
    last_child: Link,
    next: Link,
}

impl Entry {
    fn new(kind: Kind, parent: usize) -> Self {
        Self { kind, parent, first_child: None, last_child: None, next: None }
    }
}

pub struct Outline {
    entries: Vec<Entry>,
    /// The node that takes the next child.
    open: usize,
}

impl Default for Outline {
    fn default() -> Self {
        Self { entries: vec![Entry::new(Kind::Document, 0)], open: 0 }
    }
}

impl Outline {
    pub fn document(&self) -> Node<'_> {
        Node { outline: self, place: 0 }
    }

    /// The element that has not ended yet.
    pub fn open(&self) -> Option<&Element> {
        Node { outline: self, place: self.open }.element()
    }

    pub fn add(&mut self, kind: Kind) {
        let link = NonZeroUsize::new(self.entries.len());
        self.entries.push(Entry::new(kind, self.open));
        match std::mem::replace(&mut self.entries[self.open].last_child, link) {
            Some(previous) => self.entries[previous.get()].next = link,
            None => self.entries[self.open].first_child = link,
        }
    }

    pub fn start(&mut self, element: Element) {
        self.add(Kind::Element(element));
        self.open = self.entries.len() - 1;
    }

    pub fn end(&mut self) {
        self.open = self.entries[self.open].parent;
    }

    /// Adjacent texts of one kind become one node.
    pub fn add_text(&mut self, characters: Characters, text: &str) -> Result<()> {
        match self.entries[self.open].last_child.map(|last| &mut self.entries[last.get()].kind) {
            Some(Kind::Text(same, earlier)) if *same == characters => Text::extend(earlier, text)?,
            _ if text.is_empty() => {}
            _ => self.add(Kind::Text(characters, text.to_owned())),
        }
        Ok(())
    }

    /// Gives the node at `parent` a new first child.
    pub fn prepend(&mut self, parent: usize, element: Element) {
        let link = NonZeroUsize::new(self.entries.len());
        let Entry { first_child, last_child, .. } = &mut self.entries[parent];
        *last_child = last_child.or(link);
        let next = std::mem::replace(first_child, link);
        self.entries.push(Entry { next, ..Entry::new(Kind::Element(element), parent) });
    }

    pub fn attributes_mut(&mut self, place: usize) -> &mut [Attribute] {
        if let Kind::Element(element) = &mut self.entries[place].kind { &mut element.attributes } else { &mut [] }
    }

    /// The text nodes, CDATA sections among them, in order.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().filter_map(|entry| if let Kind::Text(_, text) = &entry.kind { Some(&**text) } else { None })
    }
}

#[derive(Clone, Copy)]
pub struct Node<'o> {
    outline: &'o Outline,
    pub place: usize,
}

/// Writes the nodes of a walk.
pub trait Visitor {
    /// Tells whether the children are to be visited, and then `leave` called. That needs a node that has some.
    fn enter(&mut self, node: Node) -> Result<bool>;

    fn leave(&mut self, node: Node) -> Result<()>;
}

impl<'o> Node<'o> {
    fn entry(self) -> &'o Entry {
        &self.outline.entries[self.place]
    }

    fn follow(self, link: Link) -> Option<Self> {
        link.map(|place| Self { place: place.get(), ..self })
    }

    pub fn kind(self) -> &'o Kind {
        &self.entry().kind
    }

    pub fn element(self) -> Option<&'o Element> {
        if let Kind::Element(element) = self.kind() { Some(element) } else { None }
    }

    /// Whether it is text that is no CDATA section.
    pub fn is_text(self) -> bool {
        matches!(self.kind(), Kind::Text(Characters::Escaped | Characters::Unescaped, _))
    }

    /// The document is its own.
    pub fn parent(self) -> Self {
        Self { place: self.entry().parent, ..self }
    }

    pub fn first_child(self) -> Option<Self> {
        self.follow(self.entry().first_child)
    }

    pub fn last_child(self) -> Option<Self> {
        self.follow(self.entry().last_child)
    }

    pub fn next(self) -> Option<Self> {
        self.follow(self.entry().next)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        iter::successors(self.first_child(), |child| child.next())
    }

    pub fn elements(self) -> impl Iterator<Item = (Self, &'o Element)> {
        self.children().filter_map(|child| Some((child, child.element()?)))
    }

    /// Visits this node and what is in it, without recursion.
    pub fn walk(self, visitor: &mut impl Visitor) -> Result<()> {
        let mut node = self;
        loop {
            if visitor.enter(node)?
                && let Some(child) = node.first_child()
            {
                node = child;
                continue;
            }
            node = loop {
                match node.next() {
                    _ if node.place == self.place => return Ok(()),
                    Some(next) => break next,
                    None => node = node.parent(),
                }
                visitor.leave(node)?;
            };
        }
    }
}
