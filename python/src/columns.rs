//! Columns of strings in, and columns of results out.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::{Array, ArrayRef};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::pyclass::CompareOp;
use pyo3::types::{PyList, PyString};
use pyo3_arrow::PyArray;
use pyo3_arrow::input::AnyArray;

use crate::chunk;

/// Strings that stay in the memory of their owner.
pub enum Column {
    /// The same in every row.
    Constant(PyBackedStr),
    List(Vec<Option<PyBackedStr>>),
    /// Each with the rows of the column that it holds.
    Chunks(Vec<(Range<usize>, ArrayRef)>),
}

impl FromPyObject<'_, '_> for Column {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyString>() {
            return object.extract().map(Self::Constant);
        }
        if let Ok(list) = object.cast::<PyList>() {
            return list
                .iter()
                .enumerate()
                .map(|(row, cell)| string_in(row, cell))
                .collect::<PyResult<_>>()
                .map(Self::List);
        }
        let (chunks, field) = object.extract::<AnyArray>()?.into_chunked_array()?.into_inner();
        if !chunks.iter().all(|chunk| chunk::holds_strings(chunk)) {
            return Err(PyTypeError::new_err(format!("expected a column of strings, not of {}", field.data_type())));
        }
        let sized = chunks.iter().try_for_each(|chunk| chunk.to_data().validate());
        sized.map_err(|why| PyValueError::new_err(format!("the column is damaged: {why}")))?;
        let mut end = 0;
        let placed = |chunk: ArrayRef| {
            end += chunk.len();
            (end - chunk.len()..end, chunk)
        };
        Ok(Self::Chunks(chunks.into_iter().filter(|chunk| !chunk.is_empty()).map(placed).collect()))
    }
}

fn string_in(row: usize, cell: Bound<'_, PyAny>) -> PyResult<Option<PyBackedStr>> {
    if cell.is_instance_of::<PyString>() {
        return cell.extract().map(Some);
    }
    if is_missing(&cell) {
        return Ok(None);
    }
    Err(PyTypeError::new_err(format!(
        "expected a string or a null in row {row} of the column, not {}",
        cell.get_type()
    )))
}

/// `None`, or what differs from itself, as NaN and NaT do. To that question pandas' NA answers with itself.
#[pyfunction]
pub fn is_missing(value: &Bound<'_, PyAny>) -> bool {
    let says_so = |answer: Bound<'_, PyAny>| answer.extract().unwrap_or_else(|_| answer.is(value));
    value.is_none() || value.rich_compare(value, CompareOp::Ne).is_ok_and(says_so)
}

impl Column {
    /// A constant fits any length.
    pub fn len(&self) -> Option<usize> {
        match self {
            Self::Constant(_) => None,
            Self::List(strings) => Some(strings.len()),
            Self::Chunks(chunks) => Some(chunks.last().map_or(0, |(rows, _)| rows.end)),
        }
    }

    pub fn all(&self) -> PyResult<Vec<Option<&str>>> {
        let mut strings = Vec::new();
        self.read(0..self.len().unwrap_or(1), &mut strings).map(|()| strings)
    }

    /// Adds the strings of some rows to `strings`.
    pub fn read<'a>(&'a self, rows: Range<usize>, strings: &mut Vec<Option<&'a str>>) -> PyResult<()> {
        match self {
            Self::Constant(string) => strings.extend(rows.map(|_| Some(&**string))),
            Self::List(list) => strings.extend(list[rows].iter().map(Option::as_deref)),
            Self::Chunks(chunks) => {
                let later = &chunks[chunks.partition_point(|(own, _)| own.end <= rows.start)..];
                for (own, chunk) in later.iter().take_while(|(own, _)| own.start < rows.end) {
                    let part = rows.start.saturating_sub(own.start)..rows.end.min(own.end) - own.start;
                    chunk::read(chunk, part, strings).map_err(|row| damaged(own.start + row))?;
                }
            }
        }
        Ok(())
    }
}

fn damaged(row: usize) -> PyErr {
    PyValueError::new_err(format!("row {row} of the column is not UTF-8, or has bad offsets"))
}

/// An object with `__arrow_c_array__`.
pub fn exported(python: Python<'_>, array: impl Array + 'static) -> PyResult<Py<PyAny>> {
    Ok(Py::new(python, PyArray::from_array_ref(Arc::new(array)))?.into_any())
}
