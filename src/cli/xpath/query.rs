//! The expression of `tailfold xpath`, compiled once for each meaning that the inputs give to its prefixes.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use tailfold::{Error, Evaluation, Input, Item, Settings, Stylesheet, Transform, Value, XPath, XPathBuilder};

use super::Arguments;
use super::namespaces::{Bindings, Names};
use crate::cli::failure::Outcome;
use crate::cli::options::pairs;
use crate::cli::parameters::Values;

pub struct Query<'a> {
    arguments: &'a Arguments,
    settings: Settings,
    imports: Vec<Input>,
    parameters: Values<'a>,
    variables: BTreeMap<&'a str, Value>,
    names: Names<'a>,
    programs: Mutex<HashMap<Bindings, Result<Program, Error>>>,
}

#[derive(Clone)]
enum Program {
    Alone(XPath),
    WithImports(Arc<Stylesheet>),
}

pub struct Answer {
    pub items: Value,
    /// Why it has found nothing.
    pub hint: Option<String>,
}

impl<'a> Query<'a> {
    /// Fails at once if no input could make the expression right.
    pub fn new(arguments: &'a Arguments) -> Outcome<Self> {
        let Arguments { expression, inputs, scope, common, .. } = arguments;
        let settings = common.settings();
        let query = Self {
            arguments,
            imports: scope.imports(inputs.iter().map(PathBuf::as_path))?,
            parameters: scope.parameters.evaluate(&settings)?,
            variables: pairs(&arguments.var).map(|[name, text]| (name.as_str(), Value::untyped(text))).collect(),
            names: Names::new(expression, |prefix| scope.declares(prefix)),
            programs: Mutex::default(),
            settings,
        };
        match query.program(Bindings::new()) {
            Ok(_) => Ok(query),
            Err(error) if error.code() != Some("XPST0081") || inputs.is_empty() => Err(error.into()),
            // A prefix is not declared. Any binding will do to find the errors that have nothing to do with it.
            Err(_) => match query.compile(&query.names.stand_ins()) {
                Err(error) if !query.names.may_cause(&error) => Err(error.into()),
                _ => Ok(query),
            },
        }
    }

    pub fn answer(&self, input: Option<Input>) -> Outcome<Answer> {
        // A stylesheet reads its input best itself, since it strips white space as it goes.
        if let Ok(Program::WithImports(stylesheet)) = self.program(Bindings::new()) {
            let run = input.into_iter().fold(self.run(&stylesheet), Transform::input);
            return Ok(Answer { items: run.to_value()?, hint: None });
        }
        let context = input.map(|input| Value::read(input, &self.settings)).transpose()?.and_then(|it| it.get(0));
        let bindings = context.as_ref().map(|item| self.names.bindings(item, &self.settings)).transpose()?;
        let items = self.evaluate(&self.program(bindings.unwrap_or_default())?, context.clone())?;
        let hint =
            context.filter(|_| self.imports.is_empty()).and_then(|item| self.names.hint(&items, &item, &self.settings));
        Ok(Answer { items, hint })
    }

    fn evaluate(&self, program: &Program, context: Option<Item>) -> Result<Value, Error> {
        match program {
            Program::WithImports(stylesheet) => {
                context.into_iter().fold(self.run(stylesheet), Transform::context).to_value()
            }
            Program::Alone(expression) => {
                let run = context.into_iter().fold(expression.run().settings(&self.settings), Evaluation::context);
                self.variables.iter().fold(run, |run, (name, value)| run.variable(*name, value)).evaluate()
            }
        }
    }

    fn run<'s>(&self, stylesheet: &'s Stylesheet) -> Transform<'s> {
        let run = self.parameters.run(stylesheet);
        self.variables.iter().fold(run, |run, (name, value)| run.template_parameter(*name, value))
    }

    fn program(&self, bindings: Bindings) -> Result<Program, Error> {
        let mut programs = self.programs.lock().unwrap_or_else(PoisonError::into_inner);
        programs.entry(bindings).or_insert_with_key(|bindings| self.compile(bindings)).clone()
    }

    fn compile(&self, bindings: &Bindings) -> Result<Program, Error> {
        let Arguments { expression, scope, common, .. } = self.arguments;
        let context = self.variables.keys().copied().fold(scope.context(common), XPathBuilder::variable);
        let context = bindings.iter().fold(context, |context, (prefix, uri)| context.fallback_namespace(prefix, uri));
        if self.imports.is_empty() {
            return context.compile(expression).map(Program::Alone);
        }
        let builder = scope.builder(&self.parameters, &self.settings);
        let stylesheet = builder.compile_expression(expression, &context, self.imports.clone())?;
        scope.parameters.check_names(&[&stylesheet]);
        Ok(Program::WithImports(stylesheet.into()))
    }
}
