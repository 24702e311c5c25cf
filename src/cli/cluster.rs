//! `tailfold cluster`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use tailfold::ErrorKind;
use tailfold::fuzzy::{Clusters, Threshold};

use super::destination;
use super::failure::{Failure, Outcome};
use super::lines::{Field, Lists};
use super::options::{Costs, Likeness, seconds};
use super::progress::Bar;

#[derive(Args)]
#[command(mut_arg("max", |max| max.help("Join no leader at a distance above K, however long the strings are")))]
pub struct Arguments {
    /// The strings, one a line
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The greatest distance from a cluster's first member, as a share of the longer length
    #[arg(long, value_name = "SHARE", default_value = "0.1", allow_negative_numbers = true)]
    threshold: Threshold,
    #[command(flatten)]
    costs: Costs,
    #[command(flatten)]
    likeness: Likeness,
    #[command(flatten)]
    lists: Lists,
    /// Stop a run that takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Write to PATH, which is replaced only if the run succeeds
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        let mut lines = self.lists.read(&self.file)?;
        // Editors leave blank lines at the end. Any other keeps its row, so that the output lines up with the input.
        while lines.pop_if(|line| line.trim().is_empty()).is_some() {}
        let mut clusters = Clusters::new(self.threshold, self.likeness.apply(self.costs.options()));
        let (started, bar) = (Instant::now(), Bar::beside(self.output.as_deref()));
        destination::write(self.output.as_deref(), |out| {
            for (done, line) in lines.iter().enumerate() {
                if self.timeout.is_some_and(|limit| started.elapsed() > limit) {
                    let message = format!("time ran out after {done} of {} lines; raise --timeout", lines.len());
                    return Err(Failure::Command(ErrorKind::Limit, message));
                }
                bar.show(format_args!("{done} rows"), Some(done as f64 / lines.len() as f64));
                writeln!(out, "{}\t{}", clusters.add(line) + 1, Field(line))?;
            }
            Ok(())
        })
    }
}
