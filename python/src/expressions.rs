//! XPath expressions.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use tailfold::{Error, Evaluation, Item, Transform, Value, XPath, XPathBuilder};

use crate::callbacks::Callbacks;
use crate::objects::{Converter, Shape};
use crate::settings::Settings;
use crate::sources::{Source, Syntax};
use crate::stylesheet::Stylesheet;
use crate::values::{Bindings, bindings};
use crate::work::within_limits;

/// Documents of strangers may bind a prefix in any number of ways.
const MOST_PROGRAMS: usize = 32;

/// It is compiled once for each `Scope` in which it is evaluated.
#[pyclass(frozen)]
pub struct Expression {
    text: String,
    builder: XPathBuilder,
    callbacks: Option<Py<Callbacks>>,
    /// Whose functions, variables, keys and prefixes it sees.
    stylesheet: Option<Py<Stylesheet>>,
    programs: Mutex<HashMap<Scope, Arc<Program>>>,
}

/// What only a call can tell of the static context.
#[derive(Hash, PartialEq, Eq)]
struct Scope {
    variables: Vec<String>,
    /// Those of the context's outermost element that the expression may use, each with its URI.
    prefixes: Vec<(String, String)>,
}

enum Program {
    Alone(XPath),
    InStylesheet(Box<tailfold::Stylesheet>),
}

#[pymethods]
impl Expression {
    #[new]
    fn new(
        text: String,
        folder: PathBuf,
        namespaces: Vec<(String, String)>,
        settings: &Settings,
        callbacks: Option<Py<Callbacks>>,
        stylesheet: Option<Py<Stylesheet>>,
    ) -> Self {
        let builder = settings.xpath_builder().base_path(folder);
        let builder = namespaces.into_iter().fold(builder, |builder, (prefix, uri)| builder.namespace(prefix, uri));
        let builder = callbacks.iter().flat_map(|it| &it.get().functions).fold(builder, XPathBuilder::function);
        Self { text, builder, callbacks, stylesheet, programs: Mutex::default() }
    }

    /// Fails if no variables and no prefixes could make it right. It finds only errors of syntax.
    fn check_syntax(&self, python: Python<'_>, settings: &Settings) -> PyResult<()> {
        settings.run(python, |settings| match self.program(Scope::new(&self.text, None, &Vec::new()), &settings) {
            Err(error) if error.code() == Some("XPST0003") || error.kind() != tailfold::ErrorKind::Static => Err(error),
            _ => Ok(()),
        })
    }

    /// `syntax` is the input format and the encoding. With `may_give_text`, nodes come as XML unless any were given.
    fn evaluate(
        &self,
        xml: Option<&Bound<'_, PyAny>>,
        syntax: (Option<String>, Option<String>),
        values: (Option<Bound<'_, PyAny>>, Option<Bound<'_, PyAny>>),
        settings: &Bound<'_, Settings>,
        as_list: bool,
        may_give_text: bool,
    ) -> PyResult<Py<PyAny>> {
        let source = Source::new(xml, Syntax::new(syntax.0.as_deref(), syntax.1.as_deref())?)?;
        let (variables, parameters) = (bindings(values.0.as_ref())?, bindings(values.1.as_ref())?);
        let starts_from_node = matches!(&source, Some(Source::Read(item)) if item.as_node().is_some());
        let has_nodes = || starts_from_node || variables.iter().any(|(_, value)| value.nodes().next().is_some());
        let converter = Converter { settings, gives_text: may_give_text && !has_nodes() };
        let job = || {
            let value = settings.get().run(settings.py(), |it| self.value(source, variables, parameters, &it))?;
            converter.value(&value, if as_list { Shape::List } else { Shape::Selection })
        };
        // Reading, evaluating and converting share the limits. A step from a node is too short to pay for that.
        if starts_from_node { job() } else { within_limits(&settings.get().engine, job) }
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.callbacks).and_then(|()| visit.call(&self.stylesheet))
    }
}

impl Expression {
    fn value(
        &self,
        source: Option<Source>,
        variables: Bindings,
        parameters: Bindings,
        settings: &tailfold::Settings,
    ) -> Result<Value, Error> {
        let context = source.map(|source| source.read(settings)).transpose()?.flatten();
        let scope = Scope::new(&self.text, context.as_ref(), &variables);
        match &*self.program(scope, settings)? {
            Program::Alone(expression) => {
                let run = context.into_iter().fold(expression.run().settings(settings), Evaluation::context);
                variables.into_iter().fold(run, |run, (name, value)| run.variable(name, value)).evaluate()
            }
            Program::InStylesheet(stylesheet) => {
                let run = context.into_iter().fold(stylesheet.run().settings(settings), Transform::context);
                let run = parameters.into_iter().fold(run, |run, (name, value)| run.parameter(name, value));
                variables.into_iter().fold(run, |run, (name, value)| run.template_parameter(name, value)).to_value()
            }
        }
    }

    fn program(&self, scope: Scope, settings: &tailfold::Settings) -> Result<Arc<Program>, Error> {
        let programs = || self.programs.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = programs().get(&scope) {
            return Ok(known.clone());
        }
        let program = Arc::new(self.compile(&scope, settings)?);
        let mut programs = programs();
        if programs.len() >= MOST_PROGRAMS {
            programs.clear();
        }
        programs.insert(scope, program.clone());
        Ok(program)
    }

    fn compile(&self, scope: &Scope, settings: &tailfold::Settings) -> Result<Program, Error> {
        let context = scope.variables.iter().fold(self.builder.clone(), XPathBuilder::variable);
        let context =
            scope.prefixes.iter().fold(context, |context, (prefix, uri)| context.fallback_namespace(prefix, uri));
        let Some(stylesheet) = &self.stylesheet else {
            return settings.within_limits(|| context.compile(&self.text)).map(Program::Alone);
        };
        let compilation = &stylesheet.get().compilation;
        let imports = [compilation.principal()];
        compilation
            .builder(settings)
            .compile_expression(&self.text, &context, imports)
            .map(|it| Program::InStylesheet(it.into()))
    }
}

impl Scope {
    fn new(text: &str, context: Option<&Item>, variables: &Bindings) -> Self {
        let is_used =
            |prefix: &str| text.match_indices(prefix).any(|(at, _)| text[at + prefix.len()..].starts_with(':'));
        let root = context.filter(|_| text.contains(':')).and_then(Item::as_node).and_then(outermost_element);
        let prefixes = root.iter().flat_map(|root| root.namespaces()).filter(|(it, _)| !it.is_empty() && is_used(it));
        Self {
            variables: variables.iter().map(|(name, _)| name.clone()).collect(),
            prefixes: prefixes.map(|(prefix, uri)| (prefix.to_owned(), uri.to_owned())).collect(),
        }
    }
}

fn outermost_element(node: tailfold::Node) -> Option<tailfold::Node> {
    match node.document() {
        Some(document) => document.root_element(),
        None => node.ancestors().last().or(Some(node)),
    }
}
