//! Annotating, linking and clustering the records of documents and tables.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tailfold::fuzzy::Threshold;
use tailfold::{Annotation, Annotator, Clustering, LinkSummary, Linkage, Linker, Match, Measure, Record};

use crate::errors::raised;
use crate::fuzzy::Options;
use crate::keywords::keywords;
use crate::outputs::{Job, Target};
use crate::records::{Content, Reading};
use crate::settings::Settings;
use crate::stylesheet::Stylesheet;

keywords! {
    /// What a call writes. Without an `output`, it gives its result.
    pub struct Writing {
        output: Option<Target>,
        /// The summary of an annotation, or the records that a linkage leaves over.
        extra: Option<Target>,
        html: Option<Target>,
        has_page: bool,
    }
}

keywords! {
    pub struct Annotating {
        strategy: Option<String>,
        function: Option<(Py<Stylesheet>, String)>,
        select: Option<String>,
        left: Option<String>,
        right: Option<String>,
        key: Option<String>,
        measures: Option<Vec<String>>,
        names: Option<Vec<String>>,
    }
}

impl Annotating {
    fn annotator(&self, namespaces: &[(String, String)]) -> PyResult<Annotator> {
        let measures = self.measures.as_ref().map(|names| names.iter().map(|name| name.parse::<Measure>()));
        let measures = measures.map(Iterator::collect::<Result<Vec<_>, _>>).transpose().map_err(raised)?;
        let annotator = match &self.function {
            Some((stylesheet, name)) => Annotator::with_function(&stylesheet.get().compiled, name),
            None => self
                .strategy
                .as_deref()
                .map(str::parse)
                .transpose()
                .map(Option::unwrap_or_default)
                .and_then(Annotator::new),
        };
        let mut annotator = measures.into_iter().fold(annotator.map_err(raised)?, Annotator::measures);
        annotator = namespaces.iter().fold(annotator, |annotator, (prefix, uri)| annotator.namespace(prefix, uri));
        annotator = self.select.iter().fold(annotator, Annotator::select);
        annotator = self.left.iter().fold(annotator, Annotator::left);
        annotator = self.right.iter().fold(annotator, Annotator::right);
        Ok(self.names.iter().fold(annotator, Annotator::names))
    }
}

/// The result unless it has an output, the summary as JSON, and the page.
#[pyfunction]
pub fn annotate(
    python: Python<'_>,
    reading: Reading,
    annotating: Annotating,
    options: &Options,
    writing: Writing,
    settings: &Settings,
) -> PyResult<(Option<Content>, String, String)> {
    let annotator = python.detach(|| annotating.annotator(&reading.namespaces))?.options(options.0);
    Job::run(python, settings, &reading.inputs, |job, settings, files| {
        let (mut output, mut page) = (job.open(writing.output.as_ref())?, String::new());
        let (summary, html) = (job.open_extra(writing.extra.as_ref())?, job.open_extra(writing.html.as_ref())?);
        let (annotator, (records, partners)) = (annotator.clone().settings(settings), reading.open(&job.streams)?);
        let likeness = reading.likeness(&records, partners.as_ref());
        let mut run = reading.threads.into_iter().fold(annotator.run(records), Annotation::threads);
        run =
            partners.zip(annotating.key.as_ref()).into_iter().fold(run, |run, (partners, key)| run.with(partners, key));
        run = writing.has_page.then_some(&mut page).into_iter().fold(run, Annotation::review);
        let totals = run.write(&mut output.writer)?.to_json();
        let content = output.join_over_input(files)?.map(|bytes| likeness.content(bytes, settings)).transpose()?;
        summary.into_iter().try_for_each(|summary| summary.join(&totals, files))?;
        html.into_iter().try_for_each(|html| html.join(&page, files))?;
        Ok((content, totals, page))
    })
}

keywords! {
    pub struct Grouping {
        on: String,
        threshold: String,
        select: Option<String>,
        name: Option<String>,
    }
}

/// The result, unless it has an output.
#[pyfunction]
pub fn cluster_file(
    python: Python<'_>,
    reading: Reading,
    grouping: Grouping,
    options: &Options,
    output: Option<Target>,
    settings: &Settings,
) -> PyResult<Option<Content>> {
    let threshold =
        grouping.threshold.parse::<Threshold>().map_err(|why| PyValueError::new_err(format!("threshold: {why}")))?;
    Job::run(python, settings, &reading.inputs, |job, settings, files| {
        let (mut output, (records, _)) = (job.open(output.as_ref())?, reading.open(&job.streams)?);
        let likeness = reading.likeness(&records, None);
        let mut run = Clustering::new(records, &grouping.on, threshold.clone()).options(options.0).settings(settings);
        run = reading.namespaces.iter().fold(run, |run, (prefix, uri)| run.namespace(prefix, uri));
        run = grouping.select.iter().fold(run, Clustering::select);
        run = grouping.name.iter().fold(run, Clustering::name);
        reading.threads.into_iter().fold(run, Clustering::threads).write(&mut output.writer)?;
        Ok(output.join_over_input(files)?.map(|bytes| likeness.content(bytes, settings)).transpose()?)
    })
}

/// The name of a field on the left, and on the right.
type Field = (String, String);

keywords! {
    pub struct Linking {
        on: Vec<Field>,
        block: Vec<Field>,
        id: Option<Field>,
        select: Option<String>,
        select_right: Option<String>,
        min_similarity: f64,
        limit: Option<usize>,
        one_to_one: bool,
        separator_right: Option<char>,
        encoding_right: Option<String>,
    }
}

impl Linking {
    fn linker(&self, namespaces: &[(String, String)]) -> Linker {
        let mut linker = Linker::new().min_similarity(self.min_similarity).one_to_one(self.one_to_one);
        linker = self.on.iter().fold(linker, |linker, (left, right)| linker.on(left, right));
        linker = self.block.iter().fold(linker, |linker, (left, right)| linker.block(left, right));
        linker = self.id.iter().fold(linker, |linker, (left, right)| linker.id(left, right));
        linker = namespaces.iter().fold(linker, |linker, (prefix, uri)| linker.namespace(prefix, uri));
        linker = self.select.iter().fold(linker, Linker::select);
        linker = self.select_right.iter().fold(linker, Linker::select_right);
        self.limit.into_iter().fold(linker, Linker::limit)
    }
}

/// The columns of the command's CSV, as they were before it made them safe for spreadsheets.
#[derive(Default, IntoPyObject)]
pub struct Found(Vec<Id>, Vec<Id>, Vec<f64>, Vec<Vec<String>>);

#[derive(IntoPyObject)]
enum Id {
    Position(usize),
    Field(String),
}

impl Found {
    fn push(&mut self, Match { left, right, similarity, .. }: Match) {
        let id = |record: Record| record.id().map_or(Id::Position(record.number() - 1), |id| Id::Field(id.to_owned()));
        self.0.push(id(left));
        self.1.push(id(right));
        self.2.push(similarity);
        let fields = left.fields().zip(right.fields()).flat_map(<[_; 2]>::from);
        self.3.iter_mut().zip(fields).for_each(|(column, field)| column.push(field.to_owned()));
    }
}

/// The matches unless they have an output, the totals, and the page.
#[pyfunction]
pub fn link_files(
    python: Python<'_>,
    reading: Reading,
    linking: Linking,
    options: &Options,
    writing: Writing,
    settings: &Settings,
) -> PyResult<(Found, [u64; 4], String)> {
    for target in [&writing.output, &writing.extra] {
        if let Some(Target::Path(path)) = target {
            Linker::check_output(path).map_err(raised)?;
        }
    }
    Job::run(python, settings, &reading.inputs, |job, settings, files| {
        let (mut output, mut unmatched) =
            (job.open_extra(writing.output.as_ref())?, job.open_extra(writing.extra.as_ref())?);
        let (html, mut page) = (job.open_extra(writing.html.as_ref())?, String::new());
        let mut found = Found { 3: vec![Vec::new(); 2 * linking.on.len()], ..Found::default() };
        let linker = linking.linker(&reading.namespaces).options(options.0).settings(settings);
        let mut run = match reading.open(&job.streams)? {
            (left, Some(right)) => {
                linker.run(left, right.described(None, linking.separator_right, linking.encoding_right.as_deref())?.0)
            }
            (records, None) => linker.deduplicate(records),
        };
        run = unmatched.iter_mut().fold(run, |run, unmatched| run.unmatched(&mut unmatched.writer));
        run = writing.has_page.then_some(&mut page).into_iter().fold(run, Linkage::review);
        run = reading.threads.into_iter().fold(run, Linkage::threads);
        let LinkSummary { left, right, links, unmatched: left_over, .. } = match &mut output {
            Some(output) => run.write(&mut output.writer),
            None => run.for_each(|one| found.push(one)),
        }?;
        output.into_iter().chain(unmatched).try_for_each(|output| output.join("", files))?;
        html.into_iter().try_for_each(|html| html.join(&page, files))?;
        Ok((found, [left, right, links, left_over], page))
    })
}

/// The two names in the command's `FIELD[=FIELD]`.
#[pyfunction]
pub fn split_field(text: &str) -> PyResult<Field> {
    Linker::split_field(text).map(Field::from).map_err(|error| PyValueError::new_err(error.message().to_owned()))
}
