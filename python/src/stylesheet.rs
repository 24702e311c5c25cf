//! Stylesheets and expressions.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tailfold::{Annotator, Cancellation, Document, Error, Input, Item, Settings, XPath};

use crate::columns::{Column, Pairs};
use crate::errors::raised;
use crate::modules::{Files, Modules};
use crate::values::{bindings, from_item, from_value, input};
use crate::work::{in_batches, interruptibly, within_limits};

/// Each batch evaluates the global variables for itself.
const BATCH: Range<usize> = 1 << 7..1 << 16;

#[pyclass(frozen)]
pub struct Limits(Settings);

#[pymethods]
impl Limits {
    #[new]
    fn new(timeout: Option<f64>, max_memory: Option<usize>, load_external: bool) -> PyResult<Self> {
        let timeout = timeout.map(Duration::try_from_secs_f64).transpose();
        let timeout = timeout.map_err(|why| PyValueError::new_err(format!("timeout: {why}")))?;
        let settings = timeout.into_iter().fold(Settings::new().load_external(load_external), Settings::timeout);
        Ok(Self(max_memory.into_iter().fold(settings, Settings::max_memory)))
    }
}

/// Lends `job` settings, and afterwards passes on their messages and warnings.
fn reporting<T>(python: Python<'_>, settings: Settings, job: impl FnOnce(&Settings) -> PyResult<T>) -> PyResult<T> {
    let (messages, reports) = mpsc::channel();
    let warnings = messages.clone();
    let settings = settings.on_message(move |text| drop(messages.send(("message", text.to_owned()))));
    let result = job(&settings.on_warning(move |text| drop(warnings.send(("warning", text.to_owned())))));
    reports
        .try_iter()
        .try_for_each(|(kind, text)| python.import("tailfold._reports")?.call_method1(kind, (text,)).map(drop))?;
    result
}

fn run<T: Send>(
    python: Python<'_>,
    settings: Settings,
    job: impl Fn(Settings) -> Result<T, Error> + Sync,
) -> PyResult<T> {
    reporting(python, settings, |settings| {
        interruptibly(python, |cancellation| job(settings.clone().cancellation(cancellation)))?.map_err(raised)
    })
}

#[pyclass(frozen)]
pub struct Stylesheet {
    compiled: tailfold::Stylesheet,
    modules: Modules,
    settings: Settings,
}

#[pymethods]
impl Stylesheet {
    /// Compiles `text` in the folder `place`, or else the file or the `tailfold:` URI `place`.
    #[new]
    fn new(
        python: Python<'_>,
        place: PathBuf,
        text: Option<&Bound<'_, PyAny>>,
        files: Files,
        limits: &Limits,
        xslt1: bool,
    ) -> PyResult<Self> {
        let principal = match (text, place.to_str()) {
            (Some(text), _) => input(text)?.base_path(place.join("stylesheet.xsl")).name("<stylesheet>"),
            (None, Some(uri)) if uri.starts_with("tailfold:") => Input::uri(uri),
            (None, _) => Input::file(place),
        };
        let modules = Modules::new(files);
        let compile =
            |settings| tailfold::Stylesheet::builder().settings(&settings).xslt1(xslt1).compile(principal.clone());
        let compiled = run(python, modules.recording(limits.0.clone()), compile)?;
        Ok(Self { compiled, settings: modules.serving(limits.0.clone()), modules })
    }

    fn files(&self) -> Files {
        self.modules.files().clone()
    }

    fn transform(
        &self,
        python: Python<'_>,
        xml: Option<&Bound<'_, PyAny>>,
        parameters: &Bound<'_, PyDict>,
        template: Option<&str>,
        mode: Option<&str>,
    ) -> PyResult<String> {
        let (xml, parameters) = (xml.map(input).transpose()?, bindings(parameters)?);
        run(python, self.settings.clone(), |settings| {
            let run = parameters
                .iter()
                .fold(self.compiled.run().settings(&settings), |run, (name, value)| run.parameter(name, value));
            let run = xml.iter().fold(run, |run, xml| run.input(xml.clone()));
            let run = template.iter().fold(run, |run, name| run.template(*name));
            mode.iter().fold(run, |run, name| run.mode(*name)).to_text()
        })
    }

    /// Fails unless there is one function of two parameters by this name.
    fn check_function(&self, name: &str) -> PyResult<()> {
        Annotator::with_function(&self.compiled, name).map(drop).map_err(raised)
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
        let batches = reporting(python, self.settings.clone(), |settings| {
            in_batches(python, (pairs.len, BATCH), threads, |rows: Range<usize>, cancellation: &Cancellation| {
                let annotator = annotator.clone().settings(&settings.clone().cancellation(cancellation));
                annotator.measure(rows.start, &pairs.rows(rows)).map_err(raised)
            })
        })?;
        let converted = |cell: &Option<Item>| cell.as_ref().map(|item| from_item(python, item, 0)).transpose();
        within_limits(&self.settings, || batches.iter().flatten().map(converted).collect())
    }
}

#[pyfunction]
pub fn xpath(
    python: Python<'_>,
    expression: &str,
    xml: Option<&Bound<'_, PyAny>>,
    variables: &Bound<'_, PyDict>,
    namespaces: HashMap<String, String>,
    limits: &Limits,
    as_list: bool,
) -> PyResult<Py<PyAny>> {
    let (xml, variables) = (xml.map(input).transpose()?, bindings(variables)?);
    let evaluate = |settings| {
        let builder = namespaces
            .iter()
            .fold(XPath::builder().base_path("."), |builder, (prefix, uri)| builder.namespace(prefix, uri));
        let compiled =
            variables.iter().fold(builder, |builder, (name, _)| builder.variable(name)).compile(expression)?;
        let run =
            variables.iter().fold(compiled.run().settings(&settings), |run, (name, value)| run.variable(name, value));
        let document = xml.clone().map(|xml| Document::read(xml, &settings)).transpose()?;
        document.into_iter().fold(run, |run, document| run.context(document)).evaluate()
    };
    let evaluate = |settings: Settings| settings.clone().within_limits(|| evaluate(settings));
    within_limits(&limits.0, || from_value(python, &run(python, limits.0.clone(), evaluate)?, as_list, 0))
}
