//! The crate's errors as Python's exceptions.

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
