//! Distances, diffs, suggestions and clusters.

use std::ops::Range;

use arrow_array::Int64Array;
use arrow_array::builder::Int64Builder;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tailfold::fuzzy::{self, Clusters, Dictionary, Threshold};

use crate::columns::{Column, Pairs, exported};
use crate::work::{in_batches, interruptibly};

/// The kernel needs many pairs at once to fill its registers.
const BATCH: Range<usize> = 1 << 12..1 << 16;
/// Starting a thread takes longer than measuring strings of up to so many bytes.
const SHORT: usize = 4096;

#[pyclass(frozen)]
pub struct Options(fuzzy::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(
        max: Option<usize>,
        weights: (u32, u32, u32),
        ignore_case: bool,
        normalize: bool,
        ignore_accents: bool,
        normalize_space: bool,
        unit: &str,
    ) -> PyResult<Self> {
        let unit = unit.parse().map_err(|units| PyValueError::new_err(format!("{unit:?} is no unit: {units}")))?;
        let options = fuzzy::Options::new().weights(weights.0, weights.1, weights.2).unit(unit);
        let options = options.ignore_case(ignore_case).ignore_accents(ignore_accents);
        let options = options.normalize(normalize).normalize_space(normalize_space);
        Ok(Self(max.into_iter().fold(options, fuzzy::Options::max)))
    }
}

#[pyfunction]
pub fn distance(python: Python<'_>, left: &str, right: &str, options: &Options) -> Option<usize> {
    let measure = || options.0.distance(left, right);
    if left.len() + right.len() <= SHORT { measure() } else { python.detach(measure) }
}

#[pyfunction]
pub fn distances(
    python: Python<'_>,
    left: Column,
    right: Column,
    options: &Options,
    threads: Option<usize>,
    as_list: bool,
) -> PyResult<Py<PyAny>> {
    let pairs = Pairs::new(left, right)?;
    let batches = in_batches(python, (pairs.len, BATCH), threads, |rows, _| {
        let rows = pairs.rows(rows);
        // Two empty strings hold the place of a row without a pair.
        let distances = options.0.distances(rows.iter().map(|row| row.unwrap_or_default()));
        let mut batch = Int64Builder::with_capacity(rows.len());
        for (row, distance) in rows.iter().zip(distances) {
            batch.append_option(row.and(distance).and_then(|distance| i64::try_from(distance).ok()));
        }
        Ok(batch.finish())
    })?;
    if as_list {
        return Vec::from_iter(batches.iter().flatten()).into_py_any(python);
    }
    let mut column = Int64Builder::with_capacity(pairs.len);
    batches.into_iter().for_each(|batch| column.append_array(&batch));
    exported(python, column.finish())
}

type Edit = (&'static str, Option<String>, Option<String>);

#[pyfunction]
pub fn diff(python: Python<'_>, left: &str, right: &str, options: &Options) -> Option<Vec<Edit>> {
    let alignment = python.detach(|| options.0.align(left, right))?;
    Some(
        alignment
            .edits()
            .map(|edit| (edit.name(), edit.from().map(String::from), edit.to().map(String::from)))
            .collect(),
    )
}

#[pyfunction]
pub fn closest(
    python: Python<'_>,
    words: Column,
    dictionary: Column,
    options: &Options,
    limit: Option<usize>,
) -> PyResult<Vec<Vec<(String, usize)>>> {
    interruptibly(python, |cancellation| {
        let dictionary = Dictionary::new(dictionary.all().into_iter().flatten());
        let suggest = |word: Option<&str>| {
            let found = word.into_iter().flat_map(|word| dictionary.closest(word, &options.0, limit));
            found.map(|suggestion| (suggestion.word.to_owned(), suggestion.distance)).collect()
        };
        words.all().into_iter().take_while(|_| !cancellation.is_cancelled()).map(suggest).collect()
    })
}

#[pyfunction]
pub fn cluster(
    python: Python<'_>,
    strings: Column,
    threshold: &str,
    options: &Options,
    as_list: bool,
) -> PyResult<Py<PyAny>> {
    let threshold: Threshold = threshold.parse().map_err(|why| PyValueError::new_err(format!("threshold: {why}")))?;
    let numbers: Vec<_> = interruptibly(python, |cancellation| {
        let mut clusters = Clusters::new(threshold.clone(), options.0);
        let strings = strings.all().into_iter().take_while(|_| !cancellation.is_cancelled());
        strings.map(|string| string.map(|string| clusters.add(string) as i64 + 1)).collect()
    })?;
    if as_list { numbers.into_py_any(python) } else { exported(python, Int64Array::from(numbers)) }
}
