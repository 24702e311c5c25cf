//! Tail calls that other engines do not make.

use super::{assert_note, notes, taking};

const EXSLT: &str = r#"<func:function name="my:f" xmlns:func="http://exslt.org/functions">
    <xsl:if test="*" extension-element-prefixes="func"><func:result select="my:f()"/></xsl:if></func:function>"#;

fn stepping(step: &str) -> String {
    taking("n", &format!(r#"<xsl:sequence select="if ($n = 0) then () else ({step})"/>"#))
}

#[test]
fn a_design_that_relies_on_one_is_told_so() {
    let other = r#"<xsl:function name="my:g"><xsl:param name="n"/><xsl:sequence select="my:f($n)"/></xsl:function>"#;
    let call = r#"<xsl:sequence select="my:f($n - 1)"/>"#;
    let sibling = r#"<b/><xsl:apply-templates select="following-sibling::*[1]"/></xsl:template>"#;
    for (declarations, expected) in [
        (stepping("$n, my:f($n - 1)"), "follows other items"),
        (taking("n", &format!(r#"<xsl:if test="$n"><a/>{call}</xsl:if>"#)), "follows other items"),
        (stepping("my:g($n - 1)") + other, "between different functions"),
        (stepping("$n($n)") + &other.replace("my:f($n)", "my:f(my:f#1)"), "dynamic calls"),
        (stepping("my:f($n - 1) treat as xs:integer"), "treat as"),
        (taking("n", &format!(r#"<xsl:try select="1 div $n"><xsl:catch>{call}</xsl:catch></xsl:try>"#)), "xsl:catch"),
        (
            taking("n", r#"<xsl:sequence select="$n = 0 or my:f($n - 1)"/>"#).replacen('>', r#" as="xs:boolean">"#, 1),
            "`or`",
        ),
        (format!(r#"<xsl:template match="a" as="element()*">{sibling}"#), "declare their type"),
        (format!(r#"<xsl:template match="a">{sibling}"#), "libxslt"),
        (EXSLT.into(), "libxslt"),
    ] {
        let notes = notes(&declarations, "portability");
        assert!(notes.contains(expected), "{declarations}: {notes}");
    }
}

#[test]
fn others_are_not() {
    for step in [
        "my:f($n - 1)",
        "let $r := my:f($n - 1) return $r",
        "$n mod 2, my:f($n idiv 2)",
        "name($n), my:f($n/*)",
        "my:f($n - 1), $n, my:f($n - 2)",
        "1, $n(2)",
        "$n, function() { my:f($n - 1) }",
    ] {
        assert_note(&stepping(step), "portability", "");
    }
}
