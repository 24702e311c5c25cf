//! Static expressions, what a stylesheet can ask about the processor, and `xsl:evaluate`.

use tailfold::Stylesheet;

use crate::support::{Folder, stylesheet, transform};

/// Each row has declarations, the body of the initial template, and the result.
#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    for (declarations, body, expected) in cases {
        let all =
            format!("{declarations}<xsl:template name='xsl:initial-template' expand-text='yes'>{body}</xsl:template>");
        assert_eq!(transform(&all, None), *expected, "{declarations} {body}");
    }
}

#[test]
fn static_expressions_shape_the_stylesheet() {
    let two = "<xsl:variable name='n' static='yes' select='1 + 1'/>";
    check(&[
        (two, "<a xsl:use-when='$n = 2'>{$n}</a><b xsl:use-when='$n = 3'/>", "<a>2</a>"),
        (two, "<xsl:value-of _select='{$n} * 3' select='broken('/>", "6"),
        (two, "<xsl:unknown _use-when='{$n} = 1' version='x'/>ok", "ok"),
        ("<xsl:variable name='n' select='1'/>", "<a xsl:use-when='$n'/>", "error XPST0008"),
        ("<xsl:param name='n' static='yes' required='yes'/>", "", "error XTDE0050"),
        ("", "<a xsl:use-when='1 idiv 0'/>", "error FOAR0001"),
        ("", "<a xsl:use-when='current()'/>", "error XPST0017"),
    ]);
}

#[test]
fn the_command_supplies_static_parameters() {
    let declarations = "<xsl:param name='on' static='yes' as='xs:boolean' select='false()'/>
        <xsl:template name='xsl:initial-template'><on xsl:use-when='$on'/></xsl:template>";
    let folder = Folder::with(&[("a.xsl", &stylesheet(declarations))]);
    assert_eq!(folder.tailfold(&["run", "a.xsl", "--stringparam", "on", "true"]).output(), "<on/>");
    assert_eq!(folder.tailfold(&["run", "a.xsl"]).output(), "");
}

#[test]
fn the_processor_tells_what_it_has() {
    let function = "<xsl:function name='my:f'><xsl:param name='p'/></xsl:function>";
    check(&[
        ("", "{system-property('xsl:version'), system-property('none') = ''}", "3.0 true"),
        ("", "{('xsl:if', 'xsl:nothing', 'if') ! element-available(.)}", "true false false"),
        ("", "{('xs:int', 'xs:anyType', 'int') ! type-available(.)}", "true true false"),
        (function, "{(-1, 0, 1) ! function-available('my:f', .), function-available('key')}", "false false true true"),
        (function, "<a xsl:use-when=\"function-available('my:f') or function-available('document')\"/>", ""),
        ("", "{function-available('no:prefix')}", "error XTDE1400"),
    ]);
}

#[test]
fn expressions_are_evaluated_from_text() {
    let functions = "<xsl:function name='my:open' visibility='public'>open</xsl:function>
        <xsl:function name='my:secret'>secret</xsl:function>";
    let sum = r#"<xsl:evaluate xpath="'. + $a + $b'" context-item="1" with-params="map{xs:QName('b'): 100}">
        <xsl:with-param name="a" select="10"/><xsl:with-param name="b" select="0"/></xsl:evaluate>"#;
    let prefixed = r#"<xsl:variable name="n" as="node()"><n xmlns:p="urn:p"/></xsl:variable>
        <xsl:evaluate xpath="'namespace-uri-from-QName(xs:QName(&quot;my:a&quot;))'" namespace-context="$n"/>"#;
    check(&[
        ("", sum, "111"),
        ("", prefixed, "error XTDE3160"),
        ("", "<xsl:evaluate xpath=\"'static-base-uri()'\" base-uri='urn:{1 + 1}'/>", "urn:2"),
        (functions, "<xsl:evaluate xpath=\"'my:open()'\"/>", "open"),
        (functions, "<xsl:evaluate xpath=\"'my:secret()'\"/>", "error XTDE3160"),
        ("", "<xsl:try><xsl:evaluate xpath=\"'1 +'\"/><xsl:catch>caught</xsl:catch></xsl:try>", "caught"),
        ("", "<xsl:evaluate xpath=\"'.'\"/>", "error XPDY0002"),
        ("", "<xsl:evaluate xpath=\"'1'\" with-params='map{1: 1}'/>", "error XTTE3165"),
    ]);
}

#[test]
fn misplaced_and_unsupported_things_have_their_own_codes() {
    for (body, expected) in [
        ("<xsl:import href='a.xsl'/>", "error XTSE0190"),
        ("<a xsl:default-validation='strict'/>", "error XTSE1660"),
        (
            "<xsl:evaluate xpath='\"1\"'><xsl:with-param name='p' as='xs:date' select='1'/></xsl:evaluate>",
            "error XTTE0590",
        ),
    ] {
        assert_eq!(
            transform(&format!("<xsl:template name='xsl:initial-template'>{body}</xsl:template>"), None),
            expected
        );
    }
}

#[test]
fn a_declaration_from_a_later_version_is_ignored_with_its_condition() {
    let text = stylesheet("<xsl:novelty use-when='unknown()'/>");
    assert!(Stylesheet::parse(&text).is_err());
    assert!(Stylesheet::parse(&text.replace("3.0", "4.0")).is_ok());
}
