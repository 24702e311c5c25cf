//! The structure of a document: one loop over its text and that of the entities it refers to.

use std::sync::Arc;

use super::entities::{Entities, EntityName};
use super::names::{Names, Scope};
use super::scanner::{Reference, Scanner};
use super::spellings::Spelling;
use super::subset::{self, Dtd};
use super::tags::TagAttribute;
use super::{Form, ReadOptions, decode, ill_formed, other_formats};
use crate::model::setting::LOAD_EXTERNAL;
use crate::model::tree::{Builder, Doctype, Origin};
use crate::model::{Error, NameId, QName, Receiver, Result, Source, Text, lexical};
use crate::xml::lines::LineRecorder;

/// An element whose end tag is still to come.
#[derive(Clone, Copy, Default)]
pub struct Open<'a> {
    pub written: &'a str,
    pub spelling: Spelling,
    pub scope: Scope,
    pub preserves_space: bool,
    pub strips_space: bool,
}

/// An entity that is being read.
struct Expansion<'a> {
    name: EntityName<'a>,
    reference: Scanner<'a>,
    /// What follows the reference.
    outer: Scanner<'a>,
    /// How many elements were open at the reference.
    depth: usize,
    /// The base URI of its outermost nodes, if that is not their parent's.
    uri: Option<&'a str>,
}

/// Guesses at the length of an attribute's value, and of the text round a reference, which cannot be quoted.
const BYTES_PER_VALUE: usize = 16;
const BYTES_PER_REFERENCE: usize = 256;

/// A builder that will seldom have to grow, and how many nodes it expects.
/// Room that is never written costs only addresses.
fn builder_for(text: &str, uri: Option<Text>, is_quoting: bool) -> (Builder, usize) {
    let count = |byte| memchr::memchr_iter(byte, text.as_bytes()).count();
    let bytes = |count: usize, each| count.saturating_mul(each).min(text.len());
    let copied = if is_quoting { bytes(count(b'&'), BYTES_PER_REFERENCE) } else { text.len() };
    let (attributes, mut builder) = (count(b'='), Builder::document(uri));
    // Each tag makes at most one node, and ends at most one text.
    let nodes = 2 * count(b'<') + attributes;
    builder.expect(nodes, copied, bytes(attributes, BYTES_PER_VALUE));
    (builder, nodes)
}

pub struct Parser<'a> {
    pub options: &'a ReadOptions<'a>,
    pub builder: Builder,
    pub origin: Origin,
    pub entities: Entities<'a>,
    pub dtd: Arc<Dtd<'a>>,
    pub names: Names<'a>,
    pub open: Vec<Open<'a>>,
    /// The attributes of the current tag, and the names of those that are in a namespace.
    pub attributes: Vec<TagAttribute<'a>>,
    pub qualified: Vec<(NameId, &'a str)>,
    source: &'a Arc<Source>,
    expansions: Vec<Expansion<'a>>,
    has_root: bool,
    /// Whether nodes get locations or lines.
    keeps_places: bool,
    lines: Option<Box<LineRecorder<'a>>>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Arc<Source>, options: &'a ReadOptions<'a>, entities: Entities<'a>) -> Self {
        let uri = options.uri.map(Text::from);
        let ((builder, nodes), mut offsets) = (builder_for(&source.text, uri.clone(), !options.locations), Vec::new());
        let _ = offsets.try_reserve_exact(if options.locations { nodes } else { 0 });
        Self {
            options,
            builder,
            origin: Origin {
                document_uri: uri.filter(|_| options.form == Form::Document),
                source: options.locations.then(|| source.clone()),
                offsets,
                ..options.origin()
            },
            entities,
            dtd: Arc::default(),
            names: Names::new(options),
            open: Vec::new(),
            attributes: Vec::new(),
            qualified: Vec::new(),
            source,
            expansions: Vec::new(),
            has_root: false,
            keeps_places: options.locations || options.lines,
            lines: options.lines.then(|| Box::new(LineRecorder::new(source))),
        }
    }

    /// Unless locations are kept, the builder still has to take its quotes from the source.
    pub fn document(mut self) -> Result<(Builder, Origin)> {
        let input = self.prolog()?;
        self.content(input)?;
        self.end_document(input.over(&input.rest[input.rest.len()..]), [])?;
        self.origin.lines = self.lines.map(|recorder| recorder.finish()).unwrap_or_default();
        Ok((self.builder, self.origin))
    }

    /// Reads what may stand before the root element, and gives the rest.
    pub fn prolog(&mut self) -> Result<Scanner<'a>> {
        let mut input = Scanner::new(self.source);
        self.mark(input);
        if !input.rest.starts_with('<')
            && self.is_outside_root()
            && let Some(fault) = other_formats::instead_of_xml(input.rest)
        {
            return Err(fault.at(input.location()));
        }
        let mut ahead = input;
        if self.options.leading_space && ahead.skip_space() && decode::is_declaration(ahead.rest) {
            self.options.warn_of("white space stands before the XML declaration, which other programs may refuse");
            input = ahead;
        }
        let facts = &mut self.entities.facts;
        (facts.version, self.origin.declaration) =
            decode::declaration(&mut input, self.options.form != Form::Fragment)?;
        facts.standalone = self.origin.declaration.as_ref().is_some_and(|found| found.standalone == Some(true));
        while self.is_outside_root() {
            input.skip_space();
            let start = input;
            let [b'<', b'!' | b'?', ..] = input.rest.as_bytes() else { break };
            self.other_markup(&mut input).map_err(|error| error.at(start.location()))?;
        }
        Ok(input)
    }

    /// Reads all of `input`, which may leave elements open.
    pub fn content(&mut self, input: Scanner<'a>) -> Result<()> {
        self.read_to_end(input).map_err(|error| {
            error.at(self.expansions.iter().rev().find_map(|expansion| expansion.reference.location()))
        })
    }

    fn read_to_end(&mut self, mut input: Scanner<'a>) -> Result<()> {
        loop {
            let start = input.over(input.rest);
            match input.rest.as_bytes() {
                [b'<', b'/', ..] => self.end_tag(&mut input),
                [b'<', b'!' | b'?', ..] => self.other_markup(&mut input),
                [b'<', ..] => self.element(&mut input),
                [] if self.expansions.is_empty() => return Ok(()),
                [] => self.leave_entity(&mut input),
                _ if self.is_outside_root() => space_outside_root(&mut input),
                [b'&', ..] => self.reference(&mut input),
                _ => self.text(&mut input),
            }
            .map_err(|error| error.at(start.location()))?;
        }
    }

    #[inline]
    fn is_outside_root(&self) -> bool {
        self.open.is_empty() && self.options.form != Form::Fragment
    }

    /// `earlier` are the other sources in which open elements began.
    pub fn end_document(&self, end: Scanner<'a>, earlier: impl IntoIterator<Item = Scanner<'a>>) -> Result<()> {
        match self.open.last() {
            Some(Open { written, .. }) => {
                let place = earlier.into_iter().chain([end]).find_map(|source| source.over(written).location());
                Err(ill_formed(format!("<{written}> is never closed")).at(place))
            }
            None if self.has_root || self.options.form == Form::Fragment => Ok(()),
            None => Err(end.error("the document has no element")),
        }
    }

    #[inline]
    pub fn element(&mut self, input: &mut Scanner<'a>) -> Result<()> {
        if self.is_outside_root() && std::mem::replace(&mut self.has_root, true) {
            return Err(ill_formed("a document has only one root element"));
        }
        self.end_text(*input);
        self.note_entity_uri();
        self.start_tag(input)
    }

    #[inline]
    fn end_tag(&mut self, input: &mut Scanner<'a>) -> Result<()> {
        self.end_text(*input);
        input.take("</".len());
        let outside = self.expansions.last().map_or(0, |expansion| expansion.depth);
        let (open, rest) = (self.open[outside..].last(), input.rest);
        let is_named = open.is_some_and(|open| self.names.spellings.eat(open.spelling, input).is_some());
        if !(is_named && (input.eat(">") || input.skip_space() && input.eat(">"))) {
            return Err(wrong_end_tag(input.over(rest), open.map(|open| open.written)));
        }
        self.open.pop();
        self.builder.end_element()
    }

    #[inline(never)]
    fn other_markup(&mut self, input: &mut Scanner<'a>) -> Result<()> {
        let start = *input;
        if input.eat("<![CDATA[") {
            if self.is_outside_root() {
                return Err(ill_formed(TEXT_OUTSIDE_ROOT));
            }
            self.builder.text(input.delimited("]]>")?)?;
        } else if input.eat("<!--") {
            self.end_text(start);
            self.builder.comment(input.comment()?)?;
        } else if input.eat("<?") {
            self.end_text(start);
            let (target, data) = input.instruction()?;
            if target == "oasis-xml-catalog" && !self.has_root && self.origin.doctype.is_none() {
                self.entities.add_catalog(data);
            }
            self.note_entity_uri();
            self.builder.processing_instruction(&QName::unqualified(target), data)?;
        } else if input.rest.starts_with("<!DOCTYPE") {
            self.doctype(input)?;
        } else {
            return Err(ill_formed("expected '<!--', '<![CDATA[' or '<!DOCTYPE'"));
        }
        self.mark(start);
        Ok(())
    }

    fn doctype(&mut self, input: &mut Scanner<'a>) -> Result<()> {
        if !self.is_outside_root() || self.has_root || self.origin.doctype.is_some() {
            return Err(ill_formed("a document has at most one DOCTYPE, before its root element"));
        }
        let start = *input;
        let mut dtd = subset::doctype(input, self.options.uri, &mut self.entities)?;
        self.origin.unparsed_entities = std::mem::take(&mut dtd.unparsed_entities);
        self.dtd = Arc::new(dtd);
        let (position, skipped) = (self.builder.next_index() as usize - 1, self.entities.facts.skipped.clone());
        if let Some(part) = skipped.first().filter(|_| self.options.external_subset) {
            let entities = if self.entities.facts.html.is_some() { "" } else { " and entities" };
            let otherwise =
                if self.options.load_external { String::new() } else { format!(", or read it with {LOAD_EXTERNAL}") };
            self.options.warn_of(&format!(
                "the DTD {part:?} was skipped, with any default attributes{entities} in it; list it in an XML catalog{otherwise}"
            ));
        }
        self.origin.doctype = Some(Doctype { text: input.since(start).to_owned(), position, skipped });
        Ok(())
    }

    #[inline]
    fn text(&mut self, input: &mut Scanner<'a>) -> Result<()> {
        let start = input.over(input.rest);
        let text = input.character_data()?;
        let is_whole = matches!(input.rest.as_bytes(), [b'<', next, ..] if *next != b'!') && !self.builder.is_in_text();
        if is_whole && self.strips_space() && text.bytes().all(|byte| lexical::is_space(byte.into())) {
            return Ok(());
        }
        if is_whole && !self.options.locations && self.expansions.is_empty() {
            self.builder.quote(text, self.source.text.len() - start.rest.len())?;
        } else {
            self.builder.text(text)?;
        }
        self.mark(start);
        Ok(())
    }

    #[inline]
    fn strips_space(&self) -> bool {
        self.open.last().is_some_and(|open| open.strips_space)
    }

    /// Strips a text that came in pieces, now that `markup` has ended it.
    #[inline]
    fn end_text(&mut self, markup: Scanner<'a>) {
        if self.strips_space() {
            self.builder.strip_trailing_space();
            self.mark(markup);
        }
    }

    fn reference(&mut self, input: &mut Scanner<'a>) -> Result<()> {
        let reference = *input;
        match input.reference(self.entities.facts.version)? {
            Reference::Character(character) | Reference::Predefined(character) => {
                self.builder.text(character.encode_utf8(&mut [0; 4]))?;
                self.mark(reference);
            }
            Reference::Entity(name) => {
                let name = EntityName::General(name);
                let replacement = self.entities.open(name)?;
                let outer = std::mem::replace(input, replacement.input);
                let uri = replacement.uri.or(self.entity_uri());
                self.expansions.push(Expansion { name, reference, outer, depth: self.open.len(), uri });
            }
        }
        Ok(())
    }

    fn leave_entity(&mut self, input: &mut Scanner<'a>) -> Result<()> {
        let Some(Expansion { name, reference, outer, depth, .. }) = self.expansions.pop() else { return Ok(()) };
        if let Some(open) = self.open.get(depth) {
            return Err(reference.error(format!("the entity {name} does not close <{}>", open.written)));
        }
        self.entities.close(name);
        *input = outer;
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
    pub fn mark(&mut self, place: Scanner<'a>) {
        if self.keeps_places {
            self.keep_place(place);
        }
    }

    #[inline(never)]
    fn keep_place(&mut self, place: Scanner<'a>) {
        // An internal entity has no source of its own, and stands at its reference.
        let mut references = self.expansions.iter().rev().map(|expansion| expansion.reference);
        let written = place.offset().map(|_| place).or_else(|| references.find(|it| it.offset().is_some()));
        if let Some(lines) = &mut self.lines
            && let Some((source, offset)) = written.and_then(|place| place.source_and_offset())
        {
            lines.place_nodes(self.builder.next_index(), source, offset);
        }
        if self.options.provenance {
            let written = written.and_then(|place| place.location());
            written.into_iter().for_each(|place| self.origin.place_nodes(self.builder.next_index(), place));
        } else if self.options.locations {
            let offset = self.expansions.first().map_or(place, |outermost| outermost.reference).offset();
            while self.origin.offsets.len() < self.builder.next_index() as usize {
                self.origin.offsets.push(offset.unwrap_or(0) as u32);
            }
        }
    }
}

const TEXT_OUTSIDE_ROOT: &str = "text cannot stand outside the root element";

fn space_outside_root(input: &mut Scanner) -> Result<()> {
    if input.skip_space() { Ok(()) } else { Err(ill_formed(TEXT_OUTSIDE_ROOT)) }
}

/// `input` is what follows the `</`.
#[cold]
fn wrong_end_tag(mut input: Scanner, expected: Option<&str>) -> Error {
    let found = input.take_until(|byte| byte <= b' ' || matches!(byte, b'<' | b'>'));
    input.skip_space();
    match expected {
        Some(expected) if expected == found => input.expected("'>'"),
        Some(expected) => ill_formed(format!("expected </{expected}>, found </{found}>")),
        None => ill_formed(format!("</{found}> closes nothing")),
    }
}
