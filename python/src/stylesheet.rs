//! Compiled stylesheets, and calls of their functions.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use tailfold::{Annotator, Cancellation, Item, ItemKind, Value};

use crate::columns::Column;
use crate::compilation::Compilation;
use crate::errors::raised;
use crate::modules::{Files, Modules};
use crate::objects::{Converter, Shape};
use crate::pairs::Pairs;
use crate::reports::Reports;
use crate::results::{Gatherer, Probes};
use crate::runs::{self, Outcome, Request};
use crate::settings::Settings;
use crate::values::{bindings, value};
use crate::work::{in_batches, within_limits};

/// Each batch evaluates the global variables for itself.
const BATCH: Range<usize> = 1 << 7..1 << 16;

#[pyclass(frozen)]
pub struct Stylesheet {
    pub compiled: tailfold::Stylesheet,
    pub compilation: Compilation,
    pub modules: Modules,
    /// What its runs start from.
    #[pyo3(get)]
    pub settings: Py<Settings>,
    #[pyo3(get)]
    prerequisites: BTreeSet<PathBuf>,
}

#[pymethods]
impl Stylesheet {
    /// `files` are those of an earlier compilation, which are not read again.
    #[new]
    fn new(python: Python<'_>, compilation: Compilation, files: Files, probes: Probes) -> PyResult<Self> {
        let (modules, gatherer) = (Modules::new(files), Gatherer::default());
        let settings = compilation.settings(python);
        let compiled = settings.run(python, |settings| {
            let settings = gatherer.probes(gatherer.prerequisites(settings), probes);
            let settings = modules.recording(settings, compilation.named_files());
            compilation.builder(&settings).compile(compilation.principal())
        })?;
        let settings = Py::new(python, settings.with_engine(python, modules.serving(settings.engine.clone())))?;
        Ok(Self { compiled, compilation, modules, settings, prerequisites: gatherer.take().prerequisites })
    }

    fn files(&self) -> Files {
        self.modules.files().clone()
    }

    /// All of them, and those that are static.
    fn parameters(&self) -> (BTreeSet<String>, BTreeSet<String>) {
        (self.compiled.parameters(), self.compiled.static_parameters())
    }

    fn transform(
        &self,
        python: Python<'_>,
        request: &Bound<'_, PyAny>,
        settings: Option<&Settings>,
    ) -> PyResult<String> {
        runs::transform(python, self, Request::new(request)?, settings.unwrap_or(self.settings.get()))
    }

    fn run<'py>(
        &self,
        python: Python<'py>,
        request: &Bound<'_, PyAny>,
        settings: Option<&Settings>,
        base_output: Option<PathBuf>,
        probes: Probes,
    ) -> PyResult<Outcome<'py>> {
        runs::run(python, self, Request::new(request)?, settings.unwrap_or(self.settings.get()), base_output, probes)
    }

    /// Fails unless there is a function by this name.
    fn signatures(&self, name: &str) -> PyResult<Vec<Vec<String>>> {
        self.compiled.signatures(name).map_err(raised)
    }

    /// With `as_cell`, a result that has at most one atomic value is given as `apply` gives it.
    fn call(
        &self,
        name: &str,
        arguments: Vec<Bound<'_, PyAny>>,
        parameters: Option<&Bound<'_, PyAny>>,
        settings: &Bound<'_, Settings>,
        as_list: bool,
        as_cell: bool,
    ) -> PyResult<Py<PyAny>> {
        let (arguments, parameters) =
            (arguments.iter().map(value).collect::<PyResult<Vec<_>>>()?, bindings(parameters)?);
        let (result, gives_text) = settings.get().run(settings.py(), |settings| {
            let run = self.compiled.run().settings(&settings).call(name, arguments);
            let result =
                parameters.into_iter().fold(run, |run, (name, value)| run.parameter(name, value)).to_value()?;
            Ok(as_cell.then(|| cell(result.clone())).flatten().map_or((result, false), |cell| (cell, true)))
        })?;
        Converter { settings, gives_text }.value(&result, if as_list { Shape::List } else { Shape::Bare })
    }

    fn apply(
        &self,
        python: Python<'_>,
        name: &str,
        left: Column,
        right: Column,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Vec<Option<Py<PyAny>>>> {
        let (annotator, pairs) =
            (Annotator::with_function(&self.compiled, name).map_err(raised)?, Pairs::new(left, right)?);
        let (reports, engine) = (Reports::new(python, self.settings.get()), &self.settings.get().engine);
        let batches =
            in_batches(python, (pairs.len, BATCH), threads, |rows: Range<usize>, cancellation: &Cancellation| {
                let annotator = annotator.clone().settings(&reports.watch(engine.clone(), cancellation));
                annotator.measure(rows.start, &pairs.read(rows, |rows| Vec::from_iter(rows))?).map_err(raised)
            });
        let batches = reports.deliver(python).and(batches)?;
        let converter = Converter { settings: self.settings.bind(python), gives_text: true };
        let converted = |cell: &Option<Item>| cell.as_ref().map(|item| converter.item(item, 0)).transpose();
        within_limits(engine, || batches.iter().flatten().map(converted).collect())
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.settings).and_then(|()| self.compilation.traverse(&visit))
    }
}

/// What atomizing gives, if that is plainly at most one item.
fn cell(mut value: Value) -> Option<Value> {
    while let Some(members) = value.get(0).filter(|_| value.len() == 1).and_then(|only| only.members()) {
        value = (members.len() <= 1).then(|| members.into_iter().next().unwrap_or_default())?;
    }
    match value.get(0) {
        None => Some(value),
        Some(_) if value.len() > 1 => None,
        Some(only) => matches!(only.kind(), ItemKind::Atomic | ItemKind::Node)
            .then(|| only.as_node().map_or(value, |node| node.string_value().into())),
    }
}
