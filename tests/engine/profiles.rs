//! Profiles, and the switches that turn off tail calls and stack growth.

use std::sync::mpsc;
use std::time::Duration;

use tailfold::{Error, ErrorKind, Input, Profile, Settings, Stylesheet};

use crate::support::{Folder, stylesheet};

const SHAPES: &str = r#"
<xsl:import href="tailfold:naive.xsl"/><xsl:import href="tailfold:memo.xsl"/><xsl:import href="tailfold:row.xsl"/>
<xsl:function name="my:down" as="xs:integer"><xsl:param name="n" as="xs:integer"/>
  <xsl:sequence select="if ($n = 0) then 0 else my:down($n - 1)"/></xsl:function>
<xsl:function name="my:sum"><xsl:param name="n"/>
  <xsl:sequence select="if ($n = 0) then 0 else $n + my:sum($n - 1)"/></xsl:function>
<xsl:function name="my:even"><xsl:param name="n"/>
  <xsl:sequence select="if ($n = 0) then true() else my:odd($n - 1)"/></xsl:function>
<xsl:function name="my:odd"><xsl:param name="n"/>
  <xsl:sequence select="if ($n = 0) then false() else my:even($n - 1)"/></xsl:function>
<xsl:function name="my:call"><xsl:param name="f"/><xsl:sequence select="$f(1)"/></xsl:function>
<xsl:function name="my:risky"><xsl:param name="n"/><xsl:sequence select="my:down(1 idiv $n)"/></xsl:function>
<xsl:function name="my:safe"><xsl:param name="n"/>
  <xsl:try select="my:risky($n)"><xsl:catch select="my:sum(0) + 1"/></xsl:try></xsl:function>
<xsl:function name="my:named"><xsl:param name="n"/>
  <xsl:call-template name="count"><xsl:with-param name="n" select="$n"/></xsl:call-template></xsl:function>
<xsl:template name="count"><xsl:param name="n"/><xsl:if test="$n > 0"><xsl:sequence select="$n"/>
  <xsl:call-template name="count"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template></xsl:if></xsl:template>
<xsl:function name="my:rules"><xsl:param name="n"/><xsl:apply-templates select="$n"/></xsl:function>
<xsl:template match=".[. ge 0]"><xsl:apply-templates select="(. - 1, . - 1)[. ge 0]"/></xsl:template>"#;

fn program(expression: &str) -> String {
    stylesheet(&format!(
        r#"{SHAPES}<xsl:template name="xsl:initial-template" xmlns:strategy="urn:tailfold:strategy">
           <xsl:value-of select="{expression}"/></xsl:template>"#
    ))
}

fn run(expression: &str, settings: &Settings) -> Result<String, Error> {
    Stylesheet::compile(Input::text(program(expression)), settings).unwrap().run().to_text()
}

fn profiled(expression: &str, settings: Settings) -> (Result<String, Error>, Profile) {
    let (sender, profiles) = mpsc::channel();
    let result = run(expression, &settings.on_profile(move |profile| sender.send(profile).unwrap()));
    (result, profiles.try_recv().unwrap())
}

fn part<'a>(profile: &'a Profile, name: &str) -> &'a Profile {
    let mut parts = profile.routines().iter().chain([profile]);
    parts.find(|part| part.name() == name).unwrap_or_else(|| panic!("no {name} in\n{}", profile.to_text()))
}

fn counts(profile: &Profile) -> (u64, u64, usize) {
    (profile.calls(), profile.tail_calls(), profile.depth())
}

/// An expression, a routine, and its calls, tail calls and depth. The whole run includes the initial template.
const COUNTS: &[(&str, &str, (u64, u64, usize))] = &[
    ("my:down(100)", "my:down#1", (101, 100, 1)),
    ("my:down(100)", "whole run", (102, 100, 2)),
    ("my:sum(100)", "my:sum#1", (101, 0, 101)),
    ("my:even(100)", "my:even#1", (51, 50, 1)),
    ("my:even(100)", "my:odd#1", (50, 50, 1)),
    ("my:named(100)", "template count", (101, 101, 1)),
    ("my:rules(4)", r#"template match=".[. ge 0]""#, (31, 16, 5)),
    (
        "let $f := function($f, $n) { if ($n = 0) then 0 else $f($f, $n - 1) } return $f($f, 9)",
        "an inline function",
        (10, 9, 1),
    ),
    // m (n + 1) + 1.
    ("strategy:row('kitten', 'sitting')", "strategy:row-cell#6", (49, 49, 1)),
    // 3 m n + 1: three from each inner cell, remembered or not.
    ("strategy:memo('kitten', 'sitting')", "strategy:memo-cell#4", (127, 1, 13)),
    // Calls that follow each other, or are each other's arguments, neither nest nor replace each other.
    ("my:sum(my:sum(my:sum(0))), my:sum(0)", "whole run", (5, 0, 2)),
    ("my:call([7]), my:call(abs#1), my:sum(0)", "whole run", (4, 0, 2)),
    ("my:call(my:sum#1)", "whole run", (4, 1, 3)),
    ("my:call(my:sum(?))", "whole run", (4, 1, 3)),
    ("my:safe(0)", "whole run", (4, 0, 3)),
    ("fold-left(1 to 9, 0, function($a, $b) { $a + $b })", "whole run", (1, 0, 1)),
];

#[test]
fn counts_are_exact() {
    for (expression, name, expected) in COUNTS {
        assert_eq!(counts(part(&profiled(expression, Settings::new()).1, name)), *expected, "{expression}");
    }
}

#[test]
fn a_function_that_a_built_in_calls_is_counted() {
    let (result, profile) = profiled("for-each(1 to 3, function($n) { $n + 1 })", Settings::new());
    assert_eq!(result.unwrap(), "2 3 4");
    assert_eq!(counts(part(&profile, "an inline function")), (3, 0, 1));
}

#[test]
fn naive_calls_follow_the_delannoy_numbers() {
    for (m, n, delannoy) in [(0, 3, 1), (1, 1, 3), (2, 5, 61), (4, 3, 129), (5, 5, 1683)] {
        let (_, profile) =
            profiled(&format!("strategy:naive('{}', '{}')", "a".repeat(m), "b".repeat(n)), Settings::new());
        assert_eq!(part(&profile, "strategy:naive-cell#4").calls(), (3 * delannoy - 1) / 2);
    }
}

#[test]
fn switches_change_neither_results_nor_calls() {
    for (expression, name, (calls, ..)) in COUNTS {
        let expected = run(expression, &Settings::new()).unwrap();
        for (tail_calls, settings) in [(true, Settings::new().fixed_stack(4 << 20)), (false, Settings::new())] {
            let settings = settings.tail_calls(tail_calls);
            assert_eq!(run(expression, &settings).unwrap(), expected);
            let (result, profile) = profiled(expression, settings);
            assert_eq!((&result.unwrap(), part(&profile, name).calls()), (&expected, *calls), "{expression}");
            assert!(tail_calls || profile.tail_calls() == 0, "{expression}");
        }
    }
}

#[test]
fn a_fixed_stack_fails_where_calls_nest() {
    let fixed = Settings::new().fixed_stack(256 << 10);
    for (expression, name) in [("my:down(20000)", "my:down#1"), ("count(my:named(20000))", "template count")] {
        assert!(run(expression, &fixed).is_ok());
        let (result, profile) = profiled(expression, fixed.clone().tail_calls(false));
        let expected =
            format!("in {name}: the fixed stack of 262144 bytes is full at a depth of {} calls", profile.depth());
        let error = result.unwrap_err();
        assert_eq!((error.kind(), error.message()), (ErrorKind::Limit, expected.as_str()));
        assert!(profile.stack_bytes().abs_diff(256 << 10) < 16 << 10);
        // Counting takes none of the stack.
        assert_eq!(run(expression, &fixed.clone().tail_calls(false)).unwrap_err().message(), expected);
    }
    assert_eq!(run("1", &Settings::new().fixed_stack(usize::MAX)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_peak_stack_follows_the_depth_across_segments() {
    let [deep, half, flat] = ["my:sum(100000)", "my:sum(50000)", "my:down(50000)"]
        .map(|expression| profiled(expression, Settings::new()).1.stack_bytes());
    assert!(deep.abs_diff(2 * half) < deep / 100 && flat < half / 100, "{deep} {half} {flat}");
}

#[test]
fn peak_memory_is_what_the_run_itself_holds() {
    let cases = [
        // 20,000 packed integers, in a buffer that doubles.
        ("count(fold-left(1 to 20000, (), function($all, $n) { $all, $n * 2 }))", 160_000..330_000),
        ("my:down(20000)", 0..1000),
        // One string of 100,000 bytes, which a thousand items share.
        (
            "let $s := string-join((1 to 10000) ! 'abcdefghij'), $all := (1 to 1000) ! $s return ($all[my:down(9) + 1] = '', count($all))",
            120_000..250_000,
        ),
        // 300 squares of about 10,000 bits each.
        (
            "let $big := xs:integer(string-join((1 to 1500) ! '7')), $all := (1 to 300) ! ($big * ($big + .)) return ($all[my:down(99) + 1] = 0, count($all))",
            370_000..420_000,
        ),
        // 2,500 results, each with four arguments of 24 bytes.
        ("strategy:memo(string-join((1 to 49) ! 'a'), string-join((1 to 49) ! 'b'))", 240_000..600_000),
    ];
    for (expression, expected) in cases {
        let [first, second] = [(); 2].map(|()| profiled(expression, Settings::new()).1);
        assert_eq!(first.memory_bytes(), second.memory_bytes());
        let (least, most) = (expected.start, expected.end + first.stack_bytes());
        assert!((least..most).contains(&first.memory_bytes()), "{expression}\n{}", first.to_text());
    }
}

#[test]
fn a_run_that_is_cut_off_has_a_profile() {
    let (result, profile) = profiled("my:down(-1)", Settings::new().timeout(Duration::from_millis(500)));
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Limit);
    let (calls, tail_calls, depth) = counts(part(&profile, "my:down#1"));
    assert_eq!((calls - tail_calls, depth, profile.total_time()), (1, 1, None));
}

#[test]
fn times_add_up_under_recursion_and_tail_calls() {
    let (_, profile) = profiled("my:sum(50), my:named(50), my:even(50)", Settings::new().profile_time(true));
    let own = |name| part(&profile, name).self_time().unwrap();
    let total = |name| part(&profile, name).total_time().unwrap();
    assert_eq!(total("my:sum#1"), own("my:sum#1"));
    assert_eq!(total("my:named#1"), own("my:named#1") + own("template count"));
    assert_eq!(total("my:even#1"), own("my:even#1") + own("my:odd#1"));
    assert_eq!(profile.total_time(), profile.routines().iter().chain([&profile]).map(Profile::self_time).sum());
}

#[test]
fn a_call_into_a_package_counts_once() {
    let library = r#"<xsl:package name="urn:library" version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
        xmlns:my="urn:my"><xsl:function name="my:one" visibility="public"><xsl:sequence select="1"/></xsl:function>
        <xsl:function name="my:two" visibility="public"><xsl:sequence select="my:one() + my:one()"/></xsl:function>
        </xsl:package>"#;
    let user = stylesheet(
        r#"<xsl:use-package name="urn:library"/>
           <xsl:template name="xsl:initial-template"><xsl:value-of select="my:two()"/></xsl:template>"#,
    );
    let (sender, profiles) = mpsc::channel();
    let settings = Settings::new().on_profile(move |profile| sender.send(profile).unwrap());
    let builder = Stylesheet::builder().settings(&settings).package(Input::text(library));
    assert_eq!(builder.compile(Input::text(user)).unwrap().run().to_text().unwrap(), "2");
    assert_eq!(counts(&profiles.try_recv().unwrap()), (4, 0, 3));
}

#[test]
fn the_command_has_the_switches() {
    let folder = Folder::with(&[("down.xsl", &program("my:down(20000)"))]);
    let finished = folder.tailfold(&["run", "down.xsl", "--profile", "--fixed-stack", "256K"]);
    assert_eq!(finished.stdout, "0");
    finished.assert_failure(0, &["20001       20000      1", "my:down#1 (down.xsl:6)"]);
    assert_eq!(folder.tailfold(&["run", "down.xsl", "--no-tail-calls"]).output(), "0");
    folder
        .tailfold(&["run", "down.xsl", "--profile", "--fixed-stack", "256K", "--no-tail-calls"])
        .assert_failure(5, &["in my:down#1: the fixed stack", "whole run"]);
}

#[test]
fn folded_stacks_name_each_routine_once() {
    let (_, profile) = profiled("my:sum(3), my:even(4), my:call(my:sum#1)", Settings::new());
    let start = "template xsl:initial-template";
    let expected = [("", 1), (";my:sum#1", 4), (";my:even#1", 3), (";my:even#1;my:odd#1", 2), (";my:call#1", 1)];
    let expected = expected.into_iter().chain([(";my:call#1;my:sum#1", 2)]);
    // Without the places, which stand in brackets.
    let folded = profile.to_folded().replace(')', " (").split(" (").step_by(2).collect::<String>();
    assert_eq!(folded, expected.map(|(stack, calls)| format!("{start}{stack} {calls}\n")).collect::<String>());
}

#[test]
fn the_command_writes_a_profile_for_other_programs() {
    let folder = Folder::with(&[("my.xsl", &program("my:sum(30), my:even(9)"))]);
    folder.tailfold(&["run", "my.xsl", "--profile-json", "o.json", "--profile-folded", "o.txt"]).output();
    let profile: serde_json::Value = serde_json::from_str(&folder.read("o.json")).unwrap();
    let routines = profile["routines"].as_array().unwrap();
    let sum = routines.iter().find(|routine| routine["name"] == "my:sum#1").unwrap();
    assert_eq!([&profile["calls"], &sum["calls"], &sum["depth"], &sum["line"]], [42, 31, 31, 8]);
    let own: f64 = routines.iter().map(|routine| routine["self_seconds"].as_f64().unwrap() * 1e9).sum();
    let folded: f64 =
        folder.read("o.txt").lines().map(|line| line.rsplit(' ').next().unwrap().parse::<f64>().unwrap()).sum();
    assert_eq!(own.round(), folded);
}
