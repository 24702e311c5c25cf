//! `tailfold trace`.

use std::path::{Path, PathBuf};
use std::sync::mpsc;

use clap::Args;
use tailfold::{Input, Trace};

use super::destination;
use super::failure::Outcome;
use super::options::{self, Common};
use super::progress::Bar;
use super::reading::{Format, InputEncoding};
use super::recursion::{self, Switches};
use super::scope::Scope;

#[derive(Args)]
pub struct Arguments {
    /// Put -- before an expression that starts with a minus sign
    expression: String,
    /// The document that is the context item, or - for standard input
    input: Option<PathBuf>,
    /// Trace a second expression, which the page shows beside the first
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true, conflicts_with = "json")]
    beside: Option<String>,
    /// Stop recording after N calls. The run goes on
    #[arg(long, value_name = "N", default_value_t = recursion::TRACE_LIMIT)]
    limit: usize,
    /// Also write the calls as JSON; - puts them in place of the tree
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Also write one self-contained page that steps through the calls
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    scope: Scope,
    /// What the input is written in [default: json if its name ends in .json, else xml]
    #[arg(long, value_name = "FORMAT", requires = "input")]
    input_format: Option<Format>,
    #[command(flatten)]
    encoding: InputEncoding,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    switches: Switches,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        self.encoding.check(self.input.is_some())?;
        let (output, json, html) = (self.common.output.as_deref(), self.json.as_deref(), self.html.as_deref());
        let has_tree = destination::has_text(output, json, html)?;
        let imports = self.scope.imports(self.input.as_deref())?;
        let input =
            self.input.as_deref().map(|path| self.encoding.apply(options::rereadable_input(path)?)).transpose()?;
        let input = input.map(|input| Format::apply(self.input_format, input));
        let (first, outcome) = self.trace(&self.expression, &imports, input.clone());
        let Some(first) = first else { return outcome };
        let (second, later) = self.beside.as_ref().map_or((None, Ok(())), |other| self.trace(other, &imports, input));
        let text = match &second {
            Some(second) => format!("{}\n== beside it ==\n\n{}", first.to_text(), second.to_text()),
            None => first.to_text(),
        };
        // It is written after a failure too, so unlike a result it may not replace an input. A reader who has had
        // enough of it still gets the files.
        let tree = destination::report(has_tree.then(|| output.unwrap_or(Path::new("-"))), || text);
        destination::report(json, || first.to_json())?;
        destination::report(html, || second.map_or_else(|| first.to_html(), |it| first.to_html_beside(&it)))?;
        outcome.and(later).and(tree)
    }

    /// A run that starts has a trace, however it ends.
    fn trace(&self, expression: &str, imports: &[Input], input: Option<Input>) -> (Option<Trace>, Outcome) {
        let (sender, traces) = mpsc::channel();
        let settings =
            self.switches.apply(self.common.settings()).on_trace(self.limit, move |it| drop(sender.send(it)));
        let bar = Bar::before_results();
        bar.show("Running. Ctrl-C stops it, and shows the calls so far", None);
        let evaluate = || self.scope.evaluate(expression, imports.to_vec(), input, &self.common, &settings);
        let outcome = self.common.limits.enforce(evaluate).map(drop);
        (traces.try_recv().ok().map(|trace| trace.title(expression)), outcome)
    }
}
