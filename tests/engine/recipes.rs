//! Runs the commands of docs/annotate.md on the example files, and compares what they print.
#![cfg(unix)]

use std::fs;
use std::process::Command;

use crate::support::{Finished, Folder, binary};

#[test]
fn the_recipes_print_what_the_manual_shows() {
    let folder = Folder::with(&[]);
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/stylesheets/examples")).unwrap().map(Result::unwrap)
    {
        fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    let page = include_str!("../../docs/annotate.md").replace("\\\n", "");
    let sessions = Vec::from_iter(page.split("```console").skip(1).map(|rest| rest.split_once("```").unwrap().0));
    assert!(sessions.len() >= 3);
    for step in sessions.iter().flat_map(|session| session.split("\n$ ").skip(1)) {
        let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
        let script = format!(r#"tailfold() {{ "$0" "$@"; }}; {line} 2>&1"#);
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, &binary()]).current_dir(folder.path(""));
        assert_eq!(Finished::from(shell.output().unwrap()).output().trim_end(), expected.trim_end(), "{line}");
    }
}
