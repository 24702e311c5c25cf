//! Paths that find one node nearby are followed in a way of their own, which must give up where it does not fit.

use crate::support::{check_on, transform};

const DOCUMENT: &str = "<r n='7'><a k='1'>x</a><a k='2'>y</a><b k=' 3 '><c k='z'/></b><!--4--><?p 5?></r>";

#[test]
fn a_step_that_finds_several_nodes_or_none_is_no_single_node() {
    check_on(
        DOCUMENT,
        &[
            ("r ! (a/@k = '2', a/@k != '1', b/c/@k = 'z', none/@k = '', none/@k != '')", "true true true false false"),
            ("r ! count(none/@k eq 'x')", "0"),
            ("r ! (a/@k eq '1')", "error XPTY0004"),
            ("r ! (string-length(b/c/@k), string-length(none/@k), upper-case(a[2]), upper-case(a[last()]))", "1 0 Y Y"),
            ("r ! string-length(a)", "error XPTY0004"),
            (
                "r/b ! (preceding-sibling::*[1]/@k, preceding-sibling::node()[3], following-sibling::node()[2]) ! string()",
                "2 5",
            ),
            ("r/@n ! (count(following-sibling::node()[1]), count(preceding-sibling::node()[1]), name(..))", "0 0 r"),
            ("r/namespace::xml ! (name(..), string-length(.), count(*[1]), ../@n = '7')", "r 36 0 true"),
        ],
    );
}

#[test]
fn nodes_meet_numbers_as_their_typed_values_do() {
    check_on(
        DOCUMENT,
        &[
            ("r ! (a/@k > 1, a/@k > 2, b/@k = 3e0, none > 0, @n != xs:double('NaN'))", "true false true false true"),
            ("r ! (b/c/@k > 0)", "error FORG0001"),
            ("r ! (comment() = 4)", "error XPTY0004"),
            ("r ! (@n eq 7)", "error XPTY0004"),
            ("r ! (floor(b/@k), comment() = '4', upper-case(processing-instruction()))", "3 true 5"),
            ("r ! floor(comment())", "error XPTY0004"),
        ],
    );
}

#[test]
fn a_computed_name_is_resolved_where_it_is_written() {
    let rules = r#"<xsl:template match="r">
        <o xmlns="urn:d"><xsl:attribute name="{name()}"/><xsl:element name="{name()}"/>
          <xsl:element name="{name()}" xmlns="urn:e"/><xsl:element name="{name()}" namespace=""/></o>
        </xsl:template>"#;
    assert_eq!(transform(rules, Some(DOCUMENT)), r#"<o xmlns="urn:d" r=""><r/><r xmlns="urn:e"/><r xmlns=""/></o>"#);
}
