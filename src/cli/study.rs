//! What `compare` and `depth` share: the user's designs, and the delivery of their findings.

use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::{Designs, Error, Findings};

use super::destination;
use super::failure::{Failure, Outcome};
use super::options::{self, Common, is_standard_stream, pairs};
use super::progress::Bar;
use super::scope::Scope;

#[derive(Args)]
pub struct DesignOptions {
    /// Measure this expression of $n; may be repeated
    #[arg(long, num_args = 2, value_names = ["NAME", "XPATH"], allow_hyphen_values = true)]
    design: Vec<String>,
    /// Measure this named template, which gets the parameters n and input; may be repeated
    #[arg(long, value_name = "NAME", requires = "import")]
    template: Vec<String>,
    /// Make $input from $n, outside the measurement
    #[arg(long, value_name = "XPATH", allow_hyphen_values = true)]
    pub input: Option<String>,
    #[command(flatten)]
    scope: Scope,
}

impl DesignOptions {
    pub fn has_any(&self) -> bool {
        !self.design.is_empty() || !self.template.is_empty()
    }

    /// `others` are the other files that the command reads.
    pub fn designs<'a>(&self, common: &Common, mut others: impl Iterator<Item = &'a Path> + Clone) -> Outcome<Designs> {
        if !self.scope.is_empty() && !self.has_any() && self.input.is_none() {
            return Err(Failure::usage("--import and --ns are for a design, which needs --design or --template"));
        }
        destination::protect(others.clone());
        options::check_standard_input(others.clone())?;
        let imports = self.scope.imports(others.find(|path| is_standard_stream(path)))?;
        let parameters = self.scope.parameters.evaluate(&common.settings())?;
        if !parameters.0.is_empty() {
            // The study compiles for itself, and reports any error or warning then.
            let builder = self.scope.builder(&parameters, &common.settings().on_warning(|_| {}));
            let compiled = builder.compile_expression("()", &self.scope.context(common), imports.clone());
            compiled.iter().for_each(|stylesheet| self.scope.parameters.check_names(&[stylesheet]));
        }
        let mut designs = imports.into_iter().fold(Designs::new().context(self.scope.context(common)), Designs::import);
        designs = self.scope.packages().fold(designs, Designs::package);
        designs = parameters.0.into_iter().fold(designs, |designs, (name, value)| designs.parameter(name, value));
        designs = pairs(&self.design).fold(designs, |designs, [name, expression]| designs.expression(name, expression));
        designs = self.template.iter().fold(designs, Designs::template);
        Ok(self.input.iter().fold(designs, Designs::input))
    }
}

#[derive(Args)]
pub struct Outputs {
    /// Also write the figures as JSON; - puts them in place of the table
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Also write one self-contained page, with plots and sources
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

impl Outputs {
    /// Runs a study, which tells of its progress, and writes what it finds even if the answers disagree.
    pub fn deliver(&self, study: impl FnOnce(&dyn Fn(&str, f64)) -> Result<Findings, Error>) -> Outcome {
        let (output, json, html) = (self.common.output.as_deref(), self.json.as_deref(), self.html.as_deref());
        let has_table = destination::has_text(output, json, html)?;
        let bar = Bar::before_results();
        let findings = study(&|activity, share| bar.show(activity, Some(share)))?;
        drop(bar);
        // The table comes first, so that a file that cannot be written does not cost the measurements.
        let table = destination::write(output, |out| {
            if has_table {
                out.write_all(findings.to_text().as_bytes())?;
            }
            Ok(findings.check()?)
        });
        destination::report(json, || findings.to_json())?;
        destination::report(html, || findings.to_html())?;
        table
    }
}
