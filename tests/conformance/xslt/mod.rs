//! The cases of the XSLT 3.0 suite.

mod dependencies;
mod setup;

use std::cell::LazyCell;
use std::io;
use std::sync::{Arc, mpsc};

use tailfold::{Error, Transform, Value, XPath};

use self::setup::Setup;
use crate::Result;
use crate::assertions::Outcome;
use crate::catalog::{Case, Element, decoded};
use crate::driver::{MissingInput, Suite};

pub const SUITE: Suite = Suite {
    name: "w3c/xslt30-test",
    variable: "TAILFOLD_XSLT",
    cases: crate::catalog::cases,
    known_failures: include_str!("known-failures.txt"),
    applies: dependencies::are_met,
    runner: || Arc::new(run),
};

fn run(case: &Case) -> Result<()> {
    let setup = Setup::of(case)?;
    let verdict = check(case, &setup);
    if setup.lacks_input() { Err(MissingInput.into()) } else { verdict }
}

fn check(case: &Case, setup: &Setup) -> Result<()> {
    let assertion = case.assertion()?;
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
    // What is written need not be XML, so the trees of the secondary results take a run of their own.
    let trees = LazyCell::new(|| Result::Ok(setup.transform(&stylesheet)?.to_documents()));
    let tree = |uri: &str| match trees.as_ref().map_err(ToString::to_string)? {
        Ok((_, trees)) => match trees.iter().find(|(own, _)| own == uri) {
            Some((_, tree)) => Result::Ok(Ok(tree.clone().into())),
            None => Err(format!("{uri} is written, but has no tree").into()),
        },
        Err(error) => Ok(Err(error.clone())),
    };
    for (uri, text) in documents.try_iter() {
        let document = Outcome { serialized: Some(Ok(text)), ..outcome(tree(&uri)?) };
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

fn serialized(transform: Transform) -> std::result::Result<String, Error> {
    let mut bytes = Vec::new();
    transform.write_to(&mut bytes)?;
    // A byte-order mark in UTF-8 stays, for the cases that ask for one.
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| decoded(error.as_bytes())))
}
