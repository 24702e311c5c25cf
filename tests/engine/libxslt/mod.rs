//! `tailfold xsltproc` beside xsltproc itself.

mod command;
mod documents;
mod serializer;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::support::{Folder, binary, skip};

/// An XSLT 1.0 stylesheet in which `exsl` is the prefix of extensions.
fn stylesheet(declarations: &str) -> String {
    format!(
        r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
  xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl">{declarations}</xsl:stylesheet>"#
    )
}

/// One with nothing but a rule for the root.
fn rule(body: &str) -> String {
    stylesheet(&format!(r#"<xsl:template match="/">{body}</xsl:template>"#))
}

fn has_xsltproc() -> bool {
    let version = Command::new("xsltproc").arg("--version").output();
    let is_there = version.is_ok_and(|it| it.stdout.starts_with(b"Using libxml 20914, libxslt 10135"));
    if !is_there {
        skip("xsltproc 1.1.35 with libxml2 2.9.14 is not installed");
    }
    is_there
}

/// All that a command leaves behind, apart from what it says. Bytes are escaped, so that they can be shown.
#[derive(Debug, PartialEq)]
struct Effects {
    status: Option<i32>,
    stdout: String,
    /// Folders too.
    files: BTreeMap<String, String>,
}

/// Runs a command in a new folder with these files, with the one named `stdin` as its input. Also gives what it says.
fn effects(program: &[&str], files: &[(&str, &str)], arguments: &[&str]) -> (Effects, String) {
    fn list(folder: &Path, prefix: &str, found: &mut BTreeMap<String, String>) {
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let name = format!("{prefix}/{}", entry.file_name().display());
            match fs::read(entry.path()) {
                Ok(bytes) => drop(found.insert(name, bytes.escape_ascii().to_string())),
                Err(_) => {
                    list(&entry.path(), &name, found);
                    found.insert(name, "a folder".into());
                }
            }
        }
    }
    let folder = Folder::with(files);
    let mut command = Command::new(program[0]);
    command.args(&program[1..]).arg("--nonet").args(arguments).current_dir(folder.path(""));
    let output = command.stdin(File::open(folder.path("stdin")).map_or(Stdio::null(), Stdio::from)).output().unwrap();
    let mut left = BTreeMap::new();
    list(&folder.path(""), "", &mut left);
    left.retain(|name, bytes| {
        !files.iter().any(|(given, text)| name[1..] == **given && *bytes == text.as_bytes().escape_ascii().to_string())
    });
    let effects =
        Effects { status: output.status.code(), stdout: output.stdout.escape_ascii().to_string(), files: left };
    (effects, String::from_utf8_lossy(&output.stderr).into())
}

/// Both commands must have the same effects, and this status. Gives what each says, ours first.
#[track_caller]
fn agree(files: &[(&str, &str)], arguments: &[&str], status: i32) -> [String; 2] {
    let (ours, said) = effects(&[&binary(), "xsltproc"], files, arguments);
    let (theirs, their_words) = effects(&["xsltproc"], files, arguments);
    assert_eq!(ours, theirs, "{arguments:?} on {files:?}: {said}");
    assert_eq!(ours.status, Some(status), "{arguments:?} on {files:?}: {said}");
    [said, their_words]
}
