//! `tailfold annotate --with`.

use crate::support::{Finished, Folder, xpath_on};

const OURS: &str =
    "<l><u><id>1</id><t>cat</t></u><u><id>2</id><t>dog</t></u><u><id>3</id><t>eel</t></u><u><t>fox</t></u></l>";

fn join(ours: (&str, &str), theirs: (&str, &str), options: &[&str]) -> Finished {
    let arguments = ["annotate", ours.0, "--with", theirs.0, "--key", "id", "--left", "t", "--right", "t"];
    Folder::with(&[ours, theirs]).tailfold(&[&arguments[..], options].concat())
}

#[test]
fn the_right_string_comes_from_the_record_with_the_same_key_in_any_format() {
    for theirs in [
        ("b.xml", "<m xmlns='urn:m'><u><id>9</id></u><u><id>2</id><t>dodge</t></u><u><id>1</id><t>cart</t></u></m>"),
        ("b.csv", "t;id\n;9\ndodge;2\ncart;1\n"),
        ("b.jsonl", "{\"id\":9}\n{\"id\":2,\"t\":\"dodge\"}\n{\"id\":\"1\",\"t\":\"cart\"}\n"),
    ] {
        for select in ["//u", "(//u)[position() > 0]"] {
            let finished = join(("a.xml", OURS), theirs, &["--select", select]);
            let unused = format!("{}: 1 record has no partner in a.xml", theirs.0);
            finished.assert_failure(0, &["a.xml: 2 records have no partner in b.", &unused]);
            assert_eq!(xpath_on(&finished.stdout, "//u ! string((@distance, '-')[1])"), "1 2 - -");
        }
    }
    let finished = join(("a.csv", "id,t\n2,dig\n"), ("b.xml", OURS), &["--select", "//u[id = 2]"]);
    assert_eq!(finished.output(), "id,t,distance\n2,dig,1\n");
}

#[test]
fn an_attribute_is_the_key_to_a_column_of_its_name() {
    let folder = Folder::with(&[("a.xml", "<u id='1'>cat</u>"), ("b.csv", "id,t\n1,cart\n")]);
    let finished =
        folder.tailfold(&["annotate", "a.xml", "--select", "u", "--left", ".", "--with", "b.csv", "--key", "@id"]);
    assert_eq!(finished.output(), "<u id='1' distance=\"1\">cat</u>\n");
}

#[test]
fn the_summary_tells_unmatched_records_from_skipped_ones() {
    let theirs = ("b.xml", "<m><u><id>1</id><t>cart</t></u><u><id>2</id></u></m>");
    let summary = join(("a.xml", OURS), theirs, &["--select", "//u", "-o", "out", "--summary", "-"]).stdout;
    let summary: serde_json::Value = serde_json::from_str(&summary).unwrap();
    assert_eq!(["pairs", "measured", "skipped", "unmatched"].map(|name| summary[name].as_u64().unwrap()), [4, 1, 1, 2]);
}

#[test]
fn a_repeated_key_is_an_error_in_either_file() {
    let rows = String::from_iter((0..50_000).map(|id| format!("{id},x\n")));
    let (once, twice) = (format!("id,t\n{rows},x\n,x\n"), format!("id,t\n{rows}7,y\n"));
    join(("a.csv", &once), ("b.csv", &twice), &["-o", "out"])
        .assert_failure(4, &["\"7\" is repeated in b.csv, by record 50001"]);
    join(("a.csv", &twice), ("b.csv", &once), &["-o", "out"]).assert_failure(4, &["\"7\" is repeated in a.csv"]);
    join(("a.csv", &once), ("b.csv", &once), &["-o", "out"]).assert_failure(0, &["2 records have no partner"]);
}

#[test]
fn mistakes_are_explained() {
    let folder = Folder::with(&[("a.csv", "id,t\n1,x\n"), ("a.xml", OURS)]);
    let annotate = |options: &[&str]| folder.tailfold(&[&["annotate"], options].concat());
    assert_eq!(annotate(&["a.csv", "--with", "a.csv", "--key", "id"]).output(), "id,t,distance\n1,x,0\n");
    annotate(&["a.csv", "--with", "a.csv"]).assert_failure(2, &["--key"]);
    annotate(&["-", "--with", "-", "--key", "id"]).assert_failure(2, &["standard input"]);
    annotate(&["a.csv", "--with", "a.csv", "--key", "ident"]).assert_failure(4, &["no column 'ident'"]);
    annotate(&["a.csv", "--with", "b.csv", "--key", "id"]).assert_failure(4, &["b.csv"]);
    annotate(&["a.xml", "--with", "a.xml", "--select", "//u", "--key", "@id"])
        .assert_failure(0, &["no record has both"]);
}
