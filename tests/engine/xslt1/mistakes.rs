//! What libxslt tolerates runs, with a warning.

use tailfold::Backend;

use super::{check, program, run};

const SHOW: &str =
    r#"<xsl:template name="show"><xsl:param name="p" select="0"/><xsl:value-of select="$p"/></xsl:template>"#;

/// There must be one warning, which has a place and mentions this.
#[track_caller]
fn check_warned(declarations: &str, body: &str, expected: &str, mention: &str) {
    let said = check(declarations, body, expected);
    assert!(
        matches!(&said[..], [warning] if warning.contains(mention) && warning.contains(":3: ")),
        "{body}: {said:?}"
    );
}

#[test]
fn an_attribute_that_means_nothing_is_ignored() {
    for (body, expected, mention) in [
        (r#"<xsl:for-each select="r/n[2]"><xsl:number select="../n[1]"/></xsl:for-each>"#, "2", "no attribute select"),
        (r#"<xsl:number value="4" level="any"/>"#, "4", "beside value"),
        (r#"<xsl:value-of select="r/n" separator=","/>"#, "10", "no attribute separator"),
        (r#"<xsl:if test="1" use-when="false()">1</xsl:if>"#, "1", "no attribute use-when"),
        (r#"<o xsl:expand-text="yes">{1}</o>"#, "<o>{1}</o>", "xsl:expand-text"),
        (r#"<xsl:text disable-output-escaping="true">&lt;</xsl:text>"#, "&lt;", "yes or no"),
        (
            r#"<xsl:for-each select="r/n"><xsl:sort order="down"/><xsl:value-of select="."/></xsl:for-each>"#,
            "109x",
            "down",
        ),
        (r#"<o xsl:use-attribute-sets="none"/>"#, "<o/>", "attribute set none"),
    ] {
        check_warned("", body, expected, mention);
    }
}

#[test]
fn a_child_that_is_out_of_place_is_ignored() {
    let call = |content: &str| format!(r#"<xsl:call-template name="show">{content}</xsl:call-template>"#);
    for (body, expected, mention) in [
        (r#"<xsl:choose><xsl:when test="0"/><otherwise>1</otherwise></xsl:choose>2"#.to_owned(), "2", "this otherwise"),
        (
            r#"<xsl:choose><xsl:when test="0"/><xsl:otherwise>1</xsl:otherwise><xsl:when test="1"/></xsl:choose>"#
                .into(),
            "1",
            "xsl:when",
        ),
        (r#"<xsl:value-of select="1">2</xsl:value-of>"#.into(), "1", "this text"),
        (r#"<xsl:sequence select="1"/>2"#.into(), "2", "no element xsl:sequence"),
        (call(r#"<xsl:param name="p" select="1"/>"#), "0", "xsl:param"),
        (call(r#"<xsl:with-param name="p" select="1">2</xsl:with-param>"#), "1", "this text"),
        (call(r#"<xsl:with-param name="p" select="1"/><xsl:with-param name="p" select="2"/>"#), "2", "xsl:with-param"),
    ] {
        check_warned(SHOW, &body, expected, mention);
    }
}

#[test]
fn a_faulty_declaration_is_ignored() {
    let format = |separator| format!(r#"<xsl:decimal-format name="f" decimal-separator="{separator}"/>"#);
    for (declarations, expression, expected, mention) in [
        (r#"<xsl:param name="p" select="1"/><xsl:param name="p" select="2"/>"#.to_owned(), "$p", "1", "declared again"),
        (format("!") + &format("?"), "format-number(1.5, '0!0', 'f')", "1!5", "already"),
        (r#"<xsl:strip-space elements="none:a"/>"#.into(), "1", "1", "prefix none"),
        (r#"<xsl:template name="t" mode="m"/>"#.into(), "1", "1", "without match"),
    ] {
        check_warned(&declarations, &format!(r#"<xsl:value-of select="{expression}"/>"#), expected, mention);
    }
}

#[test]
fn a_name_that_is_not_declared_fails_only_when_it_is_reached() {
    for (instruction, code) in [
        (r#"<xsl:value-of select="$none"/>"#, "XPST0008"),
        (r#"<xsl:value-of select="none:a"/>"#, "XPST0081"),
        (r#"<xsl:value-of select="substring()"/>"#, "XPST0017"),
        (r#"<xsl:call-template name="none"/>"#, "XTSE0650"),
        ("<xsl:choose/>", "XTSE0010"),
    ] {
        check("", &format!(r#"<xsl:if test="r/none">{instruction}</xsl:if>1"#), "1");
        check("", instruction, &format!("error {code}"));
    }
    check_warned("", r#"<xsl:value-of select="r/none and $none"/>"#, "false", "$none is not declared");
    check("", r#"<xsl:value-of select="count(key('none', 1))"/>"#, "0");
}

#[test]
fn what_libxslt_cannot_compile_is_refused() {
    check("", r#"<xsl:if test="0"><xsl:value-of select="1 +"/></xsl:if>"#, "error XPST0003");
    check("", r#"<xsl:if test="0"><xsl:otherwise/></xsl:if>"#, "error XTSE0010");
    check(r#"<xsl:function name="str:f"/>"#, "", "error XTSE0010");
}

#[test]
fn a_later_version_falls_back() {
    let body = r#"<xsl:for-each-group select="r" group-by="."><xsl:fallback>old</xsl:fallback></xsl:for-each-group>"#;
    let text = program(r#"<xsl:function name="str:f"/>"#, body).replace(r#"version="1.0""#, r#"version="2.0""#);
    assert_eq!(run(&text, Backend::Auto), ("old".to_owned(), Vec::new()));
}

#[test]
fn each_warning_of_a_large_stylesheet_is_given_once() {
    let template =
        |number| format!(r#"<xsl:template name="t{number}"><xsl:if test="1" odd{number}=""/></xsl:template>"#);
    let said = check(&String::from_iter((0..300).map(template)), "1", "1");
    assert_eq!(said.len(), 300);
    assert!(said.iter().enumerate().all(|(number, warning)| warning.contains(&format!("odd{number};"))), "{said:?}");
}

#[test]
fn a_mistake_in_a_pattern_is_not_taken_for_a_failed_match() {
    for (pattern, code) in [("n[start-with(., '1')]", "XPST0017"), ("n[. = $none]", "XPST0008")] {
        check(&format!(r#"<xsl:template match="{pattern}"/>"#), "<xsl:apply-templates/>", &format!("error {code}"));
    }
}

#[test]
fn a_string_is_not_a_node_set() {
    check("", r#"<xsl:param name="p"/><xsl:for-each select="$p">x</xsl:for-each>"#, "error XTTE0520");
    check("", r#"<xsl:apply-templates select="'a'"/>"#, "error XTTE0520");
    check("", r#"<xsl:value-of select="count('a')"/>"#, "error XPTY0004");
}
