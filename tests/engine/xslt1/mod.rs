//! The XSLT 1.0 dialect. Each expected result is checked on every backend, and against xsltproc.

mod advice;
mod docbook;
mod files;
mod mistakes;
mod nodes;
mod values;

use std::process::Command;
use std::sync::{Arc, Mutex};

use tailfold::{Backend, Input, Settings, Stylesheet};

use crate::each_backend::BACKENDS;
use crate::support::{Finished, Folder, skip};

const INPUT: &str =
    r#"<r xmlns:s="urn:s" a="1"><n>10</n><n>9</n><n>x</n><s:m xmlns:t="urn:t" t:k="v">+1</s:m><d>-</d></r>"#;

/// A whole stylesheet whose rule for the root has this body.
fn program(declarations: &str, body: &str) -> String {
    let modules =
        [("exsl", "common"), ("str", "strings"), ("date", "dates-and-times"), ("math", "math"), ("dyn", "dynamic")];
    let namespaces = modules.map(|(prefix, module)| format!("xmlns:{prefix}='http://exslt.org/{module}'")).join(" ");
    format!(
        r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" {namespaces}
  extension-element-prefixes="exsl str date math dyn"><xsl:output omit-xml-declaration="yes" encoding="UTF-8"/>
{declarations}<xsl:template match="/">{body}</xsl:template></xsl:stylesheet>"#
    )
}

/// The result or the error's code, and the warnings and messages.
fn run(text: &str, backend: Backend) -> (String, Vec<String>) {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let hear = |heard: Arc<Mutex<Vec<String>>>| move |line: &str| heard.lock().unwrap().push(line.to_owned());
    let settings = Settings::new().backend(backend).on_warning(hear(heard.clone())).on_message(hear(heard.clone()));
    let compiled = Stylesheet::builder().settings(&settings).xslt1(true).compile(Input::text(text));
    let result = compiled.and_then(|compiled| compiled.run().input(Input::text(INPUT)).to_text());
    let result = result.unwrap_or_else(|error| format!("error {}", error.code().unwrap_or(error.message())));
    (result.trim_end().to_owned(), heard.lock().unwrap().clone())
}

/// Gives what was said besides the result. Where that is an error, xsltproc must fail too.
#[track_caller]
fn check(declarations: &str, body: &str, expected: &str) -> Vec<String> {
    let text = program(declarations, body);
    let outcomes = BACKENDS.map(|backend| (backend, run(&text, backend)));
    for (backend, (result, _)) in &outcomes {
        assert_eq!(result, expected, "{backend:?}: {body}");
    }
    let folder = Folder::with(&[("a.xsl", &text), ("in.xml", INPUT)]);
    match Command::new("xsltproc").args(["--nonet", "a.xsl", "in.xml"]).current_dir(folder.path("")).output() {
        Ok(output) if expected.starts_with("error ") => assert!(!output.status.success(), "xsltproc: {body}"),
        Ok(output) => assert_eq!(Finished::from(output).stdout.trim_end(), expected, "xsltproc: {body}"),
        Err(_) => skip("this is not installed: xsltproc"),
    }
    let [(_, (_, said)), ..] = outcomes;
    said
}

/// Each expression must give what stands beside it.
#[track_caller]
fn check_values(declarations: &str, cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        check(declarations, &format!(r#"<xsl:value-of select="{}"/>"#, expression.replace('<', "&lt;")), expected);
    }
}
