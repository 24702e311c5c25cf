//! The words of a command line, as clap counts them and as a shell spells them.

use clap::Command;

/// How many of the following words belong to one of Tailfold's options.
pub fn value_count(word: &str, command: &Command) -> usize {
    let option = command.get_arguments().find(|option| match word.strip_prefix("--") {
        Some(long) => option.get_long() == Some(long),
        None => option
            .get_short()
            .is_some_and(|short| word.strip_prefix('-').and_then(|rest| rest.parse().ok()) == Some(short)),
    });
    let taking = option.filter(|option| option.get_action().takes_values());
    taking.map_or(0, |option| option.get_num_args().map_or(1, |range| range.min_values()))
}

/// As a POSIX shell reads it.
pub fn quoted(word: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "_-./:=,+@%".contains(character);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
