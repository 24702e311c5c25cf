//! Adds to each record of a document or a table the number of its cluster.

use std::fmt;
use std::io::Write;
use std::num::NonZeroUsize;

use super::records::{Blemishes, Destination, Reader};
use super::selectors::Selection;
use super::{Records, Settings};
use crate::fuzzy::{Clusters, Options, Threshold};
use crate::model::setting::{CLUSTER_ON, MAX, NAMESPACE, SELECT, THREADS, THRESHOLD};
use crate::model::{Atomic, Error, ErrorKind, Result};
use crate::records::{Cell, Field, Progress};

/// The search is fastest with many thousands of strings at once.
const BATCH_BYTES: usize = 2 << 20;
/// Reading is quick beside the search, so more threads would only hold more batches in memory.
const MOST_READERS: NonZeroUsize = NonZeroUsize::new(2).unwrap();

/// Writes a document or a table again, with each record's cluster in an attribute or a last column.
///
/// Every other byte is kept, as by an [`Annotator`](super::Annotator). The records join [`Clusters`] by one field, and
/// these are numbered from 1. A record whose field is missing, or blank once it is prepared, gets no number.
///
/// ```
/// use tailfold::{Clustering, Table};
///
/// let people = Table::stream("people.csv", &b"id,name\n1,Jon Smith\n2,\n3,Ann Lee\n4,John Smith\n"[..]);
/// let mut output = Vec::new();
/// Clustering::new(people, "name", "0.1".parse()?).write(&mut output)?;
/// assert_eq!(output, b"id,name,cluster\n1,Jon Smith,1\n2,,\n3,Ann Lee,2\n4,John Smith,1\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Clustering<'a> {
    records: Records<'a>,
    field: String,
    threshold: Threshold,
    options: Options,
    select: Option<String>,
    namespaces: Vec<(String, String)>,
    name: String,
    settings: Settings,
    threads: Option<NonZeroUsize>,
    progress: Box<Progress<'a>>,
}

impl<'a> Clustering<'a> {
    /// `field` is a column, or an expression from each record of a document.
    pub fn new(records: impl Into<Records<'a>>, field: impl Into<String>, threshold: Threshold) -> Self {
        let (options, select, namespaces, settings) = Default::default();
        let (mut records, field, name) = (records.into(), field.into(), "cluster".into());
        let (threads, progress) = records.take_run_options();
        let progress = progress.unwrap_or_else(|| Box::new(|_, _| ()));
        Self { records, field, threshold, options, select, namespaces, name, settings, threads, progress }
    }

    /// Sets how the fields are compared.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Sets the expression that selects a document's records, in place of the children of its root element.
    pub fn select(self, expression: impl Into<String>) -> Self {
        Self { select: Some(expression.into()), ..self }
    }

    /// Declares a prefix, as [`Annotator::namespace`](super::Annotator::namespace) does.
    pub fn namespace(mut self, prefix: impl Into<String>, uri: impl Into<String>) -> Self {
        self.namespaces.push((prefix.into(), uri.into()));
        self
    }

    /// Sets the name of the attribute or the column, in place of `cluster`. An element loses any attribute that already
    /// has this name; a table that has such a column is refused.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Replaces the settings.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Works on this many threads, in place of one for each core.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Tells `handler` after each batch how many records are done, and which share of the input that is, if it is known.
    pub fn on_progress(self, handler: impl Fn(u64, Option<f64>) + Sync + 'a) -> Self {
        Self { progress: Box::new(handler), ..self }
    }

    /// Writes the records with their clusters. If that fails, a part may have been written.
    pub fn write(self, mut destination: impl Write + Send) -> Result<()> {
        let options = self.options.checked().map_err(|error| Error::new(ErrorKind::Usage, error.to_string()))?;
        if matches!(self.records, Records::Table(_)) && (self.select.is_some() || !self.namespaces.is_empty()) {
            let option = if self.select.is_some() { SELECT } else { NAMESPACE };
            let message = format!("{option} applies to XML: in a table, every row is a record");
            return Err(Error::new(ErrorKind::Usage, message));
        }
        let mut reader = Reader::new("cluster", &self.settings, self.threads);
        let mut clusters = Clusters::new(self.threshold, options).threads(reader.threads);
        reader.threads = reader.threads.min(MOST_READERS);
        (reader.batch_bytes, reader.progress) = (Some(BATCH_BYTES), &self.progress);
        let outcome = self.settings.enforce(|| {
            let (opened, mut has_records, mut blemishes) = (reader.open(self.records)?, false, Blemishes::default());
            let name = opened.name.clone();
            reader.visit(
                opened,
                Selection::of_records(self.select.as_deref(), &self.namespaces),
                &[Field::scalar(CLUSTER_ON, &self.field)],
                Some((&[self.name], Destination::Sendable(&mut destination))),
                &mut |fields| {
                    let is_filled = |text: &&str| !options.comparable(text).trim().is_empty();
                    let fields = Vec::from_iter(fields.iter().map(|field| field.filter(is_filled)));
                    has_records |= !fields.is_empty();
                    fields.iter().flatten().for_each(|field| blemishes.note(field));
                    Ok(numbers(&mut clusters, &fields))
                },
            )?;
            if has_records && blemishes.is_empty() {
                reader.warn(&format!("{name}: '{}' is empty in every record, so none has a cluster", self.field));
            }
            blemishes.warnings(&self.field, &options).iter().for_each(|it| reader.warn(&format!("{name}: {it}")));
            Ok(())
        });
        outcome.map_err(|error| {
            error.with_remedies(
                &format!("lower {THRESHOLD}, or set {MAX},"),
                &format!("cluster a shorter field, or use fewer {THREADS},"),
            )
        })
    }
}

fn numbers(clusters: &mut Clusters, fields: &[Option<&str>]) -> Vec<Cell> {
    let mut numbers = clusters.add_all(&Vec::from_iter(fields.iter().flatten().copied())).into_iter();
    fields.iter().map(|field| field.and_then(|_| numbers.next()).map(|number| Atomic::from(number + 1))).collect()
}

impl fmt::Debug for Clustering<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Clustering").field("records", &self.records).finish_non_exhaustive()
    }
}
