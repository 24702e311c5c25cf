//! What `compare` and `depth` share: the delivery of their findings.

use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::{Error, Findings};

use super::destination::{self, Destination};
use super::failure::{Failure, Outcome};
use super::options::{Common, is_standard_stream};
use super::progress::Bar;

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
        let printed = [&self.json, &self.html].into_iter().flatten().filter(|path| is_standard_stream(path)).count();
        if printed > 1 {
            return Err(Failure::usage("only one of --json and --html can go to standard output"));
        }
        let bar = Bar::before_results();
        let findings = study(&|activity, share| bar.show(activity, Some(share)))?;
        drop(bar);
        let output = self.common.output.as_deref();
        let has_table = printed == 0 || output.is_some_and(|path| !is_standard_stream(path));
        // The table comes first, so that a file that cannot be written does not cost the measurements.
        let table = destination::write(output, |out| {
            if has_table {
                out.write_all(findings.to_text().as_bytes())?;
            }
            Ok(findings.check()?)
        });
        write(self.json.as_deref(), || findings.to_json())?;
        write(self.html.as_deref(), || findings.to_html())?;
        table
    }
}

fn write(path: Option<&Path>, text: impl FnOnce() -> String) -> Outcome {
    path.map_or(Ok(()), |path| Destination::other(path)?.deliver(|out| Ok(out.write_all(text().as_bytes())?)))
}
