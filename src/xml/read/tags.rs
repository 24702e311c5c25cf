//! Start tags: attributes, their defaults and types, and namespace declarations.

use std::borrow::Cow;
use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::ITEM_COST;
use super::content::{Open, Parser};
use super::declarations::AttributeType;
use super::names::Scope;
use super::scanner::Scanner;
use crate::model::{NameId, Result};

pub struct TagAttribute<'a> {
    name: &'a str,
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
    /// Opens the element of a start tag, or of an empty-element tag.
    pub fn start_tag(&mut self, tag: Scanner<'a>, closer: &str) -> Result<()> {
        let mut inside = tag.over(tag.rest.get(1..tag.rest.len() - closer.len()).unwrap_or(""));
        let written = inside.take_until(|byte| byte <= b' ');
        self.attributes.clear();
        if !inside.rest.is_empty() {
            self.read_attributes(inside)?;
        }
        if !self.dtd.attributes.is_empty() {
            self.apply_declarations(written, tag)?;
        }
        let outer = self.open.last().copied().unwrap_or_default();
        let scope = if self.attributes.is_empty() { outer.scope } else { self.declare_namespaces(outer.scope)? };
        let name = self.names.element(scope, written, &mut self.builder)?;
        self.builder.open(name.label)?;
        self.mark(tag);
        let preserves_space = self.add_attributes(scope)?.unwrap_or(outer.preserves_space);
        let is_ignorable = !self.options.keep_ignorable_space && self.dtd.element_content.contains(written);
        let strips_space = (name.strips_space || is_ignorable) && !preserves_space;
        self.open.push(Open { written, scope, preserves_space, strips_space });
        Ok(())
    }

    fn read_attributes(&mut self, mut inside: Scanner<'a>) -> Result<()> {
        loop {
            let is_parted = inside.skip_space();
            if inside.rest.is_empty() {
                break;
            } else if !is_parted {
                return Err(inside.expected("white space or the end of the tag"));
            }
            let place = inside;
            let name = inside.take_until(|byte| byte <= b' ' || byte == b'=');
            let literal = inside.assigned_literal()?;
            let value = self.entities.attribute_value(inside.over(literal))?;
            self.attributes.push(TagAttribute { name, value, kind: AttributeType::Characters, place });
        }
        match repeated(&self.attributes, |attribute| attribute.name) {
            Some(again) => Err(again.place.error(format!("the attribute {} is given twice", again.name))),
            None => Ok(()),
        }
    }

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
    fn declare_namespaces(&mut self, outer: Scope) -> Result<Scope> {
        let all = self.attributes.iter();
        let declarations = all.filter_map(|attribute| Some((declared_prefix(attribute.name)?, &*attribute.value)));
        if declarations.clone().next().is_none() {
            return Ok(outer);
        }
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
