//! The DTD above its declarations: the two subsets, parameter entities and conditional sections.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::AttributeList;
use super::entities::{Entities, EntityName, Replacement, parameter_reference};
use super::external::External;
use super::scanner::Scanner;
use crate::model::tree::UnparsedEntity;
use crate::model::{Result, lexical};

/// What a DTD declares, besides parsed entities.
#[derive(Default)]
pub struct Dtd<'a> {
    /// By the name of the element, as written.
    pub attributes: FxHashMap<&'a str, AttributeList<'a>>,
    /// The elements that may hold only elements, by their names as written.
    pub element_content: FxHashSet<&'a str>,
    pub unparsed_entities: FxHashMap<String, UnparsedEntity>,
}

/// An input that waits for the end of a parameter entity.
struct Suspended<'a> {
    entity: EntityName<'a>,
    input: Scanner<'a>,
    base: Option<&'a str>,
    is_external: bool,
}

pub struct DtdParser<'a, 'e> {
    pub dtd: Dtd<'a>,
    pub entities: &'e mut Entities<'a>,
    pub input: Scanner<'a>,
    pub base: Option<&'a str>,
    /// Whether the input lies in the external subset or an external parameter entity.
    pub is_external: bool,
    suspended: Vec<Suspended<'a>>,
    /// How many inputs were suspended when the current declaration began: it must end in the entity it began in.
    floor: Option<usize>,
}

/// Reads a document type declaration, and the external subset if that may be loaded.
pub fn doctype<'a>(input: &mut Scanner<'a>, base: Option<&'a str>, entities: &mut Entities<'a>) -> Result<Dtd<'a>> {
    let (dtd, suspended) = Default::default();
    let mut parser = DtdParser { dtd, entities, input: *input, base, is_external: false, suspended, floor: Some(0) };
    match parser.doctype() {
        Ok(after) => {
            *input = after;
            Ok(parser.dtd)
        }
        Err(error) => {
            let outer = parser.suspended.iter().rev().map(|outer| outer.input);
            Err(error.at([parser.input].into_iter().chain(outer).find_map(|input| input.location())))
        }
    }
}

impl<'a> DtdParser<'a, '_> {
    /// Gives what follows the declaration.
    fn doctype(&mut self) -> Result<Scanner<'a>> {
        self.input.expect("<!DOCTYPE")?;
        self.require_space()?;
        self.input.qname()?;
        self.input.skip_space();
        let id = if self.input.rest.starts_with(['[', '>']) { None } else { Some(self.external_id(true)?) };
        let external =
            id.and_then(|id| Some(External { public_id: id.public, system_id: id.system?, base: self.base }));
        self.entities.facts.is_open_ended = external.is_some();
        self.input.skip_space();
        if self.input.eat("[") {
            self.subset()?;
            self.input.expect("]")?;
            self.input.skip_space();
        }
        self.input.expect(">")?;
        let after = self.input;
        match external {
            Some(external) if self.entities.options.external_subset => {
                let replacement = self.entities.declarations(external)?;
                self.enter(replacement);
                self.subset()?;
                self.expect_end()?;
            }
            Some(external) => self.entities.skip(external),
            None => {}
        }
        Ok(after)
    }

    fn expect_end(&self) -> Result<()> {
        if self.input.rest.is_empty() { Ok(()) } else { Err(self.input.expected("a declaration")) }
    }

    fn enter(&mut self, replacement: Replacement<'a>) {
        self.input = replacement.input;
        self.base = replacement.uri.or(self.base);
        self.is_external |= replacement.uri.is_some();
    }

    /// Whether the input is the internal subset itself.
    pub fn is_local(&self) -> bool {
        !self.is_external && self.suspended.is_empty()
    }

    /// A part that was not loaded might have overridden the declarations after it, so they must not be used.
    pub fn is_trusted(&self) -> bool {
        self.entities.facts.skipped.is_empty() || self.entities.facts.standalone
    }

    fn subset(&mut self) -> Result<()> {
        let mut open_sections = 0_usize;
        loop {
            self.floor = None;
            self.skip_space()?;
            self.floor = Some(self.suspended.len());
            if self.input.eat("<!--") {
                self.input.comment()?;
            } else if self.input.eat("<?") {
                self.input.instruction()?;
            } else if !self.is_local() && self.input.eat("<![") {
                open_sections += usize::from(self.conditional_section()?);
            } else if self.input.eat("<!") {
                self.declaration()?;
            } else if open_sections > 0 {
                self.input.expect("]]>")?;
                open_sections -= 1;
            } else if self.suspended.is_empty() {
                return Ok(());
            } else {
                return self.expect_end();
            }
        }
    }

    /// Whether the section is included. One that is ignored is skipped to its end.
    fn conditional_section(&mut self) -> Result<bool> {
        self.skip_space()?;
        let is_included = self.input.eat("INCLUDE");
        if !is_included && !self.input.eat("IGNORE") {
            return Err(self.input.expected("INCLUDE or IGNORE"));
        }
        self.skip_space()?;
        self.input.expect("[")?;
        let mut depth = usize::from(!is_included);
        while depth > 0 {
            depth += self.input.delimited("]]>")?.matches("<![").count();
            depth -= 1;
        }
        Ok(is_included)
    }

    /// Whether there was any. Both ends of a parameter entity count as white space.
    #[inline]
    pub fn skip_space(&mut self) -> Result<bool> {
        let skipped = self.input.skip_space();
        match self.input.rest.as_bytes() {
            [] | [b'%', ..] => self.cross_entities(skipped),
            _ => Ok(skipped),
        }
    }

    /// The rest of `skip_space`, from where a parameter entity may start or end.
    #[inline(never)]
    fn cross_entities(&mut self, mut skipped: bool) -> Result<bool> {
        loop {
            skipped |= self.input.skip_space();
            if self.input.rest.strip_prefix('%').is_some_and(|name| name.starts_with(lexical::is_name_start)) {
                self.follow_reference()?;
            } else if self.input.rest.is_empty()
                && self.suspended.len() > self.floor.unwrap_or(0)
                && let Some(outer) = self.suspended.pop()
            {
                self.entities.close(outer.entity);
                (self.input, self.base, self.is_external) = (outer.input, outer.base, outer.is_external);
            } else {
                return Ok(skipped);
            }
            skipped = true;
        }
    }

    pub fn require_space(&mut self) -> Result<()> {
        if self.skip_space()? { Ok(()) } else { Err(self.input.expected("white space")) }
    }

    fn follow_reference(&mut self) -> Result<()> {
        let entity = parameter_reference(&mut self.input, self.is_external || self.floor.is_none())?;
        if self.entities.body(entity).is_some() || self.is_trusted() {
            let replacement = self.entities.open(entity)?;
            let Self { input, base, is_external, .. } = *self;
            self.suspended.push(Suspended { entity, input, base, is_external });
            self.enter(replacement);
        }
        self.entities.facts.is_open_ended = true;
        Ok(())
    }
}
