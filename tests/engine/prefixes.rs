//! Where only the first few items are read, the rest are not computed. Here the rest would fail, or never end.

use crate::each_backend::{check, check_optimised, check_values};

const DECLARATIONS: &str = r#"<xsl:param name="four" select="4"/>
    <xsl:variable name="global" select="(1 to 9) ! (12 idiv ($four - .))"/>
    <xsl:variable name="d"><r><e v="1"/><e v="2"/><e v="3"/><e v="x"/><e v="5"/></r></xsl:variable>
    <xsl:function name="my:from"><xsl:param name="i"/><xsl:variable name="rest" select="my:from($i + 1)"/>
      <xsl:sequence select="$i, $rest"/></xsl:function>"#;

#[test]
fn a_variable_is_computed_as_far_as_it_is_read() {
    for (reads, expected) in [
        ("$s[2]", "6"),
        ("$s[$four - 1]", "12"),
        ("head($s), $s[3], exists($s)", "4 12 true"),
        ("head(tail($s))", "6"),
        ("subsequence($s, 2, 2)", "6 12"),
        ("subsequence($s, 2, $four - 2)", "6 12"),
        ("subsequence($s, $four - 2.5, 2)", "6 12"),
        ("subsequence($s, $four - 2.5, $four - 2.5)", "6 12"),
        ("$s[position() lt $four]", "4 6 12"),
        ("$s[position() = (3, 1)]", "4 12"),
        ("$s[. > 4][1]", "6"),
        ("($s ! (. + 1))[3]", "13"),
        ("some $x in $s satisfies $x = 12", "true"),
        ("$s[1], $s[4]", "FOAR0001"),
        ("$s[1], count($s)", "FOAR0001"),
    ] {
        let expression = format!("let $s := (1 to 9) ! (12 idiv ($four - .)) return ({reads})");
        check_optimised(DECLARATIONS, &[(&expression, expected)]);
    }
    check_optimised(DECLARATIONS, &[("$global[1], $global[3]", "4 12"), ("my:from(1)[$four], my:from(7)[2]", "4 8")]);
}

#[test]
fn a_function_that_stops_early_gives_the_start_of_its_whole_result() {
    let map = "fold-left(1 to 60, map {}, function($m, $i) { map:remove(map:put($m, $i, -$i), $i - 40) })";
    for producer in [
        "reverse($d//@v)",
        "reverse(1 to $four)",
        "string-to-codepoints('aé東😀' || $four)",
        "tokenize(' a b  c ' || $four)",
        "tokenize(',a,,b,' || $four, ',')",
        "distinct-values((1, 1, $four, 1.0, 3, 4, 7))",
        "index-of((4, 1, 4, 4, 2, 4), $four)",
        "[(), 1, (2, $four), [5]]?*",
        &format!("map:keys({map})"),
        &format!("{map}?*"),
    ] {
        let whole = format!("array {{ {producer} }}");
        let first = format!("({producer})[position() le $n]");
        let expression = format!(
            "every $n in 0 to 7 satisfies deep-equal(array {{ {first} }}, array:subarray({whole}, 1, min(($n, array:size({whole})))))"
        );
        check_optimised(DECLARATIONS, &[(&expression, "true")]);
    }
}

#[test]
fn a_path_along_a_reverse_axis_means_the_same_when_it_stops_early() {
    let cases = [
        ("$d/r/e[4]/(preceding-sibling::e)[last()]/@v, $d/r/e[1]/(preceding-sibling::e)[last()]/@v", "3"),
        ("$d/r/e[4]/(preceding-sibling::e[position() > 1])[last()]/@v", "2"),
        ("($d/r/e[position() > 3]/preceding-sibling::e)[last()]/@v", "x"),
        ("$d/r/e[4] ! reverse(preceding-sibling::e[@v != '2']) ! @v", "3 1"),
        ("$d/r/e[4]/@v ! (../preceding-sibling::e ! @v, (../preceding-sibling::e)[1]/@v)", "1 2 3 1"),
        ("$d/r/e ! (2 = preceding-sibling::e/position())", "false false true true true"),
        ("$d/r/e ! ('1' = preceding-sibling::e/@v[../@v = '1'] ! string())", "false true true true true"),
        ("$d/r/e ! (3 = preceding-sibling::e ! last())", "false false false true false"),
        ("$d/r/e[3] ! (let $p := preceding-sibling::e return ../e[5] ! $p ! @v)", "1 2"),
        ("$d/r/e[3] ! (let $p := preceding-sibling::e return $p ! (position() || @v))", "11 22"),
        ("$d/r/e[3] ! exists(for $p in preceding-sibling::e ! position() return $p[. = 3])", "false"),
        ("$d/r/e[3] ! ('r' = ancestor::*/name(), 'e' = ancestor::*/name())", "true false"),
    ];
    check_values(DECLARATIONS, &cases);
    let compatible = r#"<xsl:for-each select="$d/r/e[2]" version="1.0">
        <xsl:value-of select="'yes' = preceding-sibling::e/true()"/></xsl:for-each>"#;
    check(DECLARATIONS, compatible, "true");
}

#[test]
fn an_axis_is_walked_up_to_the_last_position() {
    let cases = [
        ("$d/r/e[1]/following-sibling::e[xs:integer(@v) > 0][position() = 1 to 2]/@v", "2 3"),
        ("$d/r/e[1]/following::e[xs:integer(@v) > 0][position() > 1 and position() le 2]/@v", "3"),
        ("$d/r/e[5]/preceding-sibling::e[position() = (4, 2, 9)]/@v", "1 3"),
        ("$d/r/e[5]/preceding-sibling::e[@v != '3' and position() le 3]/@v", "2 x"),
        ("$d/r/e[position() = -1 to 2]/@v, $d/r/e[position() = 4 to 99]/@v, $d/r/e[position() = 3 to 2]", "1 2 x 5"),
        ("for $e in $d/r/e[2] return $d/r/e[position() &lt;= $e/@v]/@v", "1 2"),
        ("for $e in $d/r/e[4] return $d/r/e[position() &lt;= $e/@v]/@v", "FORG0001"),
        ("for $e in $d/r/e[2] return $d/r/e[position() le $e/@v]/@v", "XPTY0004"),
        ("$d/r/e[position() lt 2.00000000000000000001]/@v", "1 2"),
    ];
    check_optimised(DECLARATIONS, &cases);
}
