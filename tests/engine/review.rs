//! `--html` on `annotate` and `link`: what the page holds, and where it is written. tests/browser drives it.

use serde_json::{Value, json};

use crate::support::{Folder, stylesheet};

const PEOPLE: &str = "id,name,town\na,Ann Leeson,York\nb,Bob Ray,\nc,Cy Young,Leeds\n";
const ORDERS: &str = "id,buyer,town\nx,Bob Rey,Hull\ny,Anne Leeson,York\n";

/// The data in the page of a command, whose result must be the same as without the page.
#[track_caller]
fn data(folder: &Folder, command: &str) -> Value {
    let arguments = Vec::from_iter(command.split(' '));
    let [plain, reviewed] =
        [&[][..], &["--html", "page.html"]].map(|html| folder.tailfold(&[&arguments, html].concat()));
    assert_eq!((reviewed.status, &reviewed.stdout, &reviewed.stderr), (0, &plain.stdout, &plain.stderr));
    let page = folder.read("page.html");
    let data = page.split_once(r#"id="data">"#).and_then(|(_, rest)| rest.split_once("</script>")).unwrap().0;
    serde_json::from_str(data).unwrap()
}

/// The score and the names of each pair.
fn labels(data: &Value) -> Value {
    data["pairs"].as_array().unwrap().iter().map(|pair| json!([pair[1], pair[2]])).collect()
}

#[test]
fn a_pair_has_its_place_in_every_format() {
    let pair = "<pair><a>cat</a><b>cart</b></pair>";
    let folder = Folder::with(&[
        ("p.csv", "a,b\n\"x\ny\",x\ncat,cart\n"),
        ("p.jsonl", "{\"a\":\"x\",\"b\":null}\n\n{\"a\":\"cat\",\"b\":\"cart\"}\n"),
        ("p.xml", &format!("<l>\n{pair}\n<pair/>\n{pair}{}{pair}</l>", " ".repeat(100))),
        ("keys.csv", "id,a\n7,cat\n8,dog\n"),
        ("other.csv", "id,b\n7,cut\n"),
    ]);
    let labels = |command| labels(&data(&folder, command));
    assert_eq!(labels("annotate p.csv"), json!([["2", ["line 2"]], ["1", ["line 4"]]]));
    assert_eq!(labels("annotate p.jsonl --left a --right b"), json!([["1", ["line 3"]]]));
    for command in ["annotate p.xml", "annotate p.xml --select (//pair)[position()>0]"] {
        assert_eq!(labels(command), json!([["1", ["line 2"]], ["1", ["line 4"]], ["1", ["line 4, column 135"]]]));
    }
    assert_eq!(labels("annotate keys.csv --with other.csv --key id"), json!([["1", ["7", "line 2"]]]));
    assert_eq!(data(&folder, "annotate p.csv")["sides"], json!(["a", "b"]));
}

#[test]
fn the_score_is_the_first_measure_that_is_a_number() {
    let functions = r#"<xsl:function name="my:half"><xsl:param name="a"/><xsl:param name="b"/>
        <xsl:sequence select="if ($a = $b) then 'same' else -string-length($a) div 2"/></xsl:function>"#;
    let folder = Folder::with(&[("p.csv", "a,b\ncat,cart\nx,x\n"), ("my.xsl", &stylesheet(functions))]);
    for (options, name, bins) in [
        ("--measure diff", "distance", json!([[-10000, 1], [0, 1]])),
        ("--measure diff,similarity,distance --name d,s,n", "s", json!([[7500, 1], [10000, 1]])),
        ("--measure error-rate", "error-rate", json!([[-3333, 1], [0, 1]])),
        ("--metric token-sort", "similarity", json!([[8571, 1], [10000, 1]])),
        ("--max 0", "distance", json!([[0, 1]])),
        ("--function my.xsl#half", "distance", json!([[15000, 1]])),
    ] {
        let data = data(&folder, &format!("annotate p.csv {options}"));
        assert_eq!((&data["score"], &data["bins"]), (&json!(name), &bins), "{options}");
    }
}

#[test]
fn the_page_is_the_same_for_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut word = || String::from_iter((0..random.usize(1..12)).map(|_| random.char('a'..='c')));
    let pairs = String::from_iter((0..20_000).map(|_| format!("<pair a='{}' b='{}'/>\n", word(), word())));
    let folder = Folder::with(&[("p.xml", &format!("<l>{pairs}</l>"))]);
    let [one, seven] =
        [1, 7].map(|threads| data(&folder, &format!("annotate p.xml --left @a --right @b --threads {threads}")));
    assert!(one == seven);
    assert_eq!((&one["count"], one["pairs"].as_array().unwrap().len()), (&json!(20_000), 5000));
}

#[test]
fn a_link_has_two_ids_and_every_field() {
    let folder = Folder::with(&[("people.csv", PEOPLE), ("orders.csv", ORDERS)]);
    let data = data(&folder, "link people.csv orders.csv --on name=buyer --on town --id id --min-similarity 0.8");
    assert_eq!(labels(&data), json!([["0.9545", ["a", "y"]], ["0.8571", ["b", "x"]]]));
    let name = json!([["Bob ", ["R", "a", "y"]], ["Bob ", ["R", "e", "y"]]]);
    assert_eq!(data["pairs"][1][3], json!([name, [null, ["Hull"]]]));
    assert_eq!((&data["fields"], &data["threshold"]), (&json!(["name = buyer", "town"]), &json!(8000)));
    assert_eq!(data["totals"][4], json!(["Unmatched", 1.0]));
}

#[test]
fn the_count_at_a_threshold_is_what_a_run_with_it_gives() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut word = || String::from_iter((0..random.choice([0, 4, 5, 10]).unwrap()).map(|_| random.char('a'..='b')));
    let rows = String::from_iter((0..120).map(|_| format!("x{},{},{}\n", word(), word(), word())));
    let folder = Folder::with(&[("p.csv", &format!("a,b,c\n{rows}"))]);
    for rule in ["", " --limit 2 --one-to-one"] {
        let link = |threshold| format!("link p.csv --on a --on b --on c --min-similarity {threshold}{rule}");
        let data = data(&folder, &link(0.5));
        for threshold in [0.6, 0.7, 0.75, 0.8, 0.85, 0.9] {
            let least = (threshold * 10f64.powf(-data["exponent"].as_f64().unwrap())).round();
            let passing = data["bins"].as_array().unwrap().iter().filter(|bin| bin[0].as_f64().unwrap() >= least);
            let links = folder.tailfold(&Vec::from_iter(link(threshold).split(' '))).stdout.lines().count() - 1;
            assert_eq!(passing.map(|bin| bin[1].as_u64().unwrap()).sum::<u64>(), links as u64, "{threshold}{rule}");
        }
    }
}

#[test]
fn the_page_takes_the_place_of_no_other_file() {
    let folder = Folder::with(&[("p.csv", "a,b\nx,y\n"), ("q.csv", "a\nx\n")]);
    for (command, complaint) in [
        ("annotate p.csv --html ./p.csv", "--html would write over p.csv"),
        ("annotate p.csv --with q.csv --key a --html q.csv", "--html would write over q.csv"),
        ("annotate p.csv -o out --html out", "--html would write over out"),
        ("annotate p.csv --summary out --html ./out", "--html would write over out"),
        ("annotate p.csv --html -", "standard output"),
        ("link p.csv q.csv --on a --html q.csv", "--html would write over q.csv"),
        ("link p.csv --on a --unmatched out --html out", "--html would write over out"),
        ("link p.csv --on a --html -", "standard output"),
    ] {
        folder.tailfold(&Vec::from_iter(command.split(' '))).assert_failure(2, &[complaint]);
    }
    assert!(
        folder.tailfold(&["annotate", "p.csv", "-o", "out", "--html", "-"]).output().starts_with("<!DOCTYPE html>")
    );
}

#[test]
fn the_page_and_the_result_are_written_together_or_not_at_all() {
    let folder =
        Folder::with(&[("good.csv", "a,b\nx,y\n"), ("bad.csv", "a,b\nx,y\nz\n"), ("out", "old"), ("page", "old")]);
    for command in [&["annotate"][..], &["link", "--on", "a"]] {
        let run = |file, page| folder.tailfold(&[command, &[file, "-o", "out", "--html", page]].concat()).status;
        assert_eq!(run("bad.csv", "page"), 4);
        assert_ne!(run("good.csv", "good.csv/page"), 0);
        assert_eq!([folder.read("out"), folder.read("page")], ["old"; 2]);
    }
}
