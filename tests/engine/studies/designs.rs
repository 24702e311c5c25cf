//! The user's own expressions and templates.

use serde_json::{Value, json};

use super::{each, findings, folder, run};
use crate::support::{Finished, Folder, stylesheet};

/// Two designs at `$n` = 3.
fn compare(one: &str, two: &str) -> Finished {
    folder().tailfold(&["compare", "--sizes", "3", "--budget", "600", "--design", "a", one, "--design", "b", two])
}

#[test]
fn equal_answers_agree() {
    for (one, two) in [
        ("55", "55.0e0"),
        ("number('x')", "0e0 div 0"),
        ("map { 1: [2], 'a': () }", "map { 'a': (), 1: [2.0] }"),
        ("1 to 1000000000", "1 to 1000000000"),
        ("parse-xml('<a b=\"1\" c=\"2\"/>')", "parse-xml('<a c=\"2\" b=\"1\"/>')/*"),
        ("parse-xml('<a>5<b/>5</a>')//text()", "55"),
        ("xs:untypedAtomic('1000000')", "1e6"),
        ("xs:untypedAtomic('1.0E6')", "1000000"),
    ] {
        assert!(compare(one, two).output().contains("The answers agree"), "{one}");
    }
    assert!(compare("true#0", "true#0").output().contains("No size has two answers to compare"));
}

#[test]
fn different_answers_are_told_apart() {
    for (one, two, mention) in [
        ("$n", "-$n", "at n = 3: a gives 3, b gives -3"),
        ("'a b'", "'a', 'b'", "against a sequence of 2 items"),
        ("1", "'1'", "xs:integer 1 against the xs:string"),
        ("parse-xml('<a>x</a>')", "parse-xml('<b>x</b>')", "a gives <a>x</a>, b gives <b>x</b>"),
        ("1 to 5000", "1 to 4999, 0", "of item 5,000, \"5000\" against \"0\""),
        ("xs:untypedAtomic('9007199254740993')", "9007199254740992", "993"),
        ("xs:untypedAtomic('07')", "xs:untypedAtomic('7')", "07"),
    ] {
        compare(one, two).assert_failure(1, &[mention]);
    }
}

#[test]
fn large_answers_are_abridged() {
    for design in ["1 to 1000000000", "[1 to 1000000000]", "string-join((1 to 2000) ! 'é')"] {
        let json = folder().tailfold(&["compare", "--sizes", "1", "--design", "a", design, "--json", "-"]).output();
        let found: Value = serde_json::from_str(&json).unwrap();
        let answer = found["strategies"][0]["runs"][0]["answer"].as_str().unwrap();
        assert_eq!((answer.chars().count(), answer.ends_with("...")), (1003, true), "{design}");
    }
}

#[test]
fn templates_get_their_parameters_and_may_write_in_pieces() {
    let line = "compare --import my.xsl --stringparam mark * --sizes 0,2 --input substring('****',1,$n)";
    let found = findings(&format!("{line} --design same $input --template my:marks --template echo"));
    assert_eq!(each(&found["strategies"], "name"), json!(["same", "my:marks", "echo"]));
    assert_eq!(each(&found["strategies"][1]["runs"], "answer"), json!(["", "**"]));
    assert_eq!(each(&found["pairs"], "checked"), json!([true, true]));
}

#[test]
fn growth_is_named() {
    let order = |design: &str, sizes: &str| {
        let found = findings(&format!("compare --import my.xsl --design a {design}{sizes}"));
        let growth = &found["strategies"][0]["growth"];
        [&growth["law"], &growth["order"]].map(|word| word.as_str().unwrap().to_owned())
    };
    assert_eq!(order("my:log($n)", ""), ["polynomial", "logarithmic"]);
    assert_eq!(order("my:sum($n)", " --sizes 2,4,8"), ["polynomial", "linear"]);
    assert_eq!(order("my:orders($n)", " --sizes 3,4,5"), ["exponential", "factorial"]);
}

#[test]
fn a_design_is_checked_against_a_strategy_only_if_it_reads_the_strings() {
    let line = "compare --strategy row --sizes 3,5 --design mine";
    let found = findings(&format!("{line} fuzzy:distance($input[1],$input[2])"));
    assert_eq!(each(&found["pairs"], "checked"), json!([true, true]));
    run(&folder(), &format!("{line} -count($input)")).assert_failure(1, &["row gives 2, mine gives -2"]);
    assert!(run(&folder(), &format!("{line} -$n")).output().contains("not checked against the strategies"));
    let found = findings("compare words.xml --select //w --left @a --right . --design first $input[1]");
    assert_eq!(each(&found["strategies"][0]["runs"], "answer"), json!(["chat", "</script><b>"]));
}

#[test]
fn an_input_that_is_never_made_cuts_off_the_designs() {
    let found = findings("compare --import my.xsl --input my:endless(1,2) --design a $input --budget 0.05");
    let runs = &found["strategies"][0]["runs"];
    assert_eq!(each(runs, "reason"), json!(["making $input: it needs more than the budget of 0.05 s"]));
}

#[test]
fn depth_is_measured_and_not_taken_for_the_size() {
    let reached = |design: &str| {
        let found = findings(&format!("depth --import my.xsl --depths 8,512 --fixed-stack 64K --design a {design}"));
        let ways = ["depth_reached", "bytes_per_call"].map(|key| each(&found["shapes"], key));
        (ways[0].clone(), ways[1][1].as_f64().unwrap())
    };
    let ((linear, frame), (logarithmic, same_frame)) = (reached("my:sum($n)"), reached("my:log($n)"));
    assert!((8..512).contains(&linear[0].as_u64().unwrap()));
    assert_eq!([&linear[1], &linear[2]], [512, 512]);
    assert_eq!(logarithmic, json!([10, 10, 10]));
    assert_eq!(frame, same_frame);
    assert_eq!(reached("my:down(2*$n)").0[2], 1025);
}

#[test]
fn depth_checks_designs_against_each_other_but_not_against_shapes() {
    let line = "depth --import my.xsl --depths 3 --shape mutual --design a my:down($n)";
    assert_eq!(each(&findings(line)["shapes"], "shape"), json!(["mutual", "mutual", "mutual", "a", "a", "a"]));
    run(&folder(), &format!("{line} --design b $n"))
        .assert_failure(1, &["a (fixed stack) gives 0, b (fixed stack) gives 3"]);
}

#[test]
fn a_page_starts_with_its_findings_and_keeps_text_as_text() {
    for (command, title) in
        [("compare --sizes", "Measuring </script><b>"), ("depth --depths", "How deep </script><b> can go")]
    {
        let folder = folder();
        let text = run(&folder, &format!("{command} 1,2 --design </script><b> '</script><b>' --html o.html")).output();
        assert!(text.starts_with(&format!("{title}\n\n== Findings ==")), "{text}");
        let shown = folder.tailfold(&["xpath", "string(//h1), string((//h2)[1]), count(//b)", "o.html"]).output();
        assert_eq!(shown, format!("{title}\nFindings\n0\n"));
    }
}

#[test]
fn mistakes_are_explained() {
    for (line, status, mention) in [
        ("compare --sizes 1,2 --design odd exactly-one(1[$n=1])", 1, "measuring odd at n = 2"),
        ("compare --design a $n --input error()", 1, "making $input at n = 1"),
        ("compare --design a $input", 3, "$input"),
        ("compare --design a 1 --design a 2", 2, "two designs are named a"),
        ("compare --design row 1 --strategy row", 2, "two designs are named row"),
        ("compare --design a 1 --lengths 2", 2, "--sizes"),
        ("compare --sizes 1 --lengths 2", 2, "--sizes"),
        ("compare words.xml --design a 1 --input 1", 2, "$input"),
        ("compare --strategy row --input $n", 2, "two strings"),
        ("compare --strategy row --sizes 5000000000", 2, "at most"),
        ("compare --import my.xsl", 2, "--design"),
        ("compare --template echo", 2, "--import"),
        ("compare --import my.xsl --template your:marks", 2, "your:marks"),
        ("compare --import my.xsl --template absent", 1, "no template named absent"),
        ("compare --import my.xsl --template echo --param n 1", 2, "$n changes"),
        ("depth --input 1", 2, "--design"),
        ("depth --shape circle", 2, "self-tail"),
        ("depth --shape row --design row 1", 2, "two designs are named row"),
    ] {
        run(&folder(), line).assert_failure(status, &[mention]);
    }
}

#[test]
fn measuring_writes_no_result_document() {
    let template =
        r#"<xsl:template name="save"><xsl:result-document href="kept.xml"><new/></xsl:result-document></xsl:template>"#;
    let folder = Folder::with(&[("my.xsl", &stylesheet(template)), ("kept.xml", "old")]);
    run(&folder, "compare --import my.xsl --template save --sizes 1").output();
    assert_eq!(folder.read("kept.xml"), "old");
}
