//! Without the dialect, an error names it only where it would help.

use super::{INPUT, program};
use crate::support::Folder;

fn complaint(text: &str, options: &[&str]) -> String {
    let folder = Folder::with(&[("a.xsl", text), ("in.xml", INPUT)]);
    let finished = folder.tailfold(&[&["run", "a.xsl", "in.xml"], options].concat());
    assert_ne!(finished.status, 0, "{text}");
    finished.stderr
}

#[test]
fn an_error_that_the_dialect_avoids_names_the_flag() {
    for body in [
        r#"<xsl:number value="1" level="any"/>"#,
        r#"<xsl:value-of select="1 = 1 = 1"/>"#,
        r#"<xsl:choose><xsl:when test="1"/><otherwise/></xsl:choose>"#,
        r#"<xsl:if test="0"><xsl:value-of select="$none"/></xsl:if>"#,
        r#"<xsl:value-of select="sum(r/n)"/>"#,
        r#"<xsl:value-of select="format-number(1, '0.0#0')"/>"#,
        r#"<xsl:attribute name="a"/>"#,
        r#"<xsl:processing-instruction name="xml"/>"#,
    ] {
        let text = program("", body);
        let said = complaint(&text, &[]);
        assert!(said.contains("--xslt1") && !said.contains("warning"), "{said}");
        let folder = Folder::with(&[("a.xsl", &text), ("in.xml", INPUT)]);
        assert_eq!(folder.tailfold(&["run", "--xslt1", "a.xsl", "in.xml"]).status, 0, "{body}");
    }
}

#[test]
fn no_other_error_names_it() {
    let later = |body| program("", body).replace(r#"version="1.0""#, r#"version="3.0""#);
    for (text, options) in [
        (program("", r#"<xsl:value-of select="1 +"/>"#), &[][..]),
        (program("", r#"<xsl:message terminate="yes"/>"#), &[]),
        (program("", r#"<xsl:copy-of select="r/@a"/>"#), &["--xslt1"]),
        (later(r#"<xsl:value-of select="$none"/>"#), &[]),
        (later(r#"<xsl:value-of select="sum(r/n)"/>"#), &[]),
    ] {
        let said = complaint(&text, options);
        assert!(!said.contains("--xslt1"), "{said}");
    }
}
