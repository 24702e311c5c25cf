//! Reads the options map of `fn:transform`.

use std::sync::Arc;

use crate::api::Value;
use crate::ir::StaticContext;
use crate::library::{FromValue, absolute, typed_option};
use crate::model::{Atomic, AtomicType, Error, ItemType, Map, NodeTest, Occurrence, QName, Result, Sequence};
use crate::model::{SequenceType, Text};

pub struct Options {
    pub map: Map,
    /// The static context of the call.
    pub static_context: Arc<StaticContext>,
}

pub fn invalid(message: impl Into<String>) -> Error {
    Error::dynamic("FOXT0002", message)
}

/// A name as the public API takes it.
pub fn written(name: &QName) -> String {
    format!("Q{{{}}}{}", name.uri(), name.local())
}

impl Options {
    /// An option that is one item of a type.
    pub fn one<T: FromValue>(&self, name: &str, item: ItemType) -> Result<Option<T>> {
        typed_option(&self.map, name, &SequenceType { item, occurrence: Occurrence::One })
    }

    pub fn atomic<T: FromValue>(&self, name: &str, kind: AtomicType) -> Result<Option<T>> {
        self.one(name, ItemType::Atomic(kind))
    }

    pub fn flag(&self, name: &str) -> Result<Option<bool>> {
        self.atomic(name, AtomicType::Boolean)
    }

    pub fn string(&self, name: &str) -> Result<Option<Text>> {
        self.atomic(name, AtomicType::String)
    }

    pub fn name(&self, name: &str) -> Result<Option<String>> {
        Ok(self.atomic(name, AtomicType::QName)?.as_ref().map(written))
    }

    pub fn node<T: FromValue>(&self, name: &str) -> Result<Option<T>> {
        self.one(name, ItemType::Node(NodeTest::ANY))
    }

    pub fn nested_map(&self, name: &str) -> Result<Option<Map>> {
        self.one(name, ItemType::Map(None))
    }

    /// A URI, made absolute.
    pub fn uri(&self, name: &str) -> Result<Option<String>> {
        let resolve = |uri: Text| absolute(self.static_context.base_uri.as_deref(), &uri, "FOXT0002", "FOXT0002");
        self.string(name)?.map(resolve).transpose()
    }

    /// The entries of a map whose keys are names.
    pub fn entries(&self, name: &str) -> Result<Vec<(QName, Sequence)>> {
        let map = self.nested_map(name)?.unwrap_or_else(Map::new);
        let entries = map.iter().map(|(key, value)| match key {
            Atomic::QName(key) => Ok((key.clone(), value.clone())),
            _ => Err(invalid(format!("the keys of {name} must be QNames")).with_help("write xs:QName('name')")),
        });
        entries.collect()
    }

    pub fn named_values(&self, name: &str) -> Result<Vec<(String, Value)>> {
        Ok(self.entries(name)?.into_iter().map(|(name, value)| (written(&name), Value(value))).collect())
    }

    /// Which of some options that exclude each other is given.
    pub fn choice(&self, names: &[&'static str]) -> Result<Option<&'static str>> {
        let mut given = names.iter().copied().filter(|name| self.map.get(&(*name).into()).is_some());
        match (given.next(), given.next()) {
            (Some(one), Some(other)) => Err(invalid(format!("the options {one} and {other} exclude each other"))),
            (only, _) => Ok(only),
        }
    }
}
