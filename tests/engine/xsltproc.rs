//! What users of xsltproc rely on: its options, catalogs, XInclude and `document()`.

use crate::support::{Finished, Folder, stylesheet};

const XI: &str = r#"xmlns:xi="http://www.w3.org/2001/XInclude""#;

fn selecting(expression: &str) -> String {
    stylesheet(&format!(
        r#"<xsl:template match="/"><xsl:copy-of select="{expression}" copy-namespaces="no"/></xsl:template>"#
    ))
}

fn catalog(entries: &str) -> String {
    format!(r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>"#)
}

fn with_variable(folder: &Folder, variable: &str, value: &str, arguments: &[&str]) -> Finished {
    Finished::from(folder.command(arguments).env(variable, value).output().unwrap())
}

#[test]
fn catalogs_map_uris() {
    let folder = Folder::with(&[
        (
            "first.xml",
            &catalog(
                r#"<group xml:base="copies/"><uri name="urn:exact" uri="a.xml"/><uriSuffix uriSuffix="/end" uri="b.xml"/></group>
                   <rewriteURI uriStartString="urn:tree/" rewritePrefix="nowhere/"/>
                   <rewriteURI uriStartString="urn:tree/deep/" rewritePrefix="copies/"/>
                   <delegateURI uriStartString="urn:far" catalog="far.xml"/><nextCatalog catalog="next.xml"/>"#,
            ),
        ),
        ("far.xml", &catalog(r#"<uri name="urn:far" uri="copies/a.xml"/>"#)),
        (
            "next.xml",
            &catalog(
                r#"<system systemId="urn:system" uri="copies/b.xml"/><uri name="urn:farther" uri="copies/b.xml"/>
                   <nextCatalog catalog="first.xml"/>"#,
            ),
        ),
        ("copies/a.xml", "<a>A</a>"),
        ("copies/b.xml", "<b>B</b>"),
    ]);
    let xpath = |expression| with_variable(&folder, "XML_CATALOG_FILES", "none.xml first.xml", &["xpath", expression]);
    let found = "string-join(('urn:exact', 'urn:x/end', 'urn:tree/deep/a.xml', 'urn:far', 'urn:system') ! doc(.))";
    assert_eq!(xpath(found).output(), "ABAAB\n");
    let missing = "('urn:farther', 'urn:other', 'urn:tree/deep/%2e%2e/far.xml') ! doc-available(.)";
    assert_eq!(xpath(missing).output(), "false\n".repeat(3));
}

#[test]
fn a_catalogued_dtd_is_read_but_lends_the_document_no_rights() {
    let folder = Folder::with(&[
        ("catalog.xml", &catalog(r#"<public publicId="-//T//DTD A//EN" uri="dtd/a.dtd"/>"#)),
        ("catalog.sgml", r#"-- a comment -- PUBLIC "-//T//DTD A//EN" dtd/a.dtd"#),
        ("dtd/a.dtd", r#"<!ENTITY % local ""> %local; <!ENTITY % part SYSTEM "part.ent"> %part;"#),
        ("dtd/part.ent", r#"<!ATTLIST a size CDATA "9">"#),
        ("dtd/private.txt", "private"),
        ("plain.xml", r#"<!DOCTYPE a PUBLIC "-//T//DTD A//EN" "urn:a"><a/>"#),
        (
            "nosy.xml",
            r#"<!DOCTYPE a PUBLIC "-//T//DTD A//EN" "urn:a" [<!ENTITY % local "<!ENTITY e SYSTEM 'private.txt'>">]><a>&e;</a>"#,
        ),
        ("copy.xsl", &selecting(".")),
    ]);
    let run = |arguments: &[&str]| with_variable(&folder, "XML_CATALOG_FILES", "catalog.xml", arguments);
    assert_eq!(run(&["run", "--nonet", "copy.xsl", "plain.xml"]).output(), r#"<a size="9"/>"#);
    assert_eq!(run(&["run", "--novalid", "copy.xsl", "plain.xml"]).output(), "<a/>");
    run(&["run", "copy.xsl", "nosy.xml"]).assert_failure(4, &["--load-external"]);
    let sgml =
        with_variable(&folder, "SGML_CATALOG_FILES", "catalog.sgml", &["run", "--catalogs", "copy.xsl", "plain.xml"]);
    assert_eq!(sgml.output(), r#"<a size="9"/>"#);
}

#[test]
fn xinclude() {
    let folder = Folder::with(&[
        ("copy.xsl", &selecting("/r/node(), id('two')/name()")),
        ("near.xml", "<near/>"),
        ("text.txt", "1 < 2"),
        (
            "sub/part.xml",
            &format!(
                r#"<!DOCTYPE p [<!ATTLIST b id ID #IMPLIED>]><p {XI}><a/><b id="two"/><xi:include href="../near.xml"/></p>"#
            ),
        ),
        ("loop.xml", &format!(r#"<xi:include {XI} href="back.xml"/>"#)),
        ("back.xml", &format!(r#"<xi:include {XI} href="loop.xml"/>"#)),
    ]);
    let run =
        |content| folder.tailfold_reading(&format!("<r {XI}>{content}</r>"), &["run", "--xinclude", "copy.xsl", "-"]);
    for (content, expected) in [
        (r#"<xi:include href="near.xml"/><xi:include href="text.txt" parse="text"/>"#, "<near/>1 &lt; 2"),
        (
            r#"<xi:include href="sub/part.xml"/>"#,
            r#"<p xml:base="sub/part.xml"><a/><b id="two"/><near xml:base="../near.xml"/></p>b"#,
        ),
        (r#"<xi:include href="sub/part.xml" xpointer="two"/>"#, r#"<b id="two" xml:base="sub/part.xml"/>b"#),
        (
            r#"<xi:include href="sub/part.xml" xpointer="element(/9) element(/1/1)"/>"#,
            r#"<a xml:base="sub/part.xml"/>"#,
        ),
        (r#"<a/><xi:include xpointer="element(/1/1)"/>"#, "<a/><a/>"),
        (
            r#"<xi:include href="none.xml"><xi:fallback>no<xi:include href="near.xml"/></xi:fallback></xi:include>"#,
            "no<near/>",
        ),
    ] {
        assert_eq!(run(content).output(), expected);
    }
    run(r#"<xi:include href="loop.xml"><xi:fallback/></xi:include>"#).assert_failure(4, &["includes itself"]);
    run(r#"<xi:include href="none.xml"/>"#).assert_failure(4, &["none.xml", "<stdin>:1:"]);
}

#[test]
fn document_reads_relative_to_its_argument() {
    let lookup =
        "document('')/*/name(), document(//@to), document('sub/a.xml#i')/name(), document('b.xml', doc('sub/a.xml'))";
    let folder = Folder::with(&[
        ("a.xsl", &selecting(lookup)),
        ("old.xsl", &selecting("count(document('none.xml'))").replace("3.0", "1.0")),
        ("sub/a.xml", r#"<a to="b.xml"><c xml:id="i" to="b.xml"/></a>"#),
        ("sub/b.xml", "<b/>"),
    ]);
    assert_eq!(folder.tailfold(&["run", "a.xsl", "sub/a.xml"]).output(), "xsl:stylesheet<b/>c<b/>");
    let lenient = folder.tailfold(&["run", "old.xsl", "sub/a.xml"]);
    assert!(lenient.stdout == "0" && lenient.stderr.starts_with("warning: cannot read"), "{lenient:?}");
}

#[test]
fn path_maxdepth_and_timing() {
    let sum = r#"<xsl:function name="my:sum"><xsl:param name="n"/>
                   <xsl:sequence select="if ($n) then $n + my:sum($n - 1) else 0"/></xsl:function>
                 <xsl:template name="xsl:initial-template"><xsl:value-of select="my:sum(100)"/></xsl:template>"#;
    let folder =
        Folder::with(&[("a.xsl", &stylesheet(r#"<xsl:import href="sum.xsl"/>"#)), ("lib/sum.xsl", &stylesheet(sum))]);
    let run = |more: &[&str]| folder.tailfold(&[&["run", "a.xsl", "--path", "none lib"], more].concat());
    assert_eq!(run(&["--maxdepth", "110"]).output(), "5050");
    run(&["--maxdepth", "90"]).assert_failure(5, &["more than 90 deep"]);
    run(&["--timing"]).assert_failure(0, &["Compiling the stylesheet took", "Running it took"]);
}

#[test]
fn a_document_alone_names_its_stylesheet() {
    let embedded = selecting("name(*)").replacen(' ', r#" xml:id="own" "#, 1);
    let folder = Folder::with(&[
        (
            "sub/a.xml",
            r#"<?xml-stylesheet type="text/css" href="a.css"?><?xml-stylesheet href='a.xsl' type='text/xsl'?><a/>"#,
        ),
        ("sub/a.xsl", &selecting("name(*)")),
        ("b.xml", &format!(r##"<?xml-stylesheet type="text/xsl" href="#own"?><b>{embedded}</b>"##)),
    ]);
    assert_eq!(folder.tailfold(&["run", "sub/a.xml"]).output(), "a");
    assert_eq!(folder.tailfold(&["run", "b.xml"]).output(), "b");
}

#[test]
fn exsl_document_writes_html_4_from_anywhere() {
    let write = r#"<xsl:template match="/" xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl">
        <xsl:variable name="written"><xsl:for-each select="//p">
          <exsl:document href="{@file}"><html>&#160;<xsl:value-of select="."/></html></exsl:document>
        </xsl:for-each></xsl:variable><xsl:copy-of select="$written"/></xsl:template>"#;
    let folder = Folder::with(&[("a.xsl", &stylesheet(write)), ("a.xml", "<a><p file='p'>1</p><p file='p'>2</p></a>")]);
    assert_eq!(folder.tailfold(&["run", "a.xsl", "a.xml"]).output(), "");
    assert_eq!(folder.read("p").trim_end(), "<html>\u{A0}2</html>");
}
