//! Columns of strings in, and columns of results out.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyList, PyString};
use pyo3_arrow::PyArray;
use pyo3_arrow::input::AnyArray;

/// Strings that stay in the memory of their owner.
pub enum Column {
    /// The same in every row.
    Constant(PyBackedStr),
    List(Vec<Option<PyBackedStr>>),
    Chunks(Vec<ArrayRef>),
}

impl FromPyObject<'_, '_> for Column {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyString>() {
            return object.extract().map(Self::Constant);
        }
        if object.is_instance_of::<PyList>() {
            return object.extract().map(Self::List);
        }
        let (chunks, field) = object.extract::<AnyArray>()?.into_chunked_array()?.into_inner();
        match field.data_type() {
            DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View | DataType::Null => {}
            other => return Err(PyTypeError::new_err(format!("expected a column of strings, not of {other}"))),
        }
        object.py().detach(|| validate(&chunks))?;
        Ok(Self::Chunks(chunks))
    }
}

/// Arrow's C interface checks nothing, and reading a string trusts both its offsets and its UTF-8.
fn validate(chunks: &[ArrayRef]) -> PyResult<()> {
    let mut first_row = 0;
    for data in chunks.iter().map(Array::to_data) {
        data.validate().map_err(|why| PyValueError::new_err(format!("the column is damaged: {why}")))?;
        // The quick check of a whole chunk also looks at nulls, which may hold anything.
        let is_bad = |row: &usize| data.is_valid(*row) && data.slice(*row, 1).validate_full().is_err();
        if let Some(row) = data.validate_values().err().and_then(|_| (0..data.len()).find(is_bad)) {
            let row = first_row + row;
            return Err(PyValueError::new_err(format!("row {row} of the column is not UTF-8, or has bad offsets")));
        }
        first_row += data.len();
    }
    Ok(())
}

impl Column {
    fn len(&self) -> Option<usize> {
        match self {
            Self::Constant(_) => None,
            Self::List(strings) => Some(strings.len()),
            Self::Chunks(chunks) => Some(chunks.iter().map(Array::len).sum()),
        }
    }

    pub fn all(&self) -> Vec<Option<&str>> {
        let mut strings = Vec::new();
        self.each(0..self.len().unwrap_or(1), |string| strings.push(string));
        strings
    }

    fn each<'a>(&'a self, mut rows: Range<usize>, mut take: impl FnMut(Option<&'a str>)) {
        let chunks = match self {
            Self::Constant(string) => return rows.for_each(|_| take(Some(string))),
            Self::List(strings) => return strings[rows].iter().map(Option::as_deref).for_each(take),
            Self::Chunks(chunks) => chunks,
        };
        for chunk in chunks {
            let own = rows.start..rows.end.min(chunk.len());
            match chunk.data_type() {
                DataType::Utf8 => part(chunk.as_string::<i32>(), own).for_each(&mut take),
                DataType::LargeUtf8 => part(chunk.as_string::<i64>(), own).for_each(&mut take),
                DataType::Utf8View => part(chunk.as_string_view(), own).for_each(&mut take),
                _ => own.for_each(|_| take(None)),
            }
            rows = rows.start.saturating_sub(chunk.len())..rows.end.saturating_sub(chunk.len());
        }
    }
}

fn part<'a>(
    array: impl arrow_array::ArrayAccessor<Item = &'a str>,
    rows: Range<usize>,
) -> impl Iterator<Item = Option<&'a str>> {
    rows.map(move |row| array.is_valid(row).then(|| array.value(row)))
}

pub struct Pairs {
    sides: [Column; 2],
    pub len: usize,
}

impl Pairs {
    pub fn new(left: Column, right: Column) -> PyResult<Self> {
        match (left.len(), right.len()) {
            (Some(one), Some(other)) if one != other => {
                Err(PyValueError::new_err(format!("the columns have different lengths: {one} and {other}")))
            }
            (one, other) => Ok(Self { len: one.or(other).unwrap_or(1), sides: [left, right] }),
        }
    }

    /// A row that lacks a string has no pair.
    pub fn rows(&self, rows: Range<usize>) -> Vec<Option<(&str, &str)>> {
        let ([left, right], mut pairs) = (&self.sides, Vec::with_capacity(rows.len()));
        left.each(rows.clone(), |left| pairs.push(left.map(|left| (left, ""))));
        let mut halves = pairs.iter_mut();
        right.each(rows, |right| {
            if let Some(pair) = halves.next() {
                *pair = pair.map(|(left, _)| left).zip(right);
            }
        });
        pairs
    }
}

/// An object with `__arrow_c_array__`.
pub fn exported(python: Python<'_>, array: impl Array + 'static) -> PyResult<Py<PyAny>> {
    Ok(Py::new(python, PyArray::from_array_ref(Arc::new(array)))?.into_any())
}
