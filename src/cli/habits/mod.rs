//! Spellings that people bring from other programs. They are refused before parsing, with the right one as a hint.

mod joined;
mod saxon;
mod words;

use std::ffi::OsString;

use clap::Command;

use super::failure::Outcome;

/// `line` starts with the name of the program.
pub fn check(line: &[OsString], tailfold: &Command) -> Outcome {
    let words = Vec::from_iter(line.iter().skip(1).map(|word| word.to_string_lossy()));
    joined::check(&words, tailfold)?;
    saxon::check(&words, tailfold)
}
