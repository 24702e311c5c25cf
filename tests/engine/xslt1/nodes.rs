//! What is made and copied, and what variables keep.

use super::check;
use crate::support::Folder;

#[test]
fn text_stays_unescaped_in_a_variable() {
    let variable =
        r#"<xsl:variable name="v"><xsl:text disable-output-escaping="yes">&lt;b/></xsl:text></xsl:variable>"#;
    for (reader, expected) in [
        (r#"<xsl:copy-of select="$v"/>"#, "<o><b/></o>"),
        (
            r#"<xsl:variable name="w"><i><xsl:copy-of select="$v"/></i></xsl:variable><xsl:copy-of select="$w"/>"#,
            "<o><i><b/></i></o>",
        ),
        (r#"<xsl:apply-templates select="exsl:node-set($v)" mode="none"/>"#, "<o><b/></o>"),
        (r#"<xsl:value-of select="$v"/>"#, "<o>&lt;b/&gt;</o>"),
    ] {
        check(variable, &format!("<o>{reader}</o>"), expected);
    }
}

#[test]
fn a_variable_that_nothing_reads_still_has_its_effects() {
    let declarations = r#"<xsl:variable name="g"><xsl:message>global</xsl:message></xsl:variable>
        <xsl:template name="say"><xsl:message>local</xsl:message></xsl:template>"#;
    let said =
        check(declarations, r#"<xsl:variable name="v"><xsl:call-template name="say"/></xsl:variable><o/>"#, "<o/>");
    assert_eq!(said, ["global", "local"]);
    check("", r#"<xsl:param name="p"><xsl:message terminate="yes"/></xsl:param><o/>"#, "error XTMM9000");
    check(r#"<xsl:variable name="g"><xsl:message terminate="yes"/></xsl:variable>"#, "<o/>", "error XTMM9000");
}

#[test]
fn a_variable_with_effects_leaves_a_tail_call_one() {
    let declarations = r#"<xsl:template name="one">1</xsl:template>
        <xsl:template name="count"><xsl:param name="n"/>
          <xsl:variable name="step"><xsl:call-template name="one"/></xsl:variable>
          <xsl:if test="$n > 0">
            <xsl:call-template name="count"><xsl:with-param name="n" select="$n - $step"/></xsl:call-template>
          </xsl:if>
        </xsl:template>"#;
    let body = r#"<o><xsl:call-template name="count"><xsl:with-param name="n" select="1000"/></xsl:call-template></o>"#;
    let folder = Folder::with(&[("a.xsl", &super::program(declarations, body)), ("in.xml", "<r/>")]);
    assert_eq!(folder.tailfold(&["run", "--xslt1", "--maxdepth", "20", "a.xsl", "in.xml"]).output().trim_end(), "<o/>");
}

#[test]
fn namespaces_are_declared_where_and_as_libxslt_declares_them() {
    let rule = |body: &str| format!(r#"<xsl:template match="r" xmlns:a="urn:a" xmlns:b="urn:b">{body}</xsl:template>"#);
    for (body, expected) in [
        (r#"<b:o xmlns:c="urn:c"/>"#, r#"<b:o xmlns:c="urn:c" xmlns:b="urn:b" xmlns:a="urn:a"/>"#),
        (r#"<xsl:if test="1"><o/></xsl:if>"#, "<o/>"),
        (r##"<o xsl:exclude-result-prefixes="#all"/>"##, r#"<o xmlns:a="urn:a" xmlns:b="urn:b"/>"#),
        (r#"<xsl:copy-of select="*[4]"/>"#, r#"<s:m xmlns:t="urn:t" xmlns:s="urn:s" t:k="v">+1</s:m>"#),
        (r#"<xsl:for-each select="n[1]"><xsl:copy/></xsl:for-each>"#, "<n/>"),
        (
            r#"<xsl:element name="{name(*[4])}" namespace="urn:e"><xsl:copy-of select="*[4]/namespace::*"/></xsl:element>"#,
            r#"<s:m xmlns:s="urn:e" xmlns:t="urn:t"/>"#,
        ),
        (r#"<xsl:for-each select="*[4]/namespace::*"><xsl:value-of select="name()"/>;</xsl:for-each>"#, "xml;s;t;"),
        (r#"<xsl:copy/>"#, r#"<r xmlns:s="urn:s"/>"#),
        (
            r#"<xsl:element name="o"><xsl:attribute name="x" namespace="urn:x"/><xsl:attribute name="y" namespace="urn:y"/></xsl:element>"#,
            r#"<o xmlns:ns_1="urn:x" xmlns:ns_1_1="urn:y" ns_1:x="" ns_1_1:y=""/>"#,
        ),
        (
            r#"<xsl:if test="1"><o xmlns:s="urn:other"><xsl:copy-of select="namespace::s"/></o></xsl:if>"#,
            r#"<o xmlns:s="urn:other"/>"#,
        ),
    ] {
        check(&rule(body), "<xsl:apply-templates/>", expected);
    }
}

#[test]
fn an_alias_keeps_the_prefix() {
    let alias = r#"<xsl:namespace-alias xmlns:a="urn:a" xmlns:b="urn:b" stylesheet-prefix="a" result-prefix="b"/>"#;
    check(alias, r#"<a:o xmlns:a="urn:a" a:x="1"/>"#, r#"<a:o xmlns:a="urn:b" a:x="1"/>"#);
}

#[test]
fn an_attribute_set_puts_its_own_attributes_first() {
    let sets = r#"<xsl:attribute-set name="a" use-attribute-sets="b c"><xsl:attribute name="x">a</xsl:attribute></xsl:attribute-set>
        <xsl:attribute-set name="b"><xsl:attribute name="y">b</xsl:attribute><xsl:attribute name="x">b</xsl:attribute></xsl:attribute-set>
        <xsl:attribute-set name="c"><xsl:attribute name="y">c</xsl:attribute><xsl:attribute name="z">c</xsl:attribute></xsl:attribute-set>"#;
    check(sets, r#"<o xsl:use-attribute-sets="a" w="o" z="o"/>"#, r#"<o x="a" y="b" z="o" w="o"/>"#);
}

#[test]
fn leaves_are_made_as_libxslt_makes_them() {
    for (body, expected) in [
        (r#"<xsl:attribute name="a">1</xsl:attribute><o/>"#, "<o/>"),
        (r#"<o>t<xsl:attribute name="a">1</xsl:attribute></o>"#, "error XTDE0410"),
        (r#"<o><xsl:attribute name="a">1<b>2</b><xsl:comment>3</xsl:comment></xsl:attribute></o>"#, r#"<o a="12"/>"#),
        (r#"<o><xsl:comment><xsl:copy-of select="r/n"/></xsl:comment></o>"#, "<o><!--109x--></o>"),
        (r#"<o><xsl:processing-instruction name="xml"> a</xsl:processing-instruction></o>"#, "<o><?xml  a?></o>"),
        ("<o>a<!-- remark --> <b/></o>", "<o>a<b/></o>"),
        (r#"<xsl:variable name="v"><xsl:text/></xsl:variable><xsl:value-of select="boolean($v)"/>"#, "false"),
    ] {
        check("", body, expected);
    }
}

#[test]
fn an_unparsed_entity_is_found_from_the_name_of_its_document() {
    let document = "<!DOCTYPE r [<!NOTATION n SYSTEM 'n'><!ENTITY e SYSTEM 'art/a.png' NDATA n>]><r/>";
    let text = super::program("", r#"<xsl:value-of select="unparsed-entity-uri('e')"/>"#);
    let folder = Folder::with(&[("a.xsl", &text), ("book/in.xml", document)]);
    assert_eq!(folder.tailfold(&["xsltproc", "a.xsl", "book/in.xml"]).output(), "book/art/a.png\n");
    let [whole, expected] = ["book/in.xml", "book/art/a.png\n"].map(|name| folder.path(name).display().to_string());
    assert_eq!(folder.tailfold(&["xsltproc", "a.xsl", &whole]).output(), expected);
}

#[test]
fn included_modules_share_what_they_exclude() {
    let module = |attributes: &str, content: &str| {
        format!(
            r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:a="urn:a" xmlns:b="urn:b"
                 xmlns:exsl="http://exslt.org/common" {attributes}>{content}</xsl:stylesheet>"#
        )
    };
    let principal = module(
        r#"exclude-result-prefixes="a" extension-element-prefixes="exsl""#,
        r#"<xsl:output omit-xml-declaration="yes"/><xsl:template name="early"><early/></xsl:template><xsl:include href="i.xsl"/>
           <xsl:template match="/"><xsl:call-template name="early"/><late/><xsl:call-template name="i"/></xsl:template>"#,
    );
    let included = module(
        r#"exclude-result-prefixes="b""#,
        r#"<xsl:template name="i"><i/><exsl:document href="x.txt" method="text">x</exsl:document></xsl:template>"#,
    );
    let folder = Folder::with(&[("a.xsl", &principal), ("i.xsl", &included)]);
    assert_eq!(folder.tailfold(&["xsltproc", "a.xsl", "a.xsl"]).output(), "<early xmlns:b=\"urn:b\"/><late/><i/>\n");
    assert_eq!(folder.read("x.txt"), "x");
}

#[test]
fn document_follows_an_xpointer() {
    let text = super::program("", r#"<xsl:copy-of select="document('b.xml#xpointer(//p[position() &gt; 1])')"/>"#);
    let folder = Folder::with(&[("a.xsl", &text), ("b.xml", "<b><p>1</p><p>2</p><p>3</p></b>")]);
    assert_eq!(folder.tailfold(&["xsltproc", "a.xsl", "b.xml"]).output(), "<p>2</p><p>3</p>\n");
    assert_eq!(folder.tailfold(&["run", "a.xsl", "b.xml"]).output(), "<p>2</p><p>3</p>");
}

#[test]
fn a_union_keeps_the_trees_in_the_order_of_its_operands() {
    let variable = r#"<xsl:variable name="v"><n>a</n><n>b</n></xsl:variable>"#;
    for (union, expected) in [("exsl:node-set($v)/n | r/n", "ab109x"), ("r/d | exsl:node-set($v)/n", "-ab")] {
        check(
            variable,
            &format!(r#"<xsl:for-each select="{union}"><xsl:value-of select="."/></xsl:for-each>"#),
            expected,
        );
    }
}

#[test]
fn apply_imports_reaches_an_earlier_import_of_another_module() {
    let module = |content: &str| {
        format!(
            r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">{content}</xsl:stylesheet>"#
        )
    };
    let folder = Folder::with(&[
        (
            "a.xsl",
            &module(r#"<xsl:import href="base.xsl"/><xsl:import href="custom.xsl"/><xsl:output method="text"/>"#),
        ),
        ("base.xsl", &module(r#"<xsl:template match="r">base</xsl:template>"#)),
        ("custom.xsl", &module(r#"<xsl:template match="r">(<xsl:apply-imports/>)</xsl:template>"#)),
        ("in.xml", "<r>text</r>"),
    ]);
    assert_eq!(folder.tailfold(&["xsltproc", "a.xsl", "in.xml"]).output(), "(base)");
    assert_eq!(folder.tailfold(&["run", "a.xsl", "in.xml"]).output(), "(text)");
}
