//! Hints on what a recursion costs, and on how to make its call a tail call.

use super::{assert_note, each, explain, json, taking};

const LOGARITHMIC: &str = "so the depth is only logarithmic";
const SEPARATE: &str = "none repeats the work of another";
const TWICE: &str = "keep the result in a variable";
const CACHE: &str = "can take exponential time; if arguments repeat, add cache=\"yes\", or build the results from the \
                     bottom up in an accumulator or with xsl:iterate";
const NO_CURE: &str = "can take exponential time";
const TOTAL: &str = "running total in an accumulator parameter, or use xsl:iterate";

/// Each case is the parameters of `my:f`, a colon, and what it gives unless its first parameter ends the recursion.
fn assert_hints(end: &str, cases: &[&str]) {
    for case in cases {
        let (parameters, step) = case.split_once(": ").unwrap();
        let body = format!("if (${} = 0) then 1 else ({step})", parameters.split(' ').next().unwrap());
        assert_note(&taking(parameters, &format!(r#"<xsl:sequence select="{body}"/>"#)), "hint", end);
    }
}

#[test]
fn halving_is_logarithmic() {
    assert_hints(
        LOGARITHMIC,
        &[
            "s: let $h := count($s) idiv 2 return (my:f(subsequence($s, $h + 1)), my:f(subsequence($s, 1, $h)), 0)",
            "s: let $h := count($s) div 2 return my:f($s[position() le $h]) + my:f($s[position() gt $h])",
            "s: my:f($s[not(position() gt count($s) div 2)]) + my:f($s[position() gt count($s) div 2])",
            "s: my:f($s[position() le last() idiv 2]) + my:f($s[position() gt last() idiv 2])",
            "s: let $h := floor(string-length($s) * 0.5) return my:f(substring($s, 1, $h)) \
             || my:f(substring($s, $h + 1))",
            "a: let $h := array:size($a) idiv 2 return my:f(array:subarray($a, 1, $h)) \
             + my:f(array:subarray($a, $h + 1))",
            "low high: let $m := ($low + $high) idiv 2 return my:f($low, $m) + my:f($m + 1, $high)",
            "n from: let $h := $n idiv 2 return my:f($h, $from) + my:f($n - $h, $from + $h)",
            "n x: let $half := my:f($n idiv 2, $x) return $half * $half",
            "n: my:f($n idiv 10) + $n mod 10",
        ],
    );
}

#[test]
fn separate_parts_repeat_nothing() {
    assert_hints(
        SEPARATE,
        &[
            "s: let $p := $s[1] return (my:f($s[. lt $p]), $s[. eq $p], my:f($s[. gt $p]))",
            "s: let $p := head($s), $r := tail($s) return (my:f($r[. lt $p]), $p, my:f($r[not(. lt $p)]))",
            "s: my:f($s[position() mod 2 = 0]) + my:f($s[position() mod 2 = 1])",
            "s: my:f(head($s)) + my:f(tail($s))",
            "a: my:f(array:head($a)) + my:f(array:tail($a))",
            "s: my:f(substring-before($s, '+')) + my:f(substring-after($s, '+'))",
            "t depth: my:f($t?left, $depth + 1) + my:f($t?right, $depth + 1)",
            "t: my:f($t(1)) + my:f($t(2))",
        ],
    );
}

#[test]
fn a_walk_down_a_tree_needs_no_hint() {
    assert_hints(
        "",
        &[
            "n: 1 + sum($n/*/my:f(.))",
            "n depth: max(for $c in $n/(@* | node()) return my:f($c, $depth + 1))",
            "n: my:f($n/left) + my:f($n/right)",
            "n: my:f($n/*[1]) * my:f($n/*[2])",
            "n: sum($n?children?* ! my:f(.))",
            "m: sum(map:keys($m) ! my:f($m(.)))",
            "a: sum(for $i in 1 to array:size($a) return my:f($a($i)))",
            "m: map:merge(map:for-each($m, function($k, $v) { map { $k: my:f($v) } }))",
            "n: fold-left($n/*, 0, function($sum, $c) { $sum + my:f($c) })",
            "t k: map:put($t, $k, my:f($t($k), $k))",
            "n: every $c in $n/* satisfies my:f($c)",
        ],
    );
    let groups = r#"<xsl:for-each-group select="$s" group-starting-with="h">
        <a><xsl:sequence select="my:f(tail(current-group()))"/></a></xsl:for-each-group>"#;
    assert_note(&taking("s", groups), "hint", "");
}

#[test]
fn a_cache_is_advised_where_calls_overlap() {
    assert_hints(
        CACHE,
        &[
            "n: my:f($n - 1) + my:f($n - 2)",
            "n k: my:f($n - 1, $k - 1) + my:f($n - 1, $k)",
            "n: sum((1 to $n) ! (my:f(. - 1) * my:f($n - .)))",
            "sum coins: min(for $c in $coins return my:f($sum - $c, $coins)) + 1",
            "sum coins: my:f($sum - head($coins), $coins) + my:f($sum, tail($coins))",
            "s: max((my:f(substring($s, 2)), my:f(substring($s, 1, string-length($s) - 1))))",
            "n: some $i in 1 to 3 satisfies my:f($n - $i)",
            "n: count((1 to $n - 1)[my:f(.)])",
            "n: fold-left(1 to $n - 1, 0, function($sum, $i) { $sum + my:f($i) })",
            "n: 1 + sum($n//* ! my:f(.))",
            "m n: if ($n = 0) then my:f($m - 1, 1) else my:f($m - 1, my:f($m, $n - 1))",
            "depth size: my:f($depth - 1, $size div 3) + my:f($depth - 1, $size div 2)",
        ],
    );
}

#[test]
fn no_cache_is_advised_where_it_would_not_help() {
    assert_hints(
        NO_CURE,
        &[
            "n a b c: my:f($n - 1, $a, $c, $b), $a || $b, my:f($n - 1, $c, $b, $a)",
            "s chosen: my:f(tail($s), $chosen) + my:f(tail($s), ($chosen, head($s)))",
            "s: for $i in 1 to count($s) return my:f(remove($s, $i)) ! ($s[$i] || .)",
            "row queens: sum(for $c in (1 to 8)[not(. = $queens)] return my:f($row - 1, ($queens, $c)))",
        ],
    );
}

#[test]
fn the_same_call_twice_wants_a_variable() {
    assert_hints(
        TWICE,
        &[
            "n x: my:f($n idiv 2, $x) * my:f($n idiv 2, $x)",
            "s: if (head($s) gt my:f(tail($s))) then head($s) else my:f(tail($s))",
        ],
    );
}

#[test]
fn what_is_not_understood_is_not_asserted() {
    assert_hints(
        "",
        &[
            "at: let $left := my:f($at + 1) return $left?value + my:f($left?next)?value",
            "n: [$n, function() { my:f($n - 1) + 1 }]",
        ],
    );
    assert_hints(
        "can take exponential time if the calls overlap",
        &["v edges: $v, $edges($v) ! my:f(., $edges)", "s last: for $x in $s return my:f($s[. ne $x], $x)"],
    );
    assert_hints(
        "repeats work if the calls overlap",
        &["s: my:f(replace($s, 'a', '')), my:f(upper-case($s)), 1", "s: my:f($s[@a]), my:f($s[@b]), 1"],
    );
}

#[test]
fn one_call_a_step_wants_an_accumulator() {
    assert_hints(
        TOTAL,
        &["n: if ($n mod 2) then my:f($n - 1) + 1 else my:f($n - 2) + 2", "debt: $debt + my:f($debt * 0.99 - 5)"],
    );
    let tests = r#"<xsl:if test="$n gt 9"><xsl:sequence select="my:f($n - 1) + 1"/></xsl:if>
        <xsl:if test="$n le 9"><xsl:sequence select="my:f($n - 2) + 1"/></xsl:if>"#;
    assert_note(&taking("n", tests), "hint", TOTAL);
    let other =
        r#"<xsl:function name="my:g"><xsl:param name="s"/><xsl:sequence select="sum($s ! my:f(.))"/></xsl:function>"#;
    assert_note(&(taking("n", r#"<xsl:sequence select="1 + my:g($n/*)"/>"#) + other), "hint", "");
}

#[test]
fn templates_are_followed_through_their_parameters() {
    let template = |[first, second]: [&str; 2], tunnel| {
        let call = |name, value| {
            format!(
                r#"<xsl:variable name="{name}"><xsl:call-template name="t">
                <xsl:with-param name="s" select="{value}" tunnel="{tunnel}"/></xsl:call-template></xsl:variable>"#
            )
        };
        format!(
            r#"<xsl:template name="t" version="1.0"><xsl:param name="s" tunnel="{tunnel}"/>
            <xsl:variable name="h"><xsl:value-of select="floor(string-length($s) div 2)"/></xsl:variable>
            <xsl:if test="$h">{}{}<xsl:value-of select="$a + $b"/></xsl:if></xsl:template>"#,
            call("a", first),
            call("b", second)
        )
    };
    for tunnel in ["no", "yes"] {
        assert_note(&template(["substring($s, 1, $h)", "substring($s, $h + 1)"], tunnel), "hint", LOGARITHMIC);
        let no_cache =
            "time; if arguments repeat, build the results from the bottom up in an accumulator or with xsl:iterate";
        assert_note(&template(["substring($s, 2)", "substring($s, 3)"], tunnel), "hint", no_cache);
    }
}

#[test]
fn each_cure_makes_a_tail_call() {
    let function = |attributes: &str, content: &str| {
        let content = format!(
            r#"<xsl:choose><xsl:when test="$n = 0">1</xsl:when><xsl:otherwise>{content}</xsl:otherwise></xsl:choose>"#
        );
        taking("n", &content).replacen('>', &format!(" {attributes}>"), 1)
    };
    let assert_cure = |faulty: &str, advice: &str, cured: &str| {
        assert_note(faulty, "hint", &format!("{advice}, and it is a tail call"));
        let all = json(&explain(cured));
        assert_eq!(each(all["functions"].get(0).unwrap_or(&all["templates"][0]), "tail"), [true], "{cured}");
    };
    for attributes in ["", r#"as="xs:string""#, r#"as="xs:integer""#, r#"as="text()""#, r#"version="1.0""#] {
        for content in [
            r#"<xsl:value-of select="my:f($n - 1)"/>"#,
            r#"<xsl:value-of select="if ($n = 1) then 2 else my:f($n - 1)"/>"#,
            r#"<xsl:value-of><xsl:sequence select="my:f($n - 1)"/></xsl:value-of>"#,
            r#"<xsl:variable name="r" select="my:f($n - 1)"/><xsl:value-of select="$r"/>"#,
            r#"<xsl:copy-of select="my:f($n - 1)"/>"#,
            r#"<xsl:text expand-text="yes">{my:f($n - 1)}</xsl:text>"#,
        ] {
            let cured = function(attributes, r#"<xsl:sequence select="my:f($n - 1)"/>"#);
            assert_cure(&function(attributes, content), "with xsl:sequence in its place", &cured);
        }
    }
    let separated = r#"<xsl:value-of select="my:f($n - 1)" separator="-"/>"#;
    let proviso = "if its items will do as they are, make the call with xsl:sequence in its place";
    assert_cure(&function("", separated), proviso, &function("", r#"<xsl:sequence select="my:f($n - 1)"/>"#));
    let either = r#"<xsl:sequence select="$n = 1 or my:f($n - 1)"/>"#;
    assert_cure(&function("", either), r#"as="xs:boolean""#, &function(r#"as="xs:boolean""#, either));
    let template =
        |content: &str| format!(r#"<xsl:template name="t"><xsl:if test="*">{content}</xsl:if></xsl:template>"#);
    let call = r#"<xsl:call-template name="t"/>"#;
    let bound = format!(r#"<xsl:variable name="r">{call}</xsl:variable><xsl:value-of select="$r"/>"#);
    assert_cure(&template(&bound), "put the call itself in its place", &template(call));
    let joined = function("", r#"<xsl:value-of select="$n, my:f($n - 1)"/>"#);
    assert_note(&joined, "hint", "with no xsl:value-of or xsl:copy-of around it, or use xsl:iterate");
}

#[test]
fn variables_that_share_an_expression_take_little_time() {
    let bindings: String = (1..500).map(|it| format!("let $v{it} := $v{0} + $v{0} return ", it - 1)).collect();
    assert_hints(TOTAL, &[&format!("v0: {bindings} my:f($v499) + 1")]);
}
