//! `tailfold annotate`.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::{Annotator, ErrorKind, Input, Strategy, Stylesheet, Table};

use super::destination;
use super::failure::{Failure, Outcome};
use super::options::{self, Common, Costs};
use super::progress::Bar;

/// How much of a file shows whether it is XML.
const HEAD: u64 = 1024;

#[derive(Args)]
pub struct Arguments {
    /// An XML, CSV, TSV or Parquet file, or - for standard input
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
    /// The attribute to set, or the column to add [default: distance]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    costs: Costs,
    /// Take the value from your own xsl:function of two arguments
    #[arg(long, value_name = "FILE.xsl#NAME", value_parser = options::function, conflicts_with_all = ["strategy", "weights"])]
    function: Option<(PathBuf, String)>,
    /// What stands between the cells of a text table, as in ';' or tab [default: what the file shows]
    #[arg(long, alias = "delimiter", value_name = "CHARACTER", value_parser = separator)]
    separator: Option<char>,
    /// The encoding of a text table, as in windows-1250 [default: what the file shows]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Measure a table on N threads [default: one for each core]; an XML document takes one
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        let (annotator, output) = (self.annotator()?, self.common.output.as_deref());
        let bar = Bar::beside(output);
        match open(&self.file)? {
            Content::Table(table) => {
                let table =
                    self.described(table)?.on_progress(|rows, share| bar.show(format_args!("{rows} rows"), share));
                destination::write(output, |out| Ok(annotator.annotate_table(table, out)?))
            }
            Content::Xml(_) if self.separator.is_some() || self.encoding.is_some() => {
                Err(Failure::usage("--separator and --encoding apply to CSV and TSV, not to XML"))
            }
            Content::Xml(input) => destination::write(output, |out| Ok(annotator.annotate(input, out)?)),
        }
    }

    fn described<'a>(&self, mut table: Table<'a>) -> Outcome<Table<'a>> {
        if let Some(separator) = self.separator {
            table = table.separator(separator)?;
        }
        if let Some(label) = &self.encoding {
            table = table.encoding(label)?;
        }
        Ok(self.threads.into_iter().fold(table, Table::threads))
    }

    fn annotator(&self) -> Outcome<Annotator> {
        let settings = self.common.settings();
        let mut annotator = match &self.function {
            Some((file, name)) => {
                Annotator::with_function(&Stylesheet::compile(options::stylesheet_input(file)?, &settings)?, name)?
            }
            None => Annotator::new(self.strategy.unwrap_or_default())?,
        };
        annotator = annotator.settings(&settings);
        if let Some(select) = &self.select {
            annotator = annotator.select(select);
        }
        if let Some(left) = &self.left {
            annotator = annotator.left(left);
        }
        if let Some(right) = &self.right {
            annotator = annotator.right(right);
        }
        if let Some(name) = &self.name {
            annotator = annotator.name(name);
        }
        if let Some(max) = self.costs.max {
            annotator = annotator.max(max);
        }
        if let Some([insert, delete, substitute]) = self.costs.weights {
            annotator = annotator.weights(insert, delete, substitute);
        }
        Ok(annotator)
    }
}

pub enum Content<'a> {
    Xml(Input),
    Table(Table<'a>),
}

/// Looks at the start of the file. A pipe cannot be opened again, so what was read of it is put back.
pub fn open<'a>(path: &Path) -> Outcome<Content<'a>> {
    let is_standard = options::is_standard_stream(path);
    let name = if is_standard { "<stdin>".to_owned() } else { path.display().to_string() };
    let failure = |error| Failure::Command(ErrorKind::Input, format!("cannot read {name}: {error}"));
    let mut rest: Box<dyn Read + Send> = match (!is_standard).then(|| File::open(path)) {
        None => Box::new(io::stdin()),
        Some(Ok(file)) => Box::new(file),
        // A catalog may list it, and otherwise the reader of XML says what is wrong.
        Some(Err(_)) => return Ok(Content::Xml(Input::file(path))),
    };
    let mut head = Vec::new();
    rest.by_ref().take(HEAD).read_to_end(&mut head).map_err(failure)?;
    Ok(match (Table::recognises(&name, &head), !is_standard && path.is_file()) {
        (true, true) => Content::Table(Table::file(&name, File::open(path).map_err(failure)?)),
        (true, false) => Content::Table(Table::stream(&name, io::Cursor::new(head).chain(rest))),
        (false, true) => Content::Xml(Input::file(path)),
        (false, false) => {
            rest.read_to_end(&mut head).map_err(failure)?;
            Content::Xml(Input::bytes(head).name(&name).base_path("."))
        }
    })
}

fn separator(text: &str) -> Result<char, &'static str> {
    if matches!(text, "tab" | "\\t") { Ok('\t') } else { text.parse().or(Err("expected one character, or tab")) }
}
