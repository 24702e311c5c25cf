//! The records that match.

use std::num::NonZeroUsize;

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tailfold::Settings;
use tailfold::fuzzy::{self, Criteria, Link, Rows};

use crate::columns::Column;
use crate::fuzzy::Options;
use crate::work::{cancellably, cancellably_within, thread_count};

/// The left positions, the right ones and the similarities, each as the bytes of an `array.array`.
type Links<Bytes = Vec<u8>> = (Bytes, Bytes, Bytes);

#[pyclass(frozen)]
pub struct Register {
    register: fuzzy::Register,
    fields: usize,
}

#[pymethods]
impl Register {
    /// The first so many `columns` are the `fields`, and the rest are blocks.
    #[new]
    fn new(
        python: Python<'_>,
        columns: Vec<Column>,
        fields: usize,
        options: &Options,
        min_similarity: f64,
        limit: Option<usize>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Self> {
        let criteria = limit.into_iter().fold(Criteria::new(options.0).min_similarity(min_similarity), Criteria::limit);
        let register = cancellably(python, || Ok(fuzzy::Register::new(&rows(&columns, fields)?, criteria)))?;
        Ok(Self { register: register.threads(thread_count(threads)), fields })
    }

    /// Without `left`, the register's own duplicates.
    fn link(&self, python: Python<'_>, left: Option<Vec<Column>>) -> PyResult<Links> {
        cancellably_within(python, &Settings::new(), || {
            let mut found = Links::default();
            let take = |_, links: &[Link]| append(&mut found, links);
            match &left {
                Some(left) => self.register.link(&rows(left, self.fields)?, take)?,
                None => self.register.deduplicate(take)?,
            }
            Ok(found)
        })
    }
}

#[pyfunction]
pub fn one_to_one(python: Python<'_>, found: Links<PyBackedBytes>, is_one_list: bool) -> PyResult<Links> {
    cancellably(python, || {
        let [left, right, similarity] = [&found.0, &found.1, &found.2].map(|bytes| bytes.as_chunks().0.iter().copied());
        let position = |bytes| u64::from_ne_bytes(bytes) as usize;
        let link =
            |((left, right), similarity)| Link::new(position(left), position(right), f64::from_ne_bytes(similarity));
        let (mut links, mut kept) = (Vec::from_iter(left.zip(right).zip(similarity).map(link)), Links::default());
        Link::one_to_one(&mut links, is_one_list);
        append(&mut kept, &links).map(|()| kept)
    })
}

fn rows(columns: &[Column], fields: usize) -> PyResult<Rows> {
    let columns = columns.iter().map(Column::all).collect::<PyResult<Vec<_>>>()?;
    let count = columns.first().map_or(0, Vec::len);
    if let Some(other) = columns.iter().map(Vec::len).find(|other| *other != count) {
        return Err(PyValueError::new_err(format!("the columns have different lengths: {count} and {other}")));
    }
    let mut rows = Rows::new(fields, columns.len().saturating_sub(fields));
    (0..count).for_each(|row| rows.push(columns.iter().map(|column| column[row].unwrap_or_default())));
    Ok(rows)
}

fn append((left, right, similarity): &mut Links, links: &[Link]) -> PyResult<()> {
    for bytes in [&mut *left, right, similarity] {
        bytes.try_reserve(links.len() * size_of::<u64>()).map_err(|why| PyMemoryError::new_err(why.to_string()))?;
    }
    for link in links {
        left.extend((link.left as u64).to_ne_bytes());
        right.extend((link.right as u64).to_ne_bytes());
        similarity.extend(link.similarity.to_ne_bytes());
    }
    Ok(())
}
