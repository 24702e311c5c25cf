//! The options that say what an expression on the command line can see.

use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::{Input, Settings, StylesheetBuilder, Transform, Value, XPath, XPathBuilder};

use super::destination;
use super::failure::{Failure, Outcome};
use super::options::{self, Common, pairs};
use super::parameters::{Parameters, Values};

#[derive(Args)]
pub struct Scope {
    /// Bring a stylesheet's functions, variables and prefixes into scope; may be repeated, and a later one overrides
    #[arg(long, value_name = "FILE")]
    import: Vec<PathBuf>,
    /// Offer this library package to xsl:use-package in what is imported
    #[arg(long, value_name = "FILE", requires = "import")]
    package: Vec<PathBuf>,
    /// Declare a prefix; '' sets the namespace of unprefixed element names. Already declared: fn, xs, map, array,
    /// math, err and fuzzy
    #[arg(long, num_args = 2, value_names = ["PREFIX", "URI"])]
    ns: Vec<String>,
    #[command(flatten)]
    pub parameters: Parameters,
}

impl Scope {
    pub fn is_empty(&self) -> bool {
        self.import.is_empty() && self.ns.is_empty()
    }

    pub fn context(&self, common: &Common) -> XPathBuilder {
        let builder = pairs(&self.ns).fold(XPath::builder(), |builder, [prefix, uri]| builder.namespace(prefix, uri));
        let builder = common.max_nesting.into_iter().fold(builder, XPathBuilder::max_nesting);
        builder.base_path(".").backend(common.backend.into())
    }

    pub fn declares(&self, prefix: &str) -> bool {
        pairs(&self.ns).any(|[declared, _]| declared == prefix)
    }

    /// Starts the compilation of what is imported.
    pub fn builder(&self, parameters: &Values, settings: &Settings) -> StylesheetBuilder {
        self.packages().fold(parameters.builder(settings), StylesheetBuilder::package)
    }

    pub fn packages(&self) -> impl Iterator<Item = Input> {
        self.package.iter().map(Input::file)
    }

    /// Evaluates an expression in the scope of `imports`, with `input` as its context.
    pub fn evaluate(
        &self,
        expression: &str,
        imports: Vec<Input>,
        input: Option<Input>,
        common: &Common,
        settings: &Settings,
    ) -> Outcome<Value> {
        let parameters = self.parameters.evaluate(&common.settings())?;
        let builder = self.builder(&parameters, settings);
        let stylesheet = builder.compile_expression(expression, &self.context(common), imports)?;
        self.parameters.check_names(&[&stylesheet]);
        Ok(input.into_iter().fold(parameters.run(&stylesheet), Transform::input).to_value()?)
    }

    /// `inputs` are the command's documents.
    pub fn imports<'a>(&'a self, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome<Vec<Input>> {
        if self.import.is_empty() && !self.parameters.is_empty() {
            return Err(Failure::usage("--param and --stringparam are for a stylesheet, which needs --import"));
        }
        let files = Vec::from_iter(self.import.iter().map(PathBuf::as_path).chain(inputs));
        options::check_standard_input(files.iter().copied())?;
        destination::protect(files);
        self.import.iter().map(|file| options::rereadable_input(file)).collect()
    }
}
