//! Compiles an expression, evaluates it and writes its items.
#![no_main]

use tailfold::XPath;
use tailfold_fuzz::{SAMPLE, confined};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let result =
        XPath::compile(text).and_then(|path| path.run().context(SAMPLE.clone()).settings(&confined()).evaluate());
    match result {
        Ok(value) => value.iter().take(100).for_each(|item| drop(item.serialize())),
        Err(error) => drop((error.to_string(), error.source_line())),
    }
});
