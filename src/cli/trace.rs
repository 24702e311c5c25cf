//! `tailfold trace`.

use std::path::PathBuf;

use clap::Args;
use tailfold::{Input, Trace, Transform};

use super::destination::{self, Destination};
use super::failure::{Failure, Outcome};
use super::options::{self, Common, is_standard_stream};
use super::progress::Bar;
use super::reading::InputEncoding;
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
        let printed = [&self.json, &self.html].into_iter().flatten().filter(|path| is_standard_stream(path)).count();
        if printed > 1 {
            return Err(Failure::usage("only one of --json and --html can go to standard output"));
        }
        let imports = self.scope.imports(self.input.as_deref())?;
        let (mut traces, mut outcome) = (Vec::new(), Ok(()));
        let input =
            self.input.as_deref().map(|path| self.encoding.apply(options::rereadable_input(path)?)).transpose()?;
        for expression in [&self.expression].into_iter().chain(&self.beside) {
            let (trace, ran) = self.trace(expression, &imports, input.clone())?;
            traces.push(trace);
            outcome = outcome.and(ran);
        }
        let output = self.common.output.as_deref();
        let has_tree = printed == 0 || output.is_some_and(|path| !is_standard_stream(path));
        // A reader who has had enough of the tree still gets the files.
        let tree = if has_tree { Destination::output(output)?.report(&self.text(&traces)) } else { Ok(()) };
        destination::report(self.json.as_deref(), || traces[0].to_json())?;
        destination::report(self.html.as_deref(), || match traces.as_slice() {
            [one, other] => one.to_html_beside(other),
            _ => traces[0].to_html(),
        })?;
        outcome.and(tree)
    }

    /// Fails if the run does not start. Otherwise it has a trace, however it ends.
    fn trace(&self, expression: &str, imports: &[Input], input: Option<Input>) -> Outcome<(Trace, Outcome)> {
        let (sender, traces) = std::sync::mpsc::channel();
        let settings =
            self.switches.apply(self.common.settings()).on_trace(self.limit, move |it| drop(sender.send(it)));
        let bar = Bar::before_results();
        bar.show("Running. Ctrl-C stops it, and shows the calls so far", None);
        let outcome = self.common.limits.enforce(|| {
            let (parameters, context) = (self.scope.parameters.evaluate(&settings)?, self.scope.context(&self.common));
            let stylesheet =
                parameters.builder(&settings).compile_expression(expression, &context, imports.to_vec())?;
            Ok(input.into_iter().fold(parameters.run(&stylesheet), Transform::input).to_value().map(drop)?)
        });
        match traces.try_recv() {
            Ok(trace) => Ok((trace.title(expression), outcome)),
            Err(_) => outcome.map(|()| (Trace::default(), Ok(()))),
        }
    }

    fn text(&self, traces: &[Trace]) -> String {
        Vec::from_iter(traces.iter().map(Trace::to_text)).join("\n")
    }
}
