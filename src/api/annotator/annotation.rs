//! One run of an annotator: its input, the file that it joins, its threads and its progress.

use std::collections::HashSet;
use std::io::Write;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, mem, thread};

use super::xml_file::XmlFile;
use super::{Annotator, counted, document};
use crate::api::{Input, Settings, Strategy};
use crate::model::{Error, ErrorKind, Result};
use crate::records::{Job, Partners, Progress, Summary, Task};
use crate::table::Table;

/// What an [`Annotator`] reads. Both an [`Input`] and a [`Table`] turn into one, and either may be gzipped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Records<'a> {
    /// A document, whose records are the elements that are selected.
    Xml(Input),
    /// A table, whose records are its rows.
    Table(Table<'a>),
}

/// One run of an annotator, from [`Annotator::run`].
///
/// ```
/// use tailfold::{Annotator, Input, Measure, Strategy, Table};
///
/// let annotator = Annotator::new(Strategy::Native)?.select("//line").left("truth").right("scan");
/// let truth = Input::text("<page><line><id>1</id><truth>modern</truth></line></page>");
/// let scans = Table::stream("scans.csv", &b"id,scan\n1,rnodern\n"[..]);
/// let mut output = Vec::new();
/// let summary = annotator.measures([Measure::ErrorRate]).run(truth).with(scans, "id").write(&mut output)?;
/// assert!(output.starts_with(br#"<page><line error-rate="0.3333">"#));
/// assert_eq!((summary.edits, summary.length), (2.0, 6));
/// # Ok::<(), tailfold::Error>(())
/// ```
#[must_use]
pub struct Annotation<'a> {
    annotator: &'a Annotator,
    records: Records<'a>,
    /// With the key.
    partners: Option<(Records<'a>, String)>,
    threads: Option<NonZeroUsize>,
    batch_bytes: Option<usize>,
    progress: Option<Box<Progress<'a>>>,
}

/// Only a table needs to send its destination to another thread.
pub(super) enum Destination<'a> {
    Local(&'a mut dyn Write),
    Sendable(&'a mut (dyn Write + Send)),
}

/// What the jobs of one run have in common.
struct Run<'a> {
    annotator: &'a Annotator,
    settings: Settings,
    key: Option<String>,
    threads: usize,
    batch_bytes: Option<usize>,
    progress: &'a Progress<'a>,
}

impl<'a> Annotation<'a> {
    pub(super) fn new(annotator: &'a Annotator, mut records: Records<'a>) -> Self {
        let (threads, progress) = match &mut records {
            Records::Table(table) => (table.threads, table.progress.take()),
            Records::Xml(_) => (None, None),
        };
        Self { annotator, records, partners: None, threads, batch_bytes: None, progress }
    }

    /// Takes each right string from the record of `partners` that has the same `key`, an expression or a column.
    /// Those keys and strings are held in memory. A key that either input repeats is an error.
    pub fn with(self, partners: impl Into<Records<'a>>, key: impl Into<String>) -> Self {
        Self { partners: Some((partners.into(), key.into())), ..self }
    }

    /// Works on this many threads, in place of one for each core.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Sets about how many bytes of text a thread takes at a time. It changes memory and speed, never the result.
    pub fn batch_bytes(self, bytes: NonZeroUsize) -> Self {
        Self { batch_bytes: Some(bytes.get()), ..self }
    }

    /// Tells `handler` after each batch how many records are done, and which share of the input that is, if it is known.
    pub fn on_progress(self, handler: impl Fn(u64, Option<f64>) + Sync + 'a) -> Self {
        Self { progress: Some(Box::new(handler)), ..self }
    }

    /// Writes the input again with its measures. If that fails, a part may have been written.
    pub fn write(self, mut destination: impl Write + Send) -> Result<Summary> {
        self.write_to(Destination::Sendable(&mut destination))
    }

    pub(super) fn write_to(self, destination: Destination) -> Result<Summary> {
        let Self { annotator, records, partners, threads, batch_bytes, progress } = self;
        let ((partners, key), progress) = (partners.unzip(), progress.unwrap_or_else(|| Box::new(|_, _| ())));
        let has_xml = [&records].into_iter().chain(&partners).any(|it| matches!(it, Records::Xml(_)));
        if !has_xml && (annotator.selectors.select.is_some() || !annotator.selectors.namespaces.is_empty()) {
            let option = if annotator.selectors.select.is_some() { "--select" } else { "--ns" };
            return Err(Error::new(
                ErrorKind::Usage,
                format!("{option} applies to XML: in a table, every row is a pair"),
            )
            .with_help("name two columns with --left and --right"));
        }
        let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let settings = warning_once(&annotator.settings);
        let run = Run { annotator, settings, key, threads, batch_bytes, progress: &progress };
        annotator.settings.enforce(|| run.annotate(records, partners, destination)).map_err(Strategy::refusal_as_limit)
    }
}

impl Run<'_> {
    fn annotate(&self, records: Records, partners: Option<Records>, destination: Destination) -> Result<Summary> {
        let (annotator, added) = (self.annotator, self.annotator.added_names()?);
        let partners = partners.map(|partners| self.collect(partners)).transpose()?;
        let mut opened = Opened::new(records, &self.settings)?;
        let context = match &mut opened {
            Opened::Xml(file) if annotator.function.0.needs_context_item() => Some(file.whole()?.1.clone()),
            _ => None,
        };
        let (name, measurer) = (opened.name(), annotator.measurer(context)?);
        let task = partners.as_ref().map_or(Task::Measure(&measurer), |(_, strings)| Task::Join(&measurer, strings));
        let job = self.job(&name, task, &added);
        self.work(opened, &job, Some(destination))?;
        let ledger = job.ledger();
        if let Some((other, strings)) = &partners {
            let unused = strings.keys().filter(|key| !ledger.keys.contains_key(*key)).count() as u64;
            for (count, here, there) in [(ledger.summary.unmatched, &name, other), (unused, other, &name)] {
                if count > 0 {
                    job.warn(&format!(
                        "{here}: {} no partner in {there}",
                        counted(count, "record has", "records have")
                    ));
                }
            }
        }
        Ok(ledger.summary.clone())
    }

    /// The name of the other file, and its strings.
    fn collect(&self, partners: Records) -> Result<(String, Partners)> {
        let opened = Opened::new(partners, &self.settings)?;
        let name = opened.name();
        let job = self.job(&name, Task::Collect, &[]);
        self.work(opened, &job, None)?;
        let strings = mem::take(&mut job.ledger().keys);
        Ok((name.clone(), strings))
    }

    fn job<'j>(&'j self, name: &'j str, task: Task<'j>, added: &'j [String]) -> Job<'j> {
        let Self { threads, batch_bytes, progress, .. } = *self;
        let (selectors, environment) = (&self.annotator.selectors, self.settings.environment());
        let fields = task.fields(&selectors.left, &selectors.right, &self.key).map(Option::as_deref);
        let (document, ledger) = Default::default();
        Job { name, task, fields, added, environment, document, threads, batch_bytes, progress, ledger }
    }

    fn work(&self, opened: Opened, job: &Job, destination: Option<Destination>) -> Result<()> {
        let selectors = &self.annotator.selectors;
        match (opened, destination) {
            (Opened::Xml(file), None) => document::annotate(file, selectors, job, None),
            (Opened::Xml(file), Some(Destination::Local(out))) => document::annotate(file, selectors, job, Some(out)),
            (Opened::Xml(file), Some(Destination::Sendable(out))) => {
                document::annotate(file, selectors, job, Some(out))
            }
            (Opened::Table(table), Some(Destination::Sendable(out))) => table.annotate(job, Some(out)),
            (Opened::Table(table), _) => table.annotate(job, None),
        }
    }
}

enum Opened<'a> {
    Xml(XmlFile<'a>),
    Table(Table<'a>),
}

impl<'a> Opened<'a> {
    fn new(records: Records<'a>, settings: &'a Settings) -> Result<Self> {
        match records {
            Records::Xml(input) => XmlFile::open(input, settings).map(Self::Xml),
            Records::Table(table) => Ok(Self::Table(table)),
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Xml(file) => file.source.name.clone(),
            Self::Table(table) => table.name().to_owned(),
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

impl fmt::Debug for Annotation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Annotation").field("records", &self.records).finish_non_exhaustive()
    }
}
