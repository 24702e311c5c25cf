//! XInclude's pointers, ranges of text, base URIs and errors.

use super::{assert_warned, copy};
use crate::support::Finished;

const XI: &str = " xmlns:xi=\"http://www.w3.org/2001/XInclude\"";
const FILES: [(&str, &str); 6] = [
    ("p.xml", "<p><s xml:id='one' n='(1'>1</s><s>2</s><d:t xmlns:d='urn:d'>3</d:t></p>"),
    ("based.xml", "<b xml:base='other.xml'/>"),
    ("sub/based.xml", "<b xml:base='deep/other.xml'/>"),
    ("broken.xml", "<b"),
    ("lines.txt", "one\ntwö\r\n\n  three\n    four\n\nfive"),
    ("secret.txt", "secret"),
];

/// What an element with this content holds after inclusion.
fn included(content: &str, flags: &[&str]) -> Finished {
    let finished = copy(&format!("<r{XI}>[{content}]</r>"), &FILES, &[&["--xinclude"], flags].concat());
    let inner = finished.stdout.split(['[', ']']).nth(1).unwrap_or_default().replace("&#xD;", "\r");
    Finished { stdout: inner, ..finished }
}

fn pointed_at(pointer: &str) -> Finished {
    included(
        &format!("<xi:include href='p.xml' xpointer=\"{pointer}\"><xi:fallback>none</xi:fallback></xi:include>"),
        &[],
    )
}

#[test]
fn the_first_part_that_selects_anything_is_included() {
    for (pointer, expected) in [
        ("xpointer(//s[2])", "<s>2</s>"),
        ("xpointer(/p/*/text())", "123"),
        ("xpointer(id('one')/node())", "1"),
        ("xpointer(//s[@n='^(1']/text())", "1"),
        ("xpointer(//s[. > '1'])", "<s>2</s>"),
        ("xmlns(x=urn:other) xmlns(x = urn:d)xpointer(//x:t/text())", "3"),
        ("xpointer(//absent) element(absent) element(/1/2) xpointer(/)", "<s>2</s>"),
        ("xpath(//@n)", "(1"),
        ("/1/2", "<s>2</s>"),
        ("xpointer(//absent)", "none"),
    ] {
        assert_eq!(pointed_at(pointer).output(), expected, "{pointer}");
    }
    assert_eq!(included("<a>1</a><xi:include xpointer='xpointer(/r/a)'/>", &[]).output(), "<a>1</a><a>1</a>");
}

#[test]
fn a_part_that_cannot_be_evaluated_gives_a_warning() {
    assert_warned(pointed_at("other(a(b)) element(/1/2)"), "<s>2</s>", "other()");
    assert_warned(pointed_at("xpointer(string-range(//s, '1'))"), "none", "string-range");
    assert_warned(pointed_at("xpointer(1)"), "none", "nodes");
    assert_warned(pointed_at("xpointer(//s"), "none", "scheme(data)");
}

#[test]
fn a_pointer_reaches_only_its_document_and_obeys_the_limits() {
    let folder = crate::support::Folder::with(&FILES);
    let secret = format!("file://{}", folder.path("secret.txt").display());
    assert_eq!(pointed_at(&format!("xpointer(/p[unparsed-text-available('{secret}')])")).output(), "none");
    assert_eq!(pointed_at("xpointer(/p[environment-variable('PATH')])").output(), "none");
    let endless = "<xi:include href='p.xml' xpointer='xpointer(let $f := function($f) { $f($f) } return $f($f))'/>";
    assert_eq!(included(endless, &["--timeout", "0.5"]).status, 5);
}

#[test]
fn a_range_selects_part_of_a_text() {
    for (range, expected) in [
        ("line=1,2", "twö\r\n"),
        ("line=,1", "one\n"),
        ("line=6,99;length=31,UTF-8", "five"),
        ("char=,3;md5=8946779b2c5db516bc02a78014d1da2e", "one"),
        ("char=,3;md5=00", "none"),
        ("line=2", ""),
        ("char=6,9", "ö\r\n\n"),
        ("char=29,", "ve"),
        ("search=/tw/,/three/", "twö\r\n\n  three\n"),
        ("search=2#e#;after,/fi/;before", "    four\n\n"),
        ("search=/tw/;trim,/five/;trim;strip", "three\n  four\n"),
        ("search=,/one/", "one\n"),
        ("search=/absent/", "none"),
        ("line=0,1;length=3", "none"),
    ] {
        for attribute in ["fragid", "xpointer"] {
            let start = format!("<xi:include href='lines.txt' parse='text' {attribute}='{range}'>");
            let content = format!("{start}<xi:fallback>none</xi:fallback></xi:include>");
            assert_eq!(included(&content, &[]).output(), expected, "{range}");
        }
    }
}

#[test]
fn an_element_keeps_its_xml_base() {
    assert_eq!(included("<xi:include href='based.xml'/>", &[]).output(), "<b xml:base=\"other.xml\"/>");
    assert_eq!(included("<xi:include href='sub/based.xml'/>", &[]).output(), "<b xml:base=\"sub/deep/other.xml\"/>");
}

#[test]
fn no_fallback_makes_up_for_a_fatal_error() {
    for (attributes, children, mention) in [
        ("href='p.xml'", "<xi:fallback/>", "more than one"),
        ("href='p.xml'", "<xi:include href='p.xml'/>", "another xi:include"),
        ("href='p.xml'", "<xi:other/>", "xi:other"),
        ("href='p.xml#one'", "", "fragment"),
        ("href='p.xml' accept='é'", "", "ASCII"),
        ("href='p.xml' parse='html'", "", "xml or text"),
        ("href='p.xml' xpointer='xpointer(//@n)'", "", "attribute"),
        ("href='lines.txt' parse='text' xpointer='one'", "", "range"),
        ("href='lines.txt' parse='text' fragid='line=3,1'", "", "range"),
        ("href='broken.xml'", "", "broken.xml"),
        ("", "", "includes itself"),
    ] {
        let content = format!("<xi:include {attributes}>{children}<xi:fallback/></xi:include>");
        included(&content, &[]).assert_failure(4, &[mention]);
    }
    included("<xi:fallback/>", &[]).assert_failure(4, &["child of xi:include"]);
}

#[test]
fn a_document_stays_one_element() {
    let outermost = |rest: &str| copy(&format!("<xi:include{XI} {rest}"), &FILES, &["--xinclude"]);
    outermost("href='p.xml' xpointer='xpointer(//s)'/>").assert_failure(4, &["exactly one element"]);
    outermost("href='lines.txt' parse='text'/>").assert_failure(4, &["exactly one element"]);
    assert_eq!(outermost("href='gone'><xi:fallback> <a/> </xi:fallback></xi:include>").output(), format!("<a{XI}/>"));
}

#[test]
fn the_dialect_takes_what_libxml2_does() {
    assert_warned(included("<xi:include href='p.xml#/1/2'/>", &["--xslt1"]), "<s>2</s>", "fragment");
    let broken = "<xi:include href='broken.xml'><xi:fallback>none</xi:fallback></xi:include>";
    assert_warned(included(broken, &["--xslt1"]), "none", "broken.xml");
}
