//! What `tailfold annotate` measures, in which units, and its summary.

use serde_json::{Value, json};
use tailfold::Strategy;

use crate::support::{Folder, stylesheet, xpath_on};

fn folder(pairs: &[[&str; 2]]) -> Folder {
    let each = |format: fn(&[&str; 2]) -> String| String::from_iter(pairs.iter().map(format));
    let functions = stylesheet(
        r#"<xsl:function name="my:gap"><xsl:param name="a"/><xsl:param name="b"/>
             <xsl:sequence select="(string-length($a) - string-length($b)) div 2"/></xsl:function>
           <xsl:function name="my:join"><xsl:param name="a"/><xsl:param name="b"/>
             <xsl:sequence select="$a || '+' || $b"/></xsl:function>"#,
    );
    Folder::with(&[
        ("p.xml", &format!("<l>{}</l>", each(|[a, b]| format!("<pair><a>{a}</a><b>{b}</b></pair>")))),
        ("p.csv", &format!("a,b\n{}", each(|[a, b]| format!("{a},{b}\n")))),
        ("p.jsonl", &each(|[a, b]| format!("{}\n", json!({ "a": a, "b": b })))),
        ("my.xsl", &functions),
    ])
}

/// The values that one pair gets, with commas between. Every format must give the same.
#[track_caller]
fn values(pair: [&str; 2], options: &[&str]) -> String {
    let folder = folder(&[pair]);
    let [xml, csv, json] =
        ["p.xml", "p.csv", "p.jsonl"].map(|file| folder.tailfold(&[&["annotate", file], options].concat()).output());
    let values = xpath_on(&xml, "string-join(//pair/@*, ',')");
    assert_eq!(csv.lines().nth(1), Some(&*format!("{},{},{values}", pair[0], pair[1])));
    let object: serde_json::Map<_, _> = serde_json::from_str(&json).unwrap();
    let members = object.values().skip(2).map(|value| value.as_str().map_or(value.to_string(), str::to_owned));
    assert_eq!(Vec::from_iter(members).join(","), values);
    values
}

#[test]
fn each_measure_has_its_value() {
    let all = ["--measure", "distance,similarity,error-rate,diff"];
    assert_eq!(values(["chat", "cats"], &all), "2,0.5,0.5,c[-h-]at{+s+}");
    assert_eq!(values(["cat", "caterpillar"], &all), "8,0.2727,2.6667,cat{+erpillar+}");
    assert_eq!(values(["", "ab"], &all), "2,0,2,{+ab+}");
    assert_eq!(values(["", ""], &all), "0,1,0,");
    assert_eq!(values(["cat", "cut"], &["--measure", "similarity,distance", "--weights", "1,1,5"]), "0.6667,2");
}

#[test]
fn every_strategy_measures_the_prepared_text() {
    for strategy in Strategy::all() {
        let by = |pair, options: &[&str]| {
            values(pair, &[&["--strategy", strategy.name(), "--measure", "distance,error-rate"], options].concat())
        };
        assert_eq!(by(["the quick brown fox", "the  slow fox"], &["--unit", "word"]), "2,0.5");
        assert_eq!(by(["🇩🇪e\u{301}", "🇩🇰e\u{301}"], &["--unit", "grapheme"]), "1,0.5");
        assert_eq!(by([" É  a", "e ab"], &["--ignore-case", "--ignore-accents", "--normalize-space"]), "1,0.3333");
        assert_eq!(by(["e\u{301}", "é"], &["--normalize"]), "0,0");
    }
}

#[test]
fn a_function_stands_for_the_distance() {
    assert_eq!(values(["É", "B"], &["--function", "my.xsl#join", "--ignore-case", "--ignore-accents"]), "e+b");
    let gap = ["--function", "my.xsl#gap", "--unit", "word", "--measure", "distance,similarity"];
    assert_eq!(values(["one two three four", "one"], &gap), "1.5,0.625");
    let of_text =
        folder(&[["x", "y"]]).tailfold(&["annotate", "p.xml", "--function", "my.xsl#join", "--measure", "similarity"]);
    of_text.assert_failure(1, &["line 1 of p.xml", "the similarity needs a number"]);
}

#[test]
fn there_is_a_name_for_each_measure() {
    let folder = folder(&[["x", "y"]]);
    let annotate = |options: &[&str]| folder.tailfold(&[&["annotate", "p.csv", "--measure"], options].concat());
    assert_eq!(annotate(&["error-rate,distance"]).output(), "a,b,error-rate,distance\nx,y,1,1\n");
    assert_eq!(annotate(&["distance,similarity", "--name", "d,s"]).output(), "a,b,d,s\nx,y,1,0\n");
    annotate(&["distance,diff", "--name", "d"]).assert_failure(2, &["2 measures need as many names"]);
    annotate(&["diff,diff"]).assert_failure(2, &["two measures have the name diff"]);
    annotate(&["distance,diff", "--name", "d,b"]).assert_failure(2, &["already has a column 'b'"]);
    annotate(&["speed"]).assert_failure(2, &["similarity"]);
}

#[test]
fn the_summary_adds_up_what_was_measured() {
    let folder = folder(&[["chat", "cat"], ["café au lait", "tea"], ["été", "ete"]].repeat(100));
    let summary = |file, options: &[&str]| -> Value {
        let arguments = [&["annotate", file, "-o", "out", "--summary", "-"], options].concat();
        serde_json::from_str(&folder.tailfold(&arguments).output()).unwrap()
    };
    let expected = json!({
        "pairs": 300, "measured": 200, "skipped": 100, "unmatched": 0, "edits": 300, "length": 700, "error_rate": 0.4286
    });
    for file in ["p.xml", "p.csv", "p.jsonl"] {
        assert_eq!(summary(file, &["--max", "2"]), expected);
        assert_eq!(summary(file, &["--max", "2", "--strategy", "row"]), expected);
    }
    assert_eq!(summary("p.xml", &["--max", "0"])["error_rate"], Value::Null);
    assert_eq!(summary("p.xml", &["--function", "my.xsl#join"])["edits"], Value::Null);
}

#[test]
fn the_summary_takes_the_place_of_no_other_file() {
    let folder = folder(&[["x", "y"]]);
    let annotate = |options: &[&str]| folder.tailfold(&[&["annotate", "p.csv", "--summary"], options].concat());
    annotate(&["./p.csv"]).assert_failure(2, &["would write over p.csv"]);
    annotate(&["out", "-o", "./out"]).assert_failure(2, &["would write over"]);
    annotate(&["-"]).assert_failure(2, &["standard output"]);
    assert_eq!(folder.read("p.csv"), "a,b\nx,y\n");
}
