//! Stylesheets and expressions.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tailfold::{Annotator, Cancellation, Document, Input, Item};

use crate::columns::{Column, Pairs};
use crate::errors::raised;
use crate::modules::{Files, Modules};
use crate::reports::Reports;
use crate::settings::Settings;
use crate::sources::{Syntax, input};
use crate::values::{bindings, from_item, from_value};
use crate::work::{in_batches, within_limits};

/// Each batch evaluates the global variables for itself.
const BATCH: Range<usize> = 1 << 7..1 << 16;

#[pyclass(frozen)]
pub struct Stylesheet {
    pub compiled: tailfold::Stylesheet,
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
        settings: &Settings,
        xslt1: bool,
    ) -> PyResult<Self> {
        let principal = match (text, place.to_str()) {
            (Some(text), _) => {
                input(text, Syntax::default())?.base_path(place.join("stylesheet.xsl")).name("<stylesheet>")
            }
            (None, Some(uri)) if uri.starts_with("tailfold:") => Input::uri(uri),
            (None, _) => Input::file(place),
        };
        let modules = Modules::new(files);
        let compile =
            |settings| tailfold::Stylesheet::builder().settings(&settings).xslt1(xslt1).compile(principal.clone());
        let compiled = settings.with_engine(python, modules.recording(settings.engine.clone())).run(python, compile)?;
        Ok(Self { compiled, settings: settings.with_engine(python, modules.serving(settings.engine.clone())), modules })
    }

    fn settings(&self, python: Python<'_>) -> Settings {
        self.settings.with_engine(python, self.settings.engine.clone())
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
        let (xml, parameters) = (xml.map(|xml| input(xml, Syntax::default())).transpose()?, bindings(parameters)?);
        self.settings.run(python, |settings| {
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
        let reports = Reports::new(python, &self.settings);
        let batches =
            in_batches(python, (pairs.len, BATCH), threads, |rows: Range<usize>, cancellation: &Cancellation| {
                let annotator = annotator.clone().settings(&reports.watch(self.settings.engine.clone(), cancellation));
                annotator.measure(rows.start, &pairs.rows(rows)).map_err(raised)
            });
        let batches = reports.deliver(python).and(batches)?;
        let converted = |cell: &Option<Item>| cell.as_ref().map(|item| from_item(python, item, 0)).transpose();
        within_limits(&self.settings.engine, || batches.iter().flatten().map(converted).collect())
    }
}

#[pyfunction]
pub fn xpath(
    python: Python<'_>,
    expression: &str,
    xml: Option<&Bound<'_, PyAny>>,
    variables: &Bound<'_, PyDict>,
    namespaces: HashMap<String, String>,
    settings: &Settings,
    as_list: bool,
) -> PyResult<Py<PyAny>> {
    let (xml, variables) = (xml.map(|xml| input(xml, Syntax::default())).transpose()?, bindings(variables)?);
    let context = settings.xpath_builder();
    let evaluate = |settings| {
        let builder = namespaces
            .iter()
            .fold(context.clone().base_path("."), |builder, (prefix, uri)| builder.namespace(prefix, uri));
        let compiled =
            variables.iter().fold(builder, |builder, (name, _)| builder.variable(name)).compile(expression)?;
        let run =
            variables.iter().fold(compiled.run().settings(&settings), |run, (name, value)| run.variable(name, value));
        let document = xml.clone().map(|xml| Document::read(xml, &settings)).transpose()?;
        document.into_iter().fold(run, |run, document| run.context(document)).evaluate()
    };
    let evaluate = |settings: tailfold::Settings| settings.clone().within_limits(|| evaluate(settings));
    within_limits(&settings.engine, || from_value(python, &settings.run(python, evaluate)?, as_list, 0))
}
