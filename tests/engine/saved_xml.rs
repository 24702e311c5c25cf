//! XML as it is saved, what a document may load, and how far it may grow.

use std::fs;

use tailfold::{Document, ErrorKind, Input, Settings};

use crate::support::{Finished, Folder, stylesheet};

fn declared(encoding: &str, body: &[u8]) -> Vec<u8> {
    [format!("<?xml version='1.0' encoding='{encoding}'?><a>").as_bytes(), body, b"</a>"].concat()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn holding(bytes: &[u8]) -> Folder {
    let folder = Folder::with(&[]);
    fs::write(folder.path("a.xml"), bytes).unwrap();
    folder
}

fn text_of(bytes: &[u8]) -> Finished {
    holding(bytes).tailfold(&["xpath", "string(.)", "a.xml"])
}

#[track_caller]
fn assert_warned(run: Finished, output: &str, mention: &str) {
    run.assert_failure(0, &["warning: ", mention]);
    assert_eq!((run.stdout.trim_end(), run.stderr.lines().count()), (output, 1), "{run:?}");
}

#[test]
fn space_before_the_declaration_is_a_warning_of_the_command_alone() {
    let bytes = [b"\r\n ", &*declared("latin1", b"\xE9")].concat();
    assert_warned(text_of(&bytes), "é", "a.xml: white space");
    assert_warned(holding(&bytes).tailfold(&["xpath", "string(doc('a.xml'))"]), "é", "white space");
    let text = stylesheet("<xsl:template name='xsl:initial-template'>x</xsl:template>");
    let folder = holding(format!("\n<?xml version='1.0'?>{text}").as_bytes());
    assert_warned(folder.tailfold(&["run", "a.xml"]), "x", "white space");
    folder.tailfold(&["xpath", "parse-xml(unparsed-text('a.xml'))"]).assert_failure(1, &["FODC0006"]);
    assert_eq!(Document::read(Input::bytes(bytes), &Settings::new()).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn bytes_that_cannot_be_as_declared_are_refused_with_the_likely_encoding() {
    for (bytes, likely) in [
        (declared("US-ASCII", "é".as_bytes()), "look like UTF-8"),
        (declared("EUC-JP", "東京".as_bytes()), "look like UTF-8"),
        (declared("utf-16", b"e"), "look like UTF-8"),
        (declared("utf-16", b"\xE9"), "look like windows-1252"),
        (b"<a>\xE9</a>".into(), "may be windows-1252"),
    ] {
        text_of(&bytes).assert_failure(4, &[likely]);
        holding(&bytes).tailfold(&["xpath", "unparsed-text('a.xml')"]).assert_failure(4, &[likely]);
    }
    let resaved = utf16("\u{FEFF}<?xml version='1.0' encoding='UTF-8'?><a/>", u16::to_le_bytes);
    text_of(&resaved).assert_failure(4, &["look like UTF-16"]);
}

#[test]
fn doubtful_bytes_are_read_with_a_warning() {
    assert_warned(text_of(&utf16("\n<a>é</a>", u16::to_le_bytes)), "é", "UTF-16LE");
    assert_warned(text_of(&declared("ISO-8859-1", b"\x80!")), "\u{80}!", "windows-1252");
}

#[test]
fn annotate_keeps_line_ends_and_encodings() {
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
    ];
    for (saved, end) in forms.iter().flat_map(|form| ["\n", "\r\n", "\r"].map(|end| (form, end))) {
        // U+0A0A holds the byte of a line feed in UTF-16.
        let text = |added| format!("<r>{end}<!--{end}--><pair{added}><a>\u{A0A}</a><b>é</b></pair>{end}</r>{end}");
        let folder = holding(&saved(&text("")));
        folder.tailfold(&["annotate", "a.xml", "-o", "b.xml"]).assert_failure(0, &[]);
        assert_eq!(fs::read(folder.path("b.xml")).unwrap(), saved(&text(" distance=\"1\"")), "{end:?}");
    }
}

fn with_catalog() -> Folder {
    Folder::with(&[
        ("secret.txt", "SECRET"),
        ("secret.dtd", "<!ENTITY e 'SECRET'>"),
        ("dtd/plain.dtd", "<!ENTITY e 'listed'>"),
        ("dtd/open.dtd", "<!ENTITY % place \"'plain.dtd'\"><!ENTITY % part SYSTEM %place;>%part;"),
        ("dtd/hook.dtd", "<!ENTITY % hook ''>%hook;"),
        (
            "catalog.xml",
            "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
               <rewriteSystem systemIdStartString='urn:dtd/' rewritePrefix='dtd/'/></catalog>",
        ),
    ])
}

fn evaluate(folder: &Folder, document: &str, arguments: &[&str]) -> Finished {
    fs::write(folder.path("a.xml"), document).unwrap();
    let mut command = folder.command(&[&["xpath"], arguments].concat());
    command.env("XML_CATALOG_FILES", folder.path("catalog.xml")).output().unwrap().into()
}

#[test]
fn a_dtd_is_read_if_it_is_listed_or_allowed() {
    let (folder, text) = (with_catalog(), ["string(.)", "a.xml"]);
    assert_eq!(evaluate(&folder, "<!DOCTYPE a SYSTEM 'urn:dtd/plain.dtd'><a>&e;</a>", &text).output(), "listed\n");
    assert_warned(evaluate(&folder, "<!DOCTYPE a SYSTEM 'secret.dtd'><a>x</a>", &text), "x", "--load-external");
    let allowed = ["--load-external", "string(.)", "a.xml"];
    assert_eq!(evaluate(&folder, "<!DOCTYPE a SYSTEM 'secret.dtd'><a>&e;</a>", &allowed).output(), "SECRET\n");
}

#[test]
fn a_document_cannot_reach_other_files() {
    let folder = with_catalog();
    for doctype in [
        "SYSTEM 'secret.dtd'",
        "[<!ENTITY e SYSTEM 'secret.txt'>]",
        "[<!ENTITY % p SYSTEM 'secret.dtd'>%p;%p;]",
        "SYSTEM 'urn:dtd/../secret.dtd'",
        "SYSTEM 'urn:dtd/%2E%2e/secret.dtd'",
        "SYSTEM 'urn:dtd/open.dtd' [<!ENTITY % place \"'../secret.dtd'\">]",
        "SYSTEM 'urn:dtd/open.dtd' [<!ENTITY % part SYSTEM 'secret.dtd'>]",
        "SYSTEM 'urn:dtd/hook.dtd' [<!ENTITY % hook \"<!ENTITY e SYSTEM '../secret.txt'>\">]",
    ] {
        let document = format!("<!DOCTYPE a {doctype}><a>&e;</a>");
        for (status, arguments) in
            [(4, &[".", "a.xml"][..]), (4, &["doc('a.xml')"]), (1, &["parse-xml(unparsed-text('a.xml'))"])]
        {
            let run = evaluate(&folder, &document, arguments);
            run.assert_failure(status, &["--load-external"]);
            assert!(!format!("{run:?}").contains("SECRET"), "{run:?}");
        }
    }
}

#[test]
fn an_input_does_not_choose_the_stylesheet() {
    let writing = |text| stylesheet(&format!("<xsl:template match='/'>{text}</xsl:template>"));
    let folder = Folder::with(&[
        ("a.xml", "<?xml-stylesheet type='text/xsl' href='theirs.xsl'?><a/>"),
        ("mine.xsl", &writing("mine")),
        ("theirs.xsl", &writing("theirs")),
    ]);
    assert_eq!(folder.tailfold(&["run", "mine.xsl", "a.xml"]).output(), "mine");
}

/// Declares `e9` as a thousand million `e0`.
fn tenfold(kind: &str, opener: &str, innermost: &str) -> String {
    let level = |n: u8| format!("<!ENTITY {kind} e{n} '{}'>", format!("{opener}e{};", n - 1).repeat(10));
    format!("<!ENTITY {kind} e0 '{innermost}'>{}", (1..10).map(level).collect::<String>())
}

#[test]
fn every_kind_of_growth_reaches_the_limit() {
    let long = "x".repeat(20_000);
    for (subset, root) in [
        (tenfold("", "&", "ha"), "<a>&e9;</a>".to_owned()),
        (tenfold("", "&", ""), "<a b='&e9;'/>".into()),
        (tenfold("", "&", "") + "<!ATTLIST a b CDATA '&e9;'>", "<a/>".into()),
        (tenfold("%", "&#37;", "") + "%e9;", "<a/>".into()),
        (format!("<!ENTITY e '{long}'>"), format!("<a>{}</a>", "&e;".repeat(2000))),
        (format!("<!ATTLIST b c CDATA '{long}'>"), format!("<a>{}</a>", "<b/>".repeat(2000))),
    ] {
        text_of(format!("<!DOCTYPE a [{subset}]>{root}").as_bytes()).assert_failure(5, &["--max-expansion"]);
    }
}

#[test]
fn inclusions_share_the_limit() {
    let folder = Folder::with(&[("0.xml", &format!("<a><!--{}--></a>", "x".repeat(5000))), ("s.xsl", &stylesheet(""))]);
    for level in 1..10 {
        let includes: String = (0..10).map(|n| format!("<include href='{}.xml?{n}'/>", level - 1)).collect();
        let text = format!("<a xmlns='http://www.w3.org/2001/XInclude'>{includes}</a>");
        fs::write(folder.path(&format!("{level}.xml")), text).unwrap();
    }
    folder.tailfold(&["run", "--xinclude", "s.xsl", "9.xml"]).assert_failure(5, &["--max-expansion"]);
}

#[test]
fn the_limit_moves_both_ways() {
    let text = format!("<!DOCTYPE a [<!ENTITY e '{}'>]><a>{}</a>", "x".repeat(10_000), "&e;".repeat(2000));
    let raised = holding(text.as_bytes()).tailfold(&["xpath", "--max-expansion", "30M", "string-length(.)", "a.xml"]);
    assert_eq!(raised.output(), "20000000\n");
    let parsed = "parse-xml('<!DOCTYPE a [<!ENTITY e \"x\">]><a>&e;</a>')";
    Folder::with(&[]).tailfold(&["xpath", "--max-expansion", "1", parsed]).assert_failure(5, &["--max-expansion"]);
}
