//! `tailfold explain`.

use std::path::PathBuf;

use clap::Args;
use tailfold::{Input, Stylesheet, StylesheetBuilder};

use super::colour::Palette;
use super::destination;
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
        let builder = Stylesheet::builder().settings(&self.common.settings());
        let builder = self.package.iter().map(Input::file).fold(builder, StylesheetBuilder::package);
        let explanation =
            self.common.limits.enforce(|| Ok(builder.explain(options::stylesheet_input(&self.stylesheet)?)?))?;
        let output = self.common.output.as_deref();
        let text = match self {
            Self { json: true, .. } => explanation.to_json(),
            Self { ir: true, .. } => explanation.to_ir(),
            _ if Palette::for_output(output).is_coloured => explanation.to_coloured_text(),
            _ => explanation.to_text(),
        };
        destination::write(output, |out| Ok(out.write_all(text.as_bytes())?))
    }
}
