//! `--param name=value`, which would take the next word for the value, whatever that is.

use std::borrow::Cow;

use clap::Command;

use super::words::{quoted, value_count};
use crate::cli::failure::{Failure, Outcome};

/// The options whose first value is an XML name, which can have `=` only in the URI of `Q{uri}local`.
const OPTIONS: [&str; 4] = ["--param", "--stringparam", "--output-param", "--var"];

pub fn check(words: &[Cow<str>], tailfold: &Command) -> Outcome {
    let mut words = words.iter().map(|word| &**word).take_while(|word| *word != "--");
    let Some(command) = words.next().and_then(|name| tailfold.find_subcommand(name)) else { return Ok(()) };
    while let Some(option) = words.next() {
        let values = Vec::from_iter(words.by_ref().take(value_count(option, command)));
        if OPTIONS.contains(&option)
            && let Some((name, value)) = values.first().and_then(|word| word.split_once('='))
            && (!name.contains('{') || name.contains('}'))
        {
            let (name, value) = (quoted(name), quoted(value));
            let help = format!("  = help: write: {option} {name} {value}");
            return Err(Failure::usage(format!("{option} takes a name and a value as two words\n{help}")));
        }
    }
    Ok(())
}
