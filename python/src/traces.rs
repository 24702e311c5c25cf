//! Traces and profiles as the package's classes, which hold each of their forms as text.

use pyo3::prelude::*;
use tailfold::{Profile, Trace};

/// A `tailfold.Trace`.
pub fn trace(python: Python<'_>, trace: &Trace) -> PyResult<Py<PyAny>> {
    let forms = python.detach(|| (trace.to_text(), trace.to_json(), trace.to_html()));
    Ok(python.import("tailfold._traces")?.call_method1("Trace", forms)?.unbind())
}

/// A `tailfold.Profile`.
pub fn profile(python: Python<'_>, profile: &Profile) -> PyResult<Py<PyAny>> {
    let forms = (profile.to_text(), profile.to_json(), profile.to_folded());
    Ok(python.import("tailfold._traces")?.call_method1("Profile", forms)?.unbind())
}
