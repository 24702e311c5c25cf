//! The four markup declarations. Nothing is validated, so those of elements and notations are only checked.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::path;

use rustc_hash::FxHashMap;

use super::ReadOptions;
use super::entities::{Body, EntityName};
use super::external::{External, locate};
use super::subset::DtdParser;
use crate::model::tree::UnparsedEntity;
use crate::model::{Result, Text, uri};

#[derive(Clone, Copy, PartialEq)]
pub enum AttributeType {
    Characters,
    Id,
    IdReferences,
    Tokens,
}

impl AttributeType {
    /// Tokens are parted by single spaces. A tab or line feed is still here only if it was a character reference.
    pub fn normalize(self, value: &mut Cow<str>) {
        if self != Self::Characters && value.contains(' ') {
            *value = value.split(' ').filter(|token| !token.is_empty()).collect::<Vec<_>>().join(" ").into();
        }
    }
}

/// The attributes declared for one element.
#[derive(Default)]
pub struct AttributeList<'a> {
    pub types: FxHashMap<&'a str, AttributeType>,
    /// Names and values.
    pub defaults: Vec<(&'a str, &'a str)>,
}

pub struct ExternalId<'a> {
    pub public: Option<&'a str>,
    pub system: Option<&'a str>,
}

impl<'a> DtdParser<'a, '_> {
    /// One declaration, after its `<!`.
    pub fn declaration(&mut self) -> Result<()> {
        let start = self.input;
        let body = match self.input.name_token()? {
            "ELEMENT" => Self::element,
            "ATTLIST" => Self::attribute_list,
            "ENTITY" => Self::entity,
            "NOTATION" => Self::notation,
            _ => return Err(start.expected("ELEMENT, ATTLIST, ENTITY or NOTATION")),
        };
        self.require_space()?;
        body(self)?;
        self.skip_space()?;
        self.input.expect(">")
    }

    fn element(&mut self) -> Result<()> {
        let name = self.input.qname()?;
        self.require_space()?;
        if self.input.eat("EMPTY") || self.input.eat("ANY") {
            return Ok(());
        }
        self.input.expect("(")?;
        self.skip_space()?;
        if !self.input.eat("#PCDATA") {
            self.dtd.element_content.insert(name);
            return self.element_content();
        }
        if self.alternatives(|parser| parser.input.qname())? > 0 {
            return self.input.expect("*");
        }
        self.input.eat("*");
        Ok(())
    }

    /// Reads `| item | item )`, and counts the items.
    fn alternatives(&mut self, item: fn(&mut Self) -> Result<&'a str>) -> Result<usize> {
        let mut count = 0;
        loop {
            self.skip_space()?;
            if self.input.eat(")") {
                return Ok(count);
            }
            self.input.expect("|")?;
            self.skip_space()?;
            item(self)?;
            count += 1;
        }
    }

    /// A content model, after its first `(`.
    fn element_content(&mut self) -> Result<()> {
        // For each open group, the separator that it has used.
        let mut groups = vec![None];
        loop {
            self.skip_space()?;
            if self.input.eat("(") {
                groups.push(None);
                continue;
            }
            self.input.qname()?;
            loop {
                ["?", "*", "+"].into_iter().find(|occurrence| self.input.eat(occurrence));
                let Some(used) = groups.last_mut() else { return Ok(()) };
                self.skip_space()?;
                if !self.input.eat(")") {
                    let separator = *used.get_or_insert(if self.input.rest.starts_with('|') { "|" } else { "," });
                    self.input.expect(separator)?;
                    break;
                }
                groups.pop();
            }
        }
    }

    fn attribute_list(&mut self) -> Result<()> {
        let element = self.input.qname()?;
        while self.skip_space()? && !self.input.rest.starts_with('>') {
            let name = self.input.qname()?;
            self.require_space()?;
            let kind = self.attribute_type()?;
            self.require_space()?;
            let default = self.attribute_default(kind)?;
            if self.is_trusted() {
                let list = self.dtd.attributes.entry(element).or_default();
                if let Entry::Vacant(entry) = list.types.entry(name) {
                    entry.insert(kind);
                    list.defaults.extend(default.map(|value| (name, value)));
                }
            }
        }
        Ok(())
    }

    fn attribute_type(&mut self) -> Result<AttributeType> {
        let start = self.input;
        let item: fn(&mut Self) -> Result<&'a str> = if start.rest.starts_with('(') {
            |parser| parser.input.name_token()
        } else {
            match self.input.name_token()? {
                "CDATA" => return Ok(AttributeType::Characters),
                "ID" => return Ok(AttributeType::Id),
                "IDREF" | "IDREFS" => return Ok(AttributeType::IdReferences),
                "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS" => return Ok(AttributeType::Tokens),
                "NOTATION" => self.require_space()?,
                _ => return Err(start.expected("the type of an attribute")),
            }
            |parser| parser.input.ncname()
        };
        self.input.expect("(")?;
        self.skip_space()?;
        item(self)?;
        self.alternatives(item)?;
        Ok(AttributeType::Tokens)
    }

    fn attribute_default(&mut self, kind: AttributeType) -> Result<Option<&'a str>> {
        if self.input.eat("#REQUIRED") || self.input.eat("#IMPLIED") {
            return Ok(None);
        }
        if self.input.eat("#FIXED") {
            self.require_space()?;
        }
        let literal = self.input.literal()?;
        if !self.is_trusted() {
            return Ok(None);
        }
        let mut value = self.entities.attribute_value(self.input.over(literal))?;
        kind.normalize(&mut value);
        Ok(Some(self.entities.keep(value)))
    }

    fn entity(&mut self) -> Result<()> {
        let (base, is_local) = (self.base, self.is_local());
        let is_parameter = self.input.eat("%");
        if is_parameter {
            self.require_space()?;
        }
        let name = self.input.ncname()?;
        self.require_space()?;
        let mut unparsed = None;
        let body = if self.input.rest.starts_with(['"', '\'']) {
            let literal = self.input.literal()?;
            Body::Internal(self.entities.entity_value(self.input.over(literal), self.is_external)?)
        } else {
            let ExternalId { public, system } = self.external_id(true)?;
            let system_id = system.unwrap_or_default();
            if !is_parameter && self.skip_space()? && self.input.eat("NDATA") {
                self.require_space()?;
                self.input.ncname()?;
                let uri = locate(system_id, base).map_or_else(|| system_id.into(), Text::from);
                let uri = if self.entities.options.tolerant { as_named(uri, self.entities.options) } else { uri };
                unparsed = Some(UnparsedEntity { uri, public_id: public.map(Text::from) });
                Body::Unparsed
            } else {
                Body::External(External { public_id: public, system_id, base })
            }
        };
        let entity = if is_parameter { EntityName::Parameter(name) } else { EntityName::General(name) };
        if self.is_trusted() && self.entities.declare(entity, body, is_local) {
            self.dtd.unparsed_entities.extend(unparsed.map(|unparsed| (name.to_owned(), unparsed)));
        }
        Ok(())
    }

    fn notation(&mut self) -> Result<()> {
        self.input.ncname()?;
        self.require_space()?;
        self.external_id(false).map(drop)
    }

    pub fn external_id(&mut self, needs_system: bool) -> Result<ExternalId<'a>> {
        if self.input.eat("SYSTEM") {
            self.require_space()?;
            return Ok(ExternalId { public: None, system: Some(self.input.literal()?) });
        }
        if !self.input.eat("PUBLIC") {
            return Err(self.input.expected("SYSTEM or PUBLIC"));
        }
        self.require_space()?;
        let public = self.input.literal()?;
        if !public.chars().all(crate::model::lexical::is_public_id_char) {
            return Err(self.input.over(public).error("this public identifier holds a character that is not allowed"));
        }
        let system = match self.skip_space()? {
            true if needs_system || !self.input.rest.starts_with('>') => Some(self.input.literal()?),
            false if needs_system => return Err(self.input.expected("white space and a system identifier")),
            _ => None,
        };
        Ok(ExternalId { public: Some(public), system })
    }
}

/// libxml2 resolves against the document's name as it was given, so it has a path where others have a `file:` URI.
fn as_named(location: Text, options: &ReadOptions) -> Text {
    let Some(base) = options.uri.filter(|_| location.starts_with("file:") && !uri::is_absolute(options.name)) else {
        return location;
    };
    match options.name.rfind(path::is_separator).map_or("", |last| &options.name[..=last]) {
        folder if !folder.starts_with(path::is_separator) && !options.name.is_empty() => {
            format!("{}{}", folder.replace(path::is_separator, "/"), uri::relative(base, &location)).into()
        }
        // Without its scheme, it would be neither a URI nor a path.
        _ if cfg!(windows) => location,
        _ => location.share(location.trim_start_matches("file://")),
    }
}
