//! `tailfold xpath`.

use std::path::PathBuf;

use clap::Args;
use tailfold::{Evaluation, Value};

use super::failure::Outcome;
use super::options::{self, Common};
use super::reading::InputSyntax;
use super::scope::Scope;

#[derive(Args)]
pub struct Arguments {
    /// Put -- before an expression that starts with a minus sign
    expression: String,
    /// The document that is the context item, or - for standard input
    input: Option<PathBuf>,
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    syntax: InputSyntax,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        self.syntax.check(self.input.is_some())?;
        self.common.limits.write(self.common.output.as_deref(), |out| {
            self.evaluate()?.iter().try_for_each(|item| Ok(writeln!(out, "{}", item.serialize()?)?))
        })
    }

    fn evaluate(&self) -> Outcome<Value> {
        let settings = self.common.settings();
        let imports = self.scope.imports(self.input.as_deref())?;
        let input = self.input.as_deref().map(|path| self.syntax.apply(options::input(path))).transpose()?;
        if imports.is_empty() {
            let expression = self.scope.context(&self.common).compile(&self.expression)?;
            let document = input.map(|input| Value::read(input, &settings)).transpose()?;
            return Ok(document
                .iter()
                .flat_map(Value::iter)
                .fold(expression.run().settings(&settings), Evaluation::context)
                .evaluate()?);
        }
        self.scope.evaluate(&self.expression, imports, input, &self.common, &settings)
    }
}
