//! Studies, traces and explanations. Each gives its text, its JSON and its page.

use std::collections::BTreeSet;
use std::sync::mpsc;
use std::time::Duration;

use pyo3::prelude::*;
use tailfold::{Comparison, DepthStudy, Designs, Document, Error, Findings, Input, Stylesheet, StylesheetBuilder};
use tailfold::{Trace, Value, XPathBuilder};

use crate::compilation::Module;
use crate::errors::{Exception, raised};
use crate::keywords::keywords;
use crate::settings::Settings;
use crate::sources::{Source, Syntax, input};
use crate::values::bindings;

type Forms = (String, String, String);

keywords! {
    /// What an expression can see.
    pub struct Scope {
        imports: Vec<Module>,
        packages: Vec<Module>,
        namespaces: Vec<(String, String)>,
        params: Parameters,
    }
}

struct Parameters(Vec<(String, Value)>);

impl<'py> FromPyObject<'_, 'py> for Parameters {
    type Error = PyErr;

    fn extract(values: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        bindings(Some(&values)).map(Self)
    }
}

impl Scope {
    fn context(&self, settings: &Settings) -> XPathBuilder {
        let builder = settings.xpath_builder().base_path(".");
        self.namespaces.iter().fold(builder, |builder, (prefix, uri)| builder.namespace(prefix, uri))
    }

    fn builder(&self, settings: &tailfold::Settings) -> StylesheetBuilder {
        let builder = inputs(&self.packages).fold(Stylesheet::builder().settings(settings), StylesheetBuilder::package);
        self.params.0.iter().fold(builder, |builder, (name, value)| builder.static_parameter(name, value))
    }
}

fn inputs(programs: &[Module]) -> impl Iterator<Item = Input> {
    programs.iter().map(|program| program.input.clone())
}

/// The names of the parameters that the imports declare, unless they do not compile. The work itself reports that.
#[pyfunction]
pub fn declared(python: Python<'_>, scope: Scope, settings: &Settings) -> PyResult<Option<BTreeSet<String>>> {
    let context = scope.context(settings);
    settings.run(python, |settings| {
        let builder = scope.builder(&settings.on_warning(|_| ()));
        Ok(builder.compile_expression("()", &context, inputs(&scope.imports)).ok().map(|it| it.parameters()))
    })
}

keywords! {
    /// What `compare` and `depth` share.
    pub struct Study {
        designs: Vec<(String, String)>,
        templates: Vec<String>,
        input: Option<String>,
        budget: Option<Duration>,
    }
}

impl Study {
    fn designs(&self, scope: &Scope, settings: &Settings) -> Designs {
        let mut designs = inputs(&scope.imports).fold(Designs::new().context(scope.context(settings)), Designs::import);
        designs = inputs(&scope.packages).fold(designs, Designs::package);
        designs = scope.params.0.iter().fold(designs, |designs, (name, value)| designs.parameter(name, value));
        designs = self.designs.iter().fold(designs, |designs, (name, expression)| designs.expression(name, expression));
        designs = self.templates.iter().fold(designs, Designs::template);
        self.input.iter().fold(designs, Designs::input)
    }
}

/// With what the answers disagree on, if they do.
fn forms(findings: Findings) -> (Forms, Option<String>) {
    let disagreement = findings.check().err().map(|error| error.message().to_owned());
    ((findings.to_text(), findings.to_json(), findings.to_html()), disagreement)
}

keywords! {
    pub struct Comparing {
        strategies: Vec<String>,
        functions: Vec<(Module, String)>,
        sizes: Option<Vec<u64>>,
        xml: Option<Py<PyAny>>,
        encoding: Option<String>,
        select: Option<String>,
        left: Option<String>,
        right: Option<String>,
    }
}

#[pyfunction]
pub fn compare(
    python: Python<'_>,
    study: Study,
    scope: Scope,
    comparing: Comparing,
    settings: &Settings,
) -> PyResult<(Forms, Option<String>)> {
    let Comparing { strategies, functions, sizes, xml, encoding, select, left, right } = comparing;
    let xml = xml.map(|xml| input(xml.bind(python), Syntax::new(None, encoding.as_deref())?)).transpose()?;
    let mut comparison = Comparison::new().designs(study.designs(&scope, settings));
    for strategy in strategies {
        comparison = comparison.strategy(strategy.parse().map_err(raised)?);
    }
    comparison = functions.into_iter().fold(comparison, |all, (program, name)| all.function(program.input, name));
    comparison = sizes.into_iter().fold(comparison, Comparison::sizes);
    comparison = select.into_iter().fold(comparison, Comparison::select);
    comparison = left.into_iter().fold(comparison, Comparison::left);
    comparison = right.into_iter().fold(comparison, Comparison::right);
    comparison = study.budget.into_iter().fold(comparison, Comparison::budget);
    settings.run(python, |settings| {
        let document = xml.clone().map(|xml| Document::read(xml, &settings)).transpose()?;
        document.iter().fold(comparison.clone(), Comparison::document).settings(&settings).run(|_, _| ()).map(forms)
    })
}

#[pyfunction]
pub fn depth(
    python: Python<'_>,
    study: Study,
    scope: Scope,
    shapes: Vec<String>,
    depths: Option<Vec<u32>>,
    fixed_stack: Option<usize>,
    settings: &Settings,
) -> PyResult<(Forms, Option<String>)> {
    let mut depth =
        shapes.into_iter().fold(DepthStudy::new().designs(study.designs(&scope, settings)), DepthStudy::shape);
    depth = depths.into_iter().fold(depth, DepthStudy::depths);
    depth = fixed_stack.into_iter().fold(depth, DepthStudy::fixed_stack);
    depth = study.budget.into_iter().fold(depth, DepthStudy::budget);
    settings.run(python, |settings| depth.clone().settings(&settings).run(|_, _| ()).map(forms))
}

keywords! {
    pub struct Tracing {
        expressions: Vec<String>,
        limit: usize,
        xml: Option<Py<PyAny>>,
        input_format: Option<String>,
        encoding: Option<String>,
    }
}

/// The forms of each expression's trace. The page of the first shows the second beside it.
#[pyfunction]
pub fn trace(python: Python<'_>, tracing: Tracing, scope: Scope, settings: &Settings) -> PyResult<Vec<Forms>> {
    let Tracing { expressions, limit, xml, input_format, encoding } = tracing;
    let syntax = Syntax::new(input_format.as_deref(), encoding.as_deref())?;
    let source = Source::new(xml.as_ref().map(|xml| xml.bind(python)), syntax)?;
    let context = scope.context(settings);
    let trace = |expression: &String, settings: tailfold::Settings| -> Result<Trace, Error> {
        let (sender, traces) = mpsc::channel();
        let builder = scope.builder(&settings.on_trace(limit, move |trace| drop(sender.send(trace))));
        let stylesheet = builder.compile_expression(expression, &context, inputs(&scope.imports))?;
        let run = scope.params.0.iter().fold(stylesheet.run(), |run, (name, value)| run.parameter(name, value));
        match source.clone().into_iter().fold(run, |run, source| source.start(run)).to_value() {
            Err(error) if Exception::behind(&error).is_some() => Err(error),
            // A run that starts has a trace, which tells how it ended.
            outcome => Ok(traces.try_recv().or_else(|_| outcome.map(|_| Trace::default()))?.title(expression)),
        }
    };
    settings.run(python, |settings| {
        let traces = expressions.iter().map(|it| trace(it, settings.clone())).collect::<Result<Vec<_>, _>>()?;
        let forms = |(index, trace): (usize, &Trace)| {
            let page = traces.get(index + 1).map_or_else(|| trace.to_html(), |next| trace.to_html_beside(next));
            (trace.to_text(), trace.to_json(), page)
        };
        Ok(traces.iter().enumerate().map(forms).collect())
    })
}

/// The core language stands in the place of a page.
#[pyfunction]
pub fn explain(python: Python<'_>, program: Module, scope: Scope, xslt1: bool, settings: &Settings) -> PyResult<Forms> {
    settings.run(python, |settings| {
        let explanation = scope.builder(&settings).xslt1(xslt1).explain(program.input.clone())?;
        Ok((explanation.to_text(), explanation.to_json(), explanation.to_ir()))
    })
}
