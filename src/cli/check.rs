//! `tailfold check`.

use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;
use tailfold::{Diagnostic, ErrorKind, Input, StylesheetBuilder};

use super::failure::{self, Failure, Outcome, tell};
use super::options::{self, Common};
use super::parameters::Parameters;
use super::wildcards;
use super::{destination, xsltproc};

#[derive(Args)]
#[command(args_override_self = true)]
#[command(mut_arg("output", |output| output.help("Write the diagnostics to PATH, whatever they are")))]
pub struct Arguments {
    /// The stylesheets: files, - for standard input, or tailfold:NAME.xsl
    #[arg(value_name = "STYLESHEET", required = true)]
    stylesheets: Vec<PathBuf>,
    /// Print JSON on standard output
    #[arg(long)]
    json: bool,
    /// Give status 3 for warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// Leave out the warnings that have these codes
    #[arg(long, value_name = "CODE,...", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Diagnostic::WARNING_CODES))]
    allow: Vec<String>,
    /// Leave out the warnings in modules that are only imported or included
    #[arg(long)]
    named_only: bool,
    /// Runs start with this template, so it is not unused
    #[arg(long, value_name = "NAME")]
    template: Vec<String>,
    /// Runs start in this mode, so it is not unused
    #[arg(long, value_name = "NAME")]
    mode: Vec<String>,
    #[command(flatten)]
    parameters: Parameters,
    /// Offer this library package to xsl:use-package
    #[arg(long, value_name = "FILE")]
    package: Vec<PathBuf>,
    /// Read XSLT 1.0 as libxslt does
    #[arg(long)]
    xslt1: bool,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    xsltproc: xsltproc::Options,
}

impl Arguments {
    /// Gives the exit status.
    pub fn execute(mut self) -> Outcome<u8> {
        wildcards::expand(&mut self.stylesheets);
        let paths = || self.stylesheets.iter().map(PathBuf::as_path);
        options::check_standard_input(paths())?;
        destination::protect(paths());
        // At a limit, each stylesheet that is not done has that as its error.
        let mut found = None;
        let outcome = self.common.limits.enforce(|| self.diagnostics().map(|all| found = Some(all)));
        let Some(mut diagnostics) = found else { return outcome.map(|()| 0) };
        diagnostics.retain(|diagnostic| diagnostic.is_error() || self.wants(diagnostic));
        let text = if self.json { Diagnostic::to_json(&diagnostics) } else { to_text(&diagnostics) };
        let written = match (&self.common.output, self.json) {
            (None, false) => {
                tell(text);
                Ok(())
            }
            // Unlike a result, they never take the place of a stylesheet.
            (path, _) => destination::report(Some(path.as_deref().unwrap_or("-".as_ref())), || text),
        };
        match written {
            Ok(()) | Err(Failure::ClosedPipe) => Ok(diagnostics.iter().map(|it| self.status(it)).max().unwrap_or(0)),
            Err(failure) => Err(failure),
        }
    }

    fn diagnostics(&self) -> Outcome<Vec<Diagnostic>> {
        let settings = self.xsltproc.apply(self.common.settings());
        let builder = self.parameters.evaluate(&settings)?.builder(&settings).xslt1(self.xslt1);
        let builder = self.package.iter().map(Input::file).fold(builder, StylesheetBuilder::package);
        let inputs = self.stylesheets.iter().map(|path| options::input(path));
        let entry_points = Vec::from_iter(self.template.iter().chain(&self.mode).map(String::as_str));
        Ok(self.xsltproc.timed("Checking", || builder.check(inputs, &entry_points))?)
    }

    fn wants(&self, warning: &Diagnostic) -> bool {
        let is_allowed = self.allow.iter().any(|code| warning.details().code() == Some(code));
        !(is_allowed || (self.named_only && warning.is_imported()))
    }

    fn status(&self, diagnostic: &Diagnostic) -> u8 {
        match diagnostic.is_error() {
            true => Failure::Engine(diagnostic.details().clone()).status(),
            false if self.deny_warnings => Failure::Command(ErrorKind::Static, String::new()).status(),
            false => 0,
        }
    }
}

/// Each diagnostic, and then their counts. Nothing if there are none.
fn to_text(diagnostics: &[Diagnostic]) -> String {
    let mut text = String::new();
    for diagnostic in diagnostics {
        let label = if diagnostic.is_error() { "error" } else { "warning" };
        _ = writeln!(text, "{}", failure::Diagnostic { label, error: diagnostic.details() });
    }
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let counts = [(errors, "error"), (diagnostics.len() - errors, "warning")].into_iter().filter(|it| it.0 > 0);
    let counts =
        Vec::from_iter(counts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" })));
    if counts.is_empty() { text } else { format!("{text}{}\n", counts.join(" and ")) }
}
