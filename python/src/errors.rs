//! The crate's errors as Python's exceptions.

use std::error::Error as _;
use std::fmt;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tailfold::Error;

/// What a callback has raised, on its way through the engine, which can so describe it without calling Python.
#[derive(Debug)]
pub struct Exception {
    raised: PyErr,
    description: String,
}

impl Exception {
    pub fn new(raised: PyErr) -> Self {
        Self { description: raised.to_string(), raised }
    }

    /// The same where Python could not be called.
    pub fn without_python(raised: PyErr) -> Self {
        Self { description: "no thread could be started for Python".to_owned(), raised }
    }

    pub fn behind(error: &Error) -> Option<&PyErr> {
        Some(&error.source()?.downcast_ref::<Self>()?.raised)
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.description)
    }
}

impl std::error::Error for Exception {}

/// A `tailfold.Error`, or else the exception that a callback has raised.
pub fn raised(error: Error) -> PyErr {
    Python::attach(|python| match Exception::behind(&error) {
        Some(exception) => exception.clone_ref(python),
        None => as_exception(with_others(python, &error)),
    })
}

/// A `tailfold.Error` that has no place.
pub fn refusal(message: String, kind: &str, code: Option<&str>) -> PyErr {
    Python::attach(|python| as_exception(class(python).and_then(|class| class.call1((message, kind, code)))))
}

/// Says which argument a `TypeError` or a `ValueError` is about.
pub fn named(python: Python<'_>, name: &str, error: PyErr) -> PyErr {
    let kind = error.get_type(python);
    let is_plain = kind.is(python.get_type::<PyTypeError>()) || kind.is(python.get_type::<PyValueError>());
    if is_plain { PyErr::from_type(kind, format!("{name}: {}", error.value(python))) } else { error }
}

fn with_others<'py>(python: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let has_others = error.all().nth(1).is_some();
    let all = error.all().filter(|_| has_others).map(|each| described(python, each, Vec::new()));
    described(python, error, all.collect::<PyResult<_>>()?)
}

fn described<'py>(python: Python<'py>, error: &Error, all: Vec<Bound<'py, PyAny>>) -> PyResult<Bound<'py, PyAny>> {
    let details = PyDict::new(python);
    let node = python.detach(|| error.input_node());
    details.set_item(
        "node",
        node.as_ref().map(|node| (node.path(), node.file().filter(|it| !it.is_empty()), node.line())),
    )?;
    details.set_item("help", error.help())?;
    details.set_item("code_namespace", error.code_namespace())?;
    details.set_item("source_line", error.source_line())?;
    details.set_item("errors", all)?;
    let (kind, calls) = (format!("{:?}", error.kind()).to_lowercase(), Vec::from_iter(error.calls()));
    let arguments = (error.message(), kind, error.code(), error.file(), error.line(), error.column(), calls);
    class(python)?.call(arguments, Some(&details))
}

fn class(python: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    python.import("tailfold._error")?.getattr("Error")
}

fn as_exception(made: PyResult<Bound<'_, PyAny>>) -> PyErr {
    made.map_or_else(|failure| failure, PyErr::from_value)
}
