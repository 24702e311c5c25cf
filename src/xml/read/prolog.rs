//! Reads a document's prolog once, and then any part of its content as a tree of its own.

use std::ops::Range;
use std::sync::Arc;

use super::content::Parser;
use super::entities::{Declared, Entities, Texts};
use super::scanner::Scanner;
use super::subset::Dtd;
use super::{Budget, ReadOptions, Version, suggest_html};
use crate::model::{Location, Node, Result, Source};
use crate::xml::Resolver;

/// A stretch of a document that begins and ends between two pieces of markup or text.
pub struct Part {
    /// It has some text on both sides of `range` too, for errors to show.
    pub source: Arc<Source>,
    pub range: Range<usize>,
    /// The start tags of the elements that are open where it begins, the root's first.
    pub ancestors: Vec<Location>,
    /// Whether the document ends with it.
    pub is_last: bool,
}

/// What the content of a document needs to know of all that stands before it.
pub struct Prolog<'a> {
    pub options: &'a ReadOptions<'a>,
    resolver: &'a Resolver,
    dtd: Arc<Dtd<'a>>,
    entities: Declared<'a>,
}

impl<'a> Prolog<'a> {
    /// Also gives the rest of `source`, which starts with the document and holds all of its prolog.
    pub fn read(
        source: &'a Arc<Source>,
        texts: &'a Texts,
        options: &'a ReadOptions<'a>,
        resolver: &'a Resolver,
        budget: &'a Budget,
    ) -> Result<(Self, &'a str)> {
        let mut parser = Parser::new(source, options, Entities::new(texts, options, resolver, budget));
        let rest = parser.prolog().map_err(suggest_html)?.rest;
        let resolver = parser.entities.resolver;
        Ok((Self { options, resolver, dtd: parser.dtd, entities: parser.entities.into_declared() }, rest))
    }

    pub fn version(&self) -> Version {
        self.entities.facts.version
    }

    /// Whether entities or default attributes can make the content larger than it is written.
    pub fn expands(&self) -> bool {
        !self.entities.is_empty() || self.dtd.attributes.values().any(|list| !list.defaults.is_empty())
    }

    /// A document of the part's ancestors, with their attributes, round what the part holds.
    /// The elements that it leaves open end with it.
    pub fn tree(&self, part: &Part, budget: &Budget) -> Result<Node> {
        let texts = Texts::default();
        let entities = Entities::new(&texts, self.options, self.resolver, budget).inheriting(&self.entities);
        let mut parser = Parser::new(&part.source, self.options, entities);
        parser.dtd = self.dtd.clone();
        let ancestors = || part.ancestors.iter().map(|tag| scanner(&tag.source, tag.offset..tag.source.text.len()));
        // They were charged for where they stand.
        budget.refunding(|| {
            ancestors().try_for_each(|mut tag| {
                let start = tag;
                parser.element(&mut tag).map_err(|error| error.at(start.location()))
            })
        })?;
        parser.content(scanner(&part.source, part.range.clone())).map_err(suggest_html)?;
        if part.is_last {
            parser.end_document(scanner(&part.source, part.range.end..part.range.end), ancestors())?;
        }
        parser.builder.finish_with(parser.origin)
    }
}

fn scanner(source: &Arc<Source>, range: Range<usize>) -> Scanner<'_> {
    Scanner::new(source).over(&source.text[range])
}
