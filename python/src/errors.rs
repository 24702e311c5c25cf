//! The crate's errors as Python's exceptions.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use tailfold::Error;

/// A `tailfold.Error`.
pub fn raised(error: Error) -> PyErr {
    Python::attach(|python| {
        let kind = format!("{:?}", error.kind()).to_lowercase();
        let (place, calls) = ((error.file(), error.line(), error.column()), Vec::from_iter(error.calls()));
        let arguments = (error.message(), kind, error.code(), place.0, place.1, place.2, calls);
        let exception = python.import("tailfold._error").and_then(|module| module.call_method1("Error", arguments));
        exception.map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// A `tailfold.Error` for a source that is no document.
pub fn unreadable(message: String) -> PyErr {
    Python::attach(|python| {
        let arguments = (message, "input", "FODC0002");
        let exception = python.import("tailfold._error").and_then(|module| module.call_method1("Error", arguments));
        exception.map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// Says which argument a `TypeError` or a `ValueError` is about.
pub fn named(python: Python<'_>, name: &str, error: PyErr) -> PyErr {
    let kind = error.get_type(python);
    let is_plain = kind.is(python.get_type::<PyTypeError>()) || kind.is(python.get_type::<PyValueError>());
    if is_plain { PyErr::from_type(kind, format!("{name}: {}", error.value(python))) } else { error }
}
