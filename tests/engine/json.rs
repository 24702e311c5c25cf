//! JSON to values, and to and from XML.

use crate::support::check;

#[test]
fn json_becomes_maps_and_arrays() {
    check(&[
        (r#"parse-json(' {"a": [1, -2.5e1, null, true], "b": {}} ') ! (?a?*, array:size(?a))"#, "1 -25 true 4"),
        (r#"parse-json('"\u00e9\uD83D\uDE00\/\uD800\u0000"')"#, "é😀/\u{FFFD}\u{FFFD}"),
        (r#"parse-json('"\u0041\u000a\\\udead"', map {'escape': true()})"#, r"A\n\\\uDEAD"),
        (r#"parse-json('"a\bc"', map {'fallback': upper-case#1})"#, r"a\Bc"),
        (r#"('use-first', 'use-last') ! parse-json('{"a":1,"a":2}', map {'duplicates': .})?a"#, "1 2"),
        (r#"parse-json('{"a":1,"\u0061":2}', map {'duplicates': 'reject'})"#, "error FOJS0003"),
        ("parse-json('{a: [01,],}', map {'liberal': true()})?a?*", "1"),
    ]);
    for text in ["", "[1,]", "[,1]", "{a:1}", "01", "1.", "-", "[1}", "[1] 2", "\"a", "\"\\x\"", "\"\\u12é\"", "nul"] {
        check(&[(&format!("parse-json('{text}')"), "error FOJS0001")]);
    }
}

#[test]
fn json_goes_to_xml_and_back() {
    check(&[
        (
            r#"xml-to-json(json-to-xml('{"a": [1.0, null, false], "b": "x/\n"}'))"#,
            r#"{"a":[1,null,false],"b":"x\/\n"}"#,
        ),
        (r#"xml-to-json(json-to-xml('{"\u0000":"\ud800"}', map {'escape': true()}))"#, r#"{"\u0000":"\uD800"}"#),
        (r#"xml-to-json(json-to-xml('{"a":1,"a":[[2]],"b":3}', map {'duplicates': 'use-first'}))"#, r#"{"a":1,"b":3}"#),
        ("xml-to-json(json-to-xml('[1,[]]'), map {'indent': true()})", "[\n  1,\n  []\n]"),
        (r#"xml-to-json(json-to-xml('{"a":1,"a":2}'))"#, "error FOJS0006"),
        ("xml-to-json(json-to-xml('1e999'))", "error FOJS0006"),
        ("xml-to-json(parse-xml('<map/>'))", "error FOJS0006"),
        ("json-to-xml('1', map {'validate': true()})", "error FOJS0004"),
    ]);
}

#[test]
fn json_nests_to_any_depth() {
    let text = r#"string-join(((1 to 100000) ! '[{"a":', '1', (1 to 100000) ! '}]'))"#;
    check(&[(&format!("{text} ! (array:size(parse-json(.)), xml-to-json(json-to-xml(.)) = .)"), "1 true")]);
}
