//! Applying template rules to the attributes and children of a node, which takes a way of its own.

use crate::support::transform;

const DOCUMENT: &str = r#"<r x="1" y="2"><a/>t<b x="3"><a/></b><!--c--><?a p?><a/></r>"#;

/// Each node that `select` gives, with its position and the size.
fn visits(select: &str) -> String {
    let rules = format!(
        r#"<xsl:template match="r"><xsl:apply-templates select="{select}" mode="show"/></xsl:template>
        <xsl:template match="." mode="show" expand-text="yes">{{name()}}{{position()}}/{{last()}};</xsl:template>"#
    );
    transform(&rules, Some(DOCUMENT))
}

#[test]
fn a_union_of_steps_is_in_document_order_without_repeats() {
    assert_eq!(visits("node() | @*"), "x1/8;y2/8;a3/8;4/8;b5/8;6/8;a7/8;a8/8;");
    assert_eq!(visits("b | a | * | @y"), "y1/4;a2/4;b3/4;a4/4;");
    assert_eq!(visits("processing-instruction(a) | x | @a"), "a1/1;");
    assert_eq!(visits("attribute::node()"), "x1/2;y2/2;");
    assert_eq!(visits("child::attribute(x) | attribute::element(a) | namespace::xml/node()"), "");
    assert_eq!(visits("@x | b/@x | b/a"), "x1/3;x2/3;a3/3;");
}

#[test]
fn a_step_from_an_atomic_value_is_still_an_error() {
    let rules = r#"<xsl:template name="xsl:initial-template"><xsl:apply-templates select="1"/></xsl:template>
        <xsl:template match="."><xsl:apply-templates select="@* | *"/></xsl:template>"#;
    assert_eq!(transform(rules, None), "error XPTY0020");
}

#[test]
fn the_mode_and_the_rule_come_back_after_a_tail_application() {
    let rules = r##"<xsl:template match="r" priority="2"><xsl:call-template name="inner"/><xsl:next-match/></xsl:template>
        <xsl:template name="inner"><xsl:apply-templates select="b" mode="other"/></xsl:template>
        <xsl:template match="b" mode="other">other;</xsl:template>
        <xsl:template match="r">next;<xsl:apply-templates select="b" mode="#current"/></xsl:template>
        <xsl:template match="b">plain</xsl:template>"##;
    assert_eq!(transform(rules, Some(DOCUMENT)), "other;next;plain");
}

#[test]
fn a_union_with_a_priority_is_met_once_by_each_node() {
    let rules = r#"<xsl:template match="b/a | b | *[@x = 3]/a | b/@x" priority="1">(<xsl:next-match/>)</xsl:template>
        <xsl:template match="* | @*"><xsl:value-of select="name()"/><xsl:apply-templates select="@x | *"/></xsl:template>"#;
    assert_eq!(transform(rules, Some(DOCUMENT)), "rxa(b(x)(a))a");
}
