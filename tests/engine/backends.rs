//! What the optimiser and the planner treat specially gives the same on every backend.

use std::sync::mpsc;

use tailfold::{Document, Settings, XPath};

use crate::each_backend::{BACKENDS, check, program, run, value_of};
use crate::support::Folder;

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
        ("let $m := map { 1: ($n, 2), 2: $n } return map:put($m, $n, ($m($n), 3))?*", "1 2 3 1"),
        ("let $m := map { 1: ($n, 2), 2: $n }, $k := $n + 1 return map:put($m, $k, $m($n))?*", "1 2 1 2"),
        ("let $m := map { 1: ($n, 2) } return ($m($n), $m?1)", "1 2 1 2"),
        ("let $m := map { 1: ($n, 2) } return ($m?1, map:put($m, $n + 1, 0)?1)", "1 2 1 2"),
        ("let $m := map { 1: ($n, 2), 2: 0 } return (1 to 2) ! map:put($m, ., count($m(.)))?*", "2 0 1 2 1"),
        ("map:put(map { 1: $n }, $n, $n)?*, map:keys(map:put(map { 1: $n }, 1e0, 0)) instance of xs:double", "1 true"),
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

#[test]
fn a_member_stays_where_its_key_will_change() {
    let function = r#"<xsl:function name="my:f" xmlns:map="http://www.w3.org/2005/xpath-functions/map">
        <xsl:param name="n"/><xsl:variable name="m" select="map { 1: ($n, 'a'), 2: ($n, 'b') }"/>
        <xsl:iterate select="$n">
          <xsl:param name="k" select="$n"/><xsl:param name="first" select="$m($k)"/>
          <xsl:on-completion select="$first, map:put($m, $k, 'new')?*"/>
          <xsl:next-iteration><xsl:with-param name="k" select="$k + 1"/></xsl:next-iteration>
        </xsl:iterate></xsl:function>"#;
    check(function, &value_of("my:f(1)"), "1 a 1 a new");
}

/// Checks expressions of `$n`, which is 1 but no constant, and of the element `$e`.
#[track_caller]
fn check_expressions(cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        let functions = format!(
            r#"<xsl:function name="my:twice" as="xs:double"><xsl:param name="x" as="xs:double"/>
                 <xsl:sequence select="2 * $x"/></xsl:function>
               <xsl:function name="my:f" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
                             xmlns:array="http://www.w3.org/2005/xpath-functions/array">
                 <xsl:param name="n"/><xsl:param name="e"/><xsl:sequence select="{expression}"/></xsl:function>"#
        );
        let element = "<e a='007' b='1.50' c=' 2 ' d='x' f='1.2.3'><i v='1'/><i v='2'/></e>";
        let body = format!("<xsl:variable name='d'>{element}</xsl:variable>{}", value_of("my:f(1, $d/e)"));
        check(&functions, &body, expected);
    }
}

#[test]
fn numbers_are_rounded_and_cast() {
    check_expressions(&[
        ("round($n * 2.5), round(-$n * 2.5), round-half-to-even($n * 2.5), ceiling($n * -0.5e0)", "3 -2 2 -0"),
        (
            "round($n * 1.005, 2), round-half-to-even($n * 0.125, 2), round($n * 1250, -2), floor($n)",
            "1.01 0.12 1300 1",
        ),
        (
            "$n div 3, -2 * $n div 3, $n div 2147483647",
            "0.333333333333333333 -0.666666666666666667 0.000000000465661288",
        ),
        ("xs:integer($e/@a), xs:decimal($e/@b), xs:integer($e/@c), xs:double($e/@b), xs:integer($e/@z)", "7 1.5 2 1.5"),
        ("number($e/@f), number($n || '.'), number('.' || $n), number('0.' || $n) eq 0.1e0", "NaN 1 0.1 true"),
        ("xs:integer($e/@b)", "FORG0001"),
        ("xs:integer($e/i/@v)", "XPTY0004"),
        ("max((0, $n to 3, ())), min(($n, ($n, -4)[true()])), max(($n, 1.5)), count(max($n[false()]))", "3 -4 1.5 0"),
    ]);
}

#[test]
fn positions_ranges_and_choices_select_what_they_should() {
    check_expressions(&[
        ("let $s := ($n, 'b', 'c') return ($s[position() > $n], '|', $s[position() != $n])", "b c | b c"),
        ("let $s := ($n, 'b', 'c') return ($s[position() != $n + 1], '|', $s[position() le $n - 1])", "1 c |"),
        ("let $s := ($n, 'b', 'c') return ($s[position() != $n - 1], '|', $s[position() ge $n - 2])", "1 b c | 1 b c"),
        ("$n = (1 to 3), $n = (2 to $n), $n + 0.5 = (1 to 3), count($n to 0)", "true false false 0"),
        ("$n = (0, $e/i[1]/@v), $n != (1, $n), ($n, 5) = ($n + 4, 0), $n[false()] = ($n, 1)", "true false true false"),
        ("($e/@z, $e/@d, $e)[1] ! string(), ($e/i/@v, 0)[1] ! string(), count(($e/@z, $e/z)[1])", "x 1 0"),
        ("let $s := $e/* return ($s[2]/@v + 1, count($s[3]/@v))", "3 0"),
        ("($n, 'a')[2]/@v", "XPTY0019"),
        ("subsequence(($n, 'a', 'b'), 2) instance of xs:string+, $n instance of xs:string*", "true false"),
    ]);
}

#[test]
fn short_and_long_texts_are_joined_and_searched_alike() {
    let long = "é".repeat(31);
    check_expressions(&[
        ("concat('é', $n, (), 1.5e0 * $n, $e/@d, true())", "é11.5xtrue"),
        (&format!("concat('{long}', $n, 'a'), concat('{long}', $n, 'ab')"), &format!("{long}1a {long}1ab")),
        (&format!("substring-after('{long}' || $n || 'a,b', ','), contains('{long}' || $n || 'a', ',')"), "b false"),
        ("starts-with('', $n[false()]), starts-with($e/@z, 'x'), starts-with($n || '', '12')", "true false false"),
        ("substring-before($e/@b, '.'), substring('abc', $n + 0.5, 1), substring('abc', $n - 1, 2)", "1 b a"),
    ]);
}

#[test]
fn a_function_that_is_written_in_place_keeps_its_conversions() {
    check_expressions(&[
        ("for-each(($n, $e/@b), my:twice#1), fold-left($n to 3, 0, function($a, $b) { $a + $b })", "2 3 6"),
        ("for-each($e/@d, my:twice#1)", "FORG0001"),
        ("filter($n to 4, function($x) { $x mod 2 = 0 })", "2 4"),
        ("filter($n to 4, function($x) { $x })", "XPTY0004"),
        ("filter($n, my:twice#1)", "XPTY0004"),
        ("sort(($n, 3, 2), (), function($x as xs:double) { -$x })", "3 2 1"),
        ("sort(($n, 'a'), (), function($x as xs:double) { -$x })", "XPTY0004"),
        ("array:for-each([$n, $e/@b], my:twice#1)?*", "2 3"),
        ("map:put(map { 'a': 1 }, 'a', $n + 1)?a, map { 'a': 1 }?a, [1, (2, 3)]($n + 1)", "2 1 2 3"),
        ("map { 1: 'a', 1.0: 'b' }($n)", "XQDY0137"),
    ]);
}

#[test]
fn a_function_that_is_written_in_place_sees_no_groups() {
    let calls = "regex-group(1), for-each(1, regex-group#1), fold-left(1, (), function($a, $x) { regex-group(1) })";
    let matching = format!("<xsl:matching-substring>[{}]</xsl:matching-substring>", value_of(calls));
    check("", &format!(r#"<xsl:analyze-string select="'a'" regex="(a)">{matching}</xsl:analyze-string>"#), "[a  ]");
    let call = value_of("filter(1, function($x) { exists(current-group()) })");
    check("", &format!(r#"<xsl:for-each-group select="1" group-by=".">{call}</xsl:for-each-group>"#), "XTDE1061");
}

#[test]
fn text_that_is_made_only_to_be_atomized_has_the_same_value() {
    let function = |result: &str| {
        format!(
            r#"<xsl:function name="my:f" as="{result}"><xsl:param name="x" as="xs:integer"/>
                 <xsl:value-of select="$x"/></xsl:function>"#
        )
    };
    check(&function("xs:string"), &value_of("my:f(7) instance of xs:string, my:f(7)"), "true 7");
    check(&function("xs:anyAtomicType"), &value_of("my:f(7) instance of xs:untypedAtomic"), "true");
    check(&function("xs:double"), &value_of("my:f(7) instance of xs:double"), "true");
    check(&function("xs:date"), &value_of("my:f(7)"), "XTTE0780");
}

#[test]
fn the_focus_reaches_the_templates_that_read_it() {
    let templates = r#"
        <xsl:template name="relay"><xsl:param name="n" select="2"/><xsl:param name="mark" select="'*'"/>
          <xsl:value-of select="$mark"/>
          <xsl:choose>
            <xsl:when test="$n = 0"><xsl:call-template name="show"/></xsl:when>
            <xsl:otherwise><xsl:call-template name="relay"><xsl:with-param name="n" select="$n - 1"/>
              </xsl:call-template></xsl:otherwise>
          </xsl:choose></xsl:template>
        <xsl:template name="show"><xsl:value-of select="., last()"/><xsl:call-template name="dot"/></xsl:template>
        <xsl:template name="dot">.</xsl:template>"#;
    let call = r#"<xsl:call-template name="relay"><xsl:with-param name="mark" select="'-'"/></xsl:call-template>"#;
    check(templates, &format!(r#"<xsl:for-each select="'a', 'b'">{call}</xsl:for-each>"#), "-**a 2.-**b 2.");
    check(templates, call, "XPDY0002");
}

#[test]
fn a_boolean_call_that_ends_and_or_or_is_a_tail_call() {
    let function = |result: &str| {
        format!(
            r#"<xsl:function name="my:all" as="{result}"><xsl:param name="s"/>
                 <xsl:sequence select="empty($s) or (head($s) gt 0 and my:all(tail($s)))"/></xsl:function>"#
        )
    };
    let calls = value_of("my:all(1 to 1000), my:all((1 to 1000, 0))");
    for backend in BACKENDS {
        let settings = Settings::new().backend(backend).max_depth(10);
        assert_eq!(run(&program(&function("xs:boolean"), &calls), &settings), "true false");
        assert!(run(&program(&function("item()"), &calls), &settings).contains("nested more than 10 deep"));
    }
    check(&function("xs:boolean"), &calls, "true false");
}

#[test]
fn derived_types_dates_and_durations_keep_their_values() {
    check_expressions(&[
        ("xs:int($n) + xs:unsignedLong('18446744073709551615'), xs:token(' a  b ') || $n", "18446744073709551616 a b1"),
        ("xs:dateTime('2026-12-25T01:00:00-14:00') + $n * xs:dayTimeDuration('PT1H')", "2026-12-25T02:00:00-14:00"),
        ("timezone-from-time(xs:time('01:00:00+14:00')), xs:hexBinary('0' || $n)", "PT14H 01"),
    ]);
}
