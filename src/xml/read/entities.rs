//! Declared entities: what each stands for, and expanding them in literals.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::external::External;
use super::html_entities::HtmlEntities;
use super::scanner::{Reference, SPECIAL_IN_ATTRIBUTE, Scanner};
use super::{Budget, ITEM_COST, ReadOptions, Version, ill_formed};
use crate::model::setting::LOAD_EXTERNAL;
use crate::model::{Error, Result, Source};
use crate::xml::Resolver;

/// Owns the texts that turn up while a document is read, so that all of them can be borrowed like its own.
#[derive(Default)]
pub struct Texts {
    pub(super) sources: Arena<Arc<Source>>,
    texts: Arena<String>,
    /// Those that know the document's own catalogs.
    pub(super) resolvers: Arena<Resolver>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EntityName<'a> {
    General(&'a str),
    Parameter(&'a str),
}

impl EntityName<'_> {
    pub fn fault(self, problem: &str) -> Error {
        ill_formed(format!("the entity {self} {problem}"))
    }
}

impl std::fmt::Display for EntityName<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::General(name) => write!(out, "&{name};"),
            Self::Parameter(name) => write!(out, "%{name};"),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Body<'a> {
    Internal(&'a str),
    External(External<'a>),
    Loaded(Replacement<'a>),
    Unparsed,
}

/// What a reference stands for.
#[derive(Clone, Copy)]
pub struct Replacement<'a> {
    pub input: Scanner<'a>,
    /// Only an external entity has one.
    pub uri: Option<&'a str>,
}

impl<'a> Replacement<'a> {
    pub fn of(text: &'a str) -> Self {
        Self { input: Scanner::detached(text), uri: None }
    }
}

#[derive(Clone, Copy)]
struct Entity<'a> {
    body: Body<'a>,
    is_open: bool,
    /// Whether it was declared in the internal subset itself.
    is_local: bool,
}

/// What reading a document's prolog has shown, besides its declarations.
#[derive(Clone, Default)]
pub struct Facts<'a> {
    pub version: Version,
    pub standalone: bool,
    /// Whether there is an external subset or a reference to a parameter entity. Unless the document is standalone,
    /// it may then use entities that it does not declare, and still be well-formed.
    pub is_open_ended: bool,
    /// The system identifiers of the parts of the DTD that were not loaded.
    pub skipped: Vec<String>,
    /// What stands in for a part that was not loaded.
    pub html: Option<HtmlEntities>,
    /// The texts that a catalog has led to. What they themselves name may be loaded too.
    pub trusted: Vec<&'a str>,
}

/// The entities of a DTD that has been read, which threads can share.
pub struct Declared<'a> {
    entities: FxHashMap<EntityName<'a>, Entity<'a>>,
    pub facts: Facts<'a>,
}

impl Declared<'_> {
    pub fn is_empty(&self) -> bool {
        self.entities.is_empty() && self.facts.html.is_none()
    }
}

pub struct Entities<'a> {
    pub store: &'a Texts,
    pub resolver: &'a Resolver,
    declared: FxHashMap<EntityName<'a>, Entity<'a>>,
    /// In a piece of a document, those that its prolog declares.
    inherited: Option<&'a FxHashMap<EntityName<'a>, Entity<'a>>>,
    pub budget: &'a Budget,
    pub options: &'a ReadOptions<'a>,
    pub facts: Facts<'a>,
}

impl<'a> Entities<'a> {
    pub fn new(store: &'a Texts, options: &'a ReadOptions<'a>, resolver: &'a Resolver, budget: &'a Budget) -> Self {
        let (declared, facts) = Default::default();
        Self { store, resolver, declared, inherited: None, budget, options, facts }
    }

    pub fn into_declared(self) -> Declared<'a> {
        Declared { entities: self.declared, facts: self.facts }
    }

    pub fn inheriting(self, Declared { entities, facts }: &'a Declared<'a>) -> Self {
        Self { inherited: Some(entities), facts: facts.clone(), ..self }
    }

    fn entity(&self, name: EntityName<'a>) -> Option<Entity<'a>> {
        self.declared.get(&name).or_else(|| self.inherited?.get(&name)).copied()
    }

    pub fn keep(&self, text: impl Into<String>) -> &'a str {
        self.store.texts.alloc(text.into())
    }

    /// Whether the name was new: the first declaration binds.
    pub fn declare(&mut self, name: EntityName<'a>, body: Body<'a>, is_local: bool) -> bool {
        let is_new = !self.declared.contains_key(&name);
        self.declared.entry(name).or_insert(Entity { body, is_open: false, is_local });
        is_new
    }

    pub fn body(&self, name: EntityName<'a>) -> Option<Body<'a>> {
        self.entity(name).map(|entity| entity.body)
    }

    /// Starts to expand an entity, which cannot be opened again until it is closed.
    pub fn open(&mut self, name: EntityName<'a>) -> Result<Replacement<'a>> {
        let Entity { body, is_open, is_local } = self.entity(name).map_or_else(|| self.undeclared(name), Ok)?;
        let is_general = matches!(name, EntityName::General(_));
        let replacement = match body {
            _ if is_open => return Err(name.fault("refers to itself")),
            _ if self.facts.standalone && !is_local && is_general => {
                return Err(name.fault("is declared outside a standalone document"));
            }
            Body::Unparsed => return Err(name.fault("is unparsed")),
            Body::External(external) if is_general => self.general(name, external)?,
            Body::External(external) => self.declarations(external)?,
            Body::Internal(text) => Replacement::of(text),
            Body::Loaded(replacement) => replacement,
        };
        self.declared.insert(name, Entity { body: Body::Loaded(replacement), is_open: true, is_local });
        self.budget.spend(replacement.input.rest.len() + ITEM_COST)?;
        Ok(replacement)
    }

    pub fn close(&mut self, name: EntityName<'a>) {
        self.declared.entry(name).and_modify(|entity| entity.is_open = false);
    }

    /// What stands in for an entity of which no declaration was read.
    #[cold]
    fn undeclared(&self, name: EntityName<'a>) -> Result<Entity<'a>> {
        let known =
            if let EntityName::General(name) = name { self.facts.html.and_then(|set| set.text(name)) } else { None };
        if known.is_none() {
            let fault = match self.facts.skipped.first() {
                Some(part) if !self.options.load_external => {
                    name.fault(&format!("needs {part}, which is read only with {LOAD_EXTERNAL}"))
                }
                Some(part) => name.fault(&format!("needs {part}, which was not read")),
                None => name.fault("is not declared"),
            };
            if self.facts.standalone || !self.facts.is_open_ended {
                return Err(fault);
            }
            self.options.tolerate(fault)?;
        }
        Ok(Entity { body: Body::Internal(self.keep(known.unwrap_or_default())), is_open: false, is_local: false })
    }

    /// The value that an attribute's literal stands for.
    pub fn attribute_value(&mut self, literal: Scanner<'a>) -> Result<Cow<'a, str>> {
        let step = |entities: &Self, input: &mut Scanner<'a>, value: &mut String| {
            match input.rest.as_bytes() {
                [b'<', ..] => return Err(input.error("an attribute value cannot hold '<'").with_help("write &lt;")),
                [b'&', ..] => match input.reference(entities.facts.version)? {
                    Reference::Character(character) | Reference::Predefined(character) => value.push(character),
                    Reference::Entity(name) => return entities.internal(name).map(Some),
                },
                _ => {
                    input.take(1);
                    value.push(' ');
                }
            }
            Ok(None)
        };
        self.expand(literal, SPECIAL_IN_ATTRIBUTE, step).map(Cow::Owned)
    }

    fn internal(&self, name: &'a str) -> Result<EntityName<'a>> {
        let name = EntityName::General(name);
        match self.body(name) {
            Some(Body::External(_) | Body::Loaded(Replacement { uri: Some(_), .. })) => {
                Err(ill_formed(format!("an attribute value cannot refer to the external entity {name}")))
            }
            _ => Ok(name),
        }
    }

    /// The replacement text that an entity's literal stands for. General entities stay as they are written.
    pub fn entity_value(&mut self, literal: Scanner<'a>, is_external: bool) -> Result<&'a str> {
        let step = |entities: &Self, input: &mut Scanner<'a>, value: &mut String| {
            let before = input.rest;
            if before.starts_with('%') {
                return parameter_reference(input, is_external).map(Some);
            }
            match input.reference(entities.facts.version)? {
                Reference::Character(character) => value.push(character),
                _ => value.push_str(&before[..before.len() - input.rest.len()]),
            }
            Ok(None)
        };
        self.expand(literal, *b"%&", step).map(|value| self.keep(value))
    }

    /// Copies a literal. At each special byte `step` takes over, and may name an entity to go on in.
    fn expand<const N: usize>(
        &mut self,
        literal: Scanner<'a>,
        special: [u8; N],
        step: impl Fn(&Self, &mut Scanner<'a>, &mut String) -> Result<Option<EntityName<'a>>>,
    ) -> Result<String> {
        let (mut input, mut value) = (literal, String::with_capacity(literal.rest.len()));
        let (mut suspended, mut place) = (Vec::new(), literal);
        loop {
            value.push_str(input.take_run(special));
            if input.rest.is_empty() {
                let Some((name, outer)) = suspended.pop() else { return Ok(value) };
                self.close(name);
                input = outer;
                continue;
            }
            if suspended.is_empty() {
                place = input;
            }
            if let Some(name) = step(self, &mut input, &mut value).map_err(|error| error.at(place.location()))? {
                suspended.push((name, input));
                input = self.open(name).map_err(|error| error.at(place.location()))?.input;
            }
        }
    }
}

/// `%name;`
pub fn parameter_reference<'a>(input: &mut Scanner<'a>, is_allowed: bool) -> Result<EntityName<'a>> {
    if !is_allowed {
        return Err(input.error("in the internal subset a parameter entity can be used only between declarations"));
    }
    input.expect("%")?;
    let name = input.ncname()?;
    input.expect(";")?;
    Ok(EntityName::Parameter(name))
}
