//! What each cargo feature brings works in a build that has it, and is never passed over in silence in one that has not.
//!
//! This needs no feature itself, so it can run in any build.

use tailfold::{Annotator, Backend, Document, Error, Input, InputFormat, Settings, Strategy, Stylesheet, Table, XPath};

const SUM: &str = "fold-left(1 to 100, 0, function($sum, $n) { $sum + $n })";

fn evaluate(expression: &str, settings: &Settings) -> Result<String, Error> {
    Ok(XPath::compile(expression)?.run().settings(settings).evaluate()?.strings()?.join(" "))
}

/// Whether the error's message or its advice says which feature is missing.
fn names(error: &Error, feature: &str) -> bool {
    [error.message(), error.help().unwrap_or_default()]
        .iter()
        .any(|text| text.split_once("feature ").is_some_and(|(_, name)| name.trim_matches(['`', '\'']) == feature))
}

#[track_caller]
fn check(feature: &str, is_built: bool, outcome: Result<String, Error>, expected: &str) {
    match outcome {
        Ok(text) => assert_eq!((is_built, text.as_str()), (true, expected)),
        Err(error) => assert!(!is_built && names(&error, feature), "{error:?}"),
    }
}

#[test]
fn the_collations_of_languages_need_their_feature() {
    let is_built = cfg!(feature = "collation");
    for uri in ["http://www.w3.org/2013/collation/UCA", "http://saxon.sf.net/collation?lang=en"] {
        let sorted = evaluate(&format!("sort(('B', 'a'), '{uri}')"), &Settings::new());
        check("collation", is_built, sorted, "a B");
    }
    for rule in ["lang='en'", "case-order='upper-first'"] {
        let text = format!(
            "<xsl:stylesheet version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>
               <xsl:output method='text'/>
               <xsl:template name='xsl:initial-template'>
                 <xsl:perform-sort select=\"'B', 'a'\"><xsl:sort select='.' {rule}/></xsl:perform-sort>
               </xsl:template>
             </xsl:stylesheet>"
        );
        check("collation", is_built, Stylesheet::parse(&text).and_then(|style| style.run().to_text()), "a B");
    }
}

#[test]
fn html_needs_its_feature() {
    for input in [Input::text("<p>one<p>two"), Input::bytes("<p>one<p>two")] {
        let text = Document::read(input.format(InputFormat::Html), &Settings::new())
            .and_then(|page| Ok(XPath::compile("//*:p")?.run().context(page).evaluate()?.strings()?.join(" ")));
        check("html", cfg!(feature = "html"), text, "one two");
    }
}

#[test]
fn parquet_is_not_read_as_text() {
    let table = Table::stream("pairs", &b"PAR1\0,b\nx,y\n"[..]);
    let error = Annotator::new(Strategy::default()).unwrap().annotate_table(table, Vec::new()).unwrap_err();
    assert_eq!(names(&error, "parquet"), !cfg!(feature = "parquet"), "{error:?}");
}

/// The Recommendation asks for this mark, in place of an error.
#[test]
fn a_date_says_that_it_is_in_english_for_want_of_languages() {
    let month = evaluate("format-date(xs:date('2020-03-01'), '[MNn]', 'de', (), ())", &Settings::new());
    assert_eq!(month.unwrap(), if cfg!(feature = "languages") { "März" } else { "[Language: en]March" });
}

#[test]
fn the_library_gives_the_same_result_with_machine_code_or_without() {
    assert_eq!(evaluate(SUM, &Settings::new().backend(Backend::Native)).unwrap(), "5050");
}

#[cfg(feature = "cli")]
#[test]
fn the_command_offers_machine_code_only_if_it_can_make_it() {
    let run = |arguments: &[&str]| {
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_tailfold")).args(arguments).output().unwrap();
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let is_built = cfg!(feature = "native");
    let (has_run, text) = run(&["xpath", "--backend", "native", SUM]);
    assert_eq!(has_run, is_built, "{text}");
    assert!(text.contains(if is_built { "5050" } else { "built without the feature 'native'" }), "{text}");
    assert_eq!(run(&["xpath", "--help"]).1.contains("- native:"), is_built);
}
