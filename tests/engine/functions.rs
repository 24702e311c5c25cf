//! The core built-in functions, and the operators that are compiled to calls.

use crate::support::{check, check_on};

#[test]
fn nodes_give_their_names_values_and_places() {
    check_on(
        r#"<a xmlns:p="urn:p" xml:lang="en-GB"><p:b x="1">one</p:b><c/><c><d/>two<?go now?></c></a>"#,
        &[
            ("/a/*[1]/(name(), local-name(), namespace-uri(), string(), data(@x))", "p:b b urn:p one 1"),
            ("/a/*/has-children()", "true false true"),
            ("//d/(lang('EN'), lang('e'), root() is /)", "true false true"),
            (
                "//(@x | d | processing-instruction())/path()",
                "/Q{}a[1]/Q{urn:p}b[1]/@x /Q{}a[1]/Q{}c[2]/Q{}d[1] \
                 /Q{}a[1]/Q{}c[2]/processing-instruction(go)[1]",
            ),
            ("innermost(reverse(//*))/name()", "p:b c d"),
            ("outermost((//d, //c, //@x))/name()", "x c c"),
            ("count(distinct-values(//node()/generate-id()))", "8"),
            ("((//d, //c) union /a)/name()", "a c c d"),
            ("(reverse(//*) intersect //c/*, //* except (//d, //c)) ! name()", "d a p:b"),
            ("/a << //d, /a >> //d, () is /a", "true false"),
        ],
    );
}

#[test]
fn deep_equality_ignores_comments_and_the_order_of_attributes() {
    check_on(
        r#"<a><b x="1" y="2">t<!--c--></b><b y="2" x="1">t</b><b y="1" x="2">t</b></a>"#,
        &[
            ("deep-equal(//b[1], //b[2]), deep-equal(//b[2], //b[3])", "true false"),
            ("deep-equal(map { 1: [number('x')] }, map { 1.0: [number('y')] }), deep-equal(1, '1')", "true false"),
            ("deep-equal(true#0, true#0)", "error FOTY0015"),
        ],
    );
}

#[test]
fn numbers_are_rounded_in_their_own_type() {
    check(&[
        ("round(2.5), round(-2.5), round(-0.2e0), round(1250, -2), round-half-to-even(2.345, 2)", "3 -2 -0 1300 2.34"),
        ("floor(-1.5), ceiling(1.2e0), abs(-9223372036854775807 - 1), abs(())", "-2 2 9223372036854775808"),
        ("number('x'), number(()), number(' 1e1 ')", "NaN NaN 10"),
        ("-'1'", "error XPTY0004"),
    ]);
}

#[test]
fn strings_are_counted_in_code_points() {
    check(&[
        ("substring('a😀cde', 1.5, 2.6), substring('abc', 0, 2), substring('abc', -1e0 div 0)", "😀cd a abc"),
        ("concat('[', substring('abc', 0e0 div 0), substring('abc', -1e0 div 0, 1e0 div 0), (), ']')", "[]"),
        ("string-to-codepoints('a😀'), codepoints-to-string((97, 233)), string-length('😀')", "97 128512 aé 1"),
        ("codepoints-to-string(0)", "error FOCH0001"),
        ("translate('aébca', 'aéab', 'É東x'), upper-case('ß')", "É東cÉ SS"),
        ("substring-before('a::b', '::'), substring-after('a:b:c', ':'), substring-after('ab', '')", "a b:c ab"),
        (
            "string-join(tokenize(' a  b '), '-'), string-join(1 to 6, '+'), normalize-space(' x  y ')",
            "a-b 1+2+3+4+5+6 x y",
        ),
        ("compare('a', 'b'), compare((), 'b'), contains-token(('a b', 'c'), ' b ')", "-1 true"),
        (
            "starts-with('Ab', 'aB', 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive')",
            "true",
        ),
        ("contains('a', 'a', 'urn:none')", "error FOCH0002"),
        ("string-length(normalize-unicode('é', ' nfd '))", "2"),
    ]);
}

#[test]
fn sequences_are_cut_searched_and_reduced() {
    check(&[
        ("insert-before(1 to 2, 0, 8), insert-before(1 to 2, 2, 8), insert-before(1 to 2, 9, 8)", "8 1 2 1 8 2 1 2 8"),
        ("remove(1 to 3, 2), remove(4, 0), reverse(tail(5 to 7))", "1 3 4 7 6"),
        ("distinct-values((1, 1.0, 1e0, '1', xs:untypedAtomic('1'), xs:float('NaN'), number('x')))", "1 1 NaN"),
        ("index-of((1, 'a', 1e0), 1)", "1 3"),
        ("exactly-one(())", "error FORG0005"),
        ("sum(()), sum((), ()), sum((9223372036854775807, 1)), avg((1, 2))", "0 9223372036854775808 1.5"),
        ("sum((xs:dayTimeDuration('P1D'), 1))", "error FORG0006"),
        ("max((3, 2e0)) instance of xs:double, min((1, number('x'), 0)), max(('a', 'b'))", "true NaN b"),
        ("max((1, 'a'))", "error FORG0006"),
        ("min(xs:duration('P1D'))", "error FORG0006"),
    ]);
}

#[test]
fn long_ranges_are_not_spelled_out() {
    check(&[(
        "let $all := 1 to 1000000000000 \
         return (sum($all), max($all), count(remove(sort(distinct-values($all)), 1)), subsequence($all, 7, 2))",
        "500000000000500000000000 1000000000000 999999999999 7 8",
    )]);
}

#[test]
fn functions_are_applied_folded_and_sorted_by() {
    check(&[
        ("for-each(filter(1 to 4, function($n) { $n mod 2 = 0 }), concat(?, '!'))", "2! 4!"),
        ("fold-left(1 to 3, 0, concat#2), fold-right(1 to 3, 0, concat#2)", "0123 1230"),
        ("for-each-pair(1 to 3, ('a', 'b'), concat#2), apply(substring#2, ['abc', 2])", "1a 2b bc"),
        ("apply(true#0, [1])", "error FOAP0001"),
        ("sort((3, 1, 2)), sort((2, -1, 1, -2), (), abs#1), sort((1, number('x')))", "1 2 3 -1 1 2 -2 NaN 1"),
        ("sort((1, 'a'))", "error XPTY0004"),
        ("function-name(abs#1), function-arity(map {}), [4, 5](?)(2)", "fn:abs 1 5"),
        ("error()", "error FOER0000"),
    ]);
}

#[test]
fn maps_merge_as_their_options_say_whichever_is_larger() {
    for other in ["map { 1: 'b' }", "map:merge((1 to 99) ! map:entry(., 'b'))"] {
        for (duplicates, expected) in [
            ("use-first", "a"),
            ("use-last", "b"),
            ("combine", "a b"),
            ("reject", "error FOJS0003"),
            ("other", "error FOJS0005"),
        ] {
            check(&[(
                &format!("map:merge((map {{ 1: 'a' }}, {other}), map {{ 'duplicates': '{duplicates}' }})?1"),
                expected,
            )]);
        }
    }
}

#[test]
fn maps_and_arrays_are_changed_by_copy() {
    check(&[
        ("let $m := map { 1: 2 } return (map:put($m, 1, 3)?1, map:size(map:remove($m, 1)), $m?*)", "3 0 2"),
        ("map:find([map { 1: map { 1: 2 } }], 1) => array:size()", "2"),
        ("map { 1: 2, 1.0: 3 }", "error XQDY0137"),
        ("let $a := [1, 2] return (array:put($a, 1, 0), array:append($a, 3), array:tail($a), $a)?*", "0 2 1 2 3 2 1 2"),
        ("array:insert-before([1, 2], 2, 0)?*, array:remove(array { 1 to 4 }, (3, 1, 3))?*", "1 0 2 2 4"),
        (
            "array:flatten([1, [(2, [3])]]), array:sort([(2, 1), 2, ()])?*, array:join(([1], [], [2]))?2",
            "1 2 3 2 2 1 2",
        ),
        ("array:subarray([1], 2, 1)", "error FOAY0001"),
        ("array:subarray([1], 1, -1)", "error FOAY0002"),
        ("[1]?('a')", "error XPTY0004"),
    ]);
}

#[test]
fn distance_obeys_its_options_and_refuses_others() {
    check(&[
        ("fuzzy:distance('cowbell', 'crowbar'), fuzzy:distance('', 'foo'), fuzzy:distance((), 'a')", "4 3"),
        ("(2, 3) ! count(fuzzy:distance('cat', 'dog', map { 'max': . }))", "0 1"),
        ("fuzzy:distance('CAT', 'cart', map { 'weights': (5, 1, 1), 'ignore-case': true() })", "5"),
        ("fuzzy:distance('a', 'b', map { 'maximum': 1 })", "error FORG0001"),
        ("fuzzy:distance('a', 'b', map { 'max': -1 })", "error FORG0001"),
        ("fuzzy:distance('a', 'b', map { 'weights': (1, 2) })", "error FORG0001"),
        ("fuzzy:distance('a', 'b', map { 'normalize': 'yes' })", "error XPTY0004"),
    ]);
}
