//! Short ways to evaluate an expression, run a stylesheet and run the command.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use tailfold::{Document, Error, Input, Stylesheet, Value, XPath};
use tempfile::TempDir;

/// The items of the result with a space between them, or `error CODE`.
pub fn xpath(expression: &str) -> String {
    shown(XPath::compile(expression).and_then(|compiled| joined(&compiled.run().evaluate()?)))
}

/// Like `xpath`, with a document as the context item.
pub fn xpath_on(document: &str, expression: &str) -> String {
    let document = Document::parse(document).unwrap();
    shown(XPath::compile(expression).and_then(|compiled| joined(&compiled.run().context(document).evaluate()?)))
}

/// Each expression must give what stands beside it.
#[track_caller]
pub fn check(cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        assert_eq!(xpath(expression), *expected, "{expression}");
    }
}

#[track_caller]
pub fn check_on(document: &str, cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        assert_eq!(xpath_on(document, expression), *expected, "{expression}");
    }
}

/// A whole stylesheet around `declarations`. It writes no XML declaration, and binds `xs`, `map`, `array` and `my`.
pub fn stylesheet(declarations: &str) -> String {
    format!(
        r##"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my"
  xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
  xmlns:array="http://www.w3.org/2005/xpath-functions/array" exclude-result-prefixes="#all">
{declarations}
<xsl:output omit-xml-declaration="yes"/></xsl:stylesheet>"##
    )
}

/// What a stylesheet of these declarations writes, or `error CODE`. With no input it calls `xsl:initial-template`.
pub fn transform(declarations: &str, input: Option<&str>) -> String {
    shown(Stylesheet::parse(&stylesheet(declarations)).and_then(|compiled| match input {
        Some(input) => compiled.run().input(Input::text(input)).to_text(),
        None => compiled.run().to_text(),
    }))
}

fn joined(value: &Value) -> Result<String, Error> {
    Ok(value.iter().map(|item| item.serialize()).collect::<Result<Vec<_>, _>>()?.join(" "))
}

fn shown(result: Result<String, Error>) -> String {
    result.unwrap_or_else(|error| {
        eprintln!("{error}");
        format!("error {}", error.code().unwrap_or(error.message()))
    })
}

/// Says that a test cannot run here, or fails it if the environment variable `CI` is set.
pub fn skip(reason: &str) {
    assert!(std::env::var_os("CI").is_none(), "CI is set, but {reason}");
    // The test harness would hide what `eprintln!` prints.
    std::io::stderr().write_all(format!("SKIPPED, as {reason}\n").as_bytes()).unwrap();
}

/// The command under test: the one that `TAILFOLD_BINARY` names, or else the one that was built with the tests.
pub fn binary() -> String {
    std::env::var("TAILFOLD_BINARY").unwrap_or_else(|_| env!("CARGO_BIN_EXE_tailfold").to_owned())
}

/// A temporary folder in which the command runs.
pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, text) in files {
            fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
            fs::write(folder.path(name), text).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(binary());
        command.args(arguments).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs a line of the shell, in which `$0` is the command.
    pub fn shell(&self, line: &str) -> Finished {
        Command::new("sh").args(["-c", line, &binary()]).current_dir(self.0.path()).output().unwrap().into()
    }

    pub fn tailfold(&self, arguments: &[&str]) -> Finished {
        self.tailfold_reading("", arguments)
    }

    pub fn tailfold_reading(&self, stdin: &str, arguments: &[&str]) -> Finished {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(stdin.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().expect("ended by a signal"), stdout, stderr }
    }
}

impl Finished {
    /// The output of a run that must have succeeded with nothing to say.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        self.stdout
    }

    #[track_caller]
    pub fn assert_failure(&self, status: i32, mentions: &[&str]) {
        assert_eq!(self.status, status, "{self:?}");
        for mention in mentions {
            assert!(self.stderr.contains(mention), "no {mention:?} in {}", self.stderr);
        }
    }
}
