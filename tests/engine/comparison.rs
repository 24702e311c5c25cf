//! General comparisons of long sequences, and XPath 1.0 compatibility mode.

use tailfold::{Document, XPath};

use crate::support::xpath;

fn in_mode(is_compatible: bool, expression: &str) -> String {
    let document = Document::parse("<r><a>10</a><a>9</a><b>x</b></r>").unwrap();
    let compiled = XPath::builder().xpath_1_compatible(is_compatible).compile(expression).unwrap();
    compiled.run().context(document).evaluate().unwrap().strings().unwrap().join(" ")
}

#[test]
fn ranges_are_not_walked() {
    for (comparison, expected) in [
        ("999999999999 = $all", "true"),
        ("$all = (0, 2.5, 1e12 + 1, xs:double('NaN'))", "false"),
        ("$all = xs:untypedAtomic('5e11')", "true"),
        ("$all > 1e12, $all >= 1e12, $all < 1, 1 != $all", "false true false true"),
        ("$all = (-5 to 0), $all = (7 to 9), (7 to 9) = $all, $all < (-5 to 1)", "false true true false"),
        ("$all = 'a'", "error XPTY0004"),
    ] {
        assert_eq!(xpath(&format!("let $all := 1 to 1000000000000 return ({comparison})")), expected, "{comparison}");
    }
}

#[test]
fn long_sequences_are_not_compared_pair_by_pair() {
    let sides = "let $odd := (1 to 50000) ! string(2 * . - 1), $even := (1 to 50000) ! string(2 * .)";
    assert_eq!(xpath(&format!("{sides} return ($odd = $even, ($odd, '778') = $even)")), "false true");
}

#[test]
fn sorting_agrees_with_trying_every_pair() {
    let numbers = ["$n", "$n div 2", "$n * 1e0", "xs:untypedAtomic($n)", "($n, xs:float($n), number('NaN'))"];
    let others = ["string($n)", "QName('', 'n' || $n)", "xs:date('2000-01-01') + $n * xs:dayTimeDuration('P1D')"];
    let kinds = numbers.iter().flat_map(|left| numbers.map(|right| (*left, right))).chain(others.map(|it| (it, it)));
    for ((left, right), is_compatible) in kinds.flat_map(|kind| [(kind, false), (kind, true)]) {
        let operators = if left.starts_with("QName") { "= !=" } else { "= != < <= > >=" };
        for operator in operators.split(' ') {
            // Only the last value on the left differs, so that the first ones seldom decide.
            let count = format!(
                "let $right := for $n in reverse(10 to 40)[. mod 3 != 0] return {right}
                 return count(for $filler in (2, 200), $last in (1, 10, 11, 21, 40, 41) return
                     let $left := for $n in ((1 to 16) ! $filler, $last) return {left},
                         $by-pairs := some $a in $left, $b in $right satisfies $a {operator} $b
                     return $last[($left {operator} $right) ne $by-pairs])"
            );
            assert_eq!(in_mode(is_compatible, &count), "0", "{left} {operator} {right}");
        }
    }
}

#[test]
fn compatibility_mode_converts_as_xpath_1_did() {
    for (expression, expected) in [
        ("//a + 1, '2' * '3', -//b, //none + 1, true() + 1", "11 6 NaN NaN 2"),
        ("1 div 0, (1 + 1) instance of xs:double", "INF true"),
        ("xs:date('2000-01-02') - xs:date('2000-01-01')", "P1D"),
        ("'10' < '9', //a[1] < //a[2], //b < 1, //b != 1", "false false false true"),
        ("//none = false(), //b = true(), 2 = true(), true() > 0", "true true true true"),
        ("'1.0' = 1, //a = '9.0', //a = 9.0", "true false true"),
        ("xs:date('2000-01-01') = '2000-01-01', xs:token('P1D') = xs:duration('P1D')", "true true"),
        ("string-length(//a), substring(12345, '2', //a), concat(//a, 1), name(//*)", "2 2345 101 r"),
        ("floor('2.5'), round(//none), string(//a), number(//a)", "2 NaN 10 10"),
        ("//a[2] to //a", "9 10"),
    ] {
        assert_eq!(in_mode(true, expression), expected, "{expression}");
    }
}

#[test]
fn an_integer_is_compared_with_a_huge_range_by_its_ends() {
    for (offset, length, expected) in [
        (-1_i64, 1_i64 << 50, "false true true false false"),
        (0, 1 << 50, "true true true false true"),
        (7, 1 << 50, "true true true true true"),
        (1 << 50, 1 << 50, "true true false true true"),
        (9, 8, "false true false true true"),
        (0, 0, "true false false false true"),
        (0, -1, "false false false false false"),
    ] {
        let first = 10_i128.pow(30);
        let [number, last] = [offset, length].map(|distance| first + i128::from(distance));
        let comparisons = ["=", "!=", "<", ">", ">="].map(|operator| format!("{number} {operator} {first} to {last}"));
        assert_eq!(xpath(&comparisons.join(", ")), expected, "{offset} {length}");
    }
}
