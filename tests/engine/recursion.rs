//! Tail calls, stack growth and accumulators.
//!
//! An error's chain of calls counts the frames that it left, which shows whether a call was eliminated. The sizes
//! of the accumulators are such that a quadratic one would not finish.

use tailfold::{Stylesheet, XPath};

use crate::support::{Folder, stylesheet, transform, xpath};

fn main_template(content: &str) -> String {
    format!(r#"<xsl:template name="xsl:initial-template">{content}</xsl:template>"#)
}

/// A function `my:f($n, $total)` with this result type and body.
fn function(result: &str, body: &str) -> String {
    format!(
        r#"<xsl:function name="my:f" as="{result}"><xsl:param name="n"/><xsl:param name="total"/>{body}</xsl:function>"#
    )
}

fn selecting(select: &str) -> String {
    format!(r#"<xsl:sequence select="{select}"/>"#)
}

fn result_of(result: &str, select: &str, call: &str) -> String {
    transform(&(function(result, &selecting(select)) + &main_template(&selecting(call))), None)
}

/// Whether a routine had more than two frames when the run failed. The second collects a result that must be checked.
fn piles_up(declarations: &str) -> bool {
    let error = Stylesheet::parse(&stylesheet(declarations)).unwrap().run().to_text().unwrap_err();
    assert_eq!(error.code(), Some("FOER0000"), "{error}");
    error.calls().any(|(_, count)| count > 2)
}

#[test]
fn a_call_in_tail_position_leaves_no_frame() {
    for (result, recursion, is_tail) in [
        ("xs:integer", "my:f($n - 1, $total)", true),
        ("element(a)", "let $next := $n - 1 return my:f($next, $total)", true),
        ("xs:integer+", "($n, my:f($n - 1, $total))", true),
        ("map(xs:string, item())", "my:f#2($n - 1, $total)", true),
        ("item()*", "my:f(?, $total)($n - 1)", true),
        ("xs:integer", "1 + my:f($n - 1, $total)", false),
        ("item()*", "(my:f($n - 1, $total), $n)", false),
    ] {
        let body = selecting(&format!("if ($n = 0) then error() else {recursion}"));
        let declarations = function(result, &body) + &main_template(&selecting("my:f(100, 0)"));
        assert_eq!(!piles_up(&declarations), is_tail, "{recursion} as {result}");
    }
}

#[test]
fn templates_make_tail_calls_after_writing_and_under_a_type() {
    let next = r#"<xsl:with-param name="n" select="$n - 1"/><xsl:with-param name="t" select="$n" tunnel="yes"/>"#;
    for call in [
        format!(r#"<xsl:call-template name="t">{next}</xsl:call-template>"#),
        format!(r#"<xsl:apply-templates select="$n">{next}</xsl:apply-templates>"#),
    ] {
        for result in ["item()*", "element(a)+"] {
            let template = format!(
                r#"<xsl:template name="t" match="." as="{result}"><xsl:param name="n" select="100"/>
                     <a/><xsl:if test="$n = 0"><xsl:sequence select="error()"/></xsl:if>{call}</xsl:template>"#
            );
            assert!(!piles_up(&(template + &main_template(r#"<xsl:call-template name="t"/>"#))), "{call}");
        }
    }
}

#[test]
fn checks_that_are_owed_are_still_made() {
    let countdown = "if ($n = 0) then $total else ($n, my:f($n - 1, $total))";
    assert_eq!(result_of("xs:integer+", countdown, "my:f(3, 0)"), "3 2 1 0");
    assert_eq!(result_of("xs:integer+", countdown, "my:f(3, ())"), "error XTTE0780");
    assert_eq!(result_of("xs:integer?", countdown, "my:f(2, ())"), "error XTTE0780");
    assert_eq!(result_of("xs:integer*", countdown, "my:f(3, 'x')"), "error XTTE0780");
    assert_eq!(result_of("xs:double*", countdown, "my:f(3, 0) instance of xs:double+"), "true");
}

#[test]
fn a_tail_call_gives_back_the_mode_and_the_tunnel_parameters() {
    let declarations = main_template(
        r##"<xsl:call-template name="a"/><xsl:apply-templates select="2" mode="#current"/>"##,
    ) + r#"<xsl:template name="a"><xsl:apply-templates select="1" mode="m"><xsl:with-param name="t" select="'set'" tunnel="yes"/>
             </xsl:apply-templates></xsl:template>
           <xsl:template match="." mode="m"><xsl:param name="t" tunnel="yes"/><m><xsl:value-of select="$t"/></m></xsl:template>
           <xsl:template match="."><xsl:param name="t" tunnel="yes" select="'unset'"/><u><xsl:value-of select="$t"/></u></xsl:template>"#;
    assert_eq!(transform(&declarations, None), "<m>set</m><u>unset</u>");
}

#[test]
fn other_recursion_grows_the_stack_even_of_a_small_thread() {
    let sum = "let $f := function($f, $n) { if ($n = 0) then 0 else $n + $f($f, $n - 1) } return $f($f, 50000)";
    let small = std::thread::Builder::new().stack_size(64 << 10);
    assert_eq!(small.spawn(|| xpath(sum)).unwrap().join().unwrap(), "1250025000");
    assert_eq!(
        result_of("xs:integer", "if ($n = 0) then 0 else $n + my:f($n - 1, 0)", "my:f(200000, 0)"),
        "20000100000"
    );
}

#[test]
fn endless_recursion_is_stopped_and_named() {
    let endless = function("xs:integer", &selecting("1 + my:f($n + 1, 0)")) + &main_template(&selecting("my:f(0, 0)"));
    let folder = Folder::with(&[("endless.xsl", &stylesheet(&endless))]);
    folder.tailfold(&["run", "endless.xsl", "--max-memory", "100M"]).assert_failure(5, &["my:f#2", "--max-memory"]);
}

#[test]
fn a_value_that_doubles_for_ever_is_stopped() {
    for doubled in ["$s || $s", "string-join(($s, $s), '-')", "($s, $s)"] {
        let endless = format!("let $f := function($f, $s) {{ $f($f, {doubled}) }} return $f($f, 'a')");
        Folder::with(&[]).tailfold(&["xpath", "--max-memory", "60M", &endless]).assert_failure(5, &["60 MB"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_temporary_tree_that_outgrows_the_address_space_is_an_error() {
    for content in [r#"<xsl:copy-of select="$s, $s"/>"#, r#"<a><xsl:value-of select="$s, $s"/></a>"#] {
        let doubling = main_template(&format!(
            r#"<xsl:param name="s" select="1"/><xsl:call-template name="xsl:initial-template">
               <xsl:with-param name="s">{content}</xsl:with-param></xsl:call-template>"#
        ));
        let folder = Folder::with(&[("doubling.xsl", &stylesheet(&doubling))]);
        folder.shell(r#"ulimit -v 400000; exec "$0" run doubling.xsl"#).assert_failure(5, &["--max-memory"]);
    }
}

#[test]
fn accumulators_grow_in_place() {
    for (start, grow, size) in [
        ("()", "($total, $n)", "count"),
        ("()", "('a', $total)", "count"),
        ("()", "($total, $total[last()] || '')", "count"),
        ("()", "($total, $total[position() = last()] || '')", "count"),
        ("(1 to 200000) ! string()", "($total[position() > 1], 'a')", "count"),
        ("(1 to 200000) ! string()", "('a', $total[position() != last()])", "count"),
        ("''", "$total || 'x'", "string-length"),
        ("''", "concat('x', $total)", "string-length"),
        ("map{}", "map:put($total, $n, map:size($total))", "map:size"),
        ("[]", "array:append($total, $n)", "array:size"),
    ] {
        let select = format!("if ($n = 0) then {size}($total) else my:f($n - 1, {grow})");
        assert_eq!(result_of("xs:integer", &select, &format!("my:f(200000, {start})")), "200000", "{grow}");
    }
}

#[test]
fn only_the_newcomer_to_a_typed_accumulator_is_converted() {
    let grow =
        "let $f := function($f, $n, $all as xs:double*) { if ($n = 0) then $all else $f($f, $n - 1, ($all, $n)) }";
    assert_eq!(xpath(&format!("{grow} return $f($f, 2, ()) instance of xs:double+")), "true");
    let declarations = r#"<xsl:function name="my:f"><xsl:param name="n"/><xsl:param name="all" as="xs:double*"/>
        <xsl:sequence select="if ($n = 0) then sum($all) else my:f($n - 1, ($all, 1))"/></xsl:function>"#;
    assert_eq!(transform(&(main_template(&selecting("my:f(200000, ())")) + declarations), None), "200000");
}

#[test]
fn a_temporary_document_of_text_is_an_accumulator_too() {
    let declarations = r#"<xsl:template name="xsl:initial-template"><xsl:param name="n" select="3"/><xsl:param name="all"/>
        <xsl:if test="$n = 0"><xsl:value-of select="$all, count($all/node())"/></xsl:if>
        <xsl:if test="$n > 0"><xsl:call-template name="xsl:initial-template"><xsl:with-param name="n" select="$n - 1"/>
          <xsl:with-param name="all">(<xsl:copy-of select="$all"/>)<xsl:if test="$n = 1"><b/></xsl:if></xsl:with-param>
        </xsl:call-template></xsl:if></xsl:template>"#;
    assert_eq!(transform(declarations, None), "((())) 2");
}

#[test]
fn a_comparison_with_the_position_selects_what_testing_each_item_would() {
    for operator in ["=", "!=", "<", "<=", ">", ">=", "eq", "lt"] {
        for bound in ["-1", "0", "2", "2.5", "2.5e0", "9", "1e300", "number('x')", "()", "last()", "last() div 2"] {
            let select = |also| {
                let [one, other] = [format!("position() {operator} {bound}"), format!("{bound} {operator} position()")];
                xpath(&format!("(11 to 14)[{one}{also}], '|', (11 to 14)[{other}{also}]"))
            };
            assert_eq!(select(""), select(" and . > 0"), "{operator} {bound}");
        }
    }
    assert_eq!(xpath("(11 to 14)[position() = (4, 2)], (1 to 0)[position() > error()]"), "12 14");
}

#[test]
fn growing_a_value_leaves_its_other_holders_alone() {
    for (expression, expected) in [
        ("let $a := (1 to 3) ! (. * 2), $b := ($a, 7), $c := ($a, 8) return ($b, $c, $a)", "2 4 6 7 2 4 6 8 2 4 6"),
        ("let $a := string-join(1 to 2) return for $i in 3 to 4 return $a || $i", "123 124"),
        ("let $a := reverse(1 to 2), $f := function($x, $n) { $x, $n } return $f(($a, 0), count($a))", "2 1 0 2"),
        ("let $a := reverse(1 to 2), $f := function($x) { $a, $x } return ($f(3), $f(4))", "2 1 3 2 1 4"),
        ("fold-left(1 to 3, 0, function($a, $i) { $a, $a[last()] + $i })", "0 1 3 6"),
    ] {
        assert_eq!(xpath(expression), expected, "{expression}");
    }
}

#[test]
fn arguments_change_places_in_a_tail_call() {
    assert_eq!(result_of("item()*", "if ($n = 'b') then ($n, $total) else my:f($total, $n)", "my:f('a', 'b')"), "b a");
    assert_eq!(result_of("item()*", "if ($total = 'aa') then $n else my:f($n, $total || $n)", "my:f('a', '')"), "a");
}

#[test]
fn a_variable_is_not_evaluated_on_a_path_that_does_not_use_it() {
    let select = "let $rest := my:f($n - 1, 0), $more := $rest + 1 return if ($n = 0) then 0 else $more";
    assert_eq!(result_of("xs:integer", select, "my:f(5, 0)"), "5");
}

#[test]
fn unboxed_arithmetic_overflows_into_big_integers() {
    let factorial = "if ($n = 0) then 1 else $n * my:f($n - 1, 0)";
    assert_eq!(result_of("xs:integer", factorial, "my:f(25, 0)"), "15511210043330985984000000");
    assert_eq!(
        xpath("let $x := count(1 to 3) return (min(($x, 2.5, 4)), max(($x, 9223372036854775807 + $x)))"),
        "2.5 9223372036854775810"
    );
    assert_eq!(xpath("fold-left(1 to 3, 1, function($a, $i) { if ($i = 2) then $a div 2 else $a + 1 })"), "2");
}

#[test]
fn a_deep_expression_needs_no_deep_native_stack() {
    let nested = format!("{}count(1 to 2){}", "1 + (".repeat(20_000), ")".repeat(20_000));
    let value = XPath::compile(&nested).unwrap().run().evaluate().unwrap();
    assert_eq!(value.iter().map(|item| item.serialize().unwrap()).collect::<Vec<_>>(), ["20002"]);
}
