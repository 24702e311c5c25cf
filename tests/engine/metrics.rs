//! The choice of a metric, in the commands and in XPath.

use serde_json::{Value, json};
use tailfold::fuzzy::{Metric, Options};
use tailfold::{Annotator, ErrorKind, Strategy};

use crate::support::{Folder, check, stylesheet};

const PAIRS: &str = "typed,meant\nrecieve,receive\nAda Lovelace,lovelace ada\n";

fn run(folder: &Folder, line: &str) -> String {
    folder.shell(&format!(r#""$0" {line}"#)).output()
}

#[track_caller]
fn assert_refused(folder: &Folder, line: &str, mentions: &[&str]) {
    folder.shell(&format!(r#""$0" {line}"#)).assert_failure(2, mentions);
}

#[test]
fn distance_prints_the_distance_or_else_the_similarity() {
    let folder = Folder::with(&[]);
    for (line, expected) in [
        ("recieve receive --metric osa", "1\n"),
        ("ca abc --metric osa", "3\n"),
        ("kitten sitting --metric indel", "5\n"),
        ("kitten sitting --metric indel --max 4", ""),
        ("MARTHA marhta --metric jaro-winkler --ignore-case", "0.9611\n"),
        ("abc xyz --metric jaro-winkler", "0\n"),
        // The mean of 3/5, 3/6 and 1 is just 0.7, which earns no bonus. With 3/5 twice it is more.
        ("marty marcia --metric jaro-winkler", "0.7\n"),
        ("marty marco --metric jaro-winkler", "0.8133\n"),
        ("'a b' 'b  a' --metric token-sort", "1\n"),
        ("'red car' 'big cab' --metric token-set", "0.2857\n"),
        ("tea eta --metric osa --diff", "modify\tte\tet\nkeep\ta\ta\n"),
        ("at it --metric indel --diff", "subtract\ta\t\nadd\t\ti\nkeep\tt\tt\n"),
        ("ab ba --metric osa --matrix", "       b   a\n  [0]  1   2\na  1  [1]  1\nb  2   1  [1]\n"),
    ] {
        assert_eq!(run(&folder, &format!("distance {line}")), expected, "{line}");
    }
}

#[test]
fn suggest_ranks_by_the_metric() {
    let folder = Folder::with(&[("words", "believe\nreceive\nrecede\nrelieve\nzoo\n")]);
    let suggest = |line: &str| run(&folder, &format!("suggest --dictionary words {line}"));
    assert_eq!(suggest("--limit 1 recieve"), "recieve\trelieve\t1\n");
    // Enough words for the index to be built.
    let many = suggest(&format!("--metric osa --max 1 --diff {}", "recieve ".repeat(12)));
    assert_eq!(many, "recieve\treceive\t1\trec[-ie-]{+ei+}ve\nrecieve\trelieve\t1\tre[-c-]{+l+}ieve\n".repeat(12));
    assert_eq!(suggest("--metric indel recieve"), "recieve\treceive\t2\nrecieve\trelieve\t2\n");
    assert_eq!(suggest("--metric jaro-winkler --limit 1 recieve"), "recieve\treceive\t0.9667\n");
}

#[test]
fn annotate_adds_what_the_metric_gives() {
    let folder = Folder::with(&[("pairs.csv", PAIRS), ("pair.xml", "<pair><a>b a</a><b>a b</b></pair>")]);
    let cells = |line: &str| {
        let table = run(&folder, &format!("annotate pairs.csv --ignore-case --summary totals.json {line}"));
        let totals: Value = serde_json::from_str(&folder.read("totals.json")).unwrap();
        let cells = Vec::from_iter(table.lines().filter_map(|row| row.splitn(3, ',').nth(2))).join(" ");
        (cells, json!([totals["measured"], totals["edits"], totals["error_rate"]]))
    };
    let (added, totals) = cells("--metric osa --unit word --measure distance,similarity");
    assert_eq!((&*added, totals), ("distance,similarity 1,0 1,0.5", json!([2, 2, 0.6667])));
    assert_eq!(cells("--metric indel --measure distance,similarity").0, "distance,similarity 2,0.8571 8,0.6667");
    let (added, totals) = cells("--metric token-sort");
    assert_eq!((&*added, totals), ("similarity 0.8571 1", json!([2, null, null])));
    assert_eq!(cells("--metric token-set --name score").0, "score 0.8571 1");
    assert!(run(&folder, "annotate pair.xml --metric token-set").starts_with(r#"<pair similarity="1">"#));
}

#[test]
fn what_has_no_meaning_under_a_metric_is_refused() {
    let own = stylesheet(r#"<xsl:function name="my:f"><xsl:param name="a"/><xsl:param name="b"/>1</xsl:function>"#);
    let folder = Folder::with(&[("pairs.csv", PAIRS), ("own.xsl", &own)]);
    for command in [
        "distance a b",
        "suggest --dictionary pairs.csv a",
        "annotate pairs.csv",
        "cluster pairs.csv --on typed",
        "link pairs.csv --on typed",
    ] {
        assert_refused(&folder, &format!("{command} --metric osa --weights 1,1,2"), &["weights", "osa"]);
        assert_refused(&folder, &format!("{command} --metric token-set --max 2"), &["max", "token-set"]);
        assert_refused(&folder, &format!("{command} --metric jaro"), &["jaro-winkler"]);
    }
    assert_refused(&folder, "distance a b --metric token-sort --matrix", &["--matrix"]);
    assert_refused(&folder, "annotate pairs.csv --metric token-sort --measure distance", &["has no distance"]);
    assert_refused(&folder, "annotate pairs.csv --metric jaro-winkler --measure diff,error-rate", &["no error-rate"]);
    assert_refused(&folder, "annotate pairs.csv --metric osa --strategy row", &["osa", "native", "row"]);
    assert_refused(&folder, "annotate pairs.csv --metric indel --function own.xsl#f", &["indel", "function"]);
    let annotator = Annotator::new(Strategy::Native).unwrap().options(Options::new().metric(Metric::TokenSet)).max(1);
    assert_eq!(annotator.measure(1, &[Some(("a", "b"))]).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn the_functions_take_a_metric() {
    check(&[
        ("('levenshtein', 'osa', 'indel') ! fuzzy:distance('abcx', 'bacy', map { 'metric': . })", "3 2 4"),
        ("('osa', 'indel', 'token-set') ! fuzzy:similarity('ab c', 'c ab', map { 'metric': . })", "0 0.5 1"),
        ("('jaro-winkler', 'token-sort', 'token-set') ! fuzzy:similarity('', '', map { 'metric': . })", "1 1 0"),
        ("fuzzy:diff('teh', 'the', map { 'metric': 'osa' }) ! (?op || ':' || ?from || ?to)", "keep:tt modify:ehhe"),
        ("fuzzy:matrix('a', 'b', map { 'metric': 'indel' })", "[[0,1],[1,2]]"),
        ("fuzzy:distance('a', 'b', map { 'metric': 'token-set' })", "error FORG0001"),
        ("fuzzy:matrix('a', 'b', map { 'metric': 'token-set' })", "error FORG0001"),
        ("fuzzy:similarity('a', 'b', map { 'metric': 'token-set', 'max': 1 })", "error FORG0001"),
        ("fuzzy:distance('a', 'b', map { 'metric': 'osa', 'weights': (1, 1, 2) })", "error FORG0001"),
        ("fuzzy:distance('a', 'b', map { 'metric': 'hamming' })", "error FORG0001"),
    ]);
}

#[test]
fn closest_says_where_each_word_is() {
    check(&[
        ("fuzzy:closest('cat', ('dog', 'dog', 'cut', 'cat', 'cut')) ! (?word, ?index)", "cat 4 cut 3 dog 1"),
        (
            "fuzzy:closest('b a', ('a', 'a b'), map { 'metric': 'token-sort' }) ! (?index, ?similarity, ?distance)",
            "2 1 1 0.5",
        ),
    ]);
}
