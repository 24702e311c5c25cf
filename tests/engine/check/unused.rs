//! What nothing uses.

use super::{check, check_xslt1, root};

const X: &str = r#"<xsl:variable name="x" select="1"/>"#;
const UNUSED_X: &[&str] = &[r#"unused-variable name="x""#];
const UNUSED_P: &[&str] = &[r#"unused-parameter name="p""#];
const CALL: &str = r#"<xsl:template match="/"><xsl:call-template name="t"/></xsl:template>"#;

#[test]
fn variables() {
    check(&[
        (&root(X), UNUSED_X),
        (&root(&format!("{X}<a b='{{$x}}'/>")), &[]),
        (&root(&format!("{X}<a b='$x'>$x<!-- $x --><xsl:value-of select=\"'$x' (: $x :)\"/></a>")), UNUSED_X),
        (&root(&format!("{X}<xsl:variable name='x' select='2'/><xsl:value-of select='$x'/>")), UNUSED_X),
        (&root(&format!("{X}<xsl:value-of select='for $x in 1 return $x'/>")), UNUSED_X),
        (&format!("{X}{}", root("")), UNUSED_X),
        (&format!("{X}{}", root("<xsl:variable name='x' select='2'/><xsl:value-of select='$x'/>")), UNUSED_X),
        (&format!("{X}<xsl:template match='a[$x]'/>"), &[]),
        (&root("<xsl:value-of select='let $a := (1, 2), $b := 3 + 4 return $b'/>"), &["unused-variable $a"]),
        (&root("<xsl:value-of select='for $i in 1 to 3 return function($a) { 0 }(1)'/>"), &[]),
        (&root("<xsl:variable name='_x' select='1'/><xsl:try select='1'><xsl:catch/></xsl:try>"), &[]),
    ]);
}

#[test]
fn variables_that_are_kept_for_their_effects() {
    let calling = |body: &str| {
        let call = root(r#"<xsl:variable name="x"><xsl:call-template name="t"/></xsl:variable>"#);
        format!(
            "{call}<xsl:template name='t'><xsl:apply-templates mode='m'/></xsl:template>
                 <xsl:template match='a' mode='m'>{body}</xsl:template>"
        )
    };
    check_xslt1(&[(&calling("<xsl:message>!</xsl:message>"), &[]), (&calling("<b/>"), UNUSED_X)]);
    check(&[
        (&root("<xsl:variable name='x' select='if (a) then error() else 1'/>"), &[]),
        ("<xsl:variable name='x' select='trace(1)'/>", &[]),
    ]);
}

#[test]
fn uses_that_the_program_does_not_show() {
    let declared = "<xsl:variable name='g' select='1'/><xsl:template name='t'/><xsl:function name='my:f'/>
                    <xsl:template match='a' mode='m'/>";
    let uses = "<a b='{$g, $x, my:f()}'/><xsl:call-template name='t'/><xsl:apply-templates mode='m'/>";
    let statics = "<xsl:param name='s' static='yes' select='true()'/>";
    check(&[
        (&format!("{declared}{}", root(&format!("{X}<xsl:if test='1' use-when='false()'>{uses}</xsl:if>"))), &[]),
        (&format!("{declared}{}", root(&format!("{X}<xsl:copy><xsl:fallback>{uses}</xsl:fallback></xsl:copy>"))), &[]),
        (&format!("{declared}{}<xsl:include href='debug.xsl' use-when='false()'/>", root("")), &[]),
        (&format!("{X}{}", root(r#"<xsl:copy-of select="document('')/*/xsl:variable[@name = 'x']"/>"#)), &[]),
        (&format!("{statics}{}", root("<a xsl:use-when='$s'/>")), &[]),
        (&format!("{statics}{}", root("<xsl:value-of _select='{$s}'/>")), &[]),
        (&format!("{statics}{}", root("")), &["unused-parameter name='s'"]),
        (&format!("<xsl:function name='my:f'/>{}", root("<a b='{function-lookup(node-name(), 0)}'/>")), &[]),
    ]);
    check_xslt1(&[(&format!("<xsl:param name='g'/>{}", root(&format!("{X}<a b='{{dyn:evaluate(.)}}'/>"))), &[])]);
}

#[test]
fn parameters() {
    let template =
        |parameter: &str| format!(r#"<xsl:template name="t"><xsl:param name="p" {parameter}/><a/></xsl:template>"#);
    let passing = root("<xsl:call-template name='t'><xsl:with-param name='p' select='1'/></xsl:call-template>");
    let function = r#"<xsl:function name="my:f"><xsl:param name="p"/>1</xsl:function>"#;
    let rule = r#"<xsl:template match="a"><xsl:param name="p"/><a/></xsl:template>"#;
    check(&[
        (&format!(r#"<xsl:param name="p"/>{}"#, root("")), UNUSED_P),
        (&format!("{CALL}{}", template("select='0'")), UNUSED_P),
        (&format!("{passing}{}", template("")), UNUSED_P),
        (&format!("{passing}{}", template("select='0'")), UNUSED_P),
        (&format!("{CALL}{}", template("tunnel='yes'")), UNUSED_P),
        (&format!("{CALL}{}", template("select='.'")), &[]),
        (&format!("{}<xsl:template name='hook'><xsl:param name='p' select='0'/></xsl:template>", root("")), &[]),
        (&format!("{function}{}", root("<a b='{my:f(1)}'/>")), UNUSED_P),
        (&format!("{function}{}", root("<a b='{for-each(1, my:f#1)}'/>")), &[]),
        (rule, UNUSED_P),
        (&format!("{rule}<xsl:template match='b'><xsl:param name='p'/><a b='{{$p}}'/></xsl:template>"), UNUSED_P),
        (&root(r#"<xsl:iterate select="*"><xsl:param name="p" select="0"/><a/></xsl:iterate>"#), UNUSED_P),
    ]);
}

#[test]
fn templates_and_functions() {
    let beside_root = |declarations: &str| root("") + declarations;
    let recursive = "<xsl:template name='t'><xsl:call-template name='t'/></xsl:template>";
    let overloads = "<xsl:function name='my:f'/><xsl:function name='my:f'><xsl:param name='_a'/></xsl:function>";
    check(&[
        (&beside_root("<xsl:template name='t'/>"), &["unused-template name='t'"]),
        (&beside_root(recursive), &["unused-template name='t'"]),
        (&format!("{CALL}{recursive}"), &[]),
        ("<xsl:template name='xsl:initial-template'/><xsl:template name='t'/>", &["unused-template name='t'"]),
        (&beside_root("<xsl:template name='main'/><xsl:template name='t' match='a'/>"), &[]),
        (
            &beside_root("<xsl:template name='t' visibility='public'/><xsl:function name='my:f' visibility='final'/>"),
            &[],
        ),
        (&beside_root("<xsl:function name='my:f'/>"), &["unused-function name='my:f'"]),
        (&format!("{overloads}{}", root("<a b='{my:f()}'/>")), &[]),
        // With no way in, it is a library.
        ("<xsl:template name='t'/><xsl:function name='my:f'/>", &[]),
    ]);
    let function = "<func:function name='my:f'><func:result select='1'/></func:function>";
    check_xslt1(&[
        (&beside_root(function), &["unused-function name='my:f'"]),
        (&format!("{function}{}", root("<a b='{my:f()}'/>")), &[]),
    ]);
}

#[test]
fn a_package_uses_what_it_exposes() {
    let package = "<xsl:package name='urn:p' version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>
        <xsl:expose component='template' names='open' visibility='public'/><xsl:param name='p'/>
        <xsl:template name='open'/><xsl:template name='shut'/><xsl:template name='main'/></xsl:package>";
    assert_eq!(super::shown(&tailfold::Stylesheet::builder(), package), ["unused-template name='shut'"]);
}

#[test]
fn among_very_many_unknown_names_any_may_be_a_slip() {
    let warnings = |count| {
        let uses = String::from_iter((0..count).map(|index| format!("<a b='{{$unknown{index}}}'/>")));
        let text = crate::support::stylesheet(&format!("{X}{}", root(&uses)));
        super::shown(&tailfold::Stylesheet::builder(), &text).len() - count
    };
    assert_eq!([warnings(400), warnings(600)], [1, 0]);
}

#[test]
fn no_warning_follows_from_an_error() {
    let total = "<xsl:variable name='total' select='1'/>";
    check(&[
        (&root(&format!("{total}<a b='{{$totl}}'/>")), &["XPST0008 $totl"]),
        (&root(&format!("<a>{total}</a><a b='{{$total}}'/>")), &["XPST0008 $total"]),
        (&root(&format!("{total}<a b='{{nope($total)}}'/>")), &["XPST0017 nope($total)"]),
        (
            &format!("{}<xsl:template name='title'/>", root("<xsl:call-template name='titl'/>")),
            &["XTSE0650 name='titl'"],
        ),
        (&format!("{total}<xsl:import href='urn:none'/>"), &["XTSE0165 href='urn:none'"]),
        (&root(&format!("{X}<a b='{{$other}}'/>")), &[UNUSED_X[0], "XPST0008 $other"]),
    ]);
    let unparsed = crate::support::stylesheet(&root(&format!("{total}<xsl:value-of select='$total +'/>")));
    assert_eq!(super::shown(&tailfold::Stylesheet::builder(), &unparsed).len(), 1);
}
