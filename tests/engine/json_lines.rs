//! `tailfold annotate` on JSON Lines.

use crate::support::{Finished, Folder};

fn annotate(text: &str, options: &[&str]) -> Finished {
    Folder::with(&[("t", text)]).tailfold(&[&["annotate", "t"], options].concat())
}

#[test]
fn each_line_is_written_back_with_one_more_member() {
    for (input, expected) in [
        (r#"{"a":"cat","b":"cart"}"#, r#"{"a":"cat","b":"cart","distance":1}"#),
        (r#"{"n": 1.50, "a": "\u00e9", "b": "é" } "#, r#"{"n": 1.50, "a": "\u00e9", "b": "é", "distance": 0 } "#),
        (r#"{"\u0061":"\"}","b":"","in":{"a":"x"}}"#, r#"{"\u0061":"\"}","b":"","in":{"a":"x"},"distance":2}"#),
        (
            "\u{FEFF}{\"a\":\"x\",\"b\":\"\"}\r\n\r\n{}\r{\"b\":null,\"a\":\"x\"}\n",
            "\u{FEFF}{\"a\":\"x\",\"b\":\"\",\"distance\":1}\r\n\r\n{\"distance\":null}\r{\"b\":null,\"a\":\"x\",\"distance\":null}\n",
        ),
    ] {
        assert_eq!(annotate(input, &[]).output(), expected);
    }
}

#[test]
fn a_key_may_first_occur_late() {
    let early = "{\"a\":\"x\"}\r\n".repeat(40_000);
    let output = annotate(&format!("{early}{{\"a\":\"x\",\"b\":\"y\"}}"), &["--left", "a", "--right", "b"]).output();
    assert!(output == early.replace('}', ",\"distance\":null}") + r#"{"a":"x","b":"y","distance":1}"#);
    annotate(&early, &["--left", "a", "--right", "b", "-o", "out"]).assert_failure(4, &["no column 'b'"]);
    annotate(&format!("{early}{{\"a\""), &["--left", "a", "--right", "a", "-o", "out"])
        .assert_failure(4, &["line 40001"]);
}

#[test]
fn bad_lines_are_named() {
    for (second, status, mention) in [
        ("[1]", 4, "line 2 is not a JSON object"),
        (r#"{"a":"x"} {"a":"y"}"#, 4, "line 2 is not a JSON object"),
        (r#"{"a":"\ud800"}"#, 4, "line 2 has half of a surrogate pair"),
        (r#"{"a":7}"#, 4, r#"the "a" of line 2 is not text"#),
        (r#"{"distance":7}"#, 2, "--name"),
    ] {
        annotate(&format!("{{\"a\":\"x\",\"b\":\"y\"}}\n{second}\n"), &[]).assert_failure(status, &[mention]);
    }
    annotate(r#"{"a":"x","b":"y"}"#, &["--separator", ";"]).assert_failure(2, &["JSON Lines"]);
}
