//! `tailfold xpath`.

use std::path::PathBuf;

use clap::Args;
use tailfold::{Document, Value, XPath, XPathBuilder};

use super::failure::Outcome;
use super::options::{self, Common, pairs};
use super::reading::InputEncoding;

#[derive(Args)]
pub struct Arguments {
    /// Put -- before an expression that starts with a minus sign
    expression: String,
    /// The document that is the context item, or - for standard input
    input: Option<PathBuf>,
    /// Declare a prefix; '' sets the namespace of unprefixed element names. Already declared: fn, xs, map, array,
    /// math, err and fuzzy
    #[arg(long, num_args = 2, value_names = ["PREFIX", "URI"])]
    ns: Vec<String>,
    #[command(flatten)]
    encoding: InputEncoding,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        self.encoding.check(self.input.is_some())?;
        self.common.limits.write(self.common.output.as_deref(), |out| {
            self.evaluate()?.iter().try_for_each(|item| Ok(writeln!(out, "{}", item.serialize()?)?))
        })
    }

    fn evaluate(&self) -> Outcome<Value> {
        let settings = self.common.settings();
        let builder = pairs(&self.ns).fold(XPath::builder(), |builder, [prefix, uri]| builder.namespace(prefix, uri));
        let builder = self.common.max_nesting.into_iter().fold(builder, XPathBuilder::max_nesting);
        let expression = builder.base_path(".").backend(self.common.backend.into()).compile(&self.expression)?;
        let mut run = expression.run().settings(&settings);
        if let Some(path) = &self.input {
            run = run.context(Document::read(self.encoding.apply(options::input(path))?, &settings)?);
        }
        Ok(run.evaluate()?)
    }
}
