//! The structure of a document: one loop over its tokens and those of the entities it refers to.

use std::sync::Arc;

use super::entities::{Entities, EntityName};
use super::names::{Names, Scope};
use super::scanner::{Reference, Scanner};
use super::subset::{self, Dtd};
use super::tags::TagAttribute;
use super::tokens::{Token, Tokens};
use super::{Form, ReadOptions, decode, ill_formed};
use crate::model::tree::{Builder, Doctype, Origin};
use crate::model::{NameId, Node, QName, Receiver, Result, Source, Text};

/// An element whose end tag is still to come.
#[derive(Clone, Copy, Default)]
pub struct Open<'a> {
    pub written: &'a str,
    pub scope: Scope,
    pub preserves_space: bool,
    pub strips_space: bool,
}

/// An entity that is being read.
struct Expansion<'a> {
    name: EntityName<'a>,
    reference: Scanner<'a>,
    /// The tokens after the reference.
    outer: Tokens<'a>,
    /// How many elements were open at the reference.
    depth: usize,
    /// The base URI of its outermost nodes, if that is not their parent's.
    uri: Option<&'a str>,
}

pub struct Parser<'a> {
    pub options: &'a ReadOptions<'a>,
    pub builder: Builder,
    pub origin: Origin,
    pub entities: Entities<'a>,
    pub dtd: Dtd<'a>,
    pub names: Names<'a>,
    pub open: Vec<Open<'a>>,
    /// The attributes of the current tag, and the names of those that are in a namespace.
    pub attributes: Vec<TagAttribute<'a>>,
    pub qualified: Vec<(NameId, &'a str)>,
    source: &'a Arc<Source>,
    expansions: Vec<Expansion<'a>>,
    has_root: bool,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Arc<Source>, options: &'a ReadOptions<'a>, entities: Entities<'a>) -> Self {
        let uri = options.uri.map(Text::from);
        Self {
            options,
            builder: Builder::document(uri.clone()),
            origin: Origin {
                document_uri: uri.filter(|_| options.form == Form::Document),
                source: options.locations.then(|| source.clone()),
                ..Origin::default()
            },
            entities,
            dtd: Dtd::default(),
            names: Names::new(options.strip_space),
            open: Vec::new(),
            attributes: Vec::new(),
            qualified: Vec::new(),
            source,
            expansions: Vec::new(),
            has_root: false,
        }
    }

    pub fn document(mut self) -> Result<Node> {
        let mut input = Scanner::new(self.source);
        self.mark(input);
        let mut ahead = input;
        if self.options.leading_space && ahead.skip_space() && decode::is_declaration(ahead.rest) {
            self.warn("white space stands before the XML declaration, which other programs may refuse");
            input = ahead;
        }
        self.origin.declaration = decode::declaration(&mut input, self.options.form != Form::Fragment)?;
        self.entities.standalone = self.origin.declaration.as_ref().is_some_and(|found| found.standalone == Some(true));
        if let Err(error) = self.content(Tokens::new(input)) {
            return Err(error.at(self.expansions.iter().rev().find_map(|expansion| expansion.reference.location())));
        }
        self.origin.unparsed_entities = self.dtd.unparsed_entities;
        self.builder.finish_with(self.origin)
    }

    fn warn(&self, message: &str) {
        (self.options.warn)(&format!("{}: {message}", self.options.display_name()));
    }

    fn content(&mut self, mut tokens: Tokens<'a>) -> Result<()> {
        loop {
            let (token, text) = tokens.read()?;
            match token {
                Token::End if self.expansions.is_empty() => return self.end_document(text),
                _ if self.open.is_empty() && self.options.form != Form::Fragment => self.outside_root(token, text),
                Token::End => self.leave_entity(&mut tokens),
                Token::Reference => self.reference(text, &mut tokens),
                _ => self.node(token, text),
            }
            .map_err(|error| error.at(text.location()))?;
        }
    }

    fn end_document(&self, end: Scanner) -> Result<()> {
        match self.open.last() {
            Some(open) => Err(end.over(open.written).error(format!("<{}> is never closed", open.written))),
            None if self.has_root || self.options.form == Form::Fragment => Ok(()),
            None => Err(end.error("the document has no element")),
        }
    }

    fn outside_root(&mut self, token: Token, mut text: Scanner<'a>) -> Result<()> {
        match token {
            Token::Comment | Token::Instruction => self.node(token, text),
            Token::StartTag | Token::EmptyTag if self.has_root => {
                Err(ill_formed("a document has only one root element"))
            }
            Token::StartTag | Token::EmptyTag => {
                self.has_root = true;
                self.node(token, text)
            }
            Token::Doctype if self.has_root || self.origin.doctype.is_some() => self.node(token, text),
            Token::Doctype => {
                self.dtd = subset::doctype(text, self.options.uri, &mut self.entities)?;
                let (position, skipped) = (self.builder.next_index() as usize - 1, self.entities.skipped.clone());
                if let Some(part) = skipped.first().filter(|_| self.options.external_subset) {
                    self.warn(&format!(
                        "the DTD {part:?} was skipped, with any default attributes and entities in it; \
                         list it in an XML catalog, or read it with --load-external"
                    ));
                }
                self.origin.doctype = Some(Doctype { text: text.rest.to_owned(), position, skipped });
                Ok(())
            }
            _ if text.skip_space() && text.rest.is_empty() => Ok(()),
            _ => Err(text.error("text cannot stand outside the root element")),
        }
    }

    #[inline]
    fn node(&mut self, token: Token, text: Scanner<'a>) -> Result<()> {
        let after = |opener: &str| text.over(&text.rest[opener.len()..]);
        if !matches!(token, Token::Text | Token::CharacterData)
            && self.open.last().is_some_and(|open| open.strips_space)
        {
            self.builder.strip_trailing_space();
            self.mark(text);
        }
        match token {
            Token::Text => self.text(text)?,
            Token::CharacterData => self.builder.text(after("<![CDATA[").delimited("]]>")?)?,
            Token::StartTag | Token::EmptyTag => {
                self.note_entity_uri();
                self.start_tag(text, if token == Token::StartTag { ">" } else { "/>" })?;
                if token == Token::EmptyTag {
                    self.end_tag()?;
                }
            }
            Token::EndTag => self.end_tag()?,
            Token::Comment => self.builder.comment(after("<!--").comment()?)?,
            Token::Instruction => {
                let (target, data) = after("<?").instruction()?;
                self.note_entity_uri();
                self.builder.processing_instruction(&QName::unqualified(target), data)?;
            }
            _ => return Err(ill_formed("a document has at most one DOCTYPE, before its root element")),
        }
        self.mark(text);
        Ok(())
    }

    #[inline]
    fn text(&mut self, text: Scanner<'a>) -> Result<()> {
        if text.rest.bytes().fold(false, |any, byte| any | (byte == b'>'))
            && let Some(offset) = text.rest.find("]]>")
        {
            return Err(text.over(&text.rest[offset..]).error("text cannot hold ']]>'").with_help("write ]]&gt;"));
        }
        self.builder.text(text.rest)
    }

    #[inline]
    fn end_tag(&mut self) -> Result<()> {
        self.open.pop();
        self.builder.end_element()
    }

    fn reference(&mut self, reference: Scanner<'a>, tokens: &mut Tokens<'a>) -> Result<()> {
        match { reference }.reference()? {
            Reference::Character(character) | Reference::Predefined(character) => {
                self.builder.text(character.encode_utf8(&mut [0; 4]))?;
                self.mark(reference);
            }
            Reference::Entity(name) => {
                let name = EntityName::General(name);
                let replacement = self.entities.open(name)?;
                let outer = std::mem::replace(tokens, Tokens::new(replacement.input));
                let uri = replacement.uri.or(self.entity_uri());
                self.expansions.push(Expansion { name, reference, outer, depth: self.open.len(), uri });
            }
        }
        Ok(())
    }

    fn leave_entity(&mut self, tokens: &mut Tokens<'a>) -> Result<()> {
        let Some(Expansion { name, reference, outer, depth, .. }) = self.expansions.pop() else { return Ok(()) };
        if let Some(open) = self.open.get(depth) {
            return Err(reference.error(format!("the entity {name} does not close <{}>", open.written)));
        }
        self.entities.close(name);
        *tokens = outer;
        Ok(())
    }

    /// The URI of the external entity in which the next node would be outermost.
    #[inline]
    fn entity_uri(&self) -> Option<&'a str> {
        self.expansions.last().filter(|expansion| expansion.depth == self.open.len())?.uri
    }

    #[inline]
    fn note_entity_uri(&mut self) {
        if let Some(uri) = self.entity_uri() {
            self.origin.entity_uris.push((self.builder.next_index(), uri.into()));
        }
    }

    /// Gives a place to the nodes that have none yet.
    #[inline]
    pub fn mark(&mut self, place: Scanner) {
        if self.options.locations {
            let offset = self.expansions.first().map_or(place, |outermost| outermost.reference).offset();
            self.origin.offsets.resize(self.builder.next_index() as usize, offset.unwrap_or(0) as u32);
        }
    }
}
