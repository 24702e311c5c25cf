//! Template rules: their modes, and recursion through them.

use serde_json::json;

use super::{assert_note, each, explain, json, taking};

const DOWN: &str = "recurses down the tree";
const NONE: &str = "does not call itself by name";

/// Each line is a rule's attributes, ` => `, and its content. `<apply` and `SIBLING` are abbreviations.
fn rules(lines: &str) -> String {
    let lines = lines.replace("<apply", "<xsl:apply-templates").replace("SIBLING", "select='following-sibling::*[1]'");
    let rule = |line: &str| match line.split_once(" => ") {
        Some((attributes, content)) => format!("<xsl:template {attributes}>{content}</xsl:template>"),
        None => line.into(),
    };
    lines.lines().map(rule).collect()
}

#[test]
fn rules_are_named_with_their_modes() {
    let explanation =
        explain(&rules("match='a' mode='m my:n' => 1\nmatch='a | b' => 2\nmatch='c' mode='#all' => 3\nname='t' => 4"));
    let all = json(&explanation);
    assert_eq!(all["templates"][0]["name"], r#"match="a""#);
    let modes: Vec<_> = all["templates"].as_array().unwrap().iter().map(|it| it["modes"].clone()).collect();
    assert_eq!(json!(modes), json!([["m", "my:n"], ["#unnamed"], ["#unnamed", "m", "my:n"], []]));
    for text in [explanation.to_text(), explanation.to_ir()] {
        assert!(text.contains(r#"template match="a" mode="m my:n""#) && !text.contains(r#"b" mode"#), "{text}");
    }
}

#[test]
fn recursion_is_followed_to_the_rules_that_can_match() {
    for (lines, expected) in [
        ("match='a' => <b><apply/></b>", DOWN),
        ("match='@* | node()' => <xsl:copy><apply select='@* | node()'/></xsl:copy>", DOWN),
        ("match='a' mode='m' => <apply mode='#current'/>", DOWN),
        ("match='a' mode='m' => <apply/>", NONE),
        ("match='/' => <apply/>", NONE),
        ("match='a' => <apply select='@*'/>", NONE),
        ("match='a' => <apply select='b'/>", DOWN),
        ("match='a' => <apply select='b'/>\n<xsl:mode on-no-match='deep-skip'/>", NONE),
        ("match='a' => <apply select='b'><xsl:sort/></xsl:apply-templates>\nmatch='b' => 1", NONE),
        ("match='a' => <apply select='b'/>\nmatch='b[@c]' => 1", DOWN),
        ("match='a' mode='m' => <xsl:call-template name='t'/>\nname='t' => <apply mode='#current'/>", DOWN),
        ("match='a' => <xsl:next-match/>", DOWN),
        ("match='a' => <xsl:next-match/>\nmatch='*' => 1", NONE),
        ("match='a' => <xsl:apply-imports/>\nmatch='*' => 1", DOWN),
        ("match='a' => <b/><apply SIBLING/>", "recurses through rules by tail calls"),
        ("match='a' => <apply SIBLING/><b/>", "recurses through rules, and the stack grows"),
        ("match='a' => <apply select='id(@ref)'/>", "can recurse through rules"),
    ] {
        let rule = &json(&explain(&rules(lines)))["templates"][0];
        assert_eq!(rule["summary"], expected, "{lines}");
        assert_eq!(each(rule, "recursive"), [expected != NONE], "{lines}");
    }
}

#[test]
fn recursion_is_followed_from_a_function_and_back() {
    let function = taking("n", r#"<xsl:apply-templates select="$n/*" mode="m"/>"#);
    let all = json(&explain(&(function + &rules("match='*' mode='m' => <xsl:value-of select='my:f(.)'/>"))));
    assert_eq!([&all["functions"][0]["summary"], &all["templates"][0]["summary"]], [DOWN; 2]);
}

#[test]
fn only_a_fault_that_is_seen_gets_a_hint() {
    let counting =
        |by| format!("<apply select='.'><xsl:with-param name='n' select='$n - {by}'/></xsl:apply-templates>");
    let counted = |content| format!("match='a' => <xsl:param name='n'/><xsl:if test='$n'>{content}</xsl:if>");
    for (lines, expected) in [
        ("match='a' => <b><apply select='@*'/><apply/></b>".into(), ""),
        ("match='a' => <apply select='b'/><apply select='* except b'/><c/>".into(), ""),
        ("match='a' => <apply select='id(@ref)'/><b/>".into(), ""),
        ("match='a' => <b><apply select='*[1]'/></b><apply SIBLING/>".into(), ""),
        ("match='a' => <b><apply SIBLING/></b>".into(), ""),
        ("match='a' => <apply SIBLING mode='m'/><b/>".into(), ""),
        ("match='a' => <apply SIBLING/><b/>".into(), "xsl:iterate over them does not"),
        ("match='a' => <b><apply/></b><c><apply/></c>".into(), "keep the result in a variable"),
        ("match='a' => <apply select='.//a'/>".into(), "can take exponential time"),
        ("match='a' => <apply select='following-sibling::a'/>".into(), "can take exponential time"),
        (counted(counting(1) + &counting(2)), "can take exponential time"),
        (counted(counting(1) + "."), "accumulator parameter, or use xsl:iterate"),
    ] {
        assert_note(&rules(&lines), "hint", expected);
    }
}
