//! What shapes a result: attribute sets, aliases, conditional content, recovery and result documents.

use crate::support::{Folder, stylesheet, transform};

fn main_template(declarations: &str, body: &str) -> String {
    format!(r#"{declarations}<xsl:template name="xsl:initial-template" expand-text="yes">{body}</xsl:template>"#)
}

/// Each body, as the initial template beside the declarations, must write what follows it.
#[track_caller]
fn check(declarations: &str, cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        assert_eq!(transform(&main_template(declarations, body), None), *expected, "{body}");
    }
}

#[test]
fn attribute_sets_merge_and_come_first() {
    let sets = r#"<xsl:attribute-set name="a" use-attribute-sets="b"><xsl:attribute name="x" select="."/></xsl:attribute-set>
        <xsl:attribute-set name="b"><xsl:attribute name="x"/><xsl:attribute name="y">b</xsl:attribute></xsl:attribute-set>
        <xsl:attribute-set name="a"><xsl:attribute name="z">a</xsl:attribute></xsl:attribute-set>"#;
    check(
        sets,
        &[
            (
                r#"<xsl:for-each select="7"><e z="own" xsl:use-attribute-sets="a"/></xsl:for-each>"#,
                r#"<e x="7" y="b" z="own"/>"#,
            ),
            (r#"<xsl:copy select="parse-xml('&lt;e/>')" use-attribute-sets="b"><f/></xsl:copy>"#, "<f/>"),
            (r#"<e xsl:use-attribute-sets="c"/>"#, "error XTSE0710"),
        ],
    );
    check(r#"<xsl:attribute-set name="a" use-attribute-sets="a"/>"#, &[("", "error XTSE0720")]);
    let uses = r#"<e xsl:use-attribute-sets="a"/>"#;
    let set =
        format!(r#"<xsl:attribute-set name="a"><xsl:attribute name="x">{uses}</xsl:attribute></xsl:attribute-set>"#);
    check(&set, &[(uses, "error XTDE0640")]);
}

#[test]
fn an_alias_renames_literal_elements() {
    let alias = r#"<xsl:namespace-alias stylesheet-prefix="my" result-prefix="xsl"/>"#;
    check(alias, &[("<my:if/>", r#"<xsl:if xmlns:xsl="http://www.w3.org/1999/XSL/Transform"/>"#)]);
}

#[test]
fn content_depends_on_its_siblings() {
    check(
        "",
        &[
            (r#"<e><xsl:on-non-empty>[</xsl:on-non-empty>{''}<xsl:on-empty>none</xsl:on-empty></e>"#, "<e>none</e>"),
            (r#"<xsl:on-non-empty>[</xsl:on-non-empty><xsl:variable name="v" select="1"/>{$v}"#, "[1"),
            ("<xsl:on-empty/><e/>", "error XTSE0010"),
            (r#"<xsl:where-populated><e a="1"/><f><g/></f></xsl:where-populated>"#, "<f><g/></f>"),
        ],
    );
}

#[test]
fn errors_are_caught_and_output_is_rolled_back() {
    let caught = r#"<xsl:catch xmlns:err="http://www.w3.org/2005/xqt-errors">{$err:code}</xsl:catch>"#;
    for (body, expected) in [
        ("<e/>{1 idiv 0}", "err:FOAR0001"),
        (r#"<xsl:assert test="1 = 2"/>"#, "err:XTMM9001"),
        (r#"<xsl:map><xsl:map-entry key="1"/><xsl:map-entry key="1.0"/></xsl:map>"#, "err:XTDE3365"),
    ] {
        check("", &[(&format!("<xsl:try>{body}{caught}</xsl:try>"), expected)]);
    }
}

#[test]
fn escaping_stays_disabled_until_a_variable() {
    let raw = r#"<e>&lt;<xsl:text disable-output-escaping="yes">&lt;br></xsl:text>&lt;</e>"#;
    check(
        "",
        &[
            (&format!("<xsl:try>{raw}<xsl:catch/></xsl:try>"), "<e>&lt;<br>&lt;</e>"),
            (&format!("<xsl:where-populated>{raw}</xsl:where-populated>"), "<e>&lt;<br>&lt;</e>"),
            (
                &format!(r#"<xsl:variable name="v">{raw}</xsl:variable><xsl:copy-of select="$v"/>"#),
                "<e>&lt;&lt;br&gt;&lt;</e>",
            ),
        ],
    );
}

#[test]
fn a_snapshot_keeps_only_the_ancestors() {
    let source = r#"parse-xml('&lt;a n=''1''>&lt;b/>&lt;c m=''2''>t&lt;/c>&lt;/a>')"#;
    check(
        "",
        &[
            (&format!(r#"<xsl:sequence select="{source}//c/snapshot()/root()"/>"#), r#"<a n="1"><c m="2">t</c></a>"#),
            (&format!(r#"<xsl:sequence select="{source}//@m/snapshot()/.."/>"#), r#"<c m="2"/>"#),
            (&format!(r#"<xsl:sequence select="count({source}//c/copy-of()/..)"/>"#), "0"),
        ],
    );
}

#[test]
fn a_result_document_can_be_the_principal_result() {
    let definitions = r#"<xsl:output name="plain" method="text" use-character-maps="m"/>
        <xsl:character-map name="m"><xsl:output-character character="a" string="&lt;"/></xsl:character-map>"#;
    check(
        definitions,
        &[
            (r#"<xsl:result-document format="plain"><e>ab</e></xsl:result-document>"#, "<b"),
            (r#"<xsl:result-document method="json"><xsl:sequence select="[1]"/></xsl:result-document>"#, "[1]"),
            ("<e/><xsl:result-document/>", "error XTDE1490"),
            (r#"<xsl:result-document format="other"/>"#, "error XTDE1460"),
            (r#"<xsl:result-document indent="{'maybe'}"/>"#, "error XTDE0030"),
            (r#"<xsl:variable name="v"><xsl:result-document/></xsl:variable>{$v}"#, "error XTDE1480"),
        ],
    );
}

#[test]
fn result_documents_appear_whole_beside_the_output() {
    let body = r#"<xsl:result-document href="parts/one.xml"><one/></xsl:result-document>
        <xsl:try><xsl:result-document href="kept.xml"><new/>{error()}</xsl:result-document><xsl:catch/></xsl:try><all/>"#;
    let folder = Folder::with(&[("s.xsl", &stylesheet(&main_template("", body))), ("out/kept.xml", "old")]);
    folder.tailfold(&["run", "s.xsl", "-o", "out/all.xml"]).output();
    assert_eq!(
        ["out/all.xml", "out/parts/one.xml", "out/kept.xml"].map(|name| folder.read(name)),
        ["<all/>", "<one/>", "old"]
    );
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 3);
    folder.tailfold(&["run", "s.xsl"]).output();
    assert_eq!(folder.read("parts/one.xml"), "<one/>");
}

#[test]
fn a_result_document_needs_a_place_of_its_own() {
    for (body, status, mention) in [
        (r#"<xsl:result-document href="a.xml"/><xsl:result-document href="./a.xml"/>"#, 1, "XTDE1490"),
        (r#"{doc('in.xml')}<xsl:result-document href="in.xml"/>"#, 1, "XTDE1500"),
        (r#"<xsl:result-document href="urn:my:result"/>"#, 4, "not a local file"),
    ] {
        let folder = Folder::with(&[("s.xsl", &stylesheet(&main_template("", body))), ("in.xml", "<in/>")]);
        folder.tailfold(&["run", "s.xsl"]).assert_failure(status, &[mention]);
    }
}
