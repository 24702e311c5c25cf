//! Lists with a string a line coming in, and rows of tab-separated fields going out.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use clap::Args;
use tailfold::{ErrorKind, TextLines};

use super::failure::{Failure, Outcome, tell};
use super::options::is_standard_stream;

#[derive(Args)]
pub struct Lists {
    /// The encoding of lists that have no byte-order mark [default: UTF-8, or else Windows-1252]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
}

impl Lists {
    /// The lines of a file, or of standard input for `-`. Each ends in a line feed.
    pub fn read(&self, path: &Path) -> Outcome<String> {
        if is_standard_stream(path) {
            return self.decode("standard input", io::stdin().lock());
        }
        let name = path.display().to_string();
        let unreadable = |error| Failure::Command(ErrorKind::Input, format!("cannot read {name}: {error}"));
        self.decode(&name, File::open(path).map_err(unreadable)?)
    }

    fn decode(&self, name: &str, source: impl Read) -> Outcome<String> {
        let (mut reader, mut lines) = (TextLines::new(name, source), String::new());
        if let Some(label) = &self.encoding {
            reader = reader.encoding(label)?;
        }
        for line in reader.by_ref() {
            let line = line?;
            let too_long =
                |_| Failure::Command(ErrorKind::Limit, format!("the system has no memory for all of {name}"));
            lines.try_reserve(line.len() + 1).map_err(too_long)?;
            lines.extend([&line, "\n"]);
        }
        if let Some(warning) = reader.warning() {
            tell(format_args!("warning: {warning}\n"));
        }
        Ok(lines)
    }
}

/// Shows a string with its control characters and line separators escaped, so that it cannot pass for several fields
/// or rows, or give orders to a terminal.
pub struct Field<'a>(pub &'a str);

impl Display for Field<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_special = |character: char| character.is_control() || matches!(character, '\u{2028}' | '\u{2029}');
        let mut written = 0;
        for (start, special) in self.0.match_indices(is_special) {
            write!(out, "{}{}", &self.0[written..start], special.escape_default())?;
            written = start + special.len();
        }
        out.write_str(&self.0[written..])
    }
}

/// With at most four decimals.
pub fn fraction(value: f64) -> String {
    format!("{value:.4}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
