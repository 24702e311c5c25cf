//! One run of an annotator: its input, the file that it joins, its threads and its progress.

use std::io::Write;
use std::num::NonZeroUsize;
use std::{fmt, mem};

use super::Annotator;
use crate::api::Strategy;
use crate::api::records::{Destination, Reader, Records, counted};
use crate::model::setting::{LEFT, NAMESPACE, RIGHT, SELECT};
use crate::model::{Error, ErrorKind, Result};
use crate::records::{Field, Measurer, Partners, Progress, Summary, Task};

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
    page: Option<&'a mut String>,
}

/// What the jobs of one run have in common.
struct Run<'a> {
    annotator: &'a Annotator,
    reader: Reader<'a>,
    key: String,
}

impl<'a> Annotation<'a> {
    pub(super) fn new(annotator: &'a Annotator, mut records: Records<'a>) -> Self {
        let (threads, progress) = records.take_run_options();
        Self { annotator, records, partners: None, threads, batch_bytes: None, progress, page: None }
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

    /// Sets `page` to the review page, one HTML file, once [`write`](Self::write) has succeeded. It has a histogram of
    /// the first measure that is a number, and the differences of up to 5,000 pairs.
    ///
    /// ```
    /// use tailfold::{Annotator, Strategy, Table};
    ///
    /// let (typos, mut page) = (Table::stream("typos.csv", &b"typed,meant\nteh,the\n"[..]), String::new());
    /// Annotator::new(Strategy::Native)?.run(typos).review(&mut page).write(std::io::sink())?;
    /// assert!(page.contains("<title>Pairs of typos.csv</title>"));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn review(self, page: &'a mut String) -> Self {
        Self { page: Some(page), ..self }
    }

    /// Writes the input again with its measures. If that fails, a part may have been written.
    pub fn write(self, mut destination: impl Write + Send) -> Result<Summary> {
        self.write_to(Destination::Sendable(&mut destination))
    }

    pub(super) fn write_to(self, destination: Destination) -> Result<Summary> {
        let Self { annotator, records, partners, threads, batch_bytes, progress, page } = self;
        let ((partners, key), progress) = (partners.unzip(), progress.unwrap_or_else(|| Box::new(|_, _| ())));
        let has_xml = [&records].into_iter().chain(&partners).any(|it| matches!(it, Records::Xml(_)));
        if !has_xml && (annotator.selectors.select.is_some() || !annotator.selectors.namespaces.is_empty()) {
            let option = if annotator.selectors.select.is_some() { SELECT } else { NAMESPACE };
            return Err(Error::new(
                ErrorKind::Usage,
                format!("{option} applies to XML: in a table, every row is a pair"),
            )
            .with_help(format!("name two columns with {LEFT} and {RIGHT}")));
        }
        if annotator.strategy.is_none() {
            annotator.settings.check_against([&annotator.function.0].into_iter());
        }
        let mut reader = Reader::new("annotate", &annotator.settings, threads);
        (reader.batch_bytes, reader.progress) = (batch_bytes, &progress);
        let run = Run { annotator, reader, key: key.unwrap_or_default() };
        annotator
            .settings
            .enforce(|| run.annotate(records, partners, destination, page))
            .map_err(Strategy::refusal_as_limit)
    }
}

impl Run<'_> {
    fn annotate(
        &self,
        records: Records,
        partners: Option<Records>,
        destination: Destination,
        page: Option<&mut String>,
    ) -> Result<Summary> {
        let (annotator, added) = (self.annotator, self.annotator.added_names()?);
        let partners = partners.map(|partners| self.collect(partners)).transpose()?;
        let mut opened = self.reader.open(records)?;
        let context = if annotator.function.0.needs_context_item() { opened.document()? } else { None };
        let reviewer = page.is_some().then(|| annotator.reviewer());
        let measurer = Measurer { reviewer: reviewer.as_ref(), ..annotator.measurer(context)? };
        let (name, [left, right]) = (opened.name.clone(), annotator.selectors.sides());
        let (task, fields) = match &partners {
            Some((_, strings)) => (Task::Join(&measurer, strings), [left, Field::key(&self.key)]),
            None => (Task::Measure(&measurer), [left, right]),
        };
        let job = self.reader.job(&name, task, &fields, &added);
        opened.work(annotator.selectors.selection(), &job, Some(destination))?;
        let ledger = mem::take(&mut *job.ledger());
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
        if let Some((page, reviewer)) = page.zip(reviewer) {
            let other = partners.as_ref().map(|(other, _)| other.as_str());
            *page = annotator.review_page(reviewer, &name, other, &ledger);
        }
        Ok(ledger.summary)
    }

    /// The name of the other file, and its strings.
    fn collect(&self, partners: Records) -> Result<(String, Partners)> {
        let (opened, selectors) = (self.reader.open(partners)?, &self.annotator.selectors);
        let (name, fields) = (opened.name.clone(), [Field::right(selectors.right.as_deref()), Field::key(&self.key)]);
        let job = self.reader.job(&name, Task::Collect, &fields, &[]);
        opened.work(selectors.selection(), &job, None)?;
        let strings = mem::take(&mut job.ledger().keys);
        Ok((name.clone(), strings))
    }
}

impl fmt::Debug for Annotation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Annotation").field("records", &self.records).finish_non_exhaustive()
    }
}
