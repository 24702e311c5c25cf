//! Compiles a stylesheet, and runs it on a document and from its initial template.
#![no_main]

use tailfold::{Input, Stylesheet};
use tailfold_fuzz::{SAMPLE, confined};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let errors = match Stylesheet::compile(Input::text(text).base_uri("memory:/a.xsl"), &confined()) {
        Ok(stylesheet) => [stylesheet.run().document(&SAMPLE), stylesheet.run()].map(|run| run.to_text().err()),
        Err(error) => [Some(error), None],
    };
    errors.iter().flatten().for_each(|error| drop((error.to_string(), error.source_line())));
});
