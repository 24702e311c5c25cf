//! The keywords that all entry points share, which `_settings.py` declares.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};
use tailfold::{Backend, Error, XPath, XPathBuilder};

use crate::errors::{named, raised};
use crate::reports::Reports;
use crate::work::on_this_thread;

#[pyclass(frozen)]
pub struct Settings {
    /// It holds no Python object, so that the garbage collector sees them all.
    pub engine: tailfold::Settings,
    pub on_message: Option<Py<PyAny>>,
    pub on_warning: Option<Py<PyAny>>,
    #[pyo3(get)]
    is_default: bool,
    has_tail_calls: bool,
    /// What expressions are compiled with.
    backend: Backend,
    max_nesting: Option<usize>,
}

#[pymethods]
impl Settings {
    #[new]
    fn new() -> Self {
        let engine = tailfold::Settings::new().leading_space(true);
        Self {
            engine,
            on_message: None,
            on_warning: None,
            is_default: true,
            has_tail_calls: true,
            backend: Backend::default(),
            max_nesting: None,
        }
    }

    /// These settings with some changed.
    fn updated(&self, changes: &Bound<'_, PyDict>) -> PyResult<Self> {
        changes.iter().try_fold(self.with_engine(changes.py(), self.engine.clone()), |settings, (name, value)| {
            let name: &str = name.extract()?;
            settings.with(name, &value).map_err(|error| named(changes.py(), name, error))
        })
    }

    /// The backend and the greatest nesting, which are all that compiling an expression depends on.
    fn for_compiling(&self) -> (&'static str, Option<usize>) {
        (if self.backend == Backend::Plain { "plain" } else { "auto" }, self.max_nesting)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.on_message).and_then(|()| visit.call(&self.on_warning))
    }
}

impl Settings {
    /// Does `job` without the GIL. Ctrl-C stops it, and its messages and warnings go where the user wants them.
    pub fn run<T: Send>(
        &self,
        python: Python<'_>,
        job: impl FnOnce(tailfold::Settings) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        self.run_with(python, &Reports::new(python, self), job)?.map_err(raised)
    }

    /// The same, with the engine's error left as it is.
    pub fn run_with<T: Send>(
        &self,
        python: Python<'_>,
        reports: &Arc<Reports>,
        job: impl FnOnce(tailfold::Settings) -> T + Send,
    ) -> PyResult<T> {
        let outcome = on_this_thread(python, |cancellation| job(reports.watch(self.engine.clone(), cancellation)));
        reports.deliver(python).and(outcome)
    }

    /// The static context of an expression, which has no base URI yet.
    pub fn xpath_builder(&self) -> XPathBuilder {
        self.max_nesting.into_iter().fold(XPath::builder().backend(self.backend), XPathBuilder::max_nesting)
    }

    /// What an expression takes over from the node that it starts from. Only a stylesheet can go without tail calls.
    pub fn inherited(this: &Bound<'_, Self>) -> PyResult<Py<Self>> {
        let (python, settings) = (this.py(), this.get());
        if settings.has_tail_calls {
            return Ok(this.clone().unbind());
        }
        let engine = settings.engine.clone().tail_calls(true);
        Py::new(python, Self { has_tail_calls: true, ..settings.with_engine(python, engine) })
    }

    pub fn with_engine(&self, python: Python<'_>, engine: tailfold::Settings) -> Self {
        let [on_message, on_warning] =
            [&self.on_message, &self.on_warning].map(|it| Some(it.as_ref()?.clone_ref(python)));
        Self { engine, on_message, on_warning, is_default: false, ..*self }
    }

    fn with(mut self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (engine, paths) = (self.engine, || value.extract::<Vec<PathBuf>>());
        self.engine = match name {
            "timeout" => engine.timeout(seconds(value)?),
            "max_memory" => engine.max_memory(count(value)?),
            "max_depth" => engine.max_depth(count(value)?),
            "max_nesting" => engine.max_nesting(*self.max_nesting.insert(count(value)?)),
            "max_expansion" => engine.max_expansion(count(value)?),
            "fixed_stack" => engine.fixed_stack(count(value)?),
            "load_external" => engine.load_external(value.extract()?),
            "external_dtd" => engine.external_dtd(value.extract()?),
            "xinclude" => engine.xinclude(value.extract()?),
            "catalogs" => paths()?.into_iter().fold(engine, tailfold::Settings::catalog),
            "search_path" => paths()?.into_iter().fold(engine, tailfold::Settings::search_folder),
            "sandbox" => engine.sandbox(value.extract::<PathBuf>()?).map_err(raised)?,
            "tail_calls" => {
                self.has_tail_calls = value.extract()?;
                engine.tail_calls(self.has_tail_calls)
            }
            "backend" => {
                self.backend = backend(value.extract()?)?;
                engine.backend(self.backend)
            }
            "on_message" => {
                self.on_message = Some(callable(value)?);
                engine
            }
            "on_warning" => {
                self.on_warning = Some(callable(value)?);
                engine
            }
            _ => return Err(PyTypeError::new_err("there is no such setting")),
        };
        Ok(self)
    }
}

fn seconds(value: &Bound<'_, PyAny>) -> PyResult<Duration> {
    Duration::try_from_secs_f64(value.extract()?).map_err(|why| PyValueError::new_err(why.to_string()))
}

fn count(value: &Bound<'_, PyAny>) -> PyResult<usize> {
    let number: i128 = value.extract()?;
    usize::try_from(number).map_err(|_| PyValueError::new_err(format!("{number} is out of range")))
}

fn callable(value: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
    let refusal = || PyTypeError::new_err("expected a function of one str");
    value.is_callable().then(|| value.clone().unbind()).ok_or_else(refusal)
}

fn backend(name: &str) -> PyResult<Backend> {
    match name {
        "auto" => Ok(Backend::Auto),
        "evaluator" => Ok(Backend::Evaluator),
        "plain" => Ok(Backend::Plain),
        #[cfg(feature = "native")]
        "native" => Ok(Backend::Native),
        #[cfg(not(feature = "native"))]
        "native" => Err(PyValueError::new_err("this build makes no machine code")),
        _ => Err(PyValueError::new_err(format!("expected 'auto', 'evaluator', 'plain' or 'native', not '{name}'"))),
    }
}
