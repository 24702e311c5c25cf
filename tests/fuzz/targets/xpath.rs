//! Compiles an expression, evaluates it and writes its items.
#![no_main]

use tailfold::XPath;
use tailfold_fuzz::{SAMPLE, confined};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (settings, sample) = (confined(), SAMPLE.clone());
    let result = settings.within_limits(|| {
        let value = XPath::compile(text)?.run().context(sample).settings(&settings).evaluate()?;
        value.iter().try_for_each(|item| item.serialize().map(drop))
    });
    result.unwrap_or_else(|error| drop((error.to_string(), error.source_line())));
});
