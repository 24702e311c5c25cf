//! What a stylesheet is compiled from and with.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use tailfold::{Diagnostic, Input, StylesheetBuilder};

use crate::callbacks::Callbacks;
use crate::settings::Settings;
use crate::sources::{Syntax, input, located};
use crate::values::{Bindings, bindings};

/// The fields of `Compilation` in `_recipes.py`.
#[derive(FromPyObject)]
pub struct Compilation {
    principal: Module,
    packages: Vec<Module>,
    #[pyo3(from_py_with = static_bindings)]
    static_params: Bindings,
    output_params: Vec<(String, String)>,
    xslt1: bool,
    settings: Py<Settings>,
    callbacks: Py<Callbacks>,
}

/// A stylesheet or a package, not yet read.
pub struct Module {
    pub input: Input,
    file: Option<PathBuf>,
}

impl<'py> FromPyObject<'_, 'py> for Module {
    type Error = PyErr;

    /// A text in the folder `place`, perhaps with the path or URI that it came from; or else the file or the
    /// `tailfold:` URI `place`.
    fn extract(module: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (place, text, origin): (PathBuf, Option<Bound<'_, PyAny>>, Option<String>) = module.extract()?;
        let input = match (text.map(|text| input(&text, Syntax::default())).transpose()?, origin, place.to_str()) {
            (Some(text), Some(origin), _) => located(text, origin),
            (Some(text), None, _) => text.base_path(place.join("stylesheet.xsl")).name("<stylesheet>"),
            (None, _, Some(uri)) if uri.starts_with("tailfold:") => Input::uri(uri),
            (None, ..) => return Ok(Self { input: Input::file(&place), file: Some(place) }),
        };
        Ok(Self { input, file: None })
    }
}

fn static_bindings(mapping: &Bound<'_, PyAny>) -> PyResult<Bindings> {
    bindings(Some(mapping))
}

impl Compilation {
    /// With the extension functions.
    pub fn settings(&self, python: Python<'_>) -> Settings {
        let (settings, functions) = (self.settings.get(), &self.callbacks.get().functions);
        settings.with_engine(python, functions.iter().fold(settings.engine.clone(), tailfold::Settings::function))
    }

    pub fn builder(&self, settings: &tailfold::Settings) -> StylesheetBuilder {
        let builder = tailfold::Stylesheet::builder().settings(settings).xslt1(self.xslt1);
        let builder = self.packages.iter().fold(builder, |builder, package| builder.package(package.input.clone()));
        let builder = self.static_params.iter().fold(builder, |it, (name, value)| it.static_parameter(name, value));
        self.output_params.iter().fold(builder, |builder, (name, value)| builder.output_parameter(name, value))
    }

    pub fn principal(&self) -> Input {
        self.principal.input.clone()
    }

    /// Those that the caller has chosen, and that no sandbox therefore keeps out.
    pub fn named_files(&self) -> Vec<PathBuf> {
        self.packages.iter().chain([&self.principal]).filter_map(|module| module.file.clone()).collect()
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.settings).and_then(|()| visit.call(&self.callbacks))
    }
}

/// The diagnostics of the principal stylesheet and of some others, as the command's JSON.
#[pyfunction]
pub fn check(
    python: Python<'_>,
    compilation: Compilation,
    others: Vec<Module>,
    entry_points: Vec<String>,
) -> PyResult<String> {
    let inputs = [compilation.principal()].into_iter().chain(others.into_iter().map(|module| module.input));
    let entry_points = Vec::from_iter(entry_points.iter().map(String::as_str));
    let check = |settings| compilation.builder(&settings).check(inputs, &entry_points);
    compilation.settings(python).run(python, check).map(|diagnostics| Diagnostic::to_json(&diagnostics))
}
