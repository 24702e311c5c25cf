//! The attributes of several declarations of one thing, merged by import precedence.

use std::collections::BTreeMap;

use crate::model::{Collector, Error, Node, Result};
use crate::xslt::element::Attribute;
use crate::xslt::load::Declaration;

#[derive(Default)]
pub struct Settings(BTreeMap<String, Setting>);

pub struct Setting {
    pub value: String,
    pub node: Node,
    precedence: u32,
    /// Whether a declaration with the same precedence gives another value.
    is_disputed: bool,
}

impl Settings {
    /// Declarations must arrive by ascending import precedence, and equal values be spelled alike.
    pub fn set(&mut self, declaration: &Declaration, attribute: &Attribute, value: String) {
        let (name, precedence) = (attribute.name.local(), declaration.precedence());
        let peer = self.0.get(name).filter(|earlier| earlier.precedence == precedence);
        let is_disputed = peer.is_some_and(|peer| peer.is_disputed || peer.value != value);
        self.0.insert(name.to_owned(), Setting { value, node: attribute.node.clone(), precedence, is_disputed });
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(|setting| setting.value.as_str())
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Setting)> {
        self.0.iter().map(|(name, setting)| (name.as_str(), setting))
    }

    /// Reports the error `code` wherever two declarations disagree and no higher one decides.
    pub fn check_agreed(&self, code: &str, errors: &Collector) -> Result<()> {
        self.iter().filter(|(_, setting)| setting.is_disputed).try_for_each(|(name, setting)| {
            let message = format!("two declarations with the same import precedence give {name} different values");
            errors.report(Error::compile(code, message).over(setting.node.region()))
        })
    }
}

/// The one spelling of a token that may be a boolean.
pub fn canonical(token: &str) -> &str {
    match token {
        "true" | "1" => "yes",
        "false" | "0" => "no",
        other => other,
    }
}
