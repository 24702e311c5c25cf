//! The messages and warnings of one call.

use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use tailfold::Cancellation;

use crate::settings::Settings;
use crate::stacks::with_python;

/// A handler gets each report as it happens. Any other waits until the call ends.
pub struct Reports {
    on_message: Option<Py<PyAny>>,
    on_warning: Option<Py<PyAny>>,
    /// Whether messages are kept for the caller, in place of being printed.
    keeps_messages: bool,
    waiting: Mutex<Waiting>,
}

#[derive(Clone, Copy)]
enum Kind {
    Message,
    Warning,
}

#[derive(Default)]
struct Waiting {
    reports: Vec<(Kind, String)>,
    messages: Vec<String>,
    /// What a handler has raised.
    exception: Option<PyErr>,
}

impl Reports {
    pub fn new(python: Python<'_>, settings: &Settings) -> Arc<Self> {
        Self::start(python, settings, false)
    }

    pub fn keeping_messages(python: Python<'_>, settings: &Settings) -> Arc<Self> {
        Self::start(python, settings, true)
    }

    fn start(python: Python<'_>, settings: &Settings, keeps_messages: bool) -> Arc<Self> {
        let [on_message, on_warning] =
            [&settings.on_message, &settings.on_warning].map(|handler| Some(handler.as_ref()?.clone_ref(python)));
        Arc::new(Self { on_message, on_warning, keeps_messages, waiting: Mutex::default() })
    }

    /// Settings that report here, and whose run stops at `cancellation`, or when a handler raises an exception.
    pub fn watch(self: &Arc<Self>, settings: tailfold::Settings, cancellation: &Cancellation) -> tailfold::Settings {
        let handler = |kind| {
            // What is compiled keeps its settings, and would hide the handlers from the garbage collector.
            let (reports, run) = (Arc::downgrade(self), cancellation.clone());
            move |text: &str| reports.upgrade().iter().for_each(|reports| reports.take(kind, text, &run))
        };
        settings.on_message(handler(Kind::Message)).on_warning(handler(Kind::Warning)).cancellation(cancellation)
    }

    /// Those that were kept.
    pub fn messages(&self) -> Vec<String> {
        mem::take(&mut self.waiting().messages)
    }

    /// Passes on what has waited, and raises what a handler has raised.
    pub fn deliver(&self, python: Python<'_>) -> PyResult<()> {
        let reports = mem::take(&mut self.waiting().reports);
        for (kind, text) in reports {
            let function = if matches!(kind, Kind::Message) { "message" } else { "warning" };
            python.import("tailfold._reports")?.call_method1(function, (text,))?;
        }
        self.waiting().exception.take().map_or(Ok(()), Err)
    }

    fn take(&self, kind: Kind, text: &str, run: &Cancellation) {
        let (handler, is_kept) = match kind {
            Kind::Message => (&self.on_message, self.keeps_messages),
            Kind::Warning => (&self.on_warning, false),
        };
        if is_kept {
            self.waiting().messages.push(text.to_owned());
        } else if handler.is_none() {
            self.waiting().reports.push((kind, text.to_owned()));
        }
        if let Some(handler) = handler.as_ref().filter(|_| self.waiting().exception.is_none())
            && let Err(exception) = with_python(|python| handler.call1(python, (text,)).map(drop))
        {
            self.waiting().exception.get_or_insert(exception);
            run.cancel();
        }
    }

    fn waiting(&self) -> MutexGuard<'_, Waiting> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
