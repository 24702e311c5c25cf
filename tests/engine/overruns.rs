//! The limits hold outside the evaluator too: while reading, compiling, printing and waiting, and under a `ulimit`.
#![cfg(target_os = "linux")]

use std::fs;

use tailfold::{Document, ErrorKind, Input, Settings, Stylesheet, XPath};

use crate::support::{Finished, Folder, stylesheet};

/// The run must have stopped by itself, and not by the watchdog.
#[track_caller]
fn assert_stopped(finished: &Finished, flag: &str) {
    finished.assert_failure(5, &[flag]);
    assert!(!finished.stderr.contains("cut short"), "{finished:?}");
}

fn many_templates() -> String {
    stylesheet(&String::from_iter(
        (0..60_000).map(|n| format!(r#"<xsl:template match="e{n}"><a b="{{@c + {n}}}"/></xsl:template>"#)),
    ))
}

#[test]
fn memory_is_limited_while_reading_and_compiling() {
    let folder = Folder::with(&[
        ("big.xml", &format!("<a>{}</a>", "<b/>".repeat(5_000_000))),
        ("big.txt", &"a b\n".repeat(5_000_000)),
        ("big.xsl", &many_templates()),
        ("empty.xsl", &stylesheet("")),
    ]);
    for command in [
        "xpath 1 big.xml",
        "xpath 1 - < big.xml",
        "run empty.xsl big.xml",
        r#"xpath 'count(doc("big.xml")//b)'"#,
        r#"xpath 'doc-available("big.xml")'"#,
        r#"xpath 'count(unparsed-text-lines("big.txt"))'"#,
        "run big.xsl",
        "explain big.xsl",
        "annotate big.xml --select //b/..",
        "compare big.xml",
    ] {
        assert_stopped(&folder.shell(&format!(r#""$0" {command} --max-memory 70M"#)), "--max-memory");
    }
    for command in ["cluster -o out", "suggest --dictionary - a"] {
        folder.shell(&format!(r#"seq 100000000 | "$0" {command} --max-memory 70M"#)).assert_failure(5, &["70 MB"]);
    }
}

#[test]
fn what_one_input_has_freed_does_not_count_against_the_next() {
    let count = r#"<xsl:template match="/"><xsl:value-of select="count(//b), ''"/></xsl:template>"#;
    let [huge, large] = [8_000_000, 600_000].map(|count| format!("<a>{}</a>", "<b/>".repeat(count)));
    let folder = Folder::with(&[("huge.xml", &huge), ("large.xml", &large), ("s.xsl", &stylesheet(count))]);
    let finished = folder.shell(r#""$0" run s.xsl huge.xml large.xml large.xml --threads 1 --max-memory 100M"#);
    finished.assert_failure(5, &["1 of 3 inputs failed"]);
    assert_eq!(finished.stdout, "600000 600000 ");
}

#[test]
fn time_is_limited_in_every_command() {
    let long = ["a", "b"].map(|letter| letter.repeat(2_000_000));
    let folder = Folder::with(&[
        ("big.xsl", &many_templates()),
        ("long.txt", &long.join("\n")),
        ("long.csv", &format!("a,b\n{}\n", long.join(","))),
        ("long.xml", &format!("<pair><a>{}</a><b>{}</b></pair>", long[0], long[1])),
    ]);
    for command in [
        "xpath '1 to 100000000000000'",
        "xpath 'fuzzy:distance(//a, //b)' long.xml",
        "run big.xsl",
        "annotate long.xml",
        "annotate long.xml --metric osa",
        "annotate long.xml --metric token-set",
        r#"xpath 'fuzzy:diff(//a, //b, map { "metric": "osa" })' long.xml"#,
        "annotate long.csv --measure diff",
        "cluster long.txt --threshold 1",
        "suggest --dictionary long.txt --max 3000000 < long.txt",
    ] {
        folder.shell(&format!(r#""$0" {command} --timeout 0.1 -o out"#)).assert_failure(5, &["--timeout"]);
        assert_eq!(folder.path("").read_dir().unwrap().count(), 4, "{command}");
    }
}

#[test]
fn the_watchdog_ends_a_wait_and_leaves_no_draft() {
    let body = r#"<xsl:result-document href="done"/><xsl:value-of select="unparsed-text('pipe')"/>"#;
    let folder = Folder::with(&[(
        "s.xsl",
        &stylesheet(&format!(r#"<xsl:template name="xsl:initial-template">{body}</xsl:template>"#)),
    )]);
    folder.shell(r#"mkfifo pipe; "$0" run s.xsl --timeout 0.3 -o out"#).assert_failure(5, &["cut short", "--timeout"]);
    folder.shell(r#""$0" xpath 1 --timeout 0.3 -o pipe"#).assert_failure(5, &["cut short"]);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn nothing_dies_under_a_ulimit() {
    let deep = r#"<xsl:function name="my:f"><xsl:param name="n"/><xsl:sequence select="1 + my:f($n + 1)"/></xsl:function>
                  <xsl:template name="xsl:initial-template"><xsl:value-of select="my:f(1)"/></xsl:template>"#;
    let folder = Folder::with(&[("deep.xsl", &stylesheet(deep)), ("p.csv", "a,b\nchat,act\n"), ("a.xml", "<a/>")]);
    for backend in ["evaluator"].into_iter().chain(cfg!(feature = "native").then_some("native")) {
        let line = format!(r#"ulimit -v 700000; ulimit -s "$(ulimit -Hs)"; "$0" run deep.xsl --backend {backend}"#);
        folder.shell(&line).assert_failure(5, &["my:f#1"]);
    }
    let shuffle = r#"ulimit -v 700000; "$0" xpath 'count(random-number-generator()?permute(1 to 500000000))'"#;
    assert_stopped(&folder.shell(shuffle), "--max-memory");
    for megabytes in (200..=500).step_by(20) {
        let run = |command| folder.shell(&format!(r#"ulimit -v {megabytes}000; "$0" {command}"#)).output();
        assert_eq!(run("annotate p.csv"), "a,b,distance\nchat,act,3\n");
        assert_eq!(run("run deep.xsl a.xml a.xml"), "");
    }
}

#[test]
fn a_limit_that_is_reached_in_another_program_is_placed_in_the_caller() {
    let padding = String::from_iter((0..50).map(|n| format!(r#"<xsl:template name="t{n}"/>"#)));
    let caller = r#"<xsl:function name="my:f"><xsl:variable name="g" as="function(*)">
          <xsl:evaluate xpath="'function($n) { count(data(fold-left(1 to 60, [], function($a, $_) { [$a, $a] }))) }'"/>
        </xsl:variable><xsl:sequence select="1 + for-each(1, $g)"/></xsl:function>
        <xsl:template name="xsl:initial-template"><a><xsl:value-of select="my:f()"/></a></xsl:template>"#;
    let folder = Folder::with(&[("s.xsl", &stylesheet(&(padding + caller)))]);
    folder.shell(r#""$0" run s.xsl --timeout 0.5"#).assert_failure(5, &["--timeout", "in my:f#0"]);
}

#[test]
fn the_depth_counts_across_nested_transformations() {
    let again = r#"<xsl:template name="xsl:initial-template">
                     <a><xsl:sequence select="transform(map { 'stylesheet-location': 's.xsl' })?output"/></a>
                   </xsl:template>"#;
    let folder = Folder::with(&[("s.xsl", &stylesheet(again))]);
    folder.shell(r#""$0" run s.xsl --maxdepth 20 --timeout 20"#).assert_failure(5, &["more than 20 deep"]);
}

#[test]
fn the_library_counts_what_a_run_adds() {
    let held = std::hint::black_box(vec![1_u8; 600 << 20]);
    let work = XPath::compile("count(reverse((1 to 200000) ! string()))").unwrap();
    let outcome = |settings| work.run().settings(&settings).evaluate().map(drop).map_err(|error| error.kind());
    assert_eq!(outcome(Settings::new().max_memory(500 << 20)), Ok(()));
    assert_eq!(outcome(Settings::new().max_process_memory(500 << 20)), Err(ErrorKind::Limit));
    drop(held);
}

#[test]
fn the_library_limits_reading_and_compiling() {
    let settings = Settings::new().timeout(std::time::Duration::from_millis(1));
    let document = Input::text(format!("<a>{}</a>", "<b/>".repeat(5_000_000)));
    assert_eq!(Document::read(document, &settings).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(Stylesheet::compile(Input::text(many_templates()), &settings).unwrap_err().kind(), ErrorKind::Limit);
}
