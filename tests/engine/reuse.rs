//! Values that are remembered, and searches that get an index, give what they would have given anyway.

use crate::support::{check, check_on, transform};

/// Forty elements `e`, whose `k` goes round from 0 to 9 and whose `n` counts from 1.
fn rows(more: &str) -> String {
    let rows: String = (0..40).map(|row| format!("<e k='{}' n='{}'/>", row % 10, row + 1)).collect();
    format!("<r>{rows}{more}</r>")
}

#[test]
fn a_repeated_search_compares_as_a_single_one_does() {
    let last = |search: &str| format!("(for $i in 0 to 9 return string-join(({search})/@n, '+'))[last()]");
    let found = "10+20+30+40";
    check_on(
        &rows("<e k='9.0' n='41'/>"),
        &[
            (&last("//e[@k = string($i)]"), found),
            (&last("//e[@k = $i]"), "10+20+30+40+41"),
            (&last("//e[@k = xs:float($i)]"), "10+20+30+40+41"),
            (&last("//e[@n > 15 and string($i) eq @k]"), "20+30+40"),
            (&last("//e[@n = ($i, 2, $i)]"), "2+9"),
            (&last("//e[(@n, @k) = string($i)]"), "9+10+20+30+40"),
            (&last("//e[@k = -0e0 * $i]"), "1+11+21+31"),
            (&last("//e[@k = xs:anyURI(string($i))]"), found),
            (&last("for $e in //e return if ($e/@k = string($i)) then $e else ()"), found),
            (&last("//e[@k eq (if ($i = 9) then $i else 'x')]"), "error XPTY0004"),
            (&last("//e[@k eq ('1', 'x'[$i = 9])]"), "error XPTY0004"),
        ],
    );
    check_on(
        &rows("<e k='x'/>"),
        &[
            (&last("//e[@k = (if ($i = 9) then $i else 'y')]"), "error FORG0001"),
            (&last("//e[@n and xs:integer(@k) = $i]"), found),
        ],
    );
}

#[test]
fn a_long_operand_is_searched_like_a_short_one() {
    check(&[
        ("let $s := (1 to 50) ! (2 * .) return count((1 to 200)[not(. = $s)])", "150"),
        ("let $s := (1 to 50) ! string() return count((1 to 200)[$s = string(2 * .)])", "25"),
        ("let $s := (1 to 50) ! string() return ((1 to 20) ! string(), 7)[. = $s]", "error XPTY0004"),
    ]);
}

#[test]
fn an_invariant_that_is_never_reached_raises_no_error() {
    check_on(&rows(""), &[("for $i in 1 to 3 return if ($i > 3) then sum(//e/@n) idiv count(//x) else $i", "1 2 3")]);
}

#[test]
fn each_tree_has_its_own_paths_and_new_nodes_stay_distinct() {
    let declarations = r#"
        <xsl:function name="my:size"><xsl:param name="n"/><xsl:sequence select="$n/count(//*)"/></xsl:function>
        <xsl:template match="/">
          <xsl:variable name="other"><a><b/></a></xsl:variable>
          <xsl:value-of select="(., ., ., $other, $other, $other, .) ! my:size(.),
                                count((for $i in 1 to 4 return copy-of(//e[1]))/.)"/>
        </xsl:template>"#;
    assert_eq!(transform(declarations, Some(&rows(""))), "41 41 41 2 2 2 41 4");
}

#[test]
fn siblings_are_counted_in_any_order() {
    let counts = |order: &str| format!("{order} ! count(preceding-sibling::a)");
    check_on(
        "<r><a/><b/><a><a/><a/></a><a/><b/></r>",
        &[(&counts("/r//*"), "0 1 1 0 1 2 3"), (&counts("reverse(/r//*)"), "3 2 1 0 1 1 0")],
    );
}

#[test]
fn a_number_follows_the_variables_of_its_pattern() {
    let declarations = r#"
        <xsl:template match="/"><xsl:for-each select="//e[@k = (1, 2)]">
          <xsl:variable name="k" select="string(@k)"/><xsl:number level="any" count="e[@k = $k]"/>
        </xsl:for-each></xsl:template>"#;
    assert_eq!(transform(declarations, Some(&rows(""))), "11223344");
}

#[test]
fn an_error_in_a_predicate_that_has_no_items_leaves_nothing_behind() {
    let around = |predicate| format!("for $z in (0, 0), $e in [()] return (1, $e?1[{predicate}], 2)");
    let failing = "reverse((7, 8, 1 idiv $z))[1]";
    for predicate in [failing.to_owned(), format!("position() > {failing}"), "(7, 1 idiv $z)".to_owned()] {
        check(&[(&around(predicate), "1 2 1 2")]);
    }
}

#[test]
fn a_call_that_a_loop_does_not_change_runs_only_if_it_is_reached() {
    check(&[
        ("for $p in ('(', 'a') return count((1 to 3)[$p = 'a' and matches('a', $p) and . > 1])", "0 2"),
        ("for $s in ('ab', 'cd') return (1 to 2) ! (upper-case($s) || .)", "AB1 AB2 CD1 CD2"),
    ]);
}
