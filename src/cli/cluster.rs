//! `tailfold cluster`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use tailfold::fuzzy::{Clusters, Threshold};

use super::failure::Outcome;
use super::limits::Limits;
use super::lines::{Field, Lists};
use super::options::{Costs, Likeness};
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
    #[command(flatten)]
    limits: Limits,
    /// Write to PATH, which is replaced only if the run succeeds
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        self.limits.write(self.output.as_deref(), |out| self.cluster(out))
    }

    fn cluster(&self, out: &mut dyn Write) -> Outcome {
        let text = self.lists.read(&self.file)?;
        // Editors leave blank lines at the end. Any other keeps its row, so that the output lines up with the input.
        let count = text.trim_end().lines().count();
        let mut clusters = Clusters::new(self.threshold.clone(), self.likeness.apply(self.costs.options()));
        let bar = Bar::beside(self.output.as_deref());
        for (done, line) in text.lines().take(count).enumerate() {
            bar.show(format_args!("{done} rows"), Some(done as f64 / count as f64));
            writeln!(out, "{}\t{}", clusters.add(line) + 1, Field(line))?;
        }
        Ok(())
    }
}
