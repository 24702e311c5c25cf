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

/// The orders are Saxon's, except that on the JVM it ignores `ignore-symbols`.
#[test]
fn saxon_has_its_own_uris() {
    for (parameters, expression, expected) in [
        ("", "sort(('Z', 'B', 'ä', 'b'), $c)", "ä b B Z"),
        ("?lang=sv", "sort(('z', 'ä', 'b'), $c)", "b z ä"),
        ("?lang=de-AT&case-order=upper-first", "sort(('b', 'a', 'B'), $c)", "a B b"),
        ("?lang=de", "sort(('a-c', 'a-b', 'a b', 'ab', 'aa'), $c)", "aa ab a b a-b a-c"),
        ("?ignore-case=yes", "('A', 'ä') ! compare('a', ., $c), contains('a B-c', ' b-C', $c)", "0 -1 true"),
        ("?ignore-modifiers=yes;ignore-case=no", "('Äb', 'a b') ! compare('ab', ., $c)", "0 0"),
        ("?strength=tertiary;ignore-case=yes;decomposition=full", "compare('a', 'A', $c)", "-1"),
        ("?ignore-symbols=yes", "compare('a.b c', 'abc', $c)", "0"),
        ("?alphanumeric=yes", "sort(('A', 'a10', 'b', 'a2', 'a', '10', '9'), $c)", "9 10 a a2 a10 A b"),
        ("?alphanumeric=codepoint", "distinct-values(sort(('a10', 'a2', 'a02', 'B'), $c), $c)", "B a2 a10"),
        ("?alphanumeric=yes", "contains('a', 'a', $c)", "error FOCH0004"),
        ("?class=org.example.Order", "compare('a', 'b', $c)", "error FOCH0002"),
        ("?ignore-case=perhaps", "compare('a', 'b', $c)", "error FOCH0002"),
    ] {
        let whole = format!("let $c := 'http://saxon.sf.net/collation{parameters}' return ({expression})");
        assert_eq!(xpath(&whole), expected, "{whole}");
    }
}
