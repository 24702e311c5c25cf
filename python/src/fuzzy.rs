//! Distances, similarities, diffs, suggestions and clusters.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{ArrowPrimitiveType, PrimitiveArray};
use arrow_buffer::{BooleanBufferBuilder, NullBuffer};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tailfold::fuzzy::{self, Clusters, Dictionary, Metric, Suggestion, Threshold};

use crate::columns::{Column, exported};
use crate::pairs::{Pairs, Rows};
use crate::work::{cancellably, in_batches, thread_count};

/// The kernel needs many pairs at once to fill its registers.
const BATCH: Range<usize> = 1 << 12..1 << 16;
/// Starting a thread takes longer than measuring strings of up to so many bytes.
const SHORT: usize = 4096;

#[pyclass(frozen)]
pub struct Options(pub fuzzy::Options, Metric);

#[pymethods]
impl Options {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        max: Option<usize>,
        metric: &str,
        weights: (u32, u32, u32),
        unit: &str,
        ignore_case: bool,
        ignore_accents: bool,
        normalize: bool,
        normalize_space: bool,
    ) -> PyResult<Self> {
        let (metric, unit) = (named("metric", metric)?, named("unit", unit)?);
        let options = fuzzy::Options::new().metric(metric).weights(weights.0, weights.1, weights.2).unit(unit);
        let options = options.ignore_case(ignore_case).ignore_accents(ignore_accents);
        let options = options.normalize(normalize).normalize_space(normalize_space);
        let options = max.into_iter().fold(options, fuzzy::Options::max).checked();
        Ok(Self(options.map_err(|why| PyValueError::new_err(why.to_string()))?, metric))
    }

    fn has_distance(&self) -> bool {
        self.1.has_distance()
    }
}

impl Options {
    /// For work that counts edits.
    fn with_distance(&self) -> PyResult<fuzzy::Options> {
        let refusal = || PyValueError::new_err(format!("the metric {} has a similarity, but no distance", self.1));
        self.has_distance().then_some(self.0).ok_or_else(refusal)
    }
}

fn named<T: FromStr<Err: std::fmt::Display>>(kind: &str, name: &str) -> PyResult<T> {
    name.parse().map_err(|choices| PyValueError::new_err(format!("{name:?} is no {kind}: {choices}")))
}

#[pyfunction]
pub fn distance(python: Python<'_>, left: &str, right: &str, options: &Options) -> PyResult<Option<usize>> {
    let options = options.with_distance()?;
    Ok(of_strings(python, left, right, || options.distance(left, right)))
}

#[pyfunction]
pub fn similarity(python: Python<'_>, left: &str, right: &str, options: &Options) -> Option<f64> {
    of_strings(python, left, right, || options.0.normalized_similarities([(left, right)]).pop()?)
}

fn of_strings<T: Send>(python: Python<'_>, left: &str, right: &str, measure: impl FnOnce() -> T + Send) -> T {
    if left.len() + right.len() <= SHORT { measure() } else { python.detach(measure) }
}

#[pyfunction]
pub fn distances(
    python: Python<'_>,
    left: Column,
    right: Column,
    options: &Options,
    threads: Option<NonZeroUsize>,
    as_list: bool,
) -> PyResult<Py<PyAny>> {
    let options = options.with_distance()?;
    let measure = |pairs: Filled| options.distances(pairs).into_iter().map(|distance| i64::try_from(distance?).ok());
    let column = of_pairs::<Int64Type, _>(python, &Pairs::new(left, right)?, threads, measure)?;
    converted(python, column, as_list)
}

#[pyfunction]
pub fn similarities(
    python: Python<'_>,
    left: Column,
    right: Column,
    options: &Options,
    threads: Option<NonZeroUsize>,
    as_list: bool,
) -> PyResult<Py<PyAny>> {
    let measure = |pairs: Filled| options.0.normalized_similarities(pairs);
    converted(python, of_pairs::<Float64Type, _>(python, &Pairs::new(left, right)?, threads, measure)?, as_list)
}

/// Pairs in which two empty strings hold the place of a row that has none.
struct Filled<'a, 'text> {
    rows: &'a mut Rows<'text>,
    /// The rows without a pair, each by the number of rows after it.
    gaps: &'a mut Vec<usize>,
}

impl<'text> Iterator for Filled<'_, 'text> {
    type Item = (&'text str, &'text str);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let pair = self.rows.next()?;
        if pair.is_none() {
            self.gaps.push(self.rows.size_hint().0);
        }
        Some(pair.unwrap_or_default())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }
}

/// The values that `measure` gives to batches of rows, and nulls for the rows without a pair.
fn of_pairs<T: ArrowPrimitiveType, Values: IntoIterator<Item = Option<T::Native>>>(
    python: Python<'_>,
    pairs: &Pairs,
    threads: Option<NonZeroUsize>,
    measure: impl Fn(Filled) -> Values + Sync,
) -> PyResult<PrimitiveArray<T>> {
    let mut has_value = BooleanBufferBuilder::new(pairs.len);
    has_value.append_n(pairs.len, true);
    let column = Mutex::new((vec![T::default_value(); pairs.len], has_value));
    in_batches(python, (pairs.len, BATCH), threads, |rows, _| {
        let mut gaps = Vec::new();
        let found = pairs.read(rows.clone(), |rows| measure(Filled { rows, gaps: &mut gaps }))?;
        let (values, has_value) = &mut *column.lock().unwrap_or_else(PoisonError::into_inner);
        gaps.into_iter().for_each(|after| has_value.set_bit(rows.end - 1 - after, false));
        for (row, value) in rows.zip(found) {
            value.map_or_else(|| has_value.set_bit(row, false), |value| values[row] = value);
        }
        Ok(())
    })?;
    let (values, mut has_value) = column.into_inner().unwrap_or_else(PoisonError::into_inner);
    Ok(PrimitiveArray::new(values.into(), Some(NullBuffer::new(has_value.finish())).filter(|it| it.null_count() > 0)))
}

/// A list, or an Arrow array.
fn converted<'py, T: ArrowPrimitiveType<Native: IntoPyObject<'py>>>(
    python: Python<'py>,
    column: PrimitiveArray<T>,
    as_list: bool,
) -> PyResult<Py<PyAny>> {
    if as_list { Vec::from_iter(&column).into_py_any(python) } else { exported(python, column) }
}

type Edit = (&'static str, Option<String>, Option<String>);

#[pyfunction]
pub fn diff(python: Python<'_>, left: &str, right: &str, options: &Options) -> Option<Vec<Edit>> {
    let owned = |edit: fuzzy::Edit<&str>| (edit.name(), edit.from().map(String::from), edit.to().map(String::from));
    python.detach(|| options.0.align(left, right)).map(|alignment| alignment.edits().map(owned).collect())
}

/// How near a word of a dictionary is: its distance, if the metric has one.
#[derive(IntoPyObject)]
pub enum Score {
    Distance(usize),
    Similarity(Option<f64>),
}

#[pyfunction]
pub fn closest(
    python: Python<'_>,
    words: Column,
    dictionary: Column,
    options: &Options,
    limit: Option<usize>,
) -> PyResult<Vec<Vec<(String, Score)>>> {
    cancellably(python, || {
        let dictionary = Dictionary::new(dictionary.all()?.into_iter().flatten());
        let suggest = |word: &str| {
            let score = |found: &Suggestion| match options.has_distance() {
                true => Score::Distance(found.distance),
                false => Score::Similarity(options.0.similarity(word, found.word)),
            };
            dictionary
                .closest(word, &options.0, limit)
                .iter()
                .map(|found| (found.word.to_owned(), score(found)))
                .collect()
        };
        Ok(words.all()?.into_iter().map(|word| word.map_or_else(Vec::new, suggest)).collect())
    })
}

#[pyfunction]
pub fn cluster(
    python: Python<'_>,
    strings: Column,
    threshold: &str,
    options: &Options,
    threads: Option<NonZeroUsize>,
    as_list: bool,
) -> PyResult<Py<PyAny>> {
    let threshold: Threshold = threshold.parse().map_err(|why| PyValueError::new_err(format!("threshold: {why}")))?;
    let numbers = cancellably(python, || {
        let (strings, mut clusters) =
            (strings.all()?, Clusters::new(threshold.clone(), options.0).threads(thread_count(threads)));
        let mut numbers = clusters.add_all(&Vec::from_iter(strings.iter().flatten().copied())).into_iter();
        Ok(strings.iter().map(|string| string.and_then(|_| numbers.next()).map(|number| number as i64 + 1)).collect())
    })?;
    converted::<Int64Type>(python, numbers, as_list)
}
