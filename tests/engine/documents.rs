//! Names, URIs, and the functions that read or parse documents and texts.

use std::fs;

use crate::support::{Folder, check, check_on, stylesheet};

#[test]
fn names_and_uris_are_made_and_taken_apart() {
    check_on(
        "<!DOCTYPE a [<!ATTLIST b i ID #IMPLIED r IDREFS #IMPLIED>]><a xmlns:p='urn:p'><b i='x'/><b r='y x'/></a>",
        &[
            (
                "QName('urn:p', 'q:n') ! (prefix-from-QName(.), . eq resolve-QName('p:n', parse-xml('<a xmlns:p=\"urn:p\"/>')/a))",
                "q true",
            ),
            ("resolve-QName('q:n', /a)", "error FONS0004"),
            ("QName('', 'p:n')", "error FOCA0002"),
            ("in-scope-prefixes(/a), namespace-uri-for-prefix('p', /a)", "p xml urn:p"),
            ("id('y x x')/string(@i), idref(('x', 'y'))/name()", "x r"),
            ("resolve-uri('../c', 'http://h/a/b/')", "http://h/a/c"),
            ("resolve-uri('c', 'urn:a')", "error FORG0002"),
            ("resolve-uri('c')", "error FONS0005"),
            (
                "'é /%' ! (encode-for-uri(.), iri-to-uri(.), escape-html-uri(.))",
                "%C3%A9%20%2F%25 %C3%A9%20/% %C3%A9 /%",
            ),
        ],
    );
}

#[test]
fn paths_count_many_siblings_in_any_order() {
    let document = format!("<a>{}</a>", "<b/><c/>".repeat(50));
    let is_right = "path(/a/b[$n]) = '/Q{}a[1]/Q{}b[' || $n || ']'";
    check_on(&document, &[(&format!("every $n in (20, 40, 17, 1 to 50) satisfies {is_right}"), "true")]);
}

#[test]
fn strings_are_parsed_as_documents_and_fragments() {
    check(&[
        ("parse-xml('<a>1</a>') ! (string(), count(document-uri()))", "1 0"),
        ("parse-xml-fragment(' a&amp;<b/><c/>')/node()/string-length()", "3 0 0"),
        ("count(parse-xml-fragment('')/node())", "0"),
        ("parse-xml('<a/><b/>')", "error FODC0006"),
        ("parse-xml-fragment('<!DOCTYPE a><a/>')", "error FODC0006"),
        ("parse-xml-fragment('</a>')", "error FODC0006"),
    ]);
}

#[test]
fn files_are_read_once_as_documents_collections_and_texts() {
    let folder = Folder::with(&[
        ("in.xml", "<in><part xml:id='p'/></in>"),
        ("list.xml", "<collection><doc href='set/b c.xml'/></collection>"),
        ("set/a.xml", "<a/>"),
        ("set/b c.xml", "<b/>"),
        ("set/d.json", "[7]"),
        ("set/inner/e.xml", "<e/>"),
        ("lines.txt", "\u{FEFF}a\r\n\rb\n"),
    ]);
    fs::write(folder.path("latin.txt"), b"\xE9").unwrap();
    fs::write(folder.path("wide.json"), b"[\x001\x00]\x00").unwrap();
    for (expression, expected) in [
        ("doc('in.xml') is /, doc('set/a.xml') is doc('./set/%61.xml')", "true true"),
        ("doc('in.xml#p')/*/name(), doc-available('lines.txt'), doc-available(':/')", "part false false"),
        ("collection('set?select=*.xml')/*/name()", "a b"),
        ("collection('set?select=(a|e).xml;recurse=yes')/*/name()", "a e"),
        ("collection('set')[3]?1, count(uri-collection('set'))", "7 3"),
        ("collection('list.xml') is doc('set/b c.xml')", "true"),
        ("string-join(unparsed-text-lines('lines.txt'), '|')", "a||b"),
        ("unparsed-text('latin.txt', 'iso-8859-1'), unparsed-text-available('latin.txt')", "é false"),
        ("json-doc('wide.json')?1", "1"),
    ] {
        let output = folder.tailfold(&["xpath", expression, "in.xml"]).output();
        assert_eq!(output.trim_end().replace('\n', " "), expected, "{expression}");
    }
    folder.tailfold(&["xpath", "doc('none.xml')"]).assert_failure(4, &["FODC0002", "none.xml"]);
    folder.tailfold(&["xpath", "collection('set?stable=maybe')"]).assert_failure(1, &["FODC0004", "stable=maybe"]);
    folder.tailfold(&["xpath", "json-doc('lines.txt')"]).assert_failure(1, &["FOJS0001", "lines.txt:1:1"]);
}

#[test]
fn a_stylesheet_strips_the_documents_that_it_reads() {
    let style = stylesheet(
        r#"<xsl:strip-space elements="a"/>
        <xsl:template name="xsl:initial-template"><xsl:copy-of select="doc('in.xml')"/></xsl:template>"#,
    );
    let folder = Folder::with(&[("style.xsl", &style), ("in.xml", "<a> <b> </b> </a>")]);
    assert_eq!(folder.tailfold(&["run", "style.xsl"]).output().trim_end(), "<a><b> </b></a>");
}

#[test]
#[cfg(unix)]
fn a_path_may_start_with_several_slashes() {
    let rules = r#"<xsl:template match="/">
        <xsl:variable name="folder" select="replace(resolve-uri('.'), '^file:/+', 'file:////')"/>
        <xsl:value-of select="., doc($folder || 'in.xml') is ., unparsed-text($folder || 'note.txt')"/>
        <xsl:result-document href="{$folder}second.txt" method="text">2</xsl:result-document></xsl:template>"#;
    let folder = Folder::with(&[("a.xsl", &stylesheet(rules)), ("in.xml", "<a>1</a>"), ("note.txt", "note")]);
    for slashes in ["/", "//"] {
        let [style, input, output] =
            ["a.xsl", "in.xml", "out.txt"].map(|name| format!("{slashes}{}", folder.path(name).display()));
        folder.tailfold(&["run", &style, &input, "-o", &output]).output();
        assert_eq!([folder.read("out.txt").trim_end(), &folder.read("second.txt")], ["1 true note", "2"]);
    }
}
