//! Keeps count of a command's many inputs, of which one that fails does not stop the rest.

use std::path::Path;

use tailfold::{Error, ErrorKind};

use super::failure::{Failure, Outcome, tell};
use super::folders::Source;
use super::progress::Bar;

pub struct Tally<'a> {
    sources: &'a [Result<Source, Error>],
    bar: Bar,
    done: usize,
    failures: Vec<ErrorKind>,
}

impl<'a> Tally<'a> {
    /// Starts a progress bar, unless the results go to the terminal.
    pub fn new(sources: &'a [Result<Source, Error>], output: Option<&Path>) -> Self {
        let tally = Self { sources, bar: Bar::beside(output), done: 0, failures: Vec::new() };
        tally.show();
        tally
    }

    /// Takes the outcome of the next input, and reports a failure. Only an interruption is passed on.
    pub fn add(&mut self, outcome: Outcome) -> Outcome {
        match outcome {
            Ok(()) => {}
            Err(failure) if failure.kind() == Some(ErrorKind::Cancelled) => return Err(failure),
            Err(failure) => {
                let input =
                    self.sources[self.done].as_ref().map(|it| format!("  = while running {}\n", it.path.display()));
                tell(format_args!("{failure}{}", input.unwrap_or_default()));
                self.failures.extend(failure.kind());
            }
        }
        self.done += 1;
        self.show();
        Ok(())
    }

    /// The first failure decides the exit status.
    pub fn finish(self) -> Outcome {
        let summary = |kind| Failure::Command(kind, format!("{} of {} inputs failed", self.failures.len(), self.done));
        self.failures.first().copied().map(summary).map_or(Ok(()), Err)
    }

    fn show(&self) {
        let (done, count) = (self.done, self.sources.len());
        self.bar.show(format_args!("{done} of {count} inputs"), Some(done as f64 / count as f64));
    }
}
