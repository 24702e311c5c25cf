//! Start tags: attributes, their defaults and types, and namespace declarations.

use std::borrow::Cow;
use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::ITEM_COST;
use super::content::{Open, Parser};
use super::declarations::AttributeType;
use super::names::Scope;
use super::scanner::Scanner;
use crate::model::{NameId, Receiver, Result};

pub struct TagAttribute<'a> {
    name: &'a str,
    value: Cow<'a, str>,
    kind: AttributeType,
    /// Its name in the tag or, for a default, the tag.
    place: Scanner<'a>,
}

/// White space, `/`, `<`, `=` or `>`. What stands before it is checked when the name is first resolved.
#[inline]
fn ends_name(byte: u8) -> bool {
    (byte <= b' ') | (byte == b'/') | (byte.wrapping_sub(b'<') < 3)
}

/// The prefix that an attribute of this name declares.
#[inline]
fn declared_prefix(name: &str) -> Option<&str> {
    let rest = name.strip_prefix("xmlns")?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix(':').filter(|prefix| !prefix.is_empty()) }
}

/// The first item whose key an earlier one has.
#[inline]
fn repeated<'t, T, K: Hash + Eq>(items: &'t [T], key: impl Fn(&'t T) -> K) -> Option<&'t T> {
    if items.len() <= 12 {
        let is_repeat = |index: &usize| items[..*index].iter().any(|earlier| key(earlier) == key(&items[*index]));
        return (1..items.len()).find(is_repeat).map(|index| &items[index]);
    }
    let mut seen = FxHashSet::default();
    items.iter().find(|item| !seen.insert(key(item)))
}

impl<'a> Parser<'a> {
    /// Reads a start tag, or an empty-element tag.
    #[inline]
    pub fn start_tag(&mut self, input: &mut Scanner<'a>) -> Result<()> {
        let tag = *input;
        input.take("<".len());
        let written = input.take_run(ends_name);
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
        let name = self.names.element(scope, written, &mut self.builder)?;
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
        self.open.push(Open { written, scope, preserves_space, strips_space });
        Ok(())
    }

    /// Reads the rest of a tag, and tells whether it is that of an empty element.
    #[inline]
    fn read_attributes(&mut self, input: &mut Scanner<'a>) -> Result<bool> {
        let is_empty = loop {
            let is_parted = input.skip_space();
            if input.eat(">") {
                break false;
            } else if input.eat("/>") {
                break true;
            } else if input.rest.is_empty() {
                return Err(super::ill_formed("no '>' closes this tag"));
            }
            let place = *input;
            let name = input.take_run(ends_name);
            if !is_parted {
                return Err(place.expected("white space or the end of the tag"));
            } else if name.is_empty() {
                return Err(place.expected("an attribute or the end of the tag"));
            }
            input.equals()?;
            let value = match input.plain_literal() {
                Some(value) => Cow::Borrowed(value),
                None => self.entities.attribute_value(place.over(input.literal()?))?,
            };
            self.attributes.push(TagAttribute { name, value, kind: AttributeType::Characters, place });
        };
        match repeated(&self.attributes, |attribute| attribute.name) {
            Some(again) => Err(again.place.error(format!("the attribute {} is given twice", again.name))),
            None => Ok(is_empty),
        }
    }

    #[inline(never)]
    fn apply_declarations(&mut self, element: &str, tag: Scanner<'a>) -> Result<()> {
        let Some(list) = self.dtd.attributes.get(element) else { return Ok(()) };
        if !list.defaults.is_empty() {
            let given: FxHashSet<&str> = self.attributes.iter().map(|attribute| attribute.name).collect();
            for &(name, value) in list.defaults.iter().filter(|(name, _)| !given.contains(name)) {
                self.entities.budget.spend(name.len() + value.len() + ITEM_COST)?;
                // Names would change their meaning without the default namespace declarations.
                if self.options.attribute_defaults || declared_prefix(name).is_some() {
                    let kind = AttributeType::Characters;
                    self.attributes.push(TagAttribute { name, value: value.into(), kind, place: tag });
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
        let scope = self.names.declare(outer, declarations, self.entities.budget)?;
        self.attributes.retain(|attribute| declared_prefix(attribute.name).is_none());
        Ok(scope)
    }

    /// Tells whether `xml:space` preserves white space, if the element has that attribute.
    #[inline]
    fn add_attributes(&mut self, scope: Scope) -> Result<Option<bool>> {
        let mut preserves_space = None;
        self.qualified.clear();
        for index in 0..self.attributes.len() {
            let TagAttribute { name, ref mut value, kind, place } = self.attributes[index];
            let label =
                self.names.attribute(scope, name, &mut self.builder).map_err(|error| error.at(place.location()))?;
            if !self.builder.name(label).uri().is_empty() {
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
            self.mark(place);
        }
        match repeated(&self.qualified, |(id, _)| -> NameId { *id }) {
            Some((_, name)) => {
                Err(super::ill_formed(format!("the attribute {name} is given twice, under two prefixes")))
            }
            None => Ok(preserves_space),
        }
    }
}
