//! Files of records: telling XML from tables, and the options that say how they are read.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::Path;

use clap::Args;
use tailfold::{ErrorKind, Input, Records, Table};

use super::failure::{Failure, Outcome};
use super::options;
use super::reading::InputEncoding;

/// How much of a file shows whether it is XML, even if it is gzipped.
const HEAD: u64 = 4096;

#[derive(Args)]
pub struct RecordFiles {
    /// Declare a prefix; '' sets the namespace of unprefixed element names
    #[arg(long, num_args = 2, value_names = ["PREFIX", "URI"])]
    ns: Vec<String>,
    /// What stands between the cells of a text table, as in ';' or tab [default: what the file shows]
    #[arg(long, alias = "delimiter", value_name = "CHARACTER", value_parser = separator)]
    separator: Option<char>,
    #[command(flatten)]
    pub encoding: InputEncoding,
    /// Work on N threads [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

impl RecordFiles {
    /// Each prefix with its URI.
    pub fn namespaces(&self) -> impl Iterator<Item = &[String; 2]> {
        options::pairs(&self.ns)
    }

    /// Opens a command's one or two files.
    pub fn open<'a>(&self, first: &Path, second: Option<&Path>) -> Outcome<(Records<'a>, Option<Records<'a>>)> {
        let (first, second) = (open(first)?, second.map(open).transpose()?);
        let is_table = |records: &Records| matches!(records, Records::Table(_));
        let has_table = [&first].into_iter().chain(&second).any(is_table);
        // Where a table goes with a document, --separator and --encoding are about the table.
        let described = |records| match has_table && !is_table(&records) {
            true => Ok(records),
            false => described(records, self.separator, self.encoding.label.as_deref()),
        };
        Ok((described(first)?, second.map(described).transpose()?))
    }
}

/// Applies a separator and the name of an encoding.
pub fn described<'a>(records: Records<'a>, separator: Option<char>, encoding: Option<&str>) -> Outcome<Records<'a>> {
    Ok(match records {
        Records::Table(table) => {
            let table = separator.into_iter().try_fold(table, Table::separator)?;
            encoding.into_iter().try_fold(table, Table::encoding)?.into()
        }
        _ if separator.is_some() => return Err(Failure::usage("--separator applies to CSV and TSV, not to XML")),
        Records::Xml(input) => encoding.into_iter().try_fold(input, Input::encoding)?.into(),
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

pub fn separator(text: &str) -> Result<char, &'static str> {
    if matches!(text, "tab" | "\\t") { Ok('\t') } else { text.parse().or(Err("expected one character, or tab")) }
}
