//! The strategies and the shapes.

use serde_json::{Value, json};

use super::{each, findings, folder, run};

#[test]
fn counts_follow_the_closed_forms() {
    let found = findings("compare --lengths 4,2,3");
    assert_eq!(found["agree"], true);
    assert_eq!(
        each(&found["strategies"], "name"),
        json!(["naive", "memo", "row", "iterate", "fold", "matrix", "native"])
    );
    let [naive, row, iterate] = [0, 2, 3].map(|index| &found["strategies"][index]["runs"]);
    // (3 D - 1) / 2 for the Delannoy numbers 13, 63 and 321.
    assert_eq!([0, 1, 2].map(|run| &naive[run]["routines"][0]["calls"]), [19, 94, 481]);
    assert_eq!(each(naive, "depth"), json!([4, 6, 8]));
    // n (n + 1) + 1
    assert_eq!(each(row, "tail_calls"), json!([7, 13, 21]));
    assert_eq!(each(row, "depth"), json!([1, 1, 1]));
    // (n + 1)^2
    assert_eq!(each(iterate, "loop_turns"), json!([9, 16, 25]));
}

#[test]
fn growth_says_what_it_is_fitted_from() {
    let naive = &findings("compare --strategy naive --lengths 2,3,4")["strategies"][0]["growth"];
    assert_eq!([&naive["law"], &naive["fitted_from"]], ["exponential", "calls"]);
    assert_eq!(naive["base"].as_f64().unwrap().floor(), 4.0);
    let found = findings("compare --strategy row --strategy iterate --strategy native --lengths 8,12,16");
    let growth = each(&found["strategies"], "growth");
    assert_eq!(each(&growth, "fitted_from"), json!(["calls", "loop turns", "time"]));
    assert_eq!([0, 1].map(|index| growth[index]["degree"].as_f64().unwrap().round()), [2.0, 2.0]);
}

#[test]
fn a_limit_cuts_off_and_skips_the_rest() {
    let refused = findings("compare --strategy naive --lengths 2,15,20");
    assert_eq!(each(&refused["strategies"][0]["runs"], "status"), json!(["done", "cut off", "skipped"]));
    let endless = findings("compare --strategy native --function my.xsl#endless --lengths 2,3 --budget 0.05");
    let runs = &endless["strategies"][1]["runs"];
    assert_eq!(each(runs, "status"), json!(["cut off", "skipped"]));
    assert_eq!(runs[0]["reason"], "its budget of 0.05 s is spent");
}

#[test]
fn a_documents_strings_stay_text() {
    let folder = folder();
    let line = "compare words.xml --select //w --left @a --right . --strategy row --json o.json --html o.html";
    let table = run(&folder, &format!("{line} --function my.xsl#right --function my.xsl#right")).output();
    assert!(table.contains(r"</script><b>  x\nforged\u{202e}"), "{table}");
    let page = folder.read("o.html");
    assert!(page.contains("&lt;/script") && !page.contains("<b>") && page.contains("my:endless"));
    let found: Value = serde_json::from_str(&folder.read("o.json")).unwrap();
    assert_eq!(each(&found["pairs"], "left"), json!(["chat", "</script><b>"]));
    assert_eq!(each(&found["strategies"], "name"), json!(["row", "right", "right (2)"]));
    assert_eq!(found["strategies"][1]["runs"][0]["answer"], "3");
}

#[test]
fn a_plot_can_be_taken_out_of_its_page() {
    let folder = folder();
    run(&folder, "compare --lengths 0,2 --strategy row --html o.html").output();
    folder.tailfold(&["xpath", "//*:svg[*:title = 'Work']", "o.html", "-o", "o.svg"]).output();
    let legend = "/Q{http://www.w3.org/2000/svg}svg[*:style]/*:text[@class = 'name']/string()";
    assert_eq!(folder.tailfold(&["xpath", legend, "o.svg"]).output(), "row\n");
}

#[test]
fn answers_that_disagree_fail_but_are_reported() {
    let folder = folder();
    let finished = run(&folder, "compare --lengths 0 --strategy row --function my.xsl#wrong --json o.json");
    finished.assert_failure(1, &[r"row gives 0, wrong gives no\n\u{9b}2J"]);
    assert!(finished.stdout.contains("Failed") && !finished.stdout.contains('\u{9b}'));
    assert!(folder.read("o.json").contains(r#""agree": false"#));
}

#[test]
fn mistakes_are_explained() {
    for (line, status, mention) in [
        ("compare words.xml", 1, "selects no pair"),
        ("compare words.xml --select //w", 1, "no pair has both"),
        ("compare words.csv", 2, "XML document"),
        ("compare --select //w", 2, "FILE"),
        ("compare --function my.xsl#missing", 3, "no function named missing"),
        ("compare --lengths 2 --strategy row --function my.xsl#broken", 1, "measuring broken"),
        ("compare absent.xml", 4, "absent.xml"),
        ("depth --json - --html -", 2, "only one"),
        ("depth --depths 0", 2, "--depths"),
    ] {
        run(&folder(), line).assert_failure(status, &[mention]);
    }
}

#[test]
fn only_a_loop_goes_deep_on_a_fixed_stack() {
    let found = findings("depth --depths 4,400 --fixed-stack 32K");
    let shapes = found["shapes"].as_array().unwrap();
    assert_eq!(shapes.len(), 18);
    for series in shapes {
        let [shape, way] = ["shape", "way"].map(|key| series[key].as_str().unwrap());
        let (deepest, reached) = (&series["runs"][1], series["depth_reached"].as_u64().unwrap());
        if way == "fixed stack" && shape != "iterate" {
            assert!(deepest["reason"].as_str().unwrap().contains("32768 bytes is full"), "{series}");
            assert!((4..400).contains(&reached), "{series}");
        } else {
            let nests = shape == "non-tail" || (way == "stack growth" && shape != "iterate");
            assert_eq!((reached, deepest["depth"].as_u64().unwrap() > 400), (400, nests), "{series}");
        }
    }
}
