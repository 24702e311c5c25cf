//! Command lines in Saxon's spelling, which are answered with the same in Tailfold's.

use std::borrow::Cow;
use std::fmt::Write;
use std::path::Path;

use clap::Command;

use super::words::{quoted, value_count};
use crate::cli::failure::{Failure, Outcome, tell};

/// Those of Saxon's options that may come without a colon.
const BARE_OPTIONS: [&str; 13] = ["a", "ea", "explain", "it", "l", "nogo", "p", "sa", "t", "T", "TP", "u", "xi"];
const INITIAL_TEMPLATE: &str = "Q{http://www.w3.org/1999/XSL/Transform}initial-template";

/// A command line, taken apart and put into Tailfold's words.
#[derive(Default)]
struct Respelling<'a> {
    stylesheet: Option<&'a str>,
    files: Vec<&'a str>,
    options: Vec<Cow<'a, str>>,
    catalogs: Option<&'a str>,
    calls_initial_template: bool,
    only_compiles: bool,
    /// The words that were Saxon's, and those among them that have no counterpart.
    foreign: Vec<&'a str>,
    dropped: Vec<&'a str>,
}

/// Refuses Saxon's spelling after `run`, or in place of a command.
pub fn check(words: &[Cow<str>], tailfold: &Command) -> Outcome {
    let (Some(first), Some(run)) = (words.first(), tailfold.find_subcommand("run")) else { return Ok(()) };
    let is_run = first == "run";
    if !is_run && (first == "help" || tailfold.find_subcommand(&**first).is_some()) {
        return Ok(());
    }
    let respelling = Respelling::of(&words[is_run.into()..], run);
    let Some(&example) = respelling.foreign.first() else { return Ok(()) };
    // Each of these is also `-o` with a value, and so makes a valid command.
    if is_run && respelling.foreign.iter().all(|word| word.starts_with("-o")) {
        let file = &example["-o".len()..];
        tell(format_args!("warning: {example} writes to a file named '{file}'\n{}\n", respelling.advice()));
        return Ok(());
    }
    let problem = if example.starts_with('-') { "is" } else { "is no file, but a parameter in" };
    Err(Failure::usage(format!("'{example}' {problem} Saxon's spelling\n{}", respelling.advice())))
}

impl<'a> Respelling<'a> {
    fn of(words: &'a [Cow<str>], run: &Command) -> Self {
        // With `--path`, a file need not be where it is said to be.
        let may_be_elsewhere = words.iter().any(|word| word.split('=').next() == Some("--path"));
        let (mut this, mut words) = (Self::default(), words.iter().map(|word| &**word));
        while let Some(word) = words.next() {
            if word == "--" {
                this.files.extend(words.by_ref());
            } else if this.option(word) || (!may_be_elsewhere && !Path::new(word).exists() && this.parameter(word)) {
                this.foreign.push(word);
            } else if word.starts_with('-') && word != "-" {
                let values = words.by_ref().take(value_count(word, run));
                this.options.extend([word].into_iter().chain(values).map(Cow::from));
            } else {
                this.files.push(word);
            }
        }
        this
    }

    /// Takes a word such as `-s:in.xml`, and tells whether it is one.
    fn option(&mut self, word: &'a str) -> bool {
        let Some(option) = word.strip_prefix('-') else { return false };
        let (name, value) = match option.split_once(':') {
            Some((name, value)) if !name.is_empty() && name.bytes().all(|it| it.is_ascii_alphabetic()) => (name, value),
            None if BARE_OPTIONS.contains(&option) => (option, ""),
            _ => return false,
        };
        match (name, value) {
            // Any other word that starts with `-o` is that option with a path, such as `-oC:\out.html`.
            _ if name.starts_with('o') && !["o", "opt", "or", "outval"].contains(&name) => return false,
            ("xsl", file) => self.stylesheet = Some(file),
            ("s", file) => self.files.push(file),
            ("json", file) => {
                self.files.push(file);
                self.add(["--input-format", "json"]);
            }
            ("o", path) => self.add(["-o", path]),
            ("it", "" | "xsl:initial-template") => self.calls_initial_template = true,
            ("it", template) => self.options.extend(["--template".into(), expanded(template)]),
            ("im", mode) => self.options.extend(["--mode".into(), expanded(mode)]),
            ("lib", files) => files.split(';').for_each(|file| self.add(["--package", file])),
            ("catalog", files) => self.catalogs = Some(files),
            ("threads", count) => self.add(["--threads", count]),
            ("xi", "" | "on") => self.add(["--xinclude"]),
            ("t", _) => self.add(["--timing"]),
            ("TP", _) => self.add(["--profile"]),
            ("nogo", _) => self.only_compiles = true,
            // These ask for what holds anyway.
            ("a" | "ea", "" | "on") | ("xi" | "dtd", "off") | ("u" | "l" | "versionmsg", _) => {}
            _ => self.dropped.push(word),
        }
        true
    }

    /// The same for `name=text`, `+name=file`, `?name=expression` and `!name=value`.
    fn parameter(&mut self, word: &'a str) -> bool {
        let unmarked = word.strip_prefix(['+', '?', '!']).unwrap_or(word);
        let local_start = unmarked.find('}').filter(|_| is_expanded(unmarked)).map_or(0, |end| end + 1);
        let Some((local, value)) = unmarked[local_start..].split_once('=') else { return false };
        let is_name_character = |character: char| character.is_alphanumeric() || "_-.".contains(character);
        if !local.starts_with(|first: char| first.is_alphabetic() || first == '_')
            || !local.chars().all(is_name_character)
        {
            return false;
        }
        let (option, value) = match word.chars().next() {
            Some('+') => ("--param", format!("doc(\"{}\")", value.replace('"', "\"\"")).into()),
            Some('?') => ("--param", value.into()),
            Some('!') => ("--output-param", value.into()),
            _ => ("--stringparam", value.into()),
        };
        self.options.extend([option.into(), expanded(&unmarked[..local_start + local.len()]), value]);
        true
    }

    fn add<const N: usize>(&mut self, words: [&'a str; N]) {
        self.options.extend(words.map(Cow::from));
    }

    fn advice(&self) -> String {
        let mut advice = String::from("  = help: write: ");
        if let Some(files) = self.catalogs {
            _ = write!(advice, "XML_CATALOG_FILES={} ", quoted(&files.replace(';', " ")));
        }
        advice += &Vec::from_iter(self.words().into_iter().map(quoted)).join(" ");
        if !self.dropped.is_empty() {
            _ = write!(advice, "\n  = note: there is no counterpart of {}", self.dropped.join(", "));
        }
        advice
    }

    fn words(&self) -> Vec<&str> {
        let mut files = self.files.clone();
        // Where no option names the two, Saxon takes the source first.
        files.sort_by_key(|file| !file.ends_with(".xsl") && !file.ends_with(".xslt"));
        files.splice(0..0, self.stylesheet);
        if self.only_compiles {
            return ["tailfold", "check"].into_iter().chain(files.first().copied()).collect();
        }
        let start = (self.calls_initial_template && files.len() > 1).then_some(["--template", INITIAL_TEMPLATE]);
        let options = start.into_iter().flatten().chain(self.options.iter().map(|option| &**option));
        match files.iter().any(|file| file.starts_with('-') && *file != "-") {
            true => ["tailfold", "run"].into_iter().chain(options).chain(["--"]).chain(files).collect(),
            false => ["tailfold", "run"].into_iter().chain(files).chain(options).collect(),
        }
    }
}

fn is_expanded(name: &str) -> bool {
    name.starts_with('{') || name.starts_with("Q{")
}

/// Saxon also takes `{uri}local`.
fn expanded(name: &str) -> Cow<'_, str> {
    if name.starts_with('{') { format!("Q{name}").into() } else { name.into() }
}
