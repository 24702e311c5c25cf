//! The XPath language itself: paths, operators, functions as values, and what is said about mistakes.

use tailfold::XPath;

use crate::support::{xpath, xpath_on};

#[test]
fn paths_select_in_document_order() {
    let document = r#"<r><a n="1"><b n="2"/><b n="3"/></a><a n="4"><b n="5"/></a></r>"#;
    for (path, expected) in [
        ("//b", "2 3 5"),
        ("//b[1]", "2 5"),
        ("(//b)[last()]", "5"),
        ("//b/..", "1 4"),
        ("//b[@n = 5]/preceding::*[1]", "3"),
        ("//b[@n = 5]/(preceding::*)[1]", "1"),
        ("//b | r/a", "1 2 3 4 5"),
        ("//b except //b[1] intersect //a[1]/*", "3"),
        ("//a[. << /r/a[2]]", "1"),
        ("//element(a, xs:untyped) | //element(b, xs:string)", "1 4"),
    ] {
        assert_eq!(xpath_on(document, &format!("({path}) ! xs:integer(@n)")), expected, "{path}");
    }
    for (path, code) in
        [("r/name()/a", "XPTY0019"), ("1 ! a", "XPTY0020"), ("1 ! /", "XPTY0020"), ("r/(a, 1)", "XPTY0018")]
    {
        assert_eq!(xpath_on(document, path), format!("error {code}"), "{path}");
    }
}

#[test]
fn expressions_have_their_values() {
    for (expression, expected) in [
        ("let $a := 1 return ((let $a := $a + 1 return $a), $a)", "2 1"),
        ("for $a in 1 to 2, $b in $a to 2 return 10 * $a + $b", "11 12 22"),
        ("some $a in (1, 2) satisfies $a = 2, every $a in (1, 2) satisfies $a = 2", "true false"),
        ("1 || () || 2.50", "12.5"),
        ("map { 'a': [1, (2, 3)] }?a?2, array { 4, 5 }?*", "2 3 4 5"),
        ("'a b' castable as xs:NMTOKENS, '' castable as xs:IDREFS, () castable as xs:IDREFS?", "true false true"),
        ("count(xs:NMTOKENS('a b c'))", "3"),
        ("1 treat as xs:string", "error XPDY0050"),
        ("map { (1, 2): 3 }", "error XPTY0004"),
    ] {
        assert_eq!(xpath(expression), expected, "{expression}");
    }
}

#[test]
fn functions_are_values() {
    for (expression, expected) in [
        ("substring(?, 2, ?)('abcd', 2)", "bc"),
        ("((7, 8) ! position#0) ! .()", "1 2"),
        ("1 ! function() { . }()", "error XPDY0002"),
        ("xs:int#1('3') instance of xs:int", "true"),
        ("for $n in (1, 2, 4) return count(function-lookup(function-name(concat#2), $n))", "0 1 1"),
        ("'abc' ! function-lookup(function-name(string-length#1), 0)()", "3"),
        ("function-lookup(xs:QName('fn:function-lookup'), 2)(xs:QName('xs:integer'), 1)('4')", "4"),
        ("empty(function-lookup(xs:QName('fn:nothing'), 1))", "true"),
    ] {
        assert_eq!(xpath(expression), expected, "{expression}");
    }
}

#[test]
fn mistakes_come_with_advice() {
    for (expression, column, advice) in [
        ("1 + strng-length('a')", 5, "did you mean string-length()?"),
        ("map:sise(map {})", 1, "did you mean map:size()?"),
        ("keys(map {})", 1, "did you mean map:keys()?"),
        ("postion()", 1, "did you mean position()?"),
        ("let $total := 1 return $totl", 24, "did you mean $total?"),
        ("let $n := 1 return $n-1", 20, "to subtract, write `$n - ...`"),
        ("substring('a')", 1, "takes 2 or 3 arguments, not 1"),
        ("1 instance of integer", 15, "did you mean xs:integer?"),
        ("if (1) then 2", 14, "write `else ()`"),
    ] {
        let Err(error) = XPath::compile(expression) else { panic!("{expression} compiled") };
        assert_eq!(error.column(), Some(column), "{expression}");
        assert!(error.help().unwrap_or(error.message()).contains(advice), "{error:?}");
    }
}

#[test]
fn depth_and_length_do_not_overflow_the_stack() {
    for (before, after, expected) in
        [("-(", ")", "1"), ("1 + ", "", "10001"), ("", "[1]", "1"), ("", " ! .", "1"), ("if (0) then 0 else ", "", "1")]
    {
        assert_eq!(xpath(&format!("{}1{}", before.repeat(10_000), after.repeat(10_000))), expected, "{before}1{after}");
    }
}
