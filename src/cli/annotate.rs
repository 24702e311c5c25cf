//! `tailfold annotate`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use flate2::Compression;
use flate2::write::GzEncoder;
use tailfold::{
    Annotation, Annotator, ErrorKind, FileSet, Input, Measure, Records, Strategy, Stylesheet, Summary, Table,
};

use super::destination::{self, Destination};
use super::failure::{Failure, Outcome};
use super::job::JOB;
use super::options::{self, Common, Costs, Likeness};
use super::progress::Bar;
use super::reading::InputEncoding;

/// How much of a file shows whether it is XML, even if it is gzipped.
const HEAD: u64 = 4096;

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
    /// Declare a prefix; '' sets the namespace of unprefixed element names
    #[arg(long, num_args = 2, value_names = ["PREFIX", "URI"])]
    ns: Vec<String>,
    /// Read --right from the record of FILE that has the same --key
    #[arg(long, value_name = "FILE", requires = "key")]
    with: Option<PathBuf>,
    /// What identifies a record in both files
    #[arg(long, value_name = "XPATH|COLUMN", requires = "with")]
    key: Option<String>,
    /// What to add to each pair, with commas between
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "distance")]
    #[arg(value_parser = options::one_of::<Measure>(Measure::all().map(Measure::name)))]
    measure: Vec<Measure>,
    /// The attribute to set, or the column to add; one for each measure, with commas between [default: the measure]
    #[arg(long)]
    name: Option<String>,
    /// Write the totals to FILE, as JSON
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
    #[command(flatten)]
    costs: Costs,
    #[command(flatten)]
    likeness: Likeness,
    /// Take the value from your own xsl:function of two arguments
    #[arg(long, value_name = "FILE.xsl#NAME", value_parser = options::function, conflicts_with_all = ["strategy", "weights"])]
    function: Option<(PathBuf, String)>,
    /// What stands between the cells of a text table, as in ';' or tab [default: what the file shows]
    #[arg(long, alias = "delimiter", value_name = "CHARACTER", value_parser = separator)]
    separator: Option<char>,
    #[command(flatten)]
    encoding: InputEncoding,
    /// Work on N threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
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
        // Both are opened first, so that a wrong path is found before the work is done.
        let mut output = Destination::output(self.common.output.as_deref())?;
        let summary = self.summary.as_deref().map(Destination::other).transpose()?;
        let totals = write(&mut output, self.common.output.as_deref(), |out| self.annotate(out))?;
        let mut files = output.join(JOB.fork())?;
        if let Some(mut summary) = summary {
            write(&mut summary, self.summary.as_deref(), |out| Ok(out.write_all(totals.to_json().as_bytes())?))?;
            files = summary.join(files)?;
        }
        Ok(files)
    }

    fn annotate(&self, out: &mut (dyn Write + Send)) -> Outcome<Summary> {
        let (annotator, output) = (self.annotator()?, self.common.output.as_deref());
        let (records, partners) = (open(&self.file)?, self.with.as_deref().map(open).transpose()?);
        let has_table = [&records].into_iter().chain(&partners).any(|it| matches!(it, Records::Table(_)));
        if !has_table && self.separator.is_some() {
            return Err(Failure::usage("--separator applies to CSV and TSV, not to XML"));
        }
        let described = |records| self.described(records, has_table);
        let (records, partners) = (described(records)?, partners.map(described).transpose()?);
        let (bar, noun) = (Bar::beside(output), if matches!(records, Records::Xml(_)) { "pairs" } else { "rows" });
        let mut run = annotator.run(records).on_progress(|done, share| bar.show(format_args!("{done} {noun}"), share));
        run = partners.zip(self.key.as_ref()).into_iter().fold(run, |run, (partners, key)| run.with(partners, key));
        run = self.threads.into_iter().fold(run, Annotation::threads);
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
        let Some(summary) = &self.summary else { return Ok(()) };
        let output = self.common.output.as_deref().unwrap_or(Path::new("-"));
        let mut others = self.inputs().filter(|path| !is_standard(path)).chain([output]);
        match others.find(|other| destination::is_same(other, summary)) {
            Some(other) if is_standard(other) => {
                Err(Failure::usage("standard output cannot take both the result and the summary; name a file with -o"))
            }
            Some(other) => Err(Failure::usage(format!("--summary would write over {}", other.display()))),
            None => Ok(()),
        }
    }

    /// Applies `--separator` and `--encoding`. Where a table is joined with a document, both are about the table.
    fn described<'a>(&self, records: Records<'a>, has_table: bool) -> Outcome<Records<'a>> {
        let mut table = match records {
            Records::Table(table) => table,
            Records::Xml(input) if !has_table => return self.encoding.apply(input).map(Records::Xml),
            other => return Ok(other),
        };
        if let Some(separator) = self.separator {
            table = table.separator(separator)?;
        }
        if let Some(label) = &self.encoding.label {
            table = table.encoding(label)?;
        }
        Ok(table.into())
    }

    fn annotator(&self) -> Outcome<Annotator> {
        let settings = self.common.settings();
        let mut annotator = match &self.function {
            Some((file, name)) => {
                Annotator::with_function(&Stylesheet::compile(options::rereadable_input(file)?, &settings)?, name)?
            }
            None => Annotator::new(self.strategy.unwrap_or_default())?,
        };
        annotator = annotator
            .settings(&settings)
            .measures(self.measure.clone())
            .options(self.likeness.apply(self.costs.options()));
        annotator =
            options::pairs(&self.ns).fold(annotator, |annotator, [prefix, uri]| annotator.namespace(prefix, uri));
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
            Some(name) if self.measure.len() == 1 => annotator.name(name),
            Some(names) => annotator.names(names.split(',').map(str::trim)),
            None => annotator,
        })
    }
}

/// As `Destination::write`, but a file whose `path` ends in `.gz` is gzipped.
fn write<T>(
    destination: &mut Destination,
    path: Option<&Path>,
    job: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<T>,
) -> Outcome<T> {
    if !path.and_then(Path::extension).is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        return destination.write(job);
    }
    destination.write(|out| {
        let mut packer = GzEncoder::new(out, Compression::default());
        let result = job(&mut packer)?;
        Ok(packer.finish().map(|_| result)?)
    })
}

/// Looks at the start of the file. A pipe cannot be opened again, so what was read of it is put back.
pub fn open<'a>(path: &Path) -> Outcome<Records<'a>> {
    let is_standard = options::is_standard_stream(path);
    let name = if is_standard { "<stdin>".to_owned() } else { path.display().to_string() };
    let failure = |error| Failure::Command(ErrorKind::Input, format!("cannot read {name}: {error}"));
    let mut rest: Box<dyn Read + Send> = match (!is_standard).then(|| File::open(path)) {
        None => Box::new(io::stdin()),
        Some(Ok(file)) => Box::new(file),
        // A catalog may list it, and otherwise the reader of XML says what is wrong.
        Some(Err(_)) => return Ok(Records::Xml(Input::file(path))),
    };
    let mut head = Vec::new();
    rest.by_ref().take(HEAD).read_to_end(&mut head).map_err(failure)?;
    Ok(match (Table::recognises(&name, &head), !is_standard && path.is_file()) {
        (true, true) => Records::Table(Table::file(&name, File::open(path).map_err(failure)?)),
        (true, false) => Records::Table(Table::stream(&name, io::Cursor::new(head).chain(rest))),
        (false, true) => Records::Xml(Input::file(path)),
        (false, false) => Records::Xml(Input::stream(io::Cursor::new(head).chain(rest)).name(&name).base_path(".")),
    })
}

fn separator(text: &str) -> Result<char, &'static str> {
    if matches!(text, "tab" | "\\t") { Ok('\t') } else { text.parse().or(Err("expected one character, or tab")) }
}
