//! Finds the records of two files that match, or the near-duplicates in one.

mod batch;
mod delivery;
mod fields;
mod ids;
mod linkage;
mod nearest;
mod review;
mod search;
mod side;
mod spool;

use std::path::Path;

pub use batch::Record;
pub use delivery::{LinkSummary, Match};
pub use linkage::Linkage;

use super::{Records, Settings};
use crate::fuzzy::{Criteria, Options};
use crate::model::setting::{LIMIT, MIN_SIMILARITY, NAMESPACE, ON, SELECT, SELECT_RIGHT, TWO_NAMES};
use crate::model::{Error, ErrorKind, Result};
use crate::records::extension;
use side::Side;

/// The extensions that would promise another format than CSV.
const OTHER_FORMATS: [&str; 7] = ["parquet", "xlsx", "json", "jsonl", "ndjson", "xml", "tsv"];

/// Finds the records of two files that match, or the near-duplicates in one, as comparing all with all would.
///
/// A file is a document or a [`Table`](crate::Table), and a field is an expression from each record or a column.
/// The similarity of two records is the mean over the fields that both have. A field of white space alone is missing.
/// The right file is held in memory, and the left one is streamed. For strings that are in memory already, there is
/// [`Register`](crate::fuzzy::Register).
///
/// ```
/// use tailfold::{Input, Linker, Table};
///
/// let orders = Table::stream("orders.csv", &b"buyer\nAnne Leeson\nBob Ray\n"[..]);
/// let people = Input::text(r#"<people><person name="Ann Leeson"/></people>"#);
/// let mut output = Vec::new();
/// let summary = Linker::new().on("buyer", "@name").run(orders, people).write(&mut output)?;
/// assert_eq!(output, b"left,right,similarity,left_buyer,right_name\n1,1,0.9091,Anne Leeson,Ann Leeson\n");
/// assert_eq!((summary.links, summary.unmatched), (1, 1));
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Linker {
    left: Side,
    right: Side,
    namespaces: Vec<(String, String)>,
    options: Options,
    min_similarity: f64,
    limit: usize,
    is_one_to_one: bool,
    settings: Settings,
}

impl Default for Linker {
    fn default() -> Self {
        Self::new()
    }
}

impl Linker {
    /// Needs at least one field, from [`on`](Self::on).
    pub fn new() -> Self {
        let (left, right, namespaces, options, settings) = Default::default();
        Self {
            left,
            right,
            namespaces,
            options,
            min_similarity: 0.85,
            limit: usize::MAX,
            is_one_to_one: false,
            settings,
        }
    }

    /// Adds a field to compare, by its name in each file.
    pub fn on(mut self, left: impl Into<String>, right: impl Into<String>) -> Self {
        self.left.fields.push(left.into());
        self.right.fields.push(right.into());
        self
    }

    /// Adds a field that must be equal, once it is prepared, for two records to be compared. An empty one equals none.
    pub fn block(mut self, left: impl Into<String>, right: impl Into<String>) -> Self {
        self.left.blocks.push(left.into());
        self.right.blocks.push(right.into());
        self
    }

    /// Sets the field that identifies a record, in place of its number. An empty name leaves that file its numbers.
    pub fn id(mut self, left: impl Into<String>, right: impl Into<String>) -> Self {
        [self.left.id, self.right.id] = [left.into(), right.into()].map(|id| Some(id).filter(|id| !id.is_empty()));
        self
    }

    /// Sets the expression that selects the records of a document, in place of `/*/*`.
    pub fn select(mut self, expression: impl Into<String>) -> Self {
        self.left.select = Some(expression.into());
        self
    }

    /// Sets another for the right document.
    pub fn select_right(mut self, expression: impl Into<String>) -> Self {
        self.right.select = Some(expression.into());
        self
    }

    /// Declares a prefix, as [`Annotator::namespace`](crate::Annotator::namespace) does.
    pub fn namespace(mut self, prefix: impl Into<String>, uri: impl Into<String>) -> Self {
        self.namespaces.push((prefix.into(), uri.into()));
        self
    }

    /// Sets how fields are compared. Its `max` bounds the distance in each.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Sets the least similarity, from 0 to 1, at which two records match, in place of 0.85.
    pub fn min_similarity(self, min_similarity: f64) -> Self {
        Self { min_similarity, ..self }
    }

    /// Keeps only so many of each left record's matches, the best ones.
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    /// Leaves each record at most one match, and takes the best pairs first. This follows any [`limit`](Self::limit).
    pub fn one_to_one(self, is_one_to_one: bool) -> Self {
        Self { is_one_to_one, ..self }
    }

    /// Replaces the settings. Their handler of warnings hears of repeated ids, and of how near the best pair came if
    /// none matches.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Starts to describe a run on two files.
    pub fn run<'a>(&'a self, left: impl Into<Records<'a>>, right: impl Into<Records<'a>>) -> Linkage<'a> {
        Linkage::new(self, left.into(), Some(right.into()))
    }

    /// Starts to describe a run on one file. Each pair comes once, with the earlier record on the left.
    pub fn deduplicate<'a>(&'a self, records: impl Into<Records<'a>>) -> Linkage<'a> {
        Linkage::new(self, records.into(), None)
    }

    /// Refuses a name for an output that promises another format than the CSV which a run writes.
    pub fn check_output(path: &Path) -> Result<()> {
        if OTHER_FORMATS.contains(&extension(&path.to_string_lossy()).as_str()) {
            return Err(usage(format!("link writes CSV, so {} should be named .csv", path.display())));
        }
        Ok(())
    }

    fn criteria(&self) -> Result<Criteria> {
        let Self { min_similarity, limit, .. } = *self;
        let options = self.options.checked().map_err(|error| usage(error.to_string()))?;
        if !(0.0..=1.0).contains(&min_similarity) {
            let hint = match (1.0..=100.0).contains(&min_similarity) {
                true => format!("for {min_similarity}%, write {}", (min_similarity * 1e4).round() / 1e6),
                false => "1 asks for equal fields, and 0.85 is the default".to_owned(),
            };
            return Err(usage(format!("{MIN_SIMILARITY} is from 0 to 1, not {min_similarity}")).with_help(hint));
        }
        match self.left.fields.len() {
            0 => Err(usage("there is no field to compare").with_help(format!("name one with {ON}"))),
            _ if limit == 0 => Err(usage(format!("a {LIMIT} of 0 would leave no match"))),
            _ => Ok(Criteria::new(options).min_similarity(min_similarity).limit(limit)),
        }
    }

    /// Refuses what would be ignored with such files.
    fn check_files(&self, left: &Records, right: Option<&Records>) -> Result<()> {
        let is_xml = |records: &Records| matches!(records, Records::Xml(_));
        let (is_left_xml, is_right_xml) = (is_xml(left), right.is_some_and(is_xml));
        if right.is_none() && (self.right.select.is_some() || !self.left.has_names_of(&self.right)) {
            return Err(usage("with one file, the records and the fields are the same on both sides")
                .with_help(format!("leave out {SELECT_RIGHT} and {TWO_NAMES}, or name the file twice")));
        }
        let unused = [
            (SELECT_RIGHT, self.right.select.is_some() && !is_right_xml),
            (SELECT, self.left.select.is_some() && !is_left_xml && (!is_right_xml || self.right.select.is_some())),
            (NAMESPACE, !self.namespaces.is_empty() && !is_left_xml && !is_right_xml),
        ];
        match unused.iter().find(|(_, is_unused)| *is_unused) {
            Some((option, _)) => Err(usage(format!("{option} applies to XML: in a table, every row is a record"))),
            None => Ok(()),
        }
    }
}

fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message.into())
}
