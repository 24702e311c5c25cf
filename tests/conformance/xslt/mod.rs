//! The cases of the XSLT 3.0 suite.

mod dependencies;
mod setup;

use std::io;
use std::sync::{Arc, mpsc};

use tailfold::{Document, Error, Input, Settings, Transform, Value, XPath};

use self::setup::Setup;
use crate::Result;
use crate::assertions::Outcome;
use crate::catalog::{Case, Element, decoded};
use crate::driver::Suite;

pub const SUITE: Suite = Suite {
    name: "w3c/xslt30-test",
    variable: "TAILFOLD_XSLT",
    cases: crate::catalog::cases,
    known_failures: include_str!("known-failures.txt"),
    applies: dependencies::are_met,
    runner: || Arc::new(run),
};

fn run(case: &Case) -> Result<()> {
    let (setup, assertion) = (Setup::of(case)?, case.assertion()?);
    let context = XPath::builder().base_path(case.set.file);
    let outcome = |result| Outcome { normalizes_space: true, ..Outcome::new(result, &context, &setup.settings) };
    let stylesheet = match setup.compile()? {
        Ok(stylesheet) => stylesheet,
        Err(error) => return outcome(Err(error)).check(assertion),
    };

    let (sender, messages) = mpsc::channel();
    let settings = setup.settings.clone().on_message(move |text| drop(sender.send(text.to_owned())));
    let (sender, warnings) = mpsc::channel();
    let settings = settings.on_warning(move |text| drop(sender.send(text.to_owned())));
    let (sender, documents) = mpsc::channel();
    let settings = settings
        .on_result_document(move |uri, bytes| sender.send((uri.to_owned(), decoded(bytes))).map_err(io::Error::other));
    let output = |flag| setup.part("output").and_then(|output| output.flag(flag));
    let transform = setup.transform(&stylesheet)?.settings(&settings);
    let mut principal = outcome(match output("tree") {
        Some(false) => transform.to_value(),
        _ => transform.to_document().map(Value::from),
    });
    principal.messages = messages.try_iter().map(|text| outcome(message(&text))).collect();
    principal.warnings = warnings.try_iter().collect();
    let base = setup.base_output_uri.as_deref().unwrap_or_default();
    let folder = base.trim_end_matches(|character| character != '/');
    for (uri, text) in documents.try_iter() {
        let document = Outcome { serialized: Some(Ok(text.clone())), ..outcome(secondary(&uri, &text)) };
        principal.documents.push((uri.strip_prefix(folder).unwrap_or(&uri).to_owned(), document));
    }
    if output("serialize") == Some(true) || is_about_serialization(assertion) {
        principal.serialized = Some(serialized(setup.transform(&stylesheet)?));
    }
    principal.check(assertion)
}

fn is_about_serialization(assertion: Element) -> bool {
    assertion.name().contains("serialization")
        || assertion.attribute("code").is_some_and(|code| code.starts_with("SE"))
        || assertion.name() != "assert-result-document" && assertion.children().any(is_about_serialization)
}

/// A message is shown as XML if it has markup, and otherwise as plain text.
fn message(text: &str) -> std::result::Result<Value, Error> {
    let parse = XPath::compile("parse-xml-fragment(.)")?;
    let parse = |text: &str| parse.run().context(text).evaluate();
    parse(text).or_else(|_| parse(&text.replace('&', "&amp;").replace('<', "&lt;")))
}

/// A secondary result is read back from what was written.
fn secondary(uri: &str, text: &str) -> std::result::Result<Value, Error> {
    let content = text.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>")).map_or(text, |(_, rest)| rest);
    Document::read(Input::text(text).base_uri(uri), &Settings::new()).map(Value::from).or_else(|_| message(content))
}

fn serialized(transform: Transform) -> std::result::Result<String, Error> {
    let mut bytes = Vec::new();
    transform.write_to(&mut bytes)?;
    // A byte-order mark in UTF-8 stays, for the cases that ask for one.
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| decoded(error.as_bytes())))
}
