//! The instructions of XSLT 1.0 processors that write further files.

use super::{agree, has_xsltproc, rule, stylesheet};
use crate::support::Folder;

const VENDORS: &str = r#"xmlns:saxon="http://icl.com/saxon" xmlns:xt="http://www.jclark.com/xt"
    xmlns:xalan="org.apache.xalan.xslt.extensions.Redirect" xmlns:redirect="http://xml.apache.org/xalan/redirect"
    extension-element-prefixes="saxon xt xalan redirect""#;

fn with_vendors(output: &str, body: &str) -> String {
    stylesheet(&format!(r#"<xsl:output {output}/><xsl:template match="/">{body}</xsl:template>"#))
        .replace(r#"xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl""#, VENDORS)
}

const NESTED: &str = r#"<exsl:document href="site/index.txt" method="text">index<xsl:text/>
    <exsl:document href="parts/a b.txt" method="text">part</exsl:document>
  </exsl:document>
  <exsl:document href="after.txt" method="text">after</exsl:document>"#;

#[test]
fn files_go_where_xsltproc_puts_them() {
    if !has_xsltproc() {
        return;
    }
    let vendors = with_vendors(
        "indent='no'",
        r#"<saxon:output file="s.html" method="html" saxon:indent-spaces="1"><p/></saxon:output>
           <xt:document href="xt.xml" unknown="1"><a/></xt:document><xsl:document href="xsl.xml"><a/></xsl:document>
           <xalan:write select="concat('x', 1)"><a/></xalan:write><xalan:write file="x1" append="true"><b/></xalan:write>
           <xalan:write file="log" append="yes" method="text">more</xalan:write>"#,
    );
    let both = rule(r#"<exsl:document href="after.txt"><first/></exsl:document><last/>"#);
    let files = [("n.xsl", &*rule(NESTED)), ("v.xsl", &vendors), ("b.xsl", &both), ("a.xml", "<a/>"), ("log", "some")];
    for line in [
        "n.xsl a.xml a.xml",
        "-o out/ n.xsl a.xml",
        "-o out/main.txt n.xsl a.xml",
        "-o after.txt n.xsl a.xml",
        "-o after.txt b.xsl a.xml",
        "v.xsl a.xml",
    ] {
        agree(&files, &Vec::from_iter(line.split(' ')), 0);
    }
}

#[test]
fn a_nested_document_starts_from_the_enclosing_one_without_the_dialect() {
    let folder = Folder::with(&[("s.xsl", &rule(NESTED)), ("a.xml", "<a/>")]);
    assert_eq!(folder.tailfold(&["run", "s.xsl", "a.xml"]).output(), "");
    assert_eq!(
        ["site/index.txt", "site/parts/a b.txt", "after.txt"].map(|it| folder.read(it)),
        ["index", "part", "after"]
    );
}

#[test]
fn a_variable_writes_from_where_it_is_bound() {
    let style = rule(
        r#"<xsl:variable name="v"><exsl:document href="early.txt" method="text">early</exsl:document>v</xsl:variable>
           <exsl:document href="site/index.txt" method="text"><xsl:if test="a"><xsl:copy-of select="$v"/></xsl:if></exsl:document>"#,
    );
    for command in ["run", "xsltproc"] {
        let folder = Folder::with(&[("s.xsl", &style), ("a.xml", "<a/>")]);
        assert_eq!(folder.tailfold(&[command, "s.xsl", "a.xml"]).output(), "");
        assert_eq!(["site/index.txt", "early.txt"].map(|it| folder.read(it)), ["v", "early"]);
    }
}

#[test]
fn redirect_writes_as_in_xalan() {
    let style = with_vendors(
        "method='xml'",
        r#"<redirect:write file="pages/a.xml"><a/><redirect:write select="none" file="b.xml"><b/></redirect:write></redirect:write>
           <redirect:open select="'c.xml'"/>
           <redirect:write file="c.xml"><one/></redirect:write><redirect:write select="'c.xml'"><two/></redirect:write>
           <redirect:close file="c.xml"/>
           <redirect:write file="d.xml"><one/></redirect:write><redirect:write file="d.xml"><two/></redirect:write>
           <redirect:write file="log" append="true"><more/></redirect:write>"#,
    );
    let folder = Folder::with(&[("s.xsl", &style), ("a.xml", "<a/>"), ("log", "<some/>")]);
    assert_eq!(folder.tailfold(&["run", "s.xsl", "a.xml"]).output(), "");
    let declared =
        ["<a/>", "<b/>", "<one/><two/>", "<two/>"].map(|it| format!(r#"<?xml version="1.0" encoding="UTF-8"?>{it}"#));
    assert_eq!(["pages/a.xml", "b.xml", "c.xml", "d.xml"].map(|it| folder.read(it)), declared);
    assert_eq!(folder.read("log"), "<some/><more/>");
}

#[test]
fn appending_keeps_to_the_sandbox_and_waits_for_success() {
    let append = r#"<redirect:write file="log" append="true">more</redirect:write>"#;
    let failing = with_vendors("method='text'", &format!(r#"{append}<xsl:message terminate="yes"/>"#));
    let files = [("s.xsl", &*with_vendors("", append)), ("f.xsl", &failing), ("in/a.xml", "<a/>"), ("log", "some")];
    let folder = Folder::with(&files);
    folder.tailfold(&["run", "--sandbox", "in", "s.xsl", "in/a.xml"]).assert_failure(4, &["outside the sandbox"]);
    folder.tailfold(&["run", "f.xsl", "in/a.xml"]).assert_failure(1, &["XTMM9000"]);
    assert_eq!(folder.read("log"), "some");
}

#[test]
fn an_instruction_that_asks_for_more_keeps_its_fallback() {
    let body = r#"<saxon:output next-in-chain="next.xsl"><xsl:fallback>fallback</xsl:fallback></saxon:output>"#;
    let folder = Folder::with(&[("s.xsl", &with_vendors("method='text'", body)), ("a.xml", "<a/>")]);
    assert_eq!(folder.tailfold(&["run", "s.xsl", "a.xml"]).output(), "fallback");
}

#[test]
fn html_of_no_stated_version_holds_the_controls_of_latin_1() {
    let page = |version| with_vendors(&format!("method='html' indent='no' {version}"), "<p title='&#133;'>&#150;</p>");
    let folder = Folder::with(&[("any.xsl", &page("")), ("four.xsl", &page("version='4.01'")), ("a.xml", "<a/>")]);
    assert_eq!(folder.tailfold(&["run", "any.xsl", "a.xml"]).output(), r#"<p title="&#x85;">&#x96;</p>"#);
    folder.tailfold(&["run", "four.xsl", "a.xml"]).assert_failure(1, &["SERE0014"]);
    for (version, body, expected) in
        [("1.0", "<p>&#150;</p>", "<p>&#x96;</p>"), ("4.0", "<script>&#150;</script>", "<script>\u{96}</script>")]
    {
        let page = with_vendors(&format!("method='html' indent='no' version='{version}'"), body);
        let folder = Folder::with(&[("page.xsl", &page), ("a.xml", "<a/>")]);
        assert_eq!(folder.tailfold(&["run", "page.xsl", "a.xml"]).output(), expected);
    }
}
