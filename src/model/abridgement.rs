//! A value in about half a line, written nearly as in XPath. The time does not depend on how many items it has.

use std::fmt::Write;

use super::{Atomic, Item, Node, NodeKind, Sequence};

/// After about so many characters, the rest of a value is left out.
const ROOM: usize = 48;
/// A string always shows so many characters, even where the room has run out.
const LEAST_CHARACTERS: usize = 12;
const GAP: &str = "…";

pub fn abridged(value: &Sequence) -> String {
    let mut abridgement = Abridgement::default();
    abridgement.sequence(value);
    abridgement.0
}

/// The same for content that was written out: markup and values as they are, and text in quotes.
pub fn abridged_content(content: &str, ends_with_value: bool) -> String {
    let mut abridgement = Abridgement::default();
    match content.trim_start() {
        _ if content.is_empty() => abridgement.sequence(&Sequence::EMPTY),
        markup if ends_with_value || markup.starts_with('<') || markup.contains("=\"") => abridgement.text(markup),
        _ => abridgement.string(content),
    }
    abridgement.0
}

/// Every level of nesting takes some of the room, which bounds the recursion.
#[derive(Default)]
struct Abridgement(String);

impl Abridgement {
    fn room(&self) -> usize {
        ROOM.saturating_sub(self.0.chars().count())
    }

    fn push(&mut self, parts: &[&str]) {
        self.0.extend(parts.iter().copied());
    }

    fn text(&mut self, text: &str) {
        let (shown, gap) = self.start_of(text);
        self.push(&[shown, gap]);
    }

    fn string(&mut self, text: &str) {
        let (shown, gap) = self.start_of(text);
        let quote = if shown.contains('"') && !shown.contains('\'') { "'" } else { "\"" };
        self.push(&[quote, shown, gap, quote]);
    }

    fn start_of<'t>(&self, text: &'t str) -> (&'t str, &'static str) {
        text.char_indices().nth(self.room().max(LEAST_CHARACTERS)).map_or((text, ""), |(end, _)| (&text[..end], GAP))
    }

    /// Writes parts for as long as there is room, and tells whether all had some.
    fn each<T>(&mut self, parts: impl Iterator<Item = T>, separator: &str, write: impl Fn(&mut Self, T)) -> bool {
        for (place, part) in parts.enumerate() {
            self.push(&[if place > 0 { separator } else { "" }]);
            if self.room() == 0 {
                self.push(&[GAP]);
                return false;
            }
            write(self, part);
        }
        true
    }

    fn sequence(&mut self, value: &Sequence) {
        if let Some(error) = value.deferred_error() {
            return self.push(&["error(", error.code().unwrap_or_default(), ")"]);
        }
        if value.len() == 1 {
            return value.iter().for_each(|item| self.item(&item));
        }
        self.push(&["("]);
        if !self.each(value.iter(), ", ", |own, item| own.item(&item)) {
            _ = write!(self.0, " {} items", value.len());
        }
        self.push(&[")"]);
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Atomic(value) => self.atomic(value),
            Item::Node(node) if node.kind() == NodeKind::Text => self.string(node.as_str()),
            Item::Node(node) => self.node(node),
            Item::Array(members) => {
                self.push(&["["]);
                self.each(members.iter(), ", ", Self::sequence);
                self.push(&["]"]);
            }
            Item::Map(map) => {
                self.push(&["map{"]);
                self.each(map.iter(), ", ", |own, (key, value)| {
                    own.atomic(key);
                    own.push(&[": "]);
                    own.sequence(value);
                });
                self.push(&["}"]);
            }
            Item::Function(function) => {
                let name = function.name().map_or_else(|| "function".to_owned(), ToString::to_string);
                _ = write!(self.0, "{name}#{}", function.arity());
            }
        }
    }

    fn atomic(&mut self, value: &Atomic) {
        match value {
            Atomic::Boolean(truth) => _ = write!(self.0, "{truth}()"),
            _ if let Some(text) = value.as_text() => self.string(text),
            _ => self.text(&value.to_text()),
        }
    }

    fn node(&mut self, node: &Node) {
        let name = node.name().map_or("", |name| name.lexical());
        match node.kind() {
            NodeKind::Text => self.text(node.as_str()),
            NodeKind::Document => {
                self.push(&["document{"]);
                self.children(node);
                self.push(&["}"]);
            }
            NodeKind::Element => {
                self.push(&["<", name, if node.attributes().len() > 0 { " " } else { "" }]);
                self.each(node.attributes(), " ", |own, attribute| own.node(&attribute));
                if node.children().next().is_none() {
                    return self.push(&["/>"]);
                }
                self.push(&[">"]);
                self.children(node);
                self.push(&["</", name, ">"]);
            }
            NodeKind::Attribute | NodeKind::Namespace => {
                self.push(&[name, "="]);
                self.string(&node.string_value());
            }
            NodeKind::Comment => {
                self.push(&["<!--"]);
                self.text(node.as_str());
                self.push(&["-->"]);
            }
            kind => self.push(&[kind.keyword(), "(", name, ")"]),
        }
    }

    /// Indentation is left out.
    fn children(&mut self, parent: &Node) {
        let is_blank = |child: &Node| child.kind() == NodeKind::Text && child.as_str().trim_start().is_empty();
        self.each(parent.children().filter(|child| !is_blank(child)), "", |own, child| own.node(&child));
    }
}
