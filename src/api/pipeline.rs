//! The stages of a run, each of which takes the result of the one before.

use std::path::Path;

use super::invocation::Invocation;
use super::{Document, Stylesheet, Transform, Value};
use crate::model::{Error, Item, Result, Text, uri};
use crate::runtime::Delivery;
use crate::xslt;

/// Most have a single stage.
pub struct Pipeline<'a> {
    pub first: &'a Stylesheet,
    pub later: Vec<&'a Stylesheet>,
    pub parameters: Vec<(String, Value)>,
}

impl Pipeline<'_> {
    /// Runs all stages but the last, which is left to `work`. `start` describes the first.
    pub fn run<T>(&self, start: Transform, work: impl FnOnce(Invocation) -> Result<T>) -> Result<T> {
        work(self.last_invocation(start)?).map_err(|error| self.blame(self.later.len(), error))
    }

    fn last_invocation(&self, start: Transform) -> Result<Invocation> {
        let mut invocation = start.invocation().map_err(|error| self.blame(0, error))?;
        for (stage, next) in self.later.iter().enumerate() {
            let run = next.run().settings(&invocation.settings);
            let run = invocation.base_output_uri.as_deref().into_iter().fold(run, Transform::base_output_uri);
            let run = self.parameters.iter().fold(run, |run, (name, value)| run.parameter(name, value));
            let (options, base_uri) = (&self.stylesheet(stage).compiled.output, inherited_base_uri(&invocation));
            let (tree, results) =
                invocation.build(Delivery::Items, options, base_uri).map_err(|error| self.blame(stage, error))?;
            invocation = run.document(&Document(tree)).invocation().map_err(|error| self.blame(stage + 1, error))?;
            invocation.files = results.into_files();
        }
        Ok(invocation)
    }

    fn stylesheet(&self, stage: usize) -> &Stylesheet {
        stage.checked_sub(1).map_or(self.first, |index| self.later[index])
    }

    /// Adds to an error what is known of the stage that it comes from.
    fn blame(&self, stage: usize, error: Error) -> Error {
        let Stylesheet { compiled, name, .. } = self.stylesheet(stage);
        let lacks_dialect = compiled.output.has_1_0_defaults && !compiled.program.is_xslt1;
        let error = if lacks_dialect { xslt::name_dialect_if_avoidable(error) } else { error };
        let error = match error.code() {
            Some("SENR0001") if stage < self.later.len() => error.with_help("only a tree is passed to the next stage"),
            _ => error,
        };
        if self.later.is_empty() { error } else { error.leaving(&format!("stage {}, {name}", stage + 1)) }
    }
}

/// A reference that is copied from the source must still lead to the same place.
fn inherited_base_uri(stage: &Invocation) -> Option<Text> {
    match &stage.instance.context_item {
        Some(Item::Node(source)) => source.root().base_uri(),
        _ => stage.base_output_uri.clone().or_else(|| Some(uri::from_path(Path::new(".")).into())),
    }
}
