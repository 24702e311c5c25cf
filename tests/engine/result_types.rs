//! Declared result types: as parts of signatures, and in a chain of tail calls that alternates between two.

use crate::each_backend::{check, value_of};
use crate::support;

/// `my:f` and `my:g` call each other `$n` times. `my:f` sends `$item` when `$when` holds of `$n`, and ends with `last`.
fn alternating(outer: &str, inner: &str, last: &str) -> String {
    let function = |name, result, body: &str| {
        format!(
            r#"<xsl:function name="{name}" as="{result}"><xsl:param name="n"/><xsl:param name="when"/><xsl:param name="item"/>
                 <xsl:sequence select="{body}"/></xsl:function>"#
        )
    };
    function("my:f", outer, &format!("if ($n = 0) then {last} else ($item[$when($n)], my:g($n - 1, $when, $item))"))
        + &function("my:g", inner, "($item[$n lt 0], my:f($n, $when, $item))")
}

#[test]
fn an_item_is_converted_by_the_function_that_sends_it() {
    let midway = "function($n) { $n = 3 }";
    // As a double it is no decimal.
    let call = format!("my:f(6, {midway}, 1)");
    check(&alternating("xs:double*", "xs:decimal*", "()"), &value_of(&call), "XTTE0780");
    // As an integer it is not made a double.
    let call = format!("my:f(6, {midway}, xs:untypedAtomic('1')) instance of xs:integer+");
    check(&alternating("xs:integer+", "xs:numeric+", "0"), &value_of(&call), "true");
}

#[test]
fn a_long_chain_keeps_few_checks() {
    // A check for each call would make this quadratic, and it would not end.
    for (outer, inner, item) in [
        ("xs:integer+", "xs:decimal+", "1"),
        ("xs:double+", "xs:anyAtomicType+", "1"),
        ("xs:anyAtomicType+", "xs:double+", "parse-xml('&lt;a>1&lt;/a>')"),
    ] {
        let count = format!("count(my:f(50000, function($n) {{ true() }}, {item}))");
        check(&alternating(outer, inner, "0"), &value_of(&count), "50001");
    }
}

#[test]
fn a_schema_type_narrows_a_kind_test() {
    for (narrow, wide) in [
        ("element(e, xs:anyType)", "element(e)"),
        ("element(e, xs:untyped?)", "element(e, xs:anyType?)"),
        ("element(e, xs:untyped)", "element(*, xs:untyped?)"),
        ("attribute(a, xs:untypedAtomic)", "attribute(a, xs:anySimpleType)"),
        ("document-node(element(e, xs:untyped))", "document-node(element(e))"),
    ] {
        let test = |own, other| format!("function() as {own} {{ error() }} instance of function() as {other}");
        support::check(&[(&test(narrow, wide), "true"), (&test(wide, narrow), "false")]);
    }
    support::check(&[("parse-xml('<e/>')/e instance of element(e, xs:untyped)", "true")]);
}
