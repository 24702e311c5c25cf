//! Gives four lines to every function of regular expressions: the pattern, flags, a text and a replacement.
#![no_main]

use std::sync::LazyLock;

use tailfold::XPath;

const VARIABLES: [&str; 4] = ["pattern", "flags", "text", "replacement"];

static USES: LazyLock<[XPath; 4]> = LazyLock::new(|| {
    let compiler = VARIABLES.into_iter().fold(XPath::builder(), |compiler, name| compiler.variable(name));
    [
        "matches($text, $pattern, $flags)",
        "replace($text, $pattern, $replacement, $flags)",
        "tokenize($text, $pattern, $flags)",
        "string(analyze-string($text, $pattern, $flags)) eq $text or error(QName('', 'lost-text'))",
    ]
    .map(|text| compiler.compile(text).expect("the expression is right"))
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let settings = tailfold_fuzz::confined();
    for expression in USES.iter() {
        let values = VARIABLES.into_iter().zip(text.split('\n').chain([""; 4]));
        let run = values.fold(expression.run(), |run, (name, value)| run.variable(name, value));
        if let Err(error) = run.settings(&settings).evaluate() {
            assert_ne!(error.code(), Some("lost-text"));
        }
    }
});
