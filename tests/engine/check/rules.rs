//! Rules that can never match.

use super::{check, root};
use crate::support::transform;

const DOCUMENT: &str = "<a x='1' xmlns:n='urn:n'>t<b y='2'>u<a><b/></a></b><!--c--><?p?><n:c/></a>";

/// Whether the rule that gives `HIT` fires for any node of the document.
fn fires(rules: &str) -> bool {
    let start =
        "<xsl:template name='all' match='/' priority='9'><xsl:apply-templates select='//node(), //@*'/></xsl:template>";
    transform(&format!("<xsl:mode on-no-match='deep-skip'/>{start}{rules}"), Some(DOCUMENT)).contains("HIT")
}

#[test]
fn impossible_patterns_are_those_that_never_fire() {
    let impossible = "@x/b @xmlns text()/b @x/@y /@x comment()//b a/@text() b[0] b[false()] @x[b] text()[@x] @x/self::* (@x|text())/b";
    let possible = "a/b //@x a//@y @x[..] @x/self::node() (@x|a)/b b[1] a/descendant-or-self::a text()[../b] node()/b";
    for pattern in impossible.split(' ').chain(possible.split(' ')) {
        let (rule, warning) =
            (format!("<xsl:template match='{pattern}'>HIT</xsl:template>"), format!("impossible-pattern {pattern}"));
        let is_possible = possible.split(' ').any(|known| known == pattern);
        assert_eq!(fires(&rule), is_possible, "{pattern}");
        check(&[(&rule, &[warning.as_str()][usize::from(is_possible)..])]);
    }
    check(&[("<xsl:template match='a | @x/b'/>", &["impossible-pattern @x/b"])]);
}

#[test]
fn hidden_rules_are_those_that_never_fire() {
    let next = "<xsl:template name='next'><xsl:next-match/></xsl:template>";
    for (pattern, rival, is_hidden) in [
        ("b", "<xsl:template match='b'/>", true),
        ("b[@y]", "<xsl:template match='b[@y]'/>", true),
        ("b[@y]", "<xsl:template match='a | b[@y]'/>", true),
        ("a/b[1]", "<xsl:template match='b' priority='1'/>", true),
        ("a|b", "<xsl:template match='*' priority='1'/>", true),
        ("a|b", "<xsl:template match='a'/><xsl:template match='b'/>", true),
        ("a|b", "<xsl:template match='a'/>", false),
        ("b", "<xsl:template match='*'/>", false),
        ("b", "<xsl:template match='b[@y]'/>", false),
        ("b", "<xsl:template match='/a/b'/>", false),
        ("@x", "<xsl:template match='node()' priority='1'/>", false),
        ("b", "<xsl:template match='b'><xsl:next-match/></xsl:template>", false),
        ("b", &format!("<xsl:template match='b'><xsl:call-template name='next'/></xsl:template>{next}"), false),
    ] {
        let rules = format!("<xsl:template match='{pattern}'>HIT</xsl:template>{rival}");
        assert_eq!(fires(&rules), !is_hidden, "{rules}");
        check(&[(&rules, &[format!("hidden-rule match='{pattern}'").as_str()][usize::from(!is_hidden)..])]);
    }
}

#[test]
fn a_rule_is_hidden_only_if_it_is_in_all_its_modes() {
    let start = root("<xsl:apply-templates mode='m'/>");
    check(&[
        (&format!("{start}<xsl:template match='a' mode='#default m'/><xsl:template match='a'/>"), &[]),
        (
            &format!("{start}<xsl:template match='a' mode='m'/><xsl:template match='a' mode='#all'/>"),
            &["hidden-rule match='a'"],
        ),
        ("<xsl:template match='a'/><xsl:template match='a' xpath-default-namespace='urn:n'/>", &[]),
        ("<xsl:template match='a'/><xsl:template match='a'><xsl:next-match use-when='false()'/></xsl:template>", &[]),
    ]);
}

#[test]
fn modes() {
    let rule = "<xsl:template match='a' mode='m'><xsl:apply-templates mode='m'/></xsl:template>";
    check(&[
        (&format!("{}{rule}<xsl:template match='b' mode='m'/>", root("")), &["unused-mode mode='m'"]),
        (&format!("{}{rule}", root("<xsl:apply-templates mode='m'/>")), &[]),
        (&format!("{}{rule}<xsl:mode name='m' visibility='public'/>", root("")), &[]),
        (&format!("{}{rule}<xsl:template match='/' mode='m'/>", root("")), &[]),
        (&format!("{}<xsl:template match='*' mode='m'/>", root("")), &["unused-mode mode='m'"]),
    ]);
}
