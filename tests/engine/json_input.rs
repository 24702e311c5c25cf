//! JSON as an input.

use std::fs;

use tailfold::{Document, ErrorKind, Input, InputFormat, Settings, Stylesheet, Value};

use crate::support::{Finished, Folder, stylesheet};

const ORDER: &str = r#"{"items": [{"name": "tea", "price": 2.5}, {"name": "caf\u00e9", "price": null}]}"#;

fn ask(json: impl AsRef<[u8]>, expression: &str) -> Finished {
    let folder = Folder::with(&[]);
    fs::write(folder.path("in.json"), json).unwrap();
    folder.tailfold(&["xpath", expression, "in.json"])
}

#[test]
fn the_context_item_is_what_parse_json_gives() {
    assert_eq!(ask(ORDER, "?items?*?name").output(), "tea\ncafé\n");
    for json in [ORDER, "[[], {}]", "\"a\\u0000\\ud800\"", " -1e2 ", "false", r#"{"a": 1, "a": 2}"#] {
        assert_eq!(ask(json, "deep-equal(., json-doc('in.json'))").output(), "true\n", "{json}");
    }
}

#[test]
fn a_stylesheet_gets_it_as_its_context_and_its_selection() {
    let rules = r#"<xsl:variable name="count" select="array:size(?items)"/>
        <xsl:template match=".[. instance of map(*)]"><xsl:value-of select="$count, ?items?1?name"/></xsl:template>"#;
    let folder = Folder::with(&[("s.xsl", &stylesheet(rules)), ("a.JSON", ORDER), ("a.txt", ORDER)]);
    for line in ["a.JSON", "--input-format json a.txt", "--input-format=json - < a.txt"] {
        assert_eq!(folder.shell(&format!("$0 run s.xsl {line}")).output(), "2 tea", "{line}");
    }
    assert_eq!(folder.shell("$0 xpath --import s.xsl '$count' a.JSON").output(), "2\n");
    assert_eq!(folder.shell("$0 trace '?items?1?name' a.JSON").status, 0);
}

#[test]
fn xml_in_a_file_named_json_is_still_xml() {
    assert_eq!(ask("\u{FEFF}\n<a>1</a>", "string(/a)").output(), "1\n");
    assert_eq!(ask(b"\xFE\xFF\0<\0a\0/\0>", "name(*)").output(), "a\n");
    let folder = Folder::with(&[("a.json", "<a/>")]);
    folder.shell("$0 xpath --input-format json . a.json").assert_failure(4, &["--input-format xml"]);
}

#[test]
fn the_encoding_is_shown_or_named() {
    assert_eq!(ask("\u{FEFF}[\"é\"]", "?1").output(), "é\n");
    assert_eq!(ask(b"\xFF\xFE\"\0\xE9\0\"\0", ".").output(), "é\n");
    ask(b"[\n\"\xE9\"]", ".").assert_failure(4, &["in.json:2:2", "--encoding"]);
    let input = Input::bytes(*b"\"\xE9\"").format(InputFormat::Json).encoding("latin1").unwrap();
    assert_eq!(Value::read(input, &Settings::new()).unwrap().strings().unwrap(), ["é"]);
}

#[test]
fn a_fault_has_its_place() {
    ask("{\n  \"a\": [1,]\n}", ".").assert_failure(4, &["FOJS0001", "in.json:2:11"]);
    ask(" \n", ".").assert_failure(4, &["the input is empty", "in.json"]);
    ask("{\"a\": 1}\r\n{\"a\": 2}\r\n", ".").assert_failure(4, &["in.json:2:1", "JSON Lines"]);
    assert!(!ask("[1\n2]", ".").stderr.contains("JSON Lines"));
}

#[test]
fn what_the_value_cannot_hold_is_a_warning() {
    assert_eq!(
        ask("[9007199254740992, -9007199254740992, 0.10000000000000000001]", "xs:integer(?1)").output(),
        "9007199254740992\n"
    );
    ask("[1, 9007199254740993]", "?1").assert_failure(0, &["cannot hold 9007199254740993"]);
    ask("[1e999]", "?1").assert_failure(0, &["cannot hold 1e999"]);
    ask("null", "?a").assert_failure(1, &["null is the empty sequence", "XPDY0002"]);
}

#[test]
fn nesting_takes_no_stack() {
    let deep = "[{\"a\":".repeat(100_000) + "1" + &"}]".repeat(100_000);
    assert_eq!(ask(deep, "fold-left(1 to 100000, ., function($it, $_) { $it?1?a })").output(), "1\n");
}

#[test]
fn json_given_as_xml_says_so() {
    let folder = Folder::with(&[
        ("s.xsl", &stylesheet("")),
        ("a.json", ORDER),
        ("list.xml", "\n[1]"),
        ("log", "[INFO] a"),
        ("none", ""),
    ]);
    let lines = [
        "run s.xsl list.xml",
        "run s.xsl - < a.json",
        "xpath . --input-format xml a.json",
        "annotate --select //a --left b --right c list.xml",
        "link --select //a --on b list.xml",
    ];
    for line in lines {
        folder.shell(&format!("$0 {line}")).assert_failure(4, &["this is JSON, not XML", "--input-format json"]);
    }
    folder.shell("$0 run a.json s.xsl").assert_failure(3, &["this is JSON, not XML"]);
    folder.shell("$0 xsltproc s.xsl a.json").assert_failure(6, &["this is JSON, not XML"]);
    assert!(!folder.shell("$0 xpath . log").stderr.contains("JSON"));
    folder.shell("$0 xpath . none").assert_failure(4, &["the input is empty"]);
}

#[test]
fn json_is_no_document_and_no_stylesheet() {
    let input = Input::text("{}").format(InputFormat::Json);
    assert_eq!(Document::read(input.clone(), &Settings::new()).unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(Stylesheet::builder().compile(input).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_stylesheet_with_rules_for_nodes_alone_gets_a_warning() {
    let warns = |declarations: &str, options: &str| {
        let folder = Folder::with(&[("s.xsl", &stylesheet(declarations)), ("a.json", ORDER)]);
        let run = folder.shell(&format!("$0 run s.xsl a.json {options}"));
        assert_eq!(run.status, 0, "{}", run.stderr);
        run.stderr.contains("no template rule matches JSON")
    };
    assert!(warns("<xsl:template match='/'>a</xsl:template>", ""));
    assert!(warns("<xsl:template match='.'/><xsl:template match='/' mode='m'/>", "--mode m"));
    assert!(!warns("<xsl:template match='.'>a</xsl:template>", ""));
    assert!(!warns("<xsl:template match='/' name='t'>a</xsl:template>", "--template t"));
    assert!(!warns("<xsl:mode on-no-match='deep-copy'/>", "--output-param method json"));
}

#[test]
fn a_gzipped_input_is_called_that_in_every_format() {
    let folder = Folder::with(&[]);
    fs::write(folder.path("in.gz"), b"\x1F\x8B\x08\0\0\0\0\0\0\x03\x03\0\0\0\0\0\0\0\0\0").unwrap();
    for format in ["xml", "json"].into_iter().chain(cfg!(feature = "html").then_some("html")) {
        folder.tailfold(&["xpath", ".", "in.gz", "--input-format", format]).assert_failure(4, &["is gzipped"]);
    }
}
