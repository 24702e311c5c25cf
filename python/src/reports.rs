//! The messages and warnings of one call.

use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use tailfold::Cancellation;

use crate::settings::Settings;

/// A handler gets each report as it happens. Any other waits until the call ends.
pub struct Reports {
    on_message: Option<Py<PyAny>>,
    on_warning: Option<Py<PyAny>>,
    waiting: Mutex<Waiting>,
}

#[derive(Default)]
struct Waiting {
    /// Each with the function of `_reports.py` that it is for.
    reports: Vec<(&'static str, String)>,
    /// What a handler has raised.
    exception: Option<PyErr>,
}

impl Reports {
    pub fn new(python: Python<'_>, settings: &Settings) -> Arc<Self> {
        let [on_message, on_warning] =
            [&settings.on_message, &settings.on_warning].map(|handler| Some(handler.as_ref()?.clone_ref(python)));
        Arc::new(Self { on_message, on_warning, waiting: Mutex::default() })
    }

    /// Settings that report here, and whose run stops at `cancellation`, or when a handler raises an exception.
    pub fn watch(self: &Arc<Self>, settings: tailfold::Settings, cancellation: &Cancellation) -> tailfold::Settings {
        let (reports, run) = (self.clone(), cancellation.clone());
        let settings = settings.on_message(move |text| reports.take("message", &reports.on_message, text, &run));
        let (reports, run) = (self.clone(), cancellation.clone());
        let settings = settings.on_warning(move |text| reports.take("warning", &reports.on_warning, text, &run));
        settings.cancellation(cancellation)
    }

    /// Passes on what has waited, and raises what a handler has raised.
    pub fn deliver(&self, python: Python<'_>) -> PyResult<()> {
        let Waiting { reports, exception } = mem::take(&mut *self.waiting());
        for (kind, text) in reports {
            python.import("tailfold._reports")?.call_method1(kind, (text,))?;
        }
        exception.map_or(Ok(()), Err)
    }

    fn take(&self, kind: &'static str, handler: &Option<Py<PyAny>>, text: &str, run: &Cancellation) {
        let Some(handler) = handler else { return self.waiting().reports.push((kind, text.to_owned())) };
        if self.waiting().exception.is_none()
            && let Err(exception) = Python::attach(|python| handler.call1(python, (text,)).map(drop))
        {
            self.waiting().exception.get_or_insert(exception);
            run.cancel();
        }
    }

    fn waiting(&self) -> MutexGuard<'_, Waiting> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
