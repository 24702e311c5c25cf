//! The syntax trees of a stylesheet's short expressions, most of which are written many times.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::element::Element;
use crate::model::{Namespaces, stack};
use crate::xpath::{self, Syntax};

/// A longer text is seldom repeated.
const LONGEST: usize = 60;

#[derive(Default)]
pub struct Syntaxes(FxHashMap<Box<str>, (Namespaces, Arc<Syntax>)>);

impl Syntaxes {
    /// Gives the commonest attributes in and below an element their trees. Errors are left for the compiler to meet.
    pub fn parse_ahead(&mut self, element: &Element) {
        let context = &element.inherited.static_context;
        for attribute in &element.attributes {
            if element.is_xslt() && matches!(attribute.name.lexical(), "select" | "test" | "match") {
                let text: &str = &attribute.value.text;
                let parse = || xpath::parse_expression(text, context);
                if let Ok(syntax) = self.get_or_parse(text, &context.namespaces, parse) {
                    _ = attribute.syntax.set(syntax);
                }
            }
        }
        element.elements().for_each(|child| stack::guarded(|| self.parse_ahead(child)));
    }

    pub fn get_or_parse<E>(
        &mut self,
        text: &str,
        namespaces: &Namespaces,
        parse: impl FnOnce() -> Result<Syntax, E>,
    ) -> Result<Arc<Syntax>, E> {
        let is_alike = |known: &Namespaces| {
            known.identity() == namespaces.identity() || (!text.contains(':') && known.uri("") == namespaces.uri(""))
        };
        if let Some((_, syntax)) = self.0.get(text).filter(|(known, _)| is_alike(known)) {
            return Ok(syntax.clone());
        }
        let syntax = Arc::new(parse()?);
        if text.len() <= LONGEST {
            self.0.insert(text.into(), (namespaces.clone(), syntax.clone()));
        }
        Ok(syntax)
    }
}
