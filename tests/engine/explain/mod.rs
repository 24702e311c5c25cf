//! `tailfold explain`.

mod growth;
mod portability;
mod rules;

use std::collections::BTreeSet;

use serde_json::Value;
use tailfold::{Explanation, Input, Stylesheet};

use crate::support::{Folder, stylesheet};

fn explain(declarations: &str) -> Explanation {
    Stylesheet::builder().explain(Input::text(stylesheet(declarations))).unwrap()
}

fn json(explanation: &Explanation) -> Value {
    serde_json::from_str(&explanation.to_json()).unwrap()
}

/// One field of each call of a function or template.
fn each(routine: &Value, field: &str) -> Vec<Value> {
    routine["calls"].as_array().unwrap().iter().map(|call| call[field].clone()).collect()
}

fn function(content: &str) -> String {
    format!(r#"<xsl:function name="my:f" as="item()*"><xsl:param name="n"/>{content}</xsl:function>"#)
}

fn selecting(expression: &str) -> String {
    function(&format!(r#"<xsl:sequence select="{expression}"/>"#))
}

/// The reasons for the calls of the first function, with a `+` before those of tail calls.
fn reasons(declarations: &str) -> String {
    let function = &json(&explain(declarations))["functions"][0];
    let shown =
        |(tail, reason): (Value, Value)| format!("{}{}", if tail == true { "+" } else { "" }, reason.as_str().unwrap());
    each(function, "tail").into_iter().zip(each(function, "reason")).map(shown).collect::<Vec<_>>().join("; ")
}

const TAIL: &str = "+nothing is left to do after it";
const DROPPED: &str = "nothing uses its result, or its branch is never taken";

#[test]
fn reasons_in_expressions() {
    for (expression, expected) in [
        ("if ($n) then my:f($n - 1) else 0", TAIL),
        ("1, my:f($n)", TAIL),
        ("let $x := my:f($n) return $x", TAIL),
        ("$n(1)", TAIL),
        ("my:f($n) + 1", "its result is added to 1"),
        ("$n * my:f($n)", "its result is multiplied by $n"),
        ("1 - my:f($n)", "its result is subtracted from 1"),
        ("my:f($n) instance of xs:integer", "its result is tested for being xs:integer"),
        ("my:f($n) = 2", "its result is compared with 2"),
        ("my:f($n), 1", "more of the result comes after it"),
        ("min((my:f($n), 1))", "its result is an argument of min()"),
        ("my:f($n) || 'a'", "its result is joined to a string"),
        ("[my:f($n)]", "its result is put into an array"),
        ("if (my:f($n)) then 1 else 2", "its result is tested as a condition"),
        ("let $x := my:f($n) return if ($n) then ($x, $x) else 0", "its result is bound to $x"),
        ("$n[my:f(.)]", "it is inside a predicate"),
        ("my:f(my:f($n))", "+nothing is left to do after it; its result is an argument of my:f()"),
        ("let $unused := my:f($n) return 1", DROPPED),
        ("if (false()) then my:f($n) else 1", DROPPED),
        ("function($x) { my:f($x) }", "+in an inline function, nothing is left to do after it"),
        ("function($x) { my:f($x) + 1 }", "in an inline function, its result is added to 1"),
        ("fold-left($n, 0, function($a, $b) { my:f($b) })", "its result is the next total of fold-left()"),
        ("my:f#1, map { 1: 2 }(1), system-property($n)", ""),
    ] {
        assert_eq!(reasons(&selecting(expression)), expected, "{expression}");
    }
}

#[test]
fn reasons_in_instructions() {
    for (content, expected) in [
        ("<a>CALL</a>", "it is the content of <a>"),
        (r#"<a b="x{my:f($n)}"/>"#, "its result is joined to a string"),
        ("CALL<xsl:on-empty/>", "its result is held back for xsl:on-empty or xsl:on-non-empty"),
        ("<xsl:message>CALL</xsl:message>", "it is inside xsl:message, which must stay to catch its errors"),
        (r#"<xsl:number select="$n" count="a[my:f(.)]"/>"#, "it is inside a predicate"),
        ("<a>CALL<b/></a>", "it is the content of <a>"),
        (r#"<a b="{my:f($n)}"/>"#, "its result is the value of the attribute b"),
        ("<xsl:try>CALL<xsl:catch/></xsl:try>", "it is inside xsl:try, which must stay to catch its errors"),
        (r#"<xsl:try select="1 div $n"><xsl:catch>CALL</xsl:catch></xsl:try>"#, TAIL),
        (r#"<xsl:variable name="v">CALL</xsl:variable><xsl:sequence select="$v, $v"/>"#, "its result is bound to $v"),
        (
            r#"<xsl:for-each select="$n">CALL</xsl:for-each>"#,
            "it is inside xsl:for-each, which goes on to the next item",
        ),
        (r#"<xsl:iterate select="$n">CALL</xsl:iterate>"#, "it is inside xsl:iterate"),
        (r#"<xsl:value-of select="my:f($n)"/>"#, "its result is made into a new text node"),
        (r#"<xsl:apply-templates select="$n"/>"#, "+nothing is left to do after the last item"),
    ] {
        let content = content.replace("CALL", r#"<xsl:sequence select="my:f($n)"/>"#);
        assert_eq!(reasons(&function(&content)), expected, "{content}");
    }
    let cached = selecting("my:f($n)").replace(" as=", r#" cache="yes" as="#);
    assert_eq!(reasons(&cached), "its result is stored in the function's cache");
}

#[test]
fn an_argument_that_the_compiler_moves_is_still_an_argument() {
    let declarations = r#"<xsl:function name="my:f"><xsl:param name="a"/><xsl:param name="b"/>
        <xsl:sequence select="my:f(($a, 1), my:f($a, 0))"/></xsl:function>"#;
    assert_eq!(reasons(declarations), format!("{TAIL}; its result is an argument of my:f()"));
}

#[test]
fn only_recursion_that_nests_gets_a_hint() {
    let other = |body| format!(r#"<xsl:function name="my:g"><xsl:sequence select="{body}"/></xsl:function>"#);
    for (declarations, expected) in [
        (selecting("my:f($n) + 1"), Some("running total")),
        (selecting("if ($n) then my:f(1) + 1 else my:f(2) + 2"), Some("running total")),
        (selecting("my:f(1) + my:f(2)"), Some("exponential")),
        (selecting("my:g() + 1") + &other("my:f(1)"), Some("running total")),
        (selecting("my:g() + 1") + &other("my:g()"), None),
        (selecting("my:f($n)"), None),
        (function(r#"<a><xsl:apply-templates select="$n/*"/></a>"#), None),
    ] {
        let hint = &each(&json(&explain(&declarations))["functions"][0], "hint")[0];
        assert_eq!(hint.is_null(), expected.is_none(), "{declarations}");
        assert!(hint.as_str().unwrap_or("").contains(expected.unwrap_or("")), "{hint}");
    }
    let siblings = r#"<xsl:template match="a"><xsl:apply-templates select="following-sibling::*[1]"/>.</xsl:template>"#;
    assert!(explain(siblings).to_text().contains("hint: stepping from sibling to sibling"));
}

#[test]
fn the_command_covers_templates_and_imports() {
    let main = stylesheet(
        r#"<xsl:import href="lib.xsl"/><xsl:attribute-set name="s"/>
<xsl:template match="/"><a xsl:use-attribute-sets="s"><xsl:apply-templates mode="m"/></a>
  <xsl:call-template name="t"/></xsl:template>
<xsl:template name="t"><xsl:param name="p"/></xsl:template>"#,
    );
    let folder = Folder::with(&[("main.xsl", &main), ("lib.xsl", &stylesheet(&selecting("my:f($n) + 1")))]);
    assert_eq!(folder.tailfold(&["explain", "main.xsl", "--json", "-o", "out.json"]).output(), "");
    let all: Value = serde_json::from_str(&folder.read("out.json")).unwrap();
    let (function, rule) = (&all["functions"][0], &all["templates"][0]);
    assert!(function["name"] == "my:f" && function["arity"] == 1, "{function}");
    assert!(function["file"].as_str().unwrap().ends_with("lib.xsl"));
    assert_eq!(all["templates"].as_array().unwrap().len(), 2);
    assert_eq!(each(rule, "callee"), [r#"xsl:apply-templates mode="m""#, "t"]);
    assert_eq!(each(rule, "line"), [5, 6]);
    assert_eq!(each(rule, "tail"), [false, true]);
    let text = folder.tailfold(&["explain", "main.xsl"]).output();
    let expected = "  6 | <xsl:call-template name=\"t\"/></xsl:template>\n    | ^^^^^^^^^^^^^^^^^^ tail call: nothing";
    assert!(text.contains(expected), "{text}");
    folder.tailfold_reading(&stylesheet(&selecting("my:g()")), &["explain", "-"]).assert_failure(3, &["XPST0017"]);
    folder.tailfold(&["explain", "missing.xsl"]).assert_failure(4, &["missing.xsl"]);
}

/// For each recursive call, whether it is a tail call.
fn recursive_calls(input: Input) -> Vec<bool> {
    let all = json(&Stylesheet::builder().explain(input).unwrap());
    let calls = all["functions"].as_array().unwrap().iter().flat_map(|it| it["calls"].as_array().unwrap());
    calls.filter(|call| call["recursive"] == true).map(|call| call["tail"] == true).collect()
}

#[test]
fn the_classic_designs() {
    assert_eq!(recursive_calls(Input::uri("tailfold:naive.xsl")), [false; 3]);
    assert_eq!(recursive_calls(Input::uri("tailfold:row.xsl")), [true; 2]);
    assert_eq!(recursive_calls(Input::uri("tailfold:iterate.xsl")), [true; 0]);
}

#[test]
#[ignore = "Jeni Tennison's stylesheet of 2007 is not ours to publish: set TENNISON_XSL to a copy"]
fn the_original_design() {
    let path = std::env::var_os("TENNISON_XSL").expect("TENNISON_XSL is set");
    assert_eq!(recursive_calls(Input::file(path)), [false, false, false, true, true]);
}

#[test]
fn the_core_program_keeps_the_names() {
    let printed = explain(&selecting("let $m := $n - 1 return if ($n = 0) then 1 else my:f($m * $m)")).to_ir();
    let expected =
        "my:f#1($n) as item()*\n  if $n = 0 then\n    1\n  else\n    let $m := $n - 1\n    tail call my:f#1($m * $m)\n";
    assert_eq!(printed, expected);
    assert!(explain(&selecting("($n + 1) * 2")).to_ir().contains("($n + 1) * 2"));
}

#[test]
fn control_characters_do_not_get_through() {
    let explanation =
        explain("<xsl:template match=\"a[. = '\u{9b}2J\u{202e}\t']\"><xsl:apply-templates/></xsl:template>");
    for text in [explanation.to_text(), explanation.to_json(), explanation.to_ir()] {
        assert!(text.contains("2J") && !text.contains(['\u{9b}', '\u{202e}', '\t']), "{text}");
    }
}

#[test]
fn depth_does_not_overflow_the_stack() {
    let explanation = explain(&selecting(&format!("{}$n{}", "my:f(".repeat(5000), ")".repeat(5000))));
    assert!(explanation.to_text().ends_with("1 tail call, 4999 other calls\n"));
    assert_eq!(explanation.to_ir().matches("call my:f#1").count(), 5000);
}

/// `my:f` with these parameters.
fn taking(parameters: &str, content: &str) -> String {
    let parameters: String = parameters.split(' ').map(|name| format!(r#"<xsl:param name="{name}"/>"#)).collect();
    format!(r#"<xsl:function name="my:f">{parameters}{content}</xsl:function>"#)
}

/// The different values that a field has in all calls of all functions and templates.
fn notes(declarations: &str, field: &str) -> String {
    let all = json(&explain(declarations));
    let routines = ["functions", "templates"].into_iter().flat_map(|key| all[key].as_array().unwrap());
    let notes = routines.flat_map(|it| each(it, field)).filter_map(|it| Some(it.as_str()?.to_owned()));
    Vec::from_iter(BTreeSet::from_iter(notes)).join("\n")
}

/// Asserts that there is one note, which ends so; or none, if that is empty.
#[track_caller]
fn assert_note(declarations: &str, field: &str, end: &str) {
    let notes = notes(declarations, field);
    let is_right = notes.ends_with(end) && notes.lines().count() == usize::from(!end.is_empty());
    assert!(is_right, "{declarations}: {notes}");
}
