//! Start tags: attributes, their defaults and types, and namespace declarations.

use std::borrow::Cow;

use super::ITEM_COST;
use super::content::{Open, Parser};
use super::declarations::AttributeType;
use super::names::{AttributeName, Scope};
use super::scanner::Scanner;
use super::spellings::Spelling;
use crate::model::{Receiver, Result};

pub struct TagAttribute<'a> {
    name: &'a str,
    spelling: Spelling,
    value: Cow<'a, str>,
    kind: AttributeType,
    /// Its name in the tag or, for a default, the tag.
    place: Scanner<'a>,
}

/// The prefix that an attribute of this name declares.
#[inline]
fn declared_prefix(name: &str) -> Option<&str> {
    let rest = name.strip_prefix("xmlns")?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix(':').filter(|prefix| !prefix.is_empty()) }
}

impl<'a> Parser<'a> {
    /// Reads a start tag, or an empty-element tag.
    #[inline]
    pub fn start_tag(&mut self, input: &mut Scanner<'a>) -> Result<()> {
        let tag = input.over(input.rest);
        input.take("<".len());
        let (spelling, written) = self.names.spellings.read(input);
        if written.is_empty() {
            return Err(super::ill_formed("expected a name").with_help("write &lt; for a less-than sign"));
        }
        self.attributes.clear();
        let is_empty = !input.eat(">") && self.read_attributes(input)?;
        if !self.dtd.attributes.is_empty() {
            self.apply_declarations(written, tag)?;
        }
        let Open { mut scope, mut preserves_space, .. } = self.open.last().copied().unwrap_or_default();
        if self.attributes.iter().any(|attribute| declared_prefix(attribute.name).is_some()) {
            scope = self.declare_namespaces(scope)?;
        }
        let name = self.names.element(scope, spelling, &mut self.builder)?;
        self.builder.open(name.label)?;
        self.mark(tag);
        if !self.attributes.is_empty() {
            preserves_space = self.add_attributes(scope)?.unwrap_or(preserves_space);
        }
        if is_empty {
            return self.builder.end_element();
        }
        let is_ignorable = || !self.options.keep_ignorable_space && self.dtd.element_content.contains(written);
        let strips_space = !preserves_space && (name.strips_space || is_ignorable());
        self.open.push(Open { written, spelling, scope, preserves_space, strips_space });
        Ok(())
    }

    /// Reads the rest of a tag, and tells whether it is that of an empty element.
    #[inline]
    fn read_attributes(&mut self, input: &mut Scanner<'a>) -> Result<bool> {
        loop {
            let is_parted = input.skip_space();
            if input.eat(">") {
                return Ok(false);
            } else if input.eat("/>") {
                return Ok(true);
            } else if input.rest.is_empty() {
                return Err(super::ill_formed("no '>' closes this tag"));
            } else if !is_parted {
                return Err(input.expected("white space or the end of the tag"));
            }
            let (spelling, name) = self.names.spellings.read(input);
            let place = input.over(name);
            if name.is_empty() {
                return Err(input.expected("an attribute or the end of the tag"));
            } else if !self.names.spellings.claim(spelling, self.builder.next_index()) {
                return Err(place.error(format!("the attribute {name} is given twice")));
            }
            input.equals()?;
            let value = match input.plain_literal() {
                Some(value) => Cow::Borrowed(value),
                None => self.entities.attribute_value(place.over(input.literal()?))?,
            };
            self.attributes.push(TagAttribute { name, spelling, value, kind: AttributeType::Characters, place });
        }
    }

    #[inline(never)]
    fn apply_declarations(&mut self, element: &str, tag: Scanner<'a>) -> Result<()> {
        let Some(list) = self.dtd.attributes.get(element) else { return Ok(()) };
        for &(name, value) in &list.defaults {
            let spelling = self.names.spellings.of(name);
            if self.names.spellings.claim(spelling, self.builder.next_index()) {
                self.entities.budget.spend(name.len() + value.len() + ITEM_COST)?;
                // Names would change their meaning without the default namespace declarations.
                if self.options.attribute_defaults || declared_prefix(name).is_some() {
                    let kind = AttributeType::Characters;
                    self.attributes.push(TagAttribute { name, spelling, value: value.into(), kind, place: tag });
                }
            }
        }
        for attribute in &mut self.attributes {
            attribute.kind = list.types.get(attribute.name).copied().unwrap_or(attribute.kind);
            attribute.kind.normalize(&mut attribute.value);
        }
        Ok(())
    }

    /// Takes the namespace declarations out of the attributes.
    #[inline(never)]
    fn declare_namespaces(&mut self, outer: Scope) -> Result<Scope> {
        let all = self.attributes.iter();
        let declarations = all.filter_map(|attribute| Some((declared_prefix(attribute.name)?, &*attribute.value)));
        let scope = self.names.declare(outer, declarations, self.entities.facts.version)?;
        self.attributes.retain(|attribute| declared_prefix(attribute.name).is_none());
        Ok(scope)
    }

    /// Tells whether `xml:space` preserves white space, if the element has that attribute.
    #[inline]
    fn add_attributes(&mut self, scope: Scope) -> Result<Option<bool>> {
        let mut preserves_space = None;
        self.qualified.clear();
        for index in 0..self.attributes.len() {
            let TagAttribute { name, spelling, ref mut value, kind, ref place } = self.attributes[index];
            let AttributeName { label, has_namespace } =
                self.names.attribute(scope, spelling, &mut self.builder).map_err(|error| error.at(place.location()))?;
            if has_namespace {
                self.qualified.push((self.builder.name(label).id(), name));
                match name {
                    "xml:id" => AttributeType::Id.normalize(value),
                    "xml:space" => preserves_space = Some(value.trim() == "preserve"),
                    _ => {}
                }
            }
            match kind {
                AttributeType::Id => self.origin.ids.push(self.builder.next_index()),
                AttributeType::IdReferences => self.origin.idrefs.push(self.builder.next_index()),
                _ => {}
            }
            self.builder.attribute(label, value)?;
            self.mark(self.attributes[index].place);
        }
        self.qualified.sort_by_key(|(id, _)| *id);
        match self.qualified.array_windows().find(|[first, second]| first.0 == second.0) {
            Some([_, (_, name)]) => {
                let fault = super::ill_formed(format!("the attribute {name} is given twice, under two prefixes"));
                self.options.tolerate(fault).map(|()| preserves_space)
            }
            None => Ok(preserves_space),
        }
    }
}
