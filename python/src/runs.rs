//! One run of a stylesheet.

use std::collections::BTreeSet;
use std::error::Error as _;
use std::path::{self, Path, PathBuf};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use tailfold::Transform;

use crate::errors::raised;
use crate::modules::Modules;
use crate::reports::Reports;
use crate::results::{Gathered, Gatherer, NOWHERE, Probes};
use crate::settings::Settings;
use crate::sources::{Source, Syntax, file_of};
use crate::stylesheet::Stylesheet;
use crate::traces;
use crate::values::{Bindings, bindings};

/// The arguments of `transform` and `run`. They come as a tuple, which Python makes fastest.
pub struct Request {
    source: Option<Source>,
    parameters: Bindings,
    template_parameters: Bindings,
    template: Option<String>,
    mode: Option<String>,
    later: Vec<Py<Stylesheet>>,
}

impl Request {
    pub fn new(arguments: &Bound<'_, PyAny>) -> PyResult<Self> {
        type Object<'py> = Option<Bound<'py, PyAny>>;
        type Name = Option<String>;
        let (xml, input_format, encoding, parameters, template_parameters, template, mode, later) =
            arguments.extract::<(Object, Name, Name, Object, Object, Name, Name, Option<Vec<_>>)>()?;
        if template.is_some() && mode.is_some() {
            return Err(PyValueError::new_err("a run starts with a template or in a mode, not both"));
        }
        Ok(Self {
            source: Source::new(xml.as_ref(), Syntax::new(input_format.as_deref(), encoding.as_deref())?)?,
            parameters: bindings(parameters.as_ref())?,
            template_parameters: bindings(template_parameters.as_ref())?,
            template,
            mode,
            later: later.unwrap_or_default(),
        })
    }

    /// Those that the source and the parameters were read from before the run.
    fn files(&self) -> Vec<PathBuf> {
        let nodes = self.parameters.iter().chain(&self.template_parameters).flat_map(|(_, value)| value.nodes());
        let roots = BTreeSet::from_iter(nodes.filter_map(|node| Some(node.document()?.root())));
        self.source.iter().filter_map(Source::file).chain(roots.iter().filter_map(file_of)).collect()
    }

    /// Has `finish` complete the run.
    fn start<T>(self, first: &Stylesheet, mut settings: tailfold::Settings, finish: impl FnOnce(Transform) -> T) -> T {
        let later = self.later.iter().map(Py::get);
        if !self.later.is_empty() {
            settings = Modules::serving_all([first].into_iter().chain(later.clone()).map(|it| &it.modules), settings);
        }
        let run = later.fold(first.compiled.run().adjust(|_| settings), |run, next| run.then(&next.compiled));
        let run = self.parameters.into_iter().fold(run, |run, (name, value)| run.parameter(name, value));
        let run =
            self.template_parameters.into_iter().fold(run, |run, (name, value)| run.template_parameter(name, value));
        let run = self.source.into_iter().fold(run, |run, source| source.start(run));
        finish(self.mode.into_iter().fold(self.template.into_iter().fold(run, Transform::template), Transform::mode))
    }
}

pub fn transform(python: Python<'_>, style: &Stylesheet, request: Request, settings: &Settings) -> PyResult<String> {
    settings.run(python, |settings| request.start(style, settings, |run| run.to_text()))
}

/// The arguments of `Result`.
pub type Outcome<'py> = (Bound<'py, PyBytes>, String, Option<String>, Bound<'py, PyDict>, Vec<PathBuf>, Reported);

/// The messages, the profile and the trace, which a run that fails has too.
type Reported = (Vec<String>, Option<Py<PyAny>>, Option<Py<PyAny>>);

pub fn run<'py>(
    python: Python<'py>,
    style: &Stylesheet,
    request: Request,
    settings: &Settings,
    base_output: Option<PathBuf>,
    probes: Probes,
) -> PyResult<Outcome<'py>> {
    let (gatherer, reports) = (Gatherer::default(), Reports::keeping_messages(python, settings));
    let given_files = request.files();
    let outcome = settings.run_with(python, &reports, |settings| {
        let folder = base_output.as_deref().map(folder_of);
        let settings = gatherer.probes(gatherer.documents(gatherer.prerequisites(settings), folder), probes);
        request.start(style, settings, |run| match &base_output {
            Some(path) => run.base_output_path(path).to_bytes(),
            None => run.base_output_uri(NOWHERE).to_bytes(),
        })
    })?;
    let Gathered { documents, prerequisites, profile, trace, .. } = gatherer.take();
    let profile = profile.map(|profile| traces::profile(python, &profile)).transpose()?;
    let reported = (reports.messages(), profile, trace.map(|trace| traces::trace(python, &trace)).transpose()?);
    let result = match outcome {
        Ok(result) => result,
        Err(error) => {
            let exception = raised(error.clone());
            if error.source().is_none() {
                exception.value(python).call_method1("_ends_run", (reported, NOWHERE))?;
            }
            return Err(exception);
        }
    };
    // Python decodes UTF-8 itself, and only if the text is wanted. It could not tell a byte-order mark from content.
    let is_plain =
        result.encoding().eq_ignore_ascii_case("UTF-8") && !result.as_bytes().starts_with("\u{FEFF}".as_bytes());
    let text = (!is_plain).then(|| result.to_text()).transpose().map_err(raised)?;
    let by_key = PyDict::new(python);
    documents.into_iter().try_for_each(|(key, bytes)| by_key.set_item(key, PyBytes::new(python, &bytes)))?;
    let files = given_files.into_iter().chain(prerequisites).collect();
    Ok((PyBytes::new(python, result.as_bytes()), result.encoding().to_owned(), text, by_key, files, reported))
}

fn folder_of(path: &Path) -> PathBuf {
    path.parent()
        .filter(|_| !path.is_dir() && !path.to_string_lossy().ends_with(path::is_separator))
        .unwrap_or(path)
        .to_owned()
}
