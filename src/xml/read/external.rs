//! The external subset and external entities: which may be loaded, and loading them.

use std::path::Path;

use super::entities::{Entities, EntityName, Replacement};
use super::html_entities::HtmlEntities;
use super::scanner::Scanner;
use super::{decode, ill_formed};
use crate::model::setting::LOAD_EXTERNAL;
use crate::model::{ErrorKind, Result, Text, uri};
use crate::xml::Resolver;

/// How a DTD or an external entity is named.
#[derive(Clone, Copy)]
pub struct External<'a> {
    pub public_id: Option<&'a str>,
    pub system_id: &'a str,
    pub base: Option<&'a str>,
}

/// The bytes of an entity.
struct Fetched {
    uri: String,
    bytes: Vec<u8>,
    is_trusted: bool,
}

impl External<'_> {
    fn html_entities(self) -> Option<HtmlEntities> {
        HtmlEntities::identified_by(self.public_id?)
    }
}

impl<'a> Entities<'a> {
    /// The text of a general entity.
    pub fn general(&mut self, name: EntityName, external: External) -> Result<Replacement<'a>> {
        match self.fetch(external) {
            Some(Ok(fetched)) => self.load(fetched),
            Some(Err(error)) => self.options.tolerate(error).map(|()| Replacement::of("")),
            None => Err(name.fault(&format!("is in {}, which is read only with {LOAD_EXTERNAL}", external.system_id))),
        }
    }

    /// The text of a parameter entity, which is empty if it is passed over.
    pub fn declarations(&mut self, external: External) -> Result<Replacement<'a>> {
        match (self.fetch(external), external.html_entities()) {
            (Some(Ok(fetched)), _) => return self.load(fetched),
            (Some(Err(error)), known) if known.is_none() || error.kind() != ErrorKind::Input => {
                self.options.tolerate(error)?;
            }
            (_, Some(known)) if external.public_id.is_some_and(|id| id.contains("//ENTITIES")) => {
                self.facts.html.get_or_insert(known);
            }
            _ => self.skip(external),
        }
        Ok(Replacement::of(""))
    }

    /// Notes that a part of the DTD is not read.
    pub fn skip(&mut self, external: External) {
        self.facts.skipped.push(external.system_id.to_owned());
        self.facts.html = self.facts.html.or(external.html_entities());
    }

    /// Follows an `oasis-xml-catalog` instruction, if the document may load what it likes anyway.
    pub fn add_catalog(&mut self, data: &str) {
        let mut input = Scanner::detached(data);
        let href = input.expect("catalog").and_then(|()| input.equals()).and_then(|()| input.literal());
        let uri = href.ok().filter(|_| self.options.load_external).and_then(|href| locate(href, self.options.uri));
        if let Some(resolver) = uri.and_then(|uri| self.resolver.with_own_catalog(uri)) {
            self.resolver = self.store.resolvers.alloc(resolver);
        }
    }

    /// `None` if it may not be loaded.
    fn fetch(&self, external: External) -> Option<Result<Fetched>> {
        let External { public_id, system_id, base } = external;
        let uri = locate(system_id, base);
        let copy = self.resolver.catalogued(public_id, system_id, uri.as_deref());
        let is_trusted = copy.is_some() || self.is_named_by_trusted(external);
        (is_trusted || self.options.load_external).then(|| {
            let uri = copy.or(uri).ok_or_else(|| ill_formed(format!("'{system_id}' is not a URI")))?;
            self.resolver.fetch(&uri).map(|(uri, bytes)| Fetched { uri, bytes, is_trusted })
        })
    }

    /// Goes by where the identifier is written, since a document can have its own text expanded inside a DTD.
    fn is_named_by_trusted(&self, external: External) -> bool {
        self.facts.trusted.iter().any(|text| text.as_bytes().as_ptr_range().contains(&external.system_id.as_ptr()))
    }

    /// Reads up to the end of the text declaration.
    fn load(&mut self, Fetched { uri, bytes, is_trusted }: Fetched) -> Result<Replacement<'a>> {
        self.budget.note_file(&bytes)?;
        let version = self.facts.version;
        let source = decode::from_bytes(bytes, None, Some(version), Resolver::display_name(&uri), self.options.warn)?;
        let start = Scanner::new(self.store.sources.alloc(source.with_uri(Some(&uri))));
        self.facts.trusted.extend(is_trusted.then_some(start.rest));
        let mut input = start;
        if decode::declaration(&mut input, false)?.0 > version {
            self.options.tolerate(start.error("a document of XML 1.0 cannot use an entity of XML 1.1"))?;
        }
        Ok(Replacement { input, uri: Some(self.keep(uri)) })
    }
}

/// The URI that a system identifier names. With no base it is relative to the working directory.
pub fn locate(system_id: &str, base: Option<&str>) -> Option<String> {
    let base = base.map_or_else(|| uri::from_path(Path::new(".")).into(), Text::from);
    uri::resolve(&base, system_id)
}
