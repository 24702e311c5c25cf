//! The stylesheets in `stylesheets/gallery`.

use std::process::Command;

use serde_json::{Value, json};

use super::each;
use crate::support::{Finished, Folder, skip};

const SPLIT: &str = include_str!("../../../stylesheets/gallery/split.xsl");

#[test]
fn the_command_at_the_head_of_each_finds_that_its_designs_agree() {
    let folder = Folder::with(&[]);
    for (name, answer) in [("fibonacci", "5"), ("reverse", "edcba"), ("tree", "15"), ("split", "[1][2][3][4][5]")] {
        let command = format!("string(doc('tailfold:gallery/{name}.xsl')/processing-instruction(try))");
        let command = folder.tailfold(&["xpath", &command]).output();
        let arguments = command.trim().strip_prefix("tailfold").unwrap();
        let json = folder.shell(&format!("\"$0\" {arguments} --sizes 1,5,8 --budget 600 --json -")).output();
        let found: Value = serde_json::from_str(&json).unwrap();
        assert_eq!(each(&found["pairs"], "checked"), json!([true, true, true]), "{name}");
        let designs = found["strategies"].as_array().unwrap();
        assert!(designs.len() >= 3 && designs.iter().all(|design| design["runs"][1]["answer"] == answer), "{found}");
    }
}

#[test]
fn xsltproc_splits_alike() {
    // Longer than one block of the iterative design.
    let item = "x".repeat(200);
    let (input, expected) = (format!(",{item}").repeat(250), format!("[]{}\n", format!("[{item}]").repeat(250)));
    let folder = Folder::with(&[("split.xsl", SPLIT)]);
    let arguments = ["--stringparam", "input", &input, "split.xsl", "split.xsl"];
    assert_eq!(folder.tailfold(&[&["run"], &arguments[..]].concat()).output(), expected.repeat(3));
    match Command::new("xsltproc").args(arguments).current_dir(folder.path("")).output() {
        Ok(output) => assert_eq!(Finished::from(output).output(), expected.repeat(3)),
        Err(_) => skip("xsltproc is not installed"),
    }
}
