//! What `tailfold link` says about bad input, and what it does not let happen.

use crate::support::{Finished, Folder};

const HEADER: &str = "left,right,similarity,left_name,right_name\n";

fn folder() -> Folder {
    Folder::with(&[
        ("a.csv", "id,name,town\n1,Annabel,Leeds\n1,Robert,York\n,Cy,\n"),
        ("b.csv", "id,name,town\nx,Roberta Lee,Hull\ny,Isabel,Hull\n"),
        ("c.xml", "<all><one key='1'><name>Annabel</name></one><one><alias>A</alias><alias>B</alias></one></all>"),
        ("d.jsonl", "{\"name\":\"Annabel\",\"tags\":[]}\n"),
        ("e.pdf", "%PDF-1.7"),
        ("empty.csv", "id,name\n"),
        ("empty.jsonl", "\n"),
    ])
}

fn link(folder: &Folder, line: &str) -> Finished {
    folder.tailfold(&Vec::from_iter(["link"].into_iter().chain(line.split(' '))))
}

#[test]
fn bad_input_is_refused_in_the_terms_of_link() {
    let folder = folder();
    for (line, status, mentions) in [
        ("a.csv b.csv --on nmae=name", 4, &["a.csv has no column 'nmae'", "'id', 'name', 'town'"][..]),
        ("a.csv d.jsonl --on name --block town", 4, &["d.jsonl has no column 'town'", "'name', 'tags'"]),
        ("a.csv c.xml --on name --id id", 4, &["no record of c.xml has 'id'", "'@key', 'name', 'alias'", "--id"]),
        ("c.xml a.csv --on name --on town", 4, &["no record of c.xml has 'town'"]),
        ("c.xml --select //name --on name", 4, &["'.' is their text"]),
        ("c.xml --on alias", 1, &["line 1 of c.xml", "2 items", "string-join"]),
        ("c.xml --on name[", 3, &["--on"]),
        ("c.xml c.xml --on name --select-right //two", 1, &["no record of c.xml", "one (2)", "--select-right"]),
        ("c.xml --on . --select //@key", 1, &["not an element", "--on"]),
        ("d.jsonl --on tags", 4, &["line 1", "numbers or dates with --on"]),
        ("a.csv e.pdf --on name", 4, &["cannot link e.pdf", "its records"]),
        ("a.csv empty.jsonl --on name", 4, &["empty.jsonl: it has no row"]),
        ("a.csv none.csv --on name", 4, &["none.csv"]),
        ("a.csv --on name --min-similarity 85", 2, &["from 0 to 1", "write 0.85"]),
        ("a.csv --on name --min-similarity -1", 2, &["from 0 to 1"]),
        ("a.csv --on name --min-similarity NaN", 2, &["from 0 to 1"]),
        ("a.csv --on name --limit 0", 2, &["--limit"]),
        ("a.csv --on name --metric jaro-winkler --max 1", 2, &["jaro-winkler"]),
        ("a.csv --on name=town", 2, &["with one file"]),
        ("a.csv b.csv --on name=", 2, &["each side"]),
        ("a.csv b.csv --on a=b=c", 2, &["one ="]),
        ("a.csv b.csv --on name --select //a", 2, &["--select applies to XML"]),
        ("c.xml b.csv --on name --select-right //a", 2, &["--select-right applies to XML"]),
        ("a.csv b.csv --on name --ns p urn:p", 2, &["--ns applies to XML"]),
        ("c.xml --on name --separator ;", 2, &["--separator"]),
        ("- - --on name", 2, &["only once"]),
        ("a.csv --on name -o links.parquet", 2, &["writes CSV"]),
    ] {
        let finished = link(&folder, line);
        finished.assert_failure(status, mentions);
        assert_eq!(finished.stdout, "", "{line}");
        assert!(!["annotate", "--left", "pair"].iter().any(|word| finished.stderr.contains(word)), "{finished:?}");
    }
}

#[test]
fn no_match_is_a_warning_that_says_how_near_the_best_came() {
    let folder = folder();
    for (line, mention) in [
        ("a.csv b.csv", r#"a similarity of 0.5714: 1 ("Annabel") and 2 ("Isabel")"#),
        ("a.csv b.csv --one-to-one", "a similarity of 0.5714"),
        ("a.csv b.csv --min-similarity 0.5 --max 2", "0.5714, but a distance above --max"),
        ("b.csv --id id", r#": "x" ("Roberta Lee") and "y" ("Isabel")"#),
        (
            "a.csv b.csv --block town",
            r#"equal --block fields and a field to compare; the files start with "Leeds" and "Hull""#,
        ),
        ("a.csv empty.csv", "empty.csv has no records"),
        ("empty.csv", "no two records"),
    ] {
        let finished = link(&folder, &format!("{line} --on name"));
        finished.assert_failure(0, &["warning: no match", mention]);
        assert_eq!(finished.stdout, HEADER);
    }
}

#[test]
fn an_empty_field_matches_nothing() {
    let folder = Folder::with(&[("a.csv", "id,name\n1,\n2,\n3, \n4, \n5,Al\n6,Al\n")]);
    assert_eq!(link(&folder, "a.csv --on name --min-similarity 0").output(), format!("{HEADER}5,6,1,Al,Al\n"));
}

#[test]
fn a_difference_that_cannot_be_seen_is_a_warning_unless_it_is_ignored() {
    for (name, mention, option) in [
        ("Zoë Lee ", "white space at an end", "--normalize-space"),
        ("Zoë\u{A0}Lee", "special space", "--unit=word"),
        ("Zoe\u{308} Lee", "encoded in parts", "--normalize"),
    ] {
        let folder = Folder::with(&[("a.csv", &format!("name,town\n{name},\nZoë Lee,\n"))]);
        link(&folder, "a.csv --on name").assert_failure(0, &["a.csv: 1 record has", mention]);
        assert_eq!(
            link(&folder, &format!("a.csv --on name {option}")).output(),
            format!("{HEADER}1,2,1,{name},Zoë Lee\n")
        );
        link(&folder, "a.csv --on name --on town").assert_failure(0, &[r#""town" is empty in every record"#]);
    }
}

#[test]
fn repeated_and_missing_ids_are_warnings() {
    for files in ["a.csv b.csv", "b.csv a.csv"] {
        let finished = link(&folder(), &format!("{files} --on name --id id --min-similarity 0.5"));
        let repeated = r#"warning: a.csv: 1 record has a repeated --id; the first is record 2, with "1""#;
        finished.assert_failure(0, &[repeated, "a.csv: 1 record has no --id; the first is record 3"]);
        assert_eq!(finished.stdout.lines().count(), 3);
    }
}

#[test]
fn no_cell_can_become_a_formula() {
    let folder = Folder::with(&[]);
    let formulas = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\tx", "\rx", " =1", "-", "-1.2.3", "＝1", "=\"a\",1"];
    let plain = ["-12", "-0.5", "a=1", "'a", "a;=1"];
    for (cell, mark) in formulas.map(|it| (it, "'")).into_iter().chain(plain.map(|it| (it, ""))) {
        let line = serde_json::json!({ "name": cell }).to_string();
        std::fs::write(folder.path("a.jsonl"), line).unwrap();
        let finished = link(&folder, "a.jsonl a.jsonl --on name --id name");
        let row = csv::Reader::from_reader(finished.stdout.as_bytes()).into_records().next().unwrap().unwrap();
        let written = format!("{mark}{cell}");
        assert_eq!(row, vec![&*written, &written, "1", &written, &written]);
        assert_eq!(finished.stderr.matches("4 cells each got an apostrophe").count(), mark.len(), "{cell}");
    }
    std::fs::write(folder.path("b.csv"), "+id,-name\n=a,@b\n").unwrap();
    link(&folder, "b.csv --id +id --on=-name --unmatched rest.csv").assert_failure(0, &["4 cells"]);
    assert_eq!(folder.read("rest.csv"), "'+id,'-name\n'=a,'@b\n");
    assert!(link(&folder, "--help").output().contains("apostrophe"));
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let (folder, original) = (folder(), folder().read("a.csv"));
    for outputs in ["-o a.csv", "-o ./b.csv", "--unmatched a.csv", "-o x.csv --unmatched ./x.csv"] {
        link(&folder, &format!("a.csv b.csv --on name {outputs}")).assert_failure(2, &["would write over"]);
    }
    link(&folder, "a.csv b.csv --on name --unmatched -").assert_failure(2, &["standard output"]);
    #[cfg(target_os = "linux")]
    folder.shell(r#""$0" link - b.csv --on name -o a.csv < a.csv"#).assert_failure(4, &["a.csv"]);
    assert_eq!(folder.read("a.csv"), original);
    assert!(!folder.path("x.csv").exists());
}

#[test]
fn a_late_fault_leaves_both_outputs_as_they_were() {
    let long = format!("id,name\n{}1,2,3\n", "1,Isabel\n".repeat(100_000));
    let folder = Folder::with(&[("a.csv", &long), ("b.csv", "name\nIsabel\n"), ("x.csv", "old"), ("y.csv", "old")]);
    link(&folder, "a.csv b.csv --on name -o x.csv --unmatched y.csv --threads 3").assert_failure(4, &["line 100002"]);
    assert_eq!([folder.read("x.csv"), folder.read("y.csv")], ["old", "old"]);
}

#[test]
fn a_name_within_a_function_is_read_under_the_default_namespace() {
    let feed = "<feed xmlns='urn:f'><updated/><by><given>Ann</given><family>Lee</family></by></feed>";
    let folder = Folder::with(&[("a.csv", "name\nAnn-Lee\n"), ("f.xml", feed)]);
    let links = link(&folder, "a.csv f.xml --on name=concat(given,'-',family)").output();
    assert!(links.ends_with("\n1,2,1,Ann-Lee,Ann-Lee\n"), "{links}");
    let strictly = folder.tailfold(&["link", "a.csv", "f.xml", "--on", "name=given", "--ns", "", ""]);
    strictly.assert_failure(4, &["no record of f.xml has 'given'"]);
}

#[test]
fn long_texts_that_do_not_match_are_sampled_for_the_nearest() {
    // Each is one word, which is quick to compare.
    let [short, long] = [("a", 1_000), ("b", 2_000_000)].map(|(unit, length)| unit.repeat(length) + "\n");
    let folder =
        Folder::with(&[("a.csv", &format!("name\n{}", short.repeat(100))), ("b.csv", &format!("name\n{long}"))]);
    link(&folder, "a.csv b.csv --on name --unit word").assert_failure(0, &["for the first 32 left records"]);
}

#[test]
fn a_limit_advises_what_would_spare_a_search() {
    let folder = Folder::with(&[("a.csv", &format!("name\n{}", "Ann\n".repeat(100_000)))]);
    link(&folder, "a.csv --on name --one-to-one --max-memory 100M").assert_failure(5, &["a --limit, or raise"]);
}

#[test]
fn a_row_of_data_is_not_taken_for_the_header_in_silence() {
    let rows = "id,name\n1,Ann\n2,Bob\n3,Bob\n";
    let folder = Folder::with(&[("a.csv", rows), ("titled.csv", &format!("Members,\n\n{rows}"))]);
    for command in ["link", "cluster"] {
        let finished = folder.tailfold(&[command, "a.csv", "--on", "2"]);
        finished.assert_failure(0, &["a.csv: line 3 is taken for the header", "has 'id', 'name'"]);
    }
    assert_eq!(link(&folder, "titled.csv --on name").output(), format!("{HEADER}2,3,1,Bob,Bob\n"));
}
