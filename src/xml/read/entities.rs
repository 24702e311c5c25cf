//! Declared entities: which may be loaded, loading them, and expanding them in literals.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::scanner::{Reference, SPECIAL_IN_ATTRIBUTE, Scanner};
use super::{Budget, ITEM_COST, ReadOptions, decode, ill_formed};
use crate::model::{Result, Source, Text, uri};
use crate::xml::Resolver;

/// Owns the texts that turn up while a document is read, so that all of them can be borrowed like its own.
#[derive(Default)]
pub struct Texts {
    sources: Arena<Arc<Source>>,
    texts: Arena<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EntityName<'a> {
    General(&'a str),
    Parameter(&'a str),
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
    /// An external parameter entity that may not be loaded.
    Skipped,
    Unparsed,
}

/// How a DTD or an external entity is named.
#[derive(Clone, Copy)]
pub struct External<'a> {
    pub public_id: Option<&'a str>,
    pub system_id: &'a str,
    pub base: Option<&'a str>,
}

/// What a reference stands for.
#[derive(Clone, Copy)]
pub struct Replacement<'a> {
    pub input: Scanner<'a>,
    /// Only an external entity has one.
    pub uri: Option<&'a str>,
}

#[derive(Clone, Copy)]
struct Entity<'a> {
    body: Body<'a>,
    is_open: bool,
    /// Whether it was declared in the internal subset itself.
    is_local: bool,
}

/// The entities of a DTD that has been read, which threads can share.
pub struct Declared<'a> {
    entities: FxHashMap<EntityName<'a>, Entity<'a>>,
    trusted: Vec<&'a str>,
    standalone: bool,
    skipped: Vec<String>,
}

impl Declared<'_> {
    pub fn is_empty(&self) -> bool {
        self.entities.is_empty()
    }
}

pub struct Entities<'a> {
    store: &'a Texts,
    resolver: &'a Resolver,
    declared: FxHashMap<EntityName<'a>, Entity<'a>>,
    /// In a piece of a document, those that its prolog declares.
    inherited: Option<&'a FxHashMap<EntityName<'a>, Entity<'a>>>,
    pub budget: &'a Budget,
    pub options: &'a ReadOptions<'a>,
    /// The texts that a catalog has led to. What they themselves name may be loaded too.
    trusted: Vec<&'a str>,
    pub standalone: bool,
    /// The system identifiers of the parts of the DTD that were not loaded.
    pub skipped: Vec<String>,
}

impl<'a> Entities<'a> {
    pub fn new(store: &'a Texts, options: &'a ReadOptions<'a>, resolver: &'a Resolver, budget: &'a Budget) -> Self {
        let (declared, trusted, skipped) = Default::default();
        Self { store, resolver, declared, inherited: None, budget, options, trusted, standalone: false, skipped }
    }

    pub fn into_declared(self) -> Declared<'a> {
        Declared { entities: self.declared, trusted: self.trusted, standalone: self.standalone, skipped: self.skipped }
    }

    pub fn inheriting(self, Declared { entities, trusted, standalone, skipped }: &'a Declared<'a>) -> Self {
        let (trusted, skipped) = (trusted.clone(), skipped.clone());
        Self { inherited: Some(entities), trusted, standalone: *standalone, skipped, ..self }
    }

    fn entity(&self, name: EntityName<'a>) -> Option<Entity<'a>> {
        self.declared.get(&name).or_else(|| self.inherited?.get(&name)).copied()
    }

    pub fn keep(&self, text: impl Into<String>) -> &'a str {
        self.store.texts.alloc(text.into())
    }

    /// Passes over a parameter entity, now and whenever it is used again.
    pub fn skip(&mut self, name: EntityName<'a>, external: External) {
        self.declared.entry(name).and_modify(|entity| entity.body = Body::Skipped);
        self.skipped.push(external.system_id.to_owned());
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
        let fault = |problem: &str| ill_formed(format!("the entity {name} {problem}"));
        let Some(entity) = self.entity(name) else {
            return Err(match self.skipped.first() {
                Some(part) => fault(&format!("needs {part}, which is read only with --load-external")),
                None => fault("is not declared"),
            });
        };
        let is_local = entity.is_local;
        let replacement = match entity.body {
            _ if entity.is_open => return Err(fault("refers to itself")),
            _ if self.standalone && !is_local && matches!(name, EntityName::General(_)) => {
                return Err(fault("is declared outside a standalone document"));
            }
            Body::Unparsed => return Err(fault("is unparsed")),
            Body::Skipped => Replacement { input: Scanner::detached(""), uri: None },
            Body::External(external) if !self.may_load(external) => {
                return Err(fault(&format!("is in {}, which is read only with --load-external", external.system_id)));
            }
            Body::External(external) => self.load(external)?,
            Body::Internal(text) => Replacement { input: Scanner::detached(text), uri: None },
            Body::Loaded(replacement) => replacement,
        };
        self.declared.insert(name, Entity { body: Body::Loaded(replacement), is_open: true, is_local });
        self.budget.spend(replacement.input.rest.len() + ITEM_COST)?;
        Ok(replacement)
    }

    pub fn close(&mut self, name: EntityName<'a>) {
        self.declared.entry(name).and_modify(|entity| entity.is_open = false);
    }

    pub fn may_load(&self, external: External) -> bool {
        self.options.load_external || self.is_named_by_trusted(external) || self.catalogued(external).is_some()
    }

    /// Goes by where the identifier is written, since a document can have its own text expanded inside a DTD.
    fn is_named_by_trusted(&self, external: External) -> bool {
        self.trusted.iter().any(|text| text.as_bytes().as_ptr_range().contains(&external.system_id.as_ptr()))
    }

    fn catalogued(&self, external: External) -> Option<String> {
        self.resolver.catalogued(external.public_id, external.system_id)
    }

    /// Reads an external entity, up to the end of its text declaration.
    pub fn load(&mut self, external: External) -> Result<Replacement<'a>> {
        let (External { system_id, base, .. }, copy) = (external, self.catalogued(external));
        let is_trusted = copy.is_some() || self.is_named_by_trusted(external);
        let uri = copy.or_else(|| locate(system_id, base));
        let (uri, bytes) =
            self.resolver.fetch(&uri.ok_or_else(|| ill_formed(format!("'{system_id}' is not a URI")))?)?;
        self.budget.note_file(&bytes)?;
        let source = decode::from_bytes(bytes, None, Resolver::display_name(&uri), self.options.warn)?;
        let mut input = Scanner::new(self.store.sources.alloc(source.with_uri(Some(&uri))));
        self.trusted.extend(is_trusted.then_some(input.rest));
        decode::declaration(&mut input, false)?;
        Ok(Replacement { input, uri: Some(self.keep(uri)) })
    }

    /// The value that an attribute's literal stands for.
    pub fn attribute_value(&mut self, literal: Scanner<'a>) -> Result<Cow<'a, str>> {
        let step = |entities: &Self, input: &mut Scanner<'a>, value: &mut String| {
            match input.rest.as_bytes() {
                [b'<', ..] => return Err(input.error("an attribute value cannot hold '<'").with_help("write &lt;")),
                [b'&', ..] => match input.reference()? {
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
        let step = |_: &Self, input: &mut Scanner<'a>, value: &mut String| {
            let before = input.rest;
            if before.starts_with('%') {
                return parameter_reference(input, is_external).map(Some);
            }
            match input.reference()? {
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

/// The URI that a system identifier names. With no base it is relative to the working directory.
pub fn locate(system_id: &str, base: Option<&str>) -> Option<String> {
    let base = base.map_or_else(|| uri::from_path(Path::new(".")).into(), Text::from);
    uri::resolve(&base, system_id)
}
