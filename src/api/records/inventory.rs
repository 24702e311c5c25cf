//! Which fields the records of a document have, for the error that none has one that is wanted.

use crate::model::tree::Axis;
use crate::model::{Error, ErrorKind, Node, NodeKind, NodeTest, Result};
use crate::records::Job;

/// How many names an error lists, and from how many records of each batch it takes them.
const LONGEST_LIST: usize = 100;
const SAMPLE: usize = 100;

#[derive(Default)]
pub struct Inventory {
    /// For each field of the job, whether any record has it.
    was_seen: Vec<bool>,
    /// The attributes and children of records, as they would be written in a field.
    names: Vec<String>,
}

impl Inventory {
    /// `strings` has the `width` fields of each record in turn.
    pub fn of(records: &[Node], strings: &[Option<&str>], width: usize) -> Self {
        let is_seen = |field| strings.iter().skip(field).step_by(width).any(Option::is_some);
        let mut inventory = Self { was_seen: (0..width).map(is_seen).collect(), names: Vec::new() };
        if inventory.was_seen.contains(&false) {
            records.iter().take(SAMPLE).for_each(|record| inventory.list_parts(record));
        }
        inventory
    }

    fn list_parts(&mut self, record: &Node) {
        for (axis, kind, mark) in [(Axis::Attribute, NodeKind::Attribute, "@"), (Axis::Child, NodeKind::Element, "")] {
            for part in record.axis(axis, &NodeTest::kind(kind)) {
                part.name().into_iter().for_each(|name| self.list(format!("'{mark}{}'", name.lexical())));
            }
        }
    }

    fn list(&mut self, name: String) {
        if self.names.len() < LONGEST_LIST && !self.names.contains(&name) {
            self.names.push(name);
        }
    }

    /// Adds that of a later part of the document.
    pub fn add(&mut self, later: Self) {
        self.was_seen.resize(self.was_seen.len().max(later.was_seen.len()), false);
        self.was_seen.iter_mut().zip(later.was_seen).for_each(|(seen, later)| *seen |= later);
        later.names.into_iter().for_each(|name| self.list(name));
    }

    /// Fails if no record has one of the job's fields.
    pub fn check(&self, job: &Job, selection: &str) -> Result<()> {
        let Some((field, _)) = job.fields.iter().zip(&self.was_seen).find(|(_, seen)| !**seen) else { return Ok(()) };
        let parts = match self.names.len() {
            0 => "they have no attributes or child elements, and '.' is their text".to_owned(),
            LONGEST_LIST => format!("they have {} and others", self.names.join(", ")),
            _ => format!("they have {}", self.names.join(", ")),
        };
        let message = format!("no record of {} has '{}'; {parts}", job.name, field.expression);
        let help = format!("{} takes an XPath from each record, and the records are {selection}", field.option);
        Err(Error::new(ErrorKind::Input, message).with_help(help))
    }
}
