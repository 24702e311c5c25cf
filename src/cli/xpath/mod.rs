//! `tailfold xpath`.

mod namespaces;
mod query;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::{Error, Value};

use super::destination;
use super::failure::{Outcome, tell};
use super::folders::{self, Folders, Source};
use super::options::{self, Common, is_standard_stream};
use super::reading::InputSyntax;
use super::scope::Scope;
use super::tally::Tally;
use super::threads::in_order;
use super::wildcards;
use query::{Answer, Query};

#[derive(Args)]
pub struct Arguments {
    /// Put -- before an expression that starts with a minus sign
    expression: String,
    /// The documents, folders of them, or - for standard input. Each in turn is the context item
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Bind $NAME to a text, which serves as a number too
    #[arg(long, num_args = 2, value_names = ["NAME", "TEXT"], allow_hyphen_values = true)]
    var: Vec<String>,
    /// Start each line with the name of its input [default with several inputs, or a folder]
    #[arg(short = 'H', long, requires = "inputs", overrides_with = "no_filename")]
    with_filename: bool,
    /// Never start a line with the name of its input
    #[arg(long)]
    no_filename: bool,
    /// Read at most N inputs at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    syntax: InputSyntax,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    folders: Folders,
}

impl Arguments {
    pub fn execute(mut self) -> Outcome {
        wildcards::expand(&mut self.inputs);
        self.syntax.check(!self.inputs.is_empty())?;
        let (limits, output) = (&self.common.limits, self.common.output.as_deref());
        if self.inputs.len() > 1 || self.inputs.iter().any(|input| folders::is_folder(input)) {
            let query = limits.enforce(|| Query::new(&self))?;
            let sources =
                self.folders.sources(&self.inputs, self.syntax.extensions(), None, &self.common.settings())?;
            return destination::write(output, |out| self.ask_each(&query, &sources, out));
        }
        limits.write(output, |out| {
            let path = self.inputs.first().map(PathBuf::as_path);
            let input = path.map(|path| self.syntax.apply(options::input(path))).transpose()?;
            let Answer { items, hint } = Query::new(&self)?.answer(input)?;
            path.zip(hint).into_iter().for_each(|(path, hint)| warn(path, &hint));
            print(&items, path.filter(|_| self.with_filename), out)
        })
    }

    /// Prints the answers in input order, with only the first of their hints.
    fn ask_each(&self, query: &Query, sources: &[Result<Source, Error>], out: &mut dyn Write) -> Outcome {
        let limits = &self.common.limits;
        let work = |index: usize| {
            let Source { path, input, .. } = sources[index].as_ref().map_err(Error::clone)?;
            limits.enforce(|| {
                let Answer { items, hint } = query.answer(Some(self.syntax.apply(input.clone())?))?;
                let mut lines = Vec::new();
                print(&items, (!self.no_filename).then_some(path), &mut lines).map(|()| (path, lines, hint))
            })
        };
        let (mut tally, mut has_hinted) = (Tally::new(sources, self.common.output.as_deref()), false);
        in_order(sources.len(), self.threads, work, |_, outcome| {
            if let Ok((path, lines, hint)) = &outcome {
                if let Some(hint) = hint.as_ref().filter(|_| !has_hinted) {
                    warn(path, hint);
                    has_hinted = true;
                }
                limits.enforce(|| Ok(out.write_all(lines).and_then(|()| out.flush())?))?;
            }
            tally.add(outcome.map(drop))
        })?;
        tally.finish()
    }
}

fn warn(input: &Path, text: &str) {
    tell(format_args!("warning: {} {text}\n", String::from_utf8_lossy(&label(input))));
}

/// Each item ends a line. If there is an `input`, every line starts with its name.
fn print(items: &Value, input: Option<&Path>, out: &mut dyn Write) -> Outcome {
    let label = input.map(label);
    for item in items.iter() {
        let text = item.serialize()?;
        match &label {
            Some(label) => {
                text.split('\n').try_for_each(|line| out.write_all(label).and_then(|()| writeln!(out, "{line}")))
            }
            None => writeln!(out, "{text}"),
        }?;
    }
    Ok(())
}

/// The name and a colon. It keeps its bytes, so that a script can open the file, unless they would break the line or
/// steer a terminal.
fn label(path: &Path) -> Vec<u8> {
    let (name, mut label) = (if is_standard_stream(path) { Path::new("<stdin>") } else { path }, Vec::new());
    for chunk in name.as_os_str().as_encoded_bytes().utf8_chunks() {
        let shown = |it: char| if it.is_control() { it.escape_default().to_string() } else { it.to_string() };
        label.extend(chunk.valid().chars().flat_map(|it| shown(it).into_bytes()));
        label.extend(chunk.invalid());
    }
    label.push(b':');
    label
}
