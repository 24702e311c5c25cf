//! `tailfold cluster`.

use std::io::Write;
use std::path::PathBuf;
use std::thread;

use clap::Args;
use tailfold::fuzzy::{Clusters, Options, Threshold};
use tailfold::{Clustering, Document, Input, Settings};

use super::destination::{self, Destination};
use super::failure::{Outcome, tell};
use super::job::JOB;
use super::lines::{Field, Lists};
use super::options::{Common, Costs, Likeness};
use super::progress::Bar;
use super::records::RecordFiles;

/// Batches of lines grow between these sizes: small ones move the bar early, and large ones are searched faster.
const BATCH: (usize, usize) = (1 << 10, 1 << 16);
const RECORD_EXTENSIONS: [&str; 6] = [".xml", ".csv", ".tsv", ".jsonl", ".ndjson", ".parquet"];
const HINT: &str = "name the field of its records with --on FIELD, or say --lines";

#[derive(Args)]
#[command(mut_arg("max", |max| max.help("Join no leader at a distance above K, however long the strings are")))]
#[command(mut_arg("ns", |ns| ns.requires("on")), mut_arg("separator", |separator| separator.requires("on")))]
pub struct Arguments {
    /// The strings, one a line. With --on, an XML, CSV, TSV, JSON Lines or Parquet file, which may be gzipped
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Cluster the records by this column or XPath, and write the file again with each record's cluster
    #[arg(long, value_name = "FIELD")]
    on: Option<String>,
    /// The elements that are records [default: /*/*]
    #[arg(long, value_name = "XPATH", requires = "on")]
    select: Option<String>,
    /// The attribute to set, or the column to add [default: cluster]
    #[arg(long, requires = "on")]
    name: Option<String>,
    /// Cluster whole lines, even those of XML or a table
    #[arg(long, conflicts_with_all = ["on", "select", "name", "ns", "separator"])]
    lines: bool,
    /// The greatest distance from a cluster's first member, as a share of the longer length
    #[arg(long, value_name = "SHARE", default_value = "0.1", allow_negative_numbers = true)]
    threshold: Threshold,
    #[command(flatten)]
    costs: Costs,
    #[command(flatten)]
    likeness: Likeness,
    #[command(flatten)]
    files: RecordFiles,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        let options = self.likeness.apply(self.costs.options()).checked()?;
        let Common { limits, output, .. } = &self.common;
        let Some(field) = &self.on else {
            return limits.write(output.as_deref(), |out| self.cluster_lines(options, out));
        };
        destination::commit(limits.enforce(|| {
            let mut output = Destination::output(output.as_deref())?;
            output.write_packed(|out| self.cluster_records(field, options, out))?;
            output.join(JOB.fork())
        })?)
    }

    fn cluster_records(&self, field: &str, options: Options, out: &mut (dyn Write + Send)) -> Outcome {
        let ((records, _), bar) = (self.files.open(&self.file, None)?, Bar::beside(self.common.output.as_deref()));
        let mut run = Clustering::new(records, field, self.threshold.clone()).options(options);
        run = run.on_progress(|done, share| bar.show(format_args!("{done} records"), share));
        run = self.files.namespaces().fold(run, |run, [prefix, uri]| run.namespace(prefix, uri));
        run = self.select.iter().fold(run, Clustering::select);
        run = self.name.iter().fold(run, Clustering::name);
        run = self.files.threads.into_iter().fold(run, Clustering::threads);
        Ok(run.settings(&self.common.settings()).write(out)?)
    }

    fn cluster_lines(&self, options: Options, out: &mut dyn Write) -> Outcome {
        let text = self.read_list()?;
        // Editors leave blank lines at the end. Any other keeps its row, so that the output lines up with the input.
        let count = text.trim_end().lines().count();
        let threads = self.files.threads.or_else(|| thread::available_parallelism().ok());
        let mut clusters = threads.into_iter().fold(Clusters::new(self.threshold.clone(), options), Clusters::threads);
        let (bar, mut lines, mut done) = (Bar::beside(self.common.output.as_deref()), text.lines().take(count), 0);
        while done < count {
            bar.show(format_args!("{done} rows"), Some(done as f64 / count as f64));
            let batch = Vec::from_iter(lines.by_ref().take(done.clamp(BATCH.0, BATCH.1)));
            for (number, line) in clusters.add_all(&batch).into_iter().zip(&batch) {
                writeln!(out, "{}\t{}", number + 1, Field(line))?;
            }
            done += batch.len();
        }
        Ok(())
    }

    /// The lines of records may be meant, as in a log or a single column, so they get only a warning.
    fn read_list(&self) -> Outcome<String> {
        let text = Lists { encoding: self.files.encoding.label.clone() }.read(&self.file);
        if !self.lines && (self.is_named_as_records() || text.as_deref().is_ok_and(is_xml)) {
            tell(format_args!("warning: whole lines of the input are clustered; {HINT}\n"));
        }
        text
    }

    fn is_named_as_records(&self) -> bool {
        let name = self.file.to_string_lossy().to_lowercase();
        RECORD_EXTENSIONS.iter().any(|extension| name.trim_end_matches(".gz").ends_with(extension))
    }
}

/// A list of addresses in angle brackets is not.
fn is_xml(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with("<?xml") || text.starts_with('<') && Document::read(Input::text(text), &Settings::new()).is_ok()
}
