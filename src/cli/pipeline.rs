//! The stylesheets of `tailfold run`, and their compilation.

use std::path::PathBuf;

use clap::Args;
use tailfold::{ErrorKind, Input, Stylesheet, StylesheetBuilder, Transform};

use super::failure::{Failure, Outcome, tell};
use super::options::{self, pairs};

#[derive(Args)]
pub struct Stages {
    /// Pass the result on to this stylesheet, as a tree; may be repeated
    #[arg(long, value_name = "STYLESHEET")]
    pub then: Vec<PathBuf>,
    /// Override a parameter of xsl:output, as in: indent yes
    #[arg(long, num_args = 2, value_names = ["NAME", "VALUE"], allow_hyphen_values = true)]
    output_param: Vec<String>,
    /// Offer this library package to xsl:use-package
    #[arg(long, value_name = "FILE")]
    pub package: Vec<PathBuf>,
    /// Run XSLT 1.0 as libxslt does: its numbers, its recovery from mistakes, and its serializer
    #[arg(long)]
    xslt1: bool,
}

pub struct Pipeline {
    pub first: Stylesheet,
    pub later: Vec<Stylesheet>,
}

impl Stages {
    /// Compiles every stage, so that the errors of all are reported.
    pub fn compile(&self, first: Input, builder: StylesheetBuilder) -> Outcome<Pipeline> {
        let builder = self.package.iter().map(Input::file).fold(builder.xslt1(self.xslt1), StylesheetBuilder::package);
        let last =
            pairs(&self.output_param).fold(builder.clone(), |it, [name, value]| it.output_parameter(name, value));
        let (mut stages, mut failure) = (Vec::new(), None::<Failure>);
        for (stage, input) in [first].into_iter().chain(self.then.iter().map(|path| options::input(path))).enumerate() {
            match if stage == self.then.len() { &last } else { &builder }.compile(input) {
                Ok(stylesheet) => stages.push(stylesheet),
                Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Cancelled) => {
                    return Err(error.into());
                }
                Err(error) => failure.replace(error.into()).into_iter().for_each(tell),
            }
        }
        failure.map_or_else(|| Ok(Pipeline { first: stages.remove(0), later: stages }), Err)
    }
}

impl Pipeline {
    /// Adds the later stages to a run of the first.
    pub fn complete<'a>(&'a self, run: Transform<'a>) -> Transform<'a> {
        self.later.iter().fold(run, Transform::then)
    }
}
