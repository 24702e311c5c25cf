//! Extensions that are missing.

use tailfold::Stylesheet;

use super::{check_xslt1, root, shown};

const CALL: &str = "<xsl:value-of select='ext:f()'/>";
const MISSING: &[&str] = &["missing-function ext:f()"];
const ASK: &str = "function-available('ext:f')";

fn when(test: &str, content: &str) -> String {
    format!(r#"<xsl:if test="{test}">{content}</xsl:if>"#)
}

#[test]
fn those_that_a_run_may_reach() {
    let otherwise = |test: &str| {
        root(&format!(r#"<xsl:choose><xsl:when test="{test}"/><xsl:otherwise>{CALL}</xsl:otherwise></xsl:choose>"#))
    };
    check_xslt1(&[
        (&root(CALL), MISSING),
        (&root(&when("a", CALL)), MISSING),
        (&root(&(when(ASK, CALL) + CALL)), MISSING),
        (&root(&when("function-available('exsl:node-set')", CALL)), MISSING),
        (&root(&format!("<xsl:message>{CALL}</xsl:message>")), MISSING),
        (&otherwise(ASK), MISSING),
        (&otherwise("function-available('exsl:node-set')"), &[]),
        (&root("<xsl:variable name='x' select='1'/><a b='{ext:f($x)}'/>"), &["missing-function ext:f($x)"]),
        ("<xsl:template match='a[ext:f()]'/>", MISSING),
        (&root("<ext:write/>"), &["missing-instruction <ext:write"]),
        (&root("<xsl:value-of select='exsl:node-set(.)'/>"), &[]),
    ]);
}

#[test]
fn guards() {
    let template = format!("<xsl:template name='t'>{CALL}</xsl:template>");
    check_xslt1(&[
        (&root(&when(ASK, CALL)), &[]),
        (&root(&when(&format!("a and {ASK}"), CALL)), &[]),
        (&root(&when(&format!("{ASK} and ext:f()"), "")), &[]),
        (&root(&when("contains(system-property('xsl:vendor'), 'Other')", CALL)), &[]),
        (&format!(r#"<xsl:variable name="has" select="{ASK}"/>{}"#, root(&when("$has", CALL))), &[]),
        (&format!("{template}{}", root(&when(ASK, "<xsl:call-template name='t'/>"))), &[]),
        (&root(&(when(&format!("not({ASK})"), "<xsl:message terminate='yes'/>") + CALL)), &[]),
        (&root(&(when(&format!("not({ASK})"), "<xsl:message/>") + CALL)), MISSING),
        (&root(&when("element-available('ext:write')", "<ext:write/>")), &[]),
        (&root("<ext:write><xsl:fallback/></ext:write>"), &[]),
        // The extension may look the variable up.
        (&root(&format!("<xsl:variable name='x' select='1'/>{}", when(ASK, CALL))), &[]),
    ]);
}

#[test]
fn the_compilers_own_warnings_come_once_and_with_their_places() {
    let text = "<xsl:stylesheet version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>
        <xsl:output method='pdf'/><xsl:template match='/' colour='red'><a b='{cont(a)}'/></xsl:template></xsl:stylesheet>";
    assert_eq!(
        shown(&Stylesheet::builder().xslt1(true), text),
        ["tolerated-error method='pdf'", "tolerated-error colour='red'", "tolerated-error cont(a)"]
    );
}
