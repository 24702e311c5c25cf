//! The syntax trees of a stylesheet's short expressions, most of which are written many times.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::{Namespaces, Result};
use crate::xpath::{self, Syntax};

/// A longer text is seldom repeated.
const LONGEST: usize = 60;

#[derive(Default)]
pub struct Syntaxes(FxHashMap<Box<str>, (Namespaces, Arc<Syntax>)>);

impl Syntaxes {
    pub fn parse(&mut self, text: &str, xpath: &xpath::Compiler) -> Result<Arc<Syntax>> {
        let namespaces = &xpath.context.static_context.namespaces;
        let is_alike = |known: &Namespaces| {
            known.identity() == namespaces.identity() || (!text.contains(':') && known.uri("") == namespaces.uri(""))
        };
        if let Some((_, syntax)) = self.0.get(text).filter(|(known, _)| is_alike(known)) {
            return Ok(syntax.clone());
        }
        let syntax = Arc::new(xpath.parse(text)?);
        if text.len() <= LONGEST {
            self.0.insert(text.into(), (namespaces.clone(), syntax.clone()));
        }
        Ok(syntax)
    }
}
