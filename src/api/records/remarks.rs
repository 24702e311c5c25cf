//! What is worth a warning about the records of a document. Each is given once, at the end.

use super::counted;
use super::inventory::Inventory;
use crate::model::setting::{LEFT, REWRITING, RIGHT};
use crate::model::tree::Axis;
use crate::model::{Location, Node, NodeKind, NodeTest, Result};
use crate::records::{Job, Task};

#[derive(Default)]
pub struct Remarks {
    pub records: usize,
    has_pair: bool,
    pub inventory: Inventory,
    /// The records in the text of an entity, where no attribute can be added.
    in_entities: Occurrences,
    /// Those that have more than two children, where a string was left to its default.
    crowded: Occurrences,
}

#[derive(Default)]
struct Occurrences {
    count: u64,
    /// Its line is counted only if it is shown.
    first: Option<Location>,
}

impl Remarks {
    #[inline]
    pub fn note(&mut self, job: &Job, record: &Node, has_both_fields: bool, is_in_entity: bool) {
        self.records += 1;
        self.has_pair |= has_both_fields;
        if is_in_entity {
            self.in_entities.note(record);
        }
        if job.fields.iter().any(|field| field.name.is_none()) && has_third_child(record) {
            self.crowded.note(record);
        }
    }

    /// Adds those of a later part of the document.
    pub fn add(&mut self, later: Self) {
        self.records += later.records;
        self.has_pair |= later.has_pair;
        self.inventory.add(later.inventory);
        self.in_entities.add(later.in_entities);
        self.crowded.add(later.crowded);
    }

    pub fn deliver(self, job: &Job, selection: &str) -> Result<()> {
        self.inventory.check(job, selection)?;
        let noun = job.task.noun();
        if let Some(pairs) = self.in_entities.describe(&format!("{noun} stands"), &format!("{noun}s stand")) {
            job.warn(&format!(
                "{pairs} in the text of an entity, where nothing can be added; \
                 expand the entities first, as with {REWRITING}"
            ));
        }
        if let Some(pairs) = self.crowded.describe("pair has", "pairs have") {
            job.warn(&format!(
                "{pairs} more than two children, and *[1] and *[2] go by position; \
                 choose the strings with {LEFT} and {RIGHT}"
            ));
        }
        match (job.task, &job.environment.messages) {
            _ if self.has_pair => {}
            // It is a message, as it is when annotate.xsl runs.
            (Task::Measure(_), handler) => handler.iter().for_each(|handler| {
                handler("warning: no pair has both a left and a right string, so none gets a distance");
            }),
            (Task::Join(..), _) => job.warn(&format!("{}: no record has both a left string and a key", job.name)),
            (Task::Collect, _) => job.warn(&format!("{}: no record has both a right string and a key", job.name)),
            (Task::Visit(_), _) => {}
        }
        Ok(())
    }
}

#[inline]
fn has_third_child(record: &Node) -> bool {
    const ELEMENTS: &NodeTest = &NodeTest::kind(NodeKind::Element);
    record.borrowed().and_then(|record| record.near(Axis::Child, ELEMENTS)?.nth(2)).is_some()
}

impl Occurrences {
    fn note(&mut self, record: &Node) {
        self.add(Self { count: 1, first: record.location().filter(|_| self.count == 0) });
    }

    fn add(&mut self, later: Self) {
        self.count += later.count;
        self.first = self.first.take().or(later.first);
    }

    /// The place of the first, and the start of a sentence.
    fn describe(&self, one: &str, many: &str) -> Option<String> {
        Some(format!("{}: {}", self.first.as_ref()?, counted(self.count, one, many)))
    }
}
