//! `tailfold annotate`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::{Annotation, Annotator, FileSet, Measure, Records, Strategy, Stylesheet, Summary};

use super::destination::{self, Destination};
use super::extra::{self, Extra};
use super::failure::{Failure, Outcome};
use super::job::JOB;
use super::options::{self, Common, Costs, Likeness};
use super::progress::Bar;
use super::records::RecordFiles;

#[derive(Args)]
pub struct Arguments {
    /// An XML, CSV, TSV, JSON Lines or Parquet file, which may be gzipped, or - for standard input
    file: PathBuf,
    /// How to compute the distance [default: native]
    #[arg(long, value_name = "NAME", value_parser = options::strategy())]
    strategy: Option<Strategy>,
    /// The elements to annotate [default: //*:pair]
    #[arg(long, value_name = "XPATH")]
    select: Option<String>,
    /// The first string, from each element [default: *[1]], or its column
    #[arg(long, value_name = "XPATH|COLUMN")]
    left: Option<String>,
    /// The second string, from each element [default: *[2]], or its column
    #[arg(long, value_name = "XPATH|COLUMN")]
    right: Option<String>,
    /// Read --right from the record of FILE that has the same --key
    #[arg(long, value_name = "FILE", requires = "key")]
    with: Option<PathBuf>,
    /// What identifies a record in both files
    #[arg(long, value_name = "XPATH|COLUMN", requires = "with")]
    key: Option<String>,
    /// What to add to each pair, with commas between [default: distance, or similarity if the metric has no distance]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = options::one_of::<Measure>(Measure::all().map(Measure::name)))]
    measure: Vec<Measure>,
    /// The attribute to set, or the column to add; one for each measure, with commas between [default: the measure]
    #[arg(long)]
    name: Option<String>,
    /// Write the totals to FILE, as JSON
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
    /// Write a page to FILE on which to review the pairs
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    costs: Costs,
    #[command(flatten)]
    likeness: Likeness,
    /// Take the value from your own xsl:function of two arguments
    #[arg(long, value_name = "FILE.xsl#NAME", value_parser = options::function, conflicts_with_all = ["strategy", "weights"])]
    function: Option<(PathBuf, String)>,
    #[command(flatten)]
    files: RecordFiles,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        self.check_files()?;
        destination::protect(self.inputs());
        destination::commit(self.common.limits.enforce(|| self.stage())?)
    }

    fn stage(&self) -> Outcome<FileSet> {
        let mut output = Destination::output(self.common.output.as_deref())?;
        let (summary, html) = (Extra::open(self.summary.as_deref())?, Extra::open(self.html.as_deref())?);
        let mut page = String::new();
        let totals = output.write_packed(|out| self.annotate(out, &mut page))?;
        let files = summary.join(totals.to_json().as_bytes(), output.join(JOB.fork())?)?;
        html.join(page.as_bytes(), files)
    }

    fn annotate(&self, out: &mut (dyn Write + Send), page: &mut String) -> Outcome<Summary> {
        let (annotator, output) = (self.annotator()?, self.common.output.as_deref());
        let (records, partners) = self.files.open(&self.file, self.with.as_deref())?;
        let (bar, noun) = (Bar::beside(output), if matches!(records, Records::Xml(_)) { "pairs" } else { "rows" });
        let mut run = annotator.run(records).on_progress(|done, share| bar.show(format_args!("{done} {noun}"), share));
        run = partners.zip(self.key.as_ref()).into_iter().fold(run, |run, (partners, key)| run.with(partners, key));
        run = self.files.threads.into_iter().fold(run, Annotation::threads);
        run = self.html.is_some().then_some(page).into_iter().fold(run, Annotation::review);
        Ok(run.write(out)?)
    }

    fn inputs(&self) -> impl Iterator<Item = &Path> {
        let stylesheet = self.function.iter().map(|(file, _)| file);
        [&self.file].into_iter().chain(&self.with).chain(stylesheet).map(PathBuf::as_path)
    }

    fn check_files(&self) -> Outcome {
        let is_standard = options::is_standard_stream;
        if is_standard(&self.file) && self.with.as_deref().is_some_and(is_standard) {
            return Err(Failure::usage("standard input cannot hold both files"));
        }
        let extras = [("--summary", self.summary.as_deref()), ("--html", self.html.as_deref())];
        extra::check_apart(&extras, self.inputs(), self.common.output.as_deref())
    }

    fn annotator(&self) -> Outcome<Annotator> {
        let settings = self.common.settings();
        let mut annotator = match &self.function {
            Some((file, name)) => {
                Annotator::with_function(&Stylesheet::compile(options::rereadable_input(file)?, &settings)?, name)?
            }
            None => Annotator::new(self.strategy.unwrap_or_default())?,
        };
        annotator = annotator.settings(&settings).options(self.likeness.apply(self.costs.options()).checked()?);
        if !self.measure.is_empty() {
            annotator = annotator.measures(self.measure.clone());
        }
        annotator =
            self.files.namespaces().fold(annotator, |annotator, [prefix, uri]| annotator.namespace(prefix, uri));
        if let Some(select) = &self.select {
            annotator = annotator.select(select);
        }
        if let Some(left) = &self.left {
            annotator = annotator.left(left);
        }
        if let Some(right) = &self.right {
            annotator = annotator.right(right);
        }
        Ok(match &self.name {
            // The name of a single column may have a comma.
            Some(name) if self.measure.len() <= 1 => annotator.name(name),
            Some(names) => annotator.names(names.split(',').map(str::trim)),
            None => annotator,
        })
    }
}
