//! `tailfold explain`.

use std::path::PathBuf;

use clap::Args;
use tailfold::{Input, Stylesheet, StylesheetBuilder};

use super::colour::Palette;
use super::failure::Outcome;
use super::options::{self, Common};

#[derive(Args)]
pub struct Arguments {
    /// The stylesheet: a file, - for standard input, or tailfold:NAME.xsl
    stylesheet: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print the program in the compiler's core language instead
    #[arg(long, conflicts_with = "json")]
    ir: bool,
    /// Offer this library package to xsl:use-package
    #[arg(long, value_name = "FILE")]
    package: Vec<PathBuf>,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        self.common.limits.write(self.common.output.as_deref(), |out| Ok(out.write_all(self.text()?.as_bytes())?))
    }

    fn text(&self) -> Outcome<String> {
        let builder = Stylesheet::builder().settings(&self.common.settings());
        let builder = self.package.iter().map(Input::file).fold(builder, StylesheetBuilder::package);
        let explanation = builder.explain(options::rereadable_input(&self.stylesheet)?)?;
        Ok(match self {
            Self { json: true, .. } => explanation.to_json(),
            Self { ir: true, .. } => explanation.to_ir(),
            _ if Palette::for_output(self.common.output.as_deref()).is_coloured => explanation.to_coloured_text(),
            _ => explanation.to_text(),
        })
    }
}
