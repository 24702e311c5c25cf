//! `tailfold link`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::{FileSet, Linkage, Linker, Records};

use super::destination::{self, Destination};
use super::extra::{self, Extra};
use super::failure::Outcome;
use super::job::JOB;
use super::options::{self, Common, Costs, Likeness};
use super::progress::Bar;
use super::records::{self, RecordFiles};

const OUTPUT: &str = "\
The output is CSV: left,right,similarity, then each compared field of both records. So that a spreadsheet cannot take
a cell for a formula, one that starts with =, +, -, @, a tab or a carriage return gets an apostrophe (') in front,
unless it is a plain negative number. A warning counts those cells.";

/// The name of a field in the left file, and in the right one.
type Names = [String; 2];

#[derive(Args)]
#[command(after_help = OUTPUT)]
#[command(mut_arg("max", |max| max.help("Match no records with a distance above K in any field")))]
#[command(mut_arg("output", |it| it.help("Write to PATH, which is replaced only if the run succeeds. It may not be an input")))]
pub struct Arguments {
    /// An XML, CSV, TSV, JSON Lines or Parquet file, which may be gzipped, or - for standard input
    left: PathBuf,
    /// The file in which its records are looked up, which is held in memory. Without it, LEFT's duplicates are found
    right: Option<PathBuf>,
    /// A field to compare: a column, or an XPath from each record. With several, the similarity is their mean
    #[arg(long, required = true, value_name = "FIELD[=FIELD]", value_parser = names)]
    on: Vec<Names>,
    /// The elements that are records [default: /*/*]
    #[arg(long, value_name = "XPATH")]
    select: Option<String>,
    /// Those of RIGHT [default: as --select]
    #[arg(long, value_name = "XPATH")]
    select_right: Option<String>,
    /// What identifies a record in the output [default: its number, from 1]
    #[arg(long, value_name = "FIELD[=FIELD]", value_parser = optional_names)]
    id: Option<Names>,
    /// Compare only records in which this field is equal. Repeatable
    #[arg(long, value_name = "FIELD[=FIELD]", value_parser = names)]
    block: Vec<Names>,
    /// The least similarity, from 0 to 1, at which two records match
    #[arg(long, value_name = "SHARE", default_value = "0.85", allow_negative_numbers = true, value_parser = share)]
    min_similarity: f64,
    /// Keep only the best N matches of each left record
    #[arg(long, value_name = "N")]
    limit: Option<NonZeroUsize>,
    /// Give each record at most one match, and take the best pairs first
    #[arg(long)]
    one_to_one: bool,
    /// Write the left records that have no match to FILE, as CSV
    #[arg(long, value_name = "FILE")]
    unmatched: Option<PathBuf>,
    /// Write a page to FILE on which to review the matches and choose a threshold
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    costs: Costs,
    #[command(flatten)]
    likeness: Likeness,
    #[command(flatten)]
    files: RecordFiles,
    /// What stands between the cells of RIGHT [default: as --separator]
    #[arg(long, value_name = "CHARACTER", value_parser = records::separator, requires = "right")]
    separator_right: Option<char>,
    /// The encoding of RIGHT [default: as --encoding]
    #[arg(long, value_name = "NAME", requires = "right")]
    encoding_right: Option<String>,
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
        // All are opened first, so that a wrong path is found before the work is done.
        let mut output = Destination::other(self.common.output.as_deref().unwrap_or(Path::new("-")))?;
        let mut unmatched = self.unmatched.as_deref().map(Destination::other).transpose()?;
        let (html, mut page) = (Extra::open(self.html.as_deref())?, String::new());
        output.write_packed(|out| match &mut unmatched {
            Some(unmatched) => unmatched.write_packed(|unmatched| self.link(out, Some(unmatched), &mut page)),
            None => self.link(out, None, &mut page),
        })?;
        let files = [output].into_iter().chain(unmatched).try_fold(JOB.fork(), |files, it| it.join(files))?;
        html.join(page.as_bytes(), files)
    }

    fn link(
        &self,
        out: &mut (dyn Write + Send),
        unmatched: Option<&mut (dyn Write + Send)>,
        page: &mut String,
    ) -> Outcome {
        let (linker, bar) = (self.linker()?, Bar::beside(self.common.output.as_deref()));
        let mut run = match self.files.open(&self.left, self.right.as_deref())? {
            (left, Some(right)) => linker.run(left, self.described_right(right)?),
            (records, None) => linker.deduplicate(records),
        };
        run = run.on_progress(|done, share| bar.show(format_args!("{done} records"), share));
        run = unmatched.into_iter().fold(run, Linkage::unmatched);
        run = self.html.is_some().then_some(page).into_iter().fold(run, Linkage::review);
        run = self.files.threads.into_iter().fold(run, Linkage::threads);
        Ok(run.write(out).map(drop)?)
    }

    fn linker(&self) -> Outcome<Linker> {
        let mut linker = Linker::new()
            .settings(&self.common.settings())
            .options(self.likeness.apply(self.costs.options()))
            .min_similarity(self.min_similarity)
            .one_to_one(self.one_to_one);
        linker = self.on.iter().fold(linker, |linker, [left, right]| linker.on(left, right));
        linker = self.block.iter().fold(linker, |linker, [left, right]| linker.block(left, right));
        linker = self.id.iter().fold(linker, |linker, [left, right]| linker.id(left, right));
        linker = self.files.namespaces().fold(linker, |linker, [prefix, uri]| linker.namespace(prefix, uri));
        linker = self.select.iter().fold(linker, Linker::select);
        linker = self.select_right.iter().fold(linker, Linker::select_right);
        Ok(self.limit.into_iter().fold(linker, |linker, limit| linker.limit(limit.get())))
    }

    fn described_right<'a>(&self, right: Records<'a>) -> Outcome<Records<'a>> {
        Ok(right.described(None, self.separator_right, self.encoding_right.as_deref())?.0)
    }

    fn inputs(&self) -> impl Iterator<Item = &Path> {
        [&self.left].into_iter().chain(&self.right).map(PathBuf::as_path)
    }

    fn check_files(&self) -> Outcome {
        options::check_standard_input(self.inputs())?;
        let (output, unmatched) = (self.common.output.as_deref(), self.unmatched.as_deref());
        // Unlike that of `annotate`, the result is no new version of an input.
        extra::check_apart(&[("-o", output.filter(|path| !options::is_standard_stream(path)))], self.inputs(), None)?;
        extra::check_apart(&[("--unmatched", unmatched), ("--html", self.html.as_deref())], self.inputs(), output)?;
        Ok(output.into_iter().chain(unmatched).try_for_each(Linker::check_output)?)
    }
}

fn names(text: &str) -> Result<Names, String> {
    let names = optional_names(text)?;
    if names.iter().any(String::is_empty) { Err("expected a field on each side of the =".into()) } else { Ok(names) }
}

/// One of the two may be left out.
fn optional_names(text: &str) -> Result<Names, String> {
    Linker::split_field(text).map_err(|error| error.message().to_owned())
}

/// The linker judges its range.
fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().or(Err("expected a number from 0 to 1, such as 0.85"))
}
