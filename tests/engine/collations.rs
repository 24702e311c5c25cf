//! Comparing and searching by the Unicode Collation Algorithm.

use crate::support::xpath;

/// Each row is the parameters of the collation `$c`, an expression and its result.
#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    for (parameters, expression, expected) in cases {
        let whole = format!("let $c := 'http://www.w3.org/2013/collation/UCA?{parameters}' return ({expression})");
        assert_eq!(xpath(&whole), *expected, "{whole}");
    }
}

#[test]
fn parameters_tailor_the_order_and_the_keys() {
    check(&[
        ("", "sort(('z', 'B', 'ä', 'b'), $c)", "ä b B z"),
        ("lang=sv;caseFirst=upper", "sort(('z', 'b', 'ä', 'B'), $c)", "B b z ä"),
        ("numeric=yes", "sort(('a10', 'a9'), (), collation-key(?, $c))", "a9 a10"),
        ("strength=3;strength=primary", "distinct-values(('a', 'Á', 'b'), $c)", "a b"),
        ("backwards=yes;fallback=no", "sort(('coté', 'côte'), $c)", "côte coté"),
        ("alternate=shifted;strength=4", "compare('a b', 'ab', $c)", "-1"),
        ("alternate=blanked;strength=4", "compare('a b', 'ab', $c)", "0"),
        ("strength=9;reorder=Grek", "compare('a', 'B', $c)", "-1"),
        ("reorder=Grek;fallback=no", "compare('a', 'B', $c)", "error FOCH0002"),
    ]);
}

#[test]
fn substrings_are_made_of_whole_collation_units() {
    check(&[
        ("strength=1", "substring-before('Straße 1', 'SS', $c), substring-after('Straße', 'ASS', $c)", "Stra e"),
        ("strength=2", "starts-with('dâta', 'DÂ', $c), starts-with('dâta', 'da', $c)", "true false"),
        ("alternate=blanked", "substring-before('a-b-c', '-b', $c), substring-after('a-b-c', 'b-', $c)", "a- -c"),
        ("alternate=blanked", "starts-with('-ab', 'a', $c), ends-with('aba-', 'a', $c)", "true true"),
        ("alternate=blanked", "contains('', '-', $c), ends-with('ab', 'a', $c)", "true false"),
        ("lang=cs", "contains('chata', 'hat', $c), contains('chata', 'cha', $c)", "false true"),
        ("numeric=yes", "contains('a100', 'a10', $c), substring-after('a001b', 'a1', $c)", "false b"),
        ("strength=1", "contains-token('x É y', ' e ', $c)", "true"),
    ]);
}
