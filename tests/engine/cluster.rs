//! `fuzzy:cluster`, `tailfold cluster` and their examples.

use crate::support::{Folder, check};

#[test]
fn the_function_gives_an_array_for_each_cluster() {
    check(&[
        ("fuzzy:cluster(('chat', 'dog', '', 'cat', 'chat', ''), 0.25)", r#"["chat","cat","chat"] ["dog"] ["",""]"#),
        ("fuzzy:cluster((), 0.1)", ""),
        ("fuzzy:cluster(('ab', 'AB'), 0, map { 'ignore-case': true() })", r#"["ab","AB"]"#),
        ("count(fuzzy:cluster(('ab', 'cd'), 1, map { 'max': 1 }))", "2"),
        ("count(fuzzy:cluster(('ab', 'abc'), 0.5, map { 'weights': (1, 2, 1) }))", "2"),
        ("count(fuzzy:cluster(('ab', 'abc'), 0.5, map { 'weights': (2, 1, 1) }))", "1"),
        ("fuzzy:cluster('a', -0.1)", "error FORG0001"),
        ("fuzzy:cluster('a', number('NaN'))", "error FORG0001"),
    ]);
}

#[test]
fn a_threshold_of_any_type_is_exact() {
    let count = |threshold| {
        let text = |edits| format!("string-join((1 to 100) ! (if (. <= {edits}) then 'b' else 'a'))");
        format!("count(fuzzy:cluster(({}, {}), {threshold}))", text(0), text(29))
    };
    for threshold in ["0.29", "29e-2", "xs:float(0.29)", "'0.29'", "xs:untypedAtomic(' .29 ')"] {
        check(&[(&count(threshold), "1")]);
    }
    check(&[(&count("0.28999999999999999999999"), "2"), (&count("1e-9"), "2")]);
}

#[test]
fn the_command_writes_a_row_for_each_line() {
    let folder = Folder::with(&[("in.txt", "\u{feff}abcdefghij\r\n\r\nx\t1\r\nabcdefghiJ\r\nABCDEFGHIJ")]);
    let expected = "1\tabcdefghij\n2\t\n3\tx\\t1\n1\tabcdefghiJ\n4\tABCDEFGHIJ\n";
    assert_eq!(folder.tailfold(&["cluster", "in.txt"]).output(), expected);
    assert_eq!(folder.tailfold(&["cluster", "in.txt", "--ignore-case", "-o", "in.txt"]).output(), "");
    assert_eq!(folder.read("in.txt"), expected.replace('4', "1"));
    assert_eq!(folder.tailfold_reading("ab\nac\n", &["cluster", "--threshold", "0.5"]).output(), "1\tab\n1\tac\n");
    assert_eq!(folder.tailfold_reading("ab\n\n \n", &["cluster"]).output(), "1\tab\n");
    assert_eq!(folder.tailfold(&["cluster", "-"]).output(), "");
}

#[test]
fn a_failure_leaves_the_output_alone() {
    let numbers: String = (0..5000).map(|number| format!("{number}\n")).collect();
    let folder = Folder::with(&[("in.txt", &numbers), ("out.txt", "kept")]);
    let run = |arguments: &[&str]| folder.tailfold(&[&["cluster", "-o", "out.txt"], arguments].concat());
    run(&["--threshold", "-1"]).assert_failure(2, &["from 0 up"]);
    run(&["missing.txt"]).assert_failure(4, &["missing.txt"]);
    run(&["in.txt", "--timeout", "1e-9"]).assert_failure(5, &["--timeout"]);
    assert_eq!(folder.read("out.txt"), "kept");
    let expression = "fuzzy:cluster(unparsed-text-lines('in.txt'), 0.1)";
    folder.tailfold(&["xpath", expression, "--timeout", "1e-9"]).assert_failure(5, &["--timeout"]);
}

#[test]
fn the_examples_merge_names_and_group_links() {
    let run = |stylesheet, input| {
        let path = |name| format!("{}/stylesheets/examples/{name}", env!("CARGO_MANIFEST_DIR"));
        Folder::with(&[]).tailfold(&["run", &path(stylesheet), &path(input)]).output()
    };
    assert_eq!(run("merge-names.xsl", "orders.xml"), "Ada Lovelace: 60\nKurt Gödel: 30\nAlan Turing: 12\n");
    let links = run("group-links.xsl", "links.xhtml").replace("https://example.org/", "");
    let expected = "<links><group><link>news?page=1</link><link>news?page=2</link><link>news?page=17</link></group>\
                    <group><link>about</link></group></links>";
    assert_eq!(links.split_whitespace().collect::<String>(), expected);
}
