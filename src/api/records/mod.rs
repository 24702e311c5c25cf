//! A pass over the records of a document or a table, for whatever is to be done with their fields.

mod blemishes;
mod document;
mod inventory;
mod opening;
mod remarks;
mod xml_file;

use std::collections::HashSet;
use std::io::Write;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use super::selectors::Selection;
use super::{Input, Settings};
use crate::model::{Node, Result};
use crate::records::{Field, Job, Progress, Task, Visitor};
use crate::table::Table;
pub(super) use blemishes::Blemishes;
use xml_file::XmlFile;

/// How many characters of a user's text a warning shows.
const LONGEST_QUOTE: usize = 60;

/// A file of records. Both an [`Input`] and a [`Table`] turn into one, and either may be gzipped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Records<'a> {
    /// A document, whose records are the elements that are selected.
    Xml(Input),
    /// A table, whose records are its rows.
    Table(Table<'a>),
}

/// Only a table needs to send its destination to another thread.
pub(super) enum Destination<'a> {
    Local(&'a mut dyn Write),
    Sendable(&'a mut (dyn Write + Send)),
}

/// What the jobs of one run have in common.
pub(super) struct Reader<'a> {
    verb: &'static str,
    pub settings: Settings,
    pub threads: NonZeroUsize,
    pub batch_bytes: Option<usize>,
    pub progress: &'a Progress<'a>,
}

/// An input that is ready for one job.
pub(super) struct Opened<'a> {
    /// What errors call it.
    pub name: String,
    file: File<'a>,
}

enum File<'a> {
    Xml(XmlFile<'a>),
    Table(Table<'a>),
}

impl<'a> Records<'a> {
    /// The threads and the handler of progress that a table brings to its run.
    pub(super) fn take_run_options(&mut self) -> (Option<NonZeroUsize>, Option<Box<Progress<'a>>>) {
        match self {
            Self::Table(table) => (table.threads, table.progress.take()),
            Self::Xml(_) => (None, None),
        }
    }

    /// See `Table::share_options`.
    pub(super) fn share_options(&mut self, other: &mut Self, verb: &str) -> Result<()> {
        let (Self::Table(table), Self::Table(other)) = (self, other) else { return Ok(()) };
        table.share_options(other, verb)
    }
}

impl Reader<'_> {
    /// `verb` is what errors say cannot be done with a file, as in `annotate`. Without `threads`, all cores work.
    pub fn new(verb: &'static str, settings: &Settings, threads: Option<NonZeroUsize>) -> Self {
        let threads = threads.or_else(|| thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
        Self { verb, settings: warning_once(settings), threads, batch_bytes: None, progress: &|_, _| () }
    }

    /// The same, but for whom it tells of its progress.
    pub fn with_progress<'a>(&self, progress: &'a Progress<'a>) -> Reader<'a> {
        let Self { verb, threads, batch_bytes, .. } = *self;
        Reader { verb, settings: self.settings.clone(), threads, batch_bytes, progress }
    }

    pub fn warn(&self, message: &str) {
        (self.settings.environment().files.reading.warn)(message);
    }

    pub fn open<'a>(&'a self, records: Records<'a>) -> Result<Opened<'a>> {
        Ok(match records {
            Records::Xml(input) => {
                let file = XmlFile::open(input, &self.settings, self.verb)?;
                Opened { name: file.source.name.clone(), file: File::Xml(file) }
            }
            Records::Table(table) => Opened { name: table.name().to_owned(), file: File::Table(table) },
        })
    }

    pub fn job<'j>(&'j self, name: &'j str, task: Task<'j>, fields: &'j [Field<'j>], added: &'j [String]) -> Job<'j> {
        let Self { verb, batch_bytes, progress, .. } = *self;
        let (environment, threads) = (self.settings.environment(), self.threads.get());
        let (document, ledger) = Default::default();
        Job { verb, name, task, fields, added, environment, document, threads, batch_bytes, progress, ledger }
    }

    /// Shows `visitor` the `fields` of every record, of which there must be at least one. With `added`, the input is
    /// written again to that destination, with the visitor's cells under these names.
    pub fn visit(
        &self,
        opened: Opened,
        selection: Selection,
        fields: &[Field],
        added: Option<(&[String], Destination)>,
        visitor: &mut Visitor,
    ) -> Result<()> {
        let ((added, destination), visitor) = (added.unzip(), Mutex::new(visitor));
        // The lock is never contended: batches take turns.
        let visitor = |strings: &[Option<&str>]| visitor.lock().unwrap_or_else(PoisonError::into_inner)(strings);
        let name = opened.name.clone();
        opened.work(selection, &self.job(&name, Task::Visit(&visitor), fields, added.unwrap_or_default()), destination)
    }
}

impl Opened<'_> {
    /// The tree of a document, which is then not streamed.
    pub fn document(&mut self) -> Result<Option<Node>> {
        let File::Xml(file) = &mut self.file else { return Ok(None) };
        Ok(Some(file.whole()?.1.clone()))
    }

    /// Does the job on each record. Without a destination, the input is only read.
    pub fn work(self, selection: Selection, job: &Job, destination: Option<Destination>) -> Result<()> {
        match (self.file, destination) {
            (File::Xml(file), None) => document::annotate(file, selection, job, None),
            (File::Xml(file), Some(Destination::Local(out))) => document::annotate(file, selection, job, Some(out)),
            (File::Xml(file), Some(Destination::Sendable(out))) => document::annotate(file, selection, job, Some(out)),
            (File::Table(table), Some(Destination::Sendable(out))) => table.annotate(job, Some(out)),
            (File::Table(table), _) => table.annotate(job, None),
        }
    }
}

/// Parts of a document are read more than once, and each time would repeat their warnings.
fn warning_once(settings: &Settings) -> Settings {
    let (given, warn) = (Mutex::new(HashSet::new()), Arc::clone(&settings.environment().files.reading.warn));
    settings.clone().on_warning(move |text| {
        if given.lock().unwrap_or_else(PoisonError::into_inner).insert(text.to_owned()) {
            warn(text);
        }
    })
}

pub(super) fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// For a warning: short, and with nothing that a terminal would obey.
pub(super) fn quoted(text: &str) -> String {
    let end = text.char_indices().nth(LONGEST_QUOTE).map_or(text.len(), |(end, _)| end);
    format!("{:?}{}", &text[..end], if end < text.len() { "..." } else { "" })
}

impl From<Input> for Records<'_> {
    fn from(input: Input) -> Self {
        Self::Xml(input)
    }
}

impl<'a> From<Table<'a>> for Records<'a> {
    fn from(table: Table<'a>) -> Self {
        Self::Table(table)
    }
}
