//! Files of records, and the options that say how they are read.

use std::io;
use std::num::NonZeroUsize;
use std::path::Path;

use clap::Args;
use tailfold::Records;

use super::failure::Outcome;
use super::options;
use super::reading::InputEncoding;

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
        Ok(first.described(second, self.separator, self.encoding.label.as_deref())?)
    }
}

pub fn open<'a>(path: &Path) -> Outcome<Records<'a>> {
    Ok(if options::is_standard_stream(path) { Records::stream("<stdin>", io::stdin()) } else { Records::file(path) }?)
}

pub fn separator(text: &str) -> Result<char, &'static str> {
    if matches!(text, "tab" | "\\t") { Ok('\t') } else { text.parse().or(Err("expected one character, or tab")) }
}
