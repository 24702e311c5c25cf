//! What the optimiser and the planner treat specially gives the same on every backend.

use std::sync::mpsc;

use tailfold::{Backend, Document, Input, Settings, Stylesheet, XPath};

use crate::support::{Folder, stylesheet};

const BACKENDS: [Backend; 4] = [Backend::Plain, Backend::Evaluator, Backend::Native, Backend::Auto];

/// A stylesheet whose initial template has this body.
fn program(declarations: &str, body: &str) -> String {
    stylesheet(&format!("{declarations}<xsl:template name='xsl:initial-template'>{body}</xsl:template>"))
}

fn value_of(expression: &str) -> String {
    format!(r#"<xsl:value-of select="{expression}"/>"#)
}

/// What the stylesheet writes, or its error's code.
fn run(text: &str, settings: &Settings) -> String {
    let result = Stylesheet::compile(Input::text(text), settings).unwrap().run().settings(settings).to_text();
    result.unwrap_or_else(|error| error.code().unwrap_or(error.message()).to_owned())
}

#[track_caller]
fn check(declarations: &str, body: &str, expected: &str) {
    for backend in BACKENDS {
        let settings = Settings::new().backend(backend);
        assert_eq!(run(&program(declarations, body), &settings), expected, "{backend:?}: {body}");
    }
}

#[test]
fn the_plain_backend_has_tail_calls_and_a_stack_that_grows() {
    let functions = r#"
        <xsl:function name="my:loop"><xsl:param name="n"/>
          <xsl:sequence select="if ($n = 0) then 'end' else my:loop($n - 1)"/></xsl:function>
        <xsl:function name="my:sum"><xsl:param name="n"/>
          <xsl:sequence select="if ($n = 0) then 0 else $n + my:sum($n - 1)"/></xsl:function>"#;
    let [tail, deep] = ["my:loop(50000)", "my:sum(50000)"].map(|call| program(functions, &value_of(call)));
    let folder = Folder::with(&[("tail.xsl", &tail), ("deep.xsl", &deep)]);
    assert_eq!(folder.tailfold(&["run", "tail.xsl", "--backend", "plain", "--maxdepth=10"]).output(), "end");
    assert_eq!(folder.tailfold(&["run", "deep.xsl", "--backend", "plain"]).output(), "1250025000");
    assert_eq!(folder.tailfold(&["xpath", "--backend", "plain", "sum((1 to 4) ! (. * .))"]).output(), "30\n");
}

#[test]
fn a_function_cache_drops_only_what_has_not_been_asked_for() {
    let square = r#"<xsl:function name="my:square" cache="yes" as="xs:integer"><xsl:param name="n"/>
        <xsl:if test="$n lt 0"><xsl:message select="$n"/></xsl:if><xsl:sequence select="$n * $n"/></xsl:function>"#;
    // -2 is asked for all along, and -1 only at either end.
    let calls = "sum((-1, -1, (0 to 19) ! (-2, . * 10000 + 1 to . * 10000 + 10000), -1) ! my:square(.))";
    let (sender, computed) = mpsc::channel();
    let settings = Settings::new().on_message(move |text| sender.send(text.to_owned()).unwrap());
    let expected = 3 + 4 * 20 + (1..=200_000_i64).map(|n| n * n).sum::<i64>();
    assert_eq!(run(&program(square, &value_of(calls)), &settings), expected.to_string());
    assert_eq!(Vec::from_iter(computed.try_iter()), ["-1", "-2", "-1"]);
}

#[test]
fn a_known_closure_keeps_its_captures_conversions_and_errors() {
    let functions = r#"
        <xsl:function name="my:map"><xsl:param name="s"/><xsl:param name="f" as="function(xs:double) as xs:decimal"/>
          <xsl:sequence select="if (empty($s)) then () else ($f(head($s)), my:map(tail($s), $f))"/></xsl:function>
        <xsl:function name="my:both"><xsl:param name="f"/><xsl:param name="x"/><xsl:param name="g"/>
          <xsl:sequence select="$f($g($x))"/></xsl:function>"#;
    for (call, expected) in [
        ("for $k in (1, 10) return my:map((1, 2), function($x) { xs:integer($x) * $k })", "1 2 10 20"),
        ("my:map(1, function($x) { if ($x instance of xs:double) then 1 else 0 })", "1"),
        ("my:map(1, function($x) { xs:untypedAtomic('1.50') })", "1.5"),
        ("my:map((), function($x) { error() })", ""),
        ("my:map('a', function($x) { 1 })", "XPTY0004"),
        ("my:map(1, function($x as xs:integer) { 1 })", "XPTY0004"),
        ("my:map(1, function($x) { $x })", "XPTY0004"),
        ("my:map((), function($x, $y) { 1 })", "XPTY0004"),
        ("my:map((1, 0), function($x) { 1 idiv $x })", "FOAR0001"),
        ("for $a in (1, 2), $b in 7 return my:both(function($x) { $x - $a }, 3, function($x) { $x * $b })", "20 19"),
        ("my:both(function() { 1 }, 3, abs#1)", "XPTY0004"),
    ] {
        check(functions, &value_of(call), expected);
    }
}

#[test]
fn a_tunnel_parameter_reaches_through_templates_but_not_functions() {
    let declarations = r#"
        <xsl:template name="show"><xsl:param name="t" tunnel="yes" as="xs:integer" select="0"/>
          <xsl:value-of select="$t"/></xsl:template>
        <xsl:template name="need"><xsl:param name="t" tunnel="yes" required="yes"/></xsl:template>
        <xsl:template name="pass"><xsl:param name="t" select="'own'"/>
          <xsl:value-of select="$t"/><xsl:call-template name="show"/></xsl:template>
        <xsl:template name="hide">
          <xsl:call-template name="show"><xsl:with-param name="t" select="2" tunnel="yes"/></xsl:call-template>
          <xsl:call-template name="show"/><xsl:sequence select="my:show()"/></xsl:template>
        <xsl:function name="my:show"><xsl:call-template name="show"/></xsl:function>"#;
    let call = |name: &str, value: &str| {
        let parameter = format!(r#"<xsl:with-param name="t" select="{value}" tunnel="yes"/>"#);
        format!("<xsl:call-template name='{name}'>{parameter}</xsl:call-template>")
    };
    check(declarations, &(call("pass", "1") + "<xsl:call-template name='pass'/>"), "own1own0");
    check(declarations, &call("hide", "1"), "210");
    check(declarations, &call("pass", "xs:untypedAtomic('07')"), "own7");
    check(declarations, &call("pass", "()"), "XTTE0590");
    check(declarations, &call("need", "()"), "");
    check(declarations, "<xsl:call-template name='need'/>", "XTDE0700");
}

#[test]
fn arithmetic_of_xpath_1_is_on_doubles() {
    let document = Document::parse("<r><a>10</a><a>9</a><b>x</b></r>").unwrap();
    for (expression, expected) in [
        ("//a + 1, //a[2] * //a, -//a, '3' - true()", "11 90 -10 2"),
        ("//none + 1, -//none, //b * 2, () div 1", "NaN NaN NaN NaN"),
        ("for $n in (1, 0) return ($n div 0, $n mod 0, ($n + 1) instance of xs:double)", "INF NaN true NaN NaN true"),
        ("for $n in (9007199254740992, 1) return $n + 1 - $n", "0 1"),
        ("0.1 + 0.2, (7, 8) idiv 2", "0.30000000000000004 3"),
    ] {
        for backend in BACKENDS {
            let compiled = XPath::builder().xpath_1_compatible(true).backend(backend).compile(expression).unwrap();
            let value = compiled.run().context(&document).settings(&Settings::new().backend(backend)).evaluate();
            assert_eq!(value.unwrap().strings().unwrap().join(" "), expected, "{backend:?}: {expression}");
        }
    }
}

#[test]
fn a_member_is_moved_out_only_where_nothing_reads_it_again() {
    // Each container is made from the parameter, so that it is no constant and has one holder.
    let cases = [
        ("let $a := [($n, 2), ($n, 3)] return ($a(1), $a(2), $a(1))", "1 2 1 3 1 2"),
        ("let $a := [($n, 2), ($n, 3)] return ($a(1), $a?*)", "1 2 1 2 1 3"),
        ("let $a := [($n, 2), ($n, 3)] return ($a(1), $a($n))", "1 2 1 2"),
        ("let $a := [($n, 2)] return (1 to 2) ! $a(1)", "1 2 1 2"),
        ("let $a := [($n, 2)], $b := $a return ($a(1), $b(1))", "1 2 1 2"),
        ("let $a := [($n, 2)] return ($a(1), function() { $a(1) }())", "1 2 1 2"),
        ("let $a := [($n, 2), 5] return ($a(1), if ($n = 0) then $a(2) else $a(1))", "1 2 1 2"),
        ("let $m := map { 1: ($n, 2) } return ($m(1), $m(1.0))", "1 2 1 2"),
        ("let $m := map { 'a': ($n, 2), 'b': ($n, 3) } return map:put($m, 'a', ($m?a, 4))?*", "1 2 4 1 3"),
        ("let $m := map { 'a': ($n, 2), 'b': ($n, 3) } return map:put($m, 'b', $m?a)?*", "1 2 1 2"),
        ("let $m := map { 'a': ($n, 2), 'b': ($n, 3) } return (map:put($m, 'a', $m?a)?*, $m?b)", "1 2 1 3 1 3"),
        ("let $m := map { 'a': ($n, 2) }, $old := $m?a return ($old, map:put($m, 'a', $m)?a?a)", "1 2 1 2"),
    ];
    for (expression, expected) in cases {
        let function = format!(
            r#"<xsl:function name="my:f" xmlns:map="http://www.w3.org/2005/xpath-functions/map">
                 <xsl:param name="n"/><xsl:sequence select="{expression}"/></xsl:function>"#
        );
        check(&function, &value_of("my:f(1)"), expected);
    }
}

#[test]
fn a_handler_sees_the_members_that_its_body_has_read() {
    let function = r#"<xsl:function name="my:f"><xsl:param name="a"/>
        <xsl:try select="$a(1), error()"><xsl:catch select="$a(1)"/></xsl:try></xsl:function>"#;
    check(function, &value_of("(1 to 2) ! my:f([(., 7)])"), "1 7 2 7");
}

#[test]
fn decimals_stay_exact_where_they_outgrow_64_bits() {
    let function = r#"<xsl:function name="my:all"><xsl:param name="a"/><xsl:param name="b"/>
        <xsl:sequence select="$a + $b, $a - $b, $a * $b, $a lt $b, $a gt 1, ($a + $b) instance of xs:integer"/>
        </xsl:function>"#;
    check(function, &value_of("my:all(1.25, 0.75)"), "2 0.5 0.9375 false true false");
    check(function, &value_of("my:all(2, 2.5)"), "4.5 -0.5 5 true true false");
    check(
        function,
        &value_of("my:all(9223372036854775807, 0.5)"),
        "9223372036854775807.5 9223372036854775806.5 4611686018427387903.5 false true false",
    );
}
