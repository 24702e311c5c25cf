//! `tailfold trace` and `run --trace`. The page is tested in a browser, in `tests/browser`.

use serde_json::{Value, json};

use crate::support::{Finished, Folder, stylesheet};

const DESIGNS: &str = r#"
<xsl:function name="my:fib" as="xs:integer"><xsl:param name="n" as="xs:integer"/>
  <xsl:sequence select="if ($n lt 2) then $n else my:fib($n - 1) + my:fib($n - 2)"/></xsl:function>
<xsl:function name="my:memo" cache="yes"><xsl:param name="n"/>
  <xsl:sequence select="if ($n lt 2) then $n else my:memo($n - 1) + my:memo($n - 2)"/></xsl:function>
<xsl:function name="my:sum"><xsl:param name="n"/><xsl:param name="total"/>
  <xsl:sequence select="if ($n = 0) then $total else my:sum($n - 1, $total + $n)"/></xsl:function>
<xsl:function name="my:loop"><xsl:param name="n"/>
  <xsl:iterate select="1 to $n"><xsl:param name="total" select="0"/><xsl:on-completion select="$total"/>
    <xsl:next-iteration><xsl:with-param name="total" select="$total + my:id(.)"/></xsl:next-iteration>
  </xsl:iterate></xsl:function>
<xsl:function name="my:down" as="xs:double*"><xsl:param name="n"/><xsl:sequence select="my:list($n)"/></xsl:function>
<xsl:function name="my:list"><xsl:param name="n"/>
  <xsl:sequence select="if ($n = 0) then () else ($n, my:list($n - 1))"/></xsl:function>
<xsl:function name="my:bad"><xsl:param name="n"/>
  <xsl:sequence select="1 + (if ($n = 0) then 1 idiv $n else my:bad($n - 1))"/></xsl:function>
<xsl:function name="my:safe"><xsl:try select="my:bad(0)"><xsl:catch select="my:id(7)"/></xsl:try></xsl:function>
<xsl:function name="my:id"><xsl:param name="value"/><xsl:sequence select="$value"/></xsl:function>
<xsl:function name="my:first"><xsl:param name="a"/><xsl:param name="b"/><xsl:sequence select="$a"/></xsl:function>
<xsl:template name="count"><xsl:param name="n" select="2"/>
  <xsl:if test="$n > 0"><xsl:value-of select="$n"/><xsl:text disable-output-escaping="yes">&amp;</xsl:text>
    <xsl:call-template name="count"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template></xsl:if></xsl:template>
<xsl:template name="values"><v><xsl:sequence select="my:down(2), my:fib(1)"/></v></xsl:template>
<xsl:template match="b" mode="m"/>
<xsl:template name="endless"><xsl:sequence select="my:sum(-1, 0)"/></xsl:template>
<xsl:template match="@* | node()"><xsl:copy><xsl:apply-templates select="@* | node()"/></xsl:copy></xsl:template>"#;

fn folder() -> Folder {
    Folder::with(&[("my.xsl", &stylesheet(DESIGNS)), ("in.xml", r#"<a x="1"><b>t</b></a>"#)])
}

fn trace(expression: &str, options: &[&str]) -> Finished {
    folder().tailfold(&[&["trace", expression, "--import", "my.xsl"], options].concat())
}

fn json_of(finished: &Finished) -> Value {
    serde_json::from_str(&finished.stdout).unwrap_or_else(|_| panic!("{finished:?}"))
}

fn each(trace: &Value, key: &str) -> Vec<Value> {
    trace["calls"].as_array().unwrap().iter().map(|call| call[key].clone()).collect()
}

/// The tree without the sentences under it.
fn tree(text: &str) -> &str {
    text.split_once("\n\n").unwrap().0
}

#[test]
fn counts_equal_the_profiles_and_the_closed_forms() {
    // An expression, a function, and its calls, tail calls, cache hits and depth within the initial template.
    let cases = [
        // 2 F(n + 1) - 1, and 2 n - 1 with a cache.
        ("my:fib(12)", "my:fib#1", [465, 0, 0, 13]),
        ("my:memo(12)", "my:memo#1", [23, 0, 10, 13]),
        ("my:sum(50, 0)", "my:sum#2", [51, 50, 0, 2]),
        ("my:loop(9)", "my:id#1", [9, 0, 0, 3]),
        ("my:down(5)", "my:list#1", [6, 6, 0, 2]),
        // (3 D - 1) / 2 for the Delannoy number 129, 3 m n + 1 of which m n + m + n + 1 are new, and m (n + 1) + 1.
        ("strategy:naive('abcd', 'xyz')", "strategy:naive-cell#4", [193, 1, 0, 8]),
        ("strategy:memo('abcd', 'xyz')", "strategy:memo-cell#4", [37, 1, 17, 8]),
        ("strategy:row('abcd', 'xyz')", "strategy:row-cell#6", [17, 17, 0, 2]),
    ];
    let backends = ["auto", "plain", "evaluator"].into_iter().chain(cfg!(feature = "native").then_some("native"));
    for (backend, (expression, name, expected)) in backends.flat_map(|backend| cases.map(|case| (backend, case))) {
        let imports = ["naive", "memo", "row"].map(|name| format!("<xsl:import href='tailfold:{name}.xsl'/>")).concat();
        let start = format!(
            r#"<xsl:template name="xsl:initial-template" xmlns:strategy="urn:tailfold:strategy">
               <xsl:value-of select="{expression}"/></xsl:template>"#
        );
        let folder = Folder::with(&[("my.xsl", &stylesheet(&(imports + DESIGNS + &start)))]);
        // Two runs, so that the profile is one without a trace's probes.
        let [trace, profile] = ["--trace", "--profile-json"].map(|option| {
            folder.tailfold(&["run", "my.xsl", "--backend", backend, option, "o.json"]).output();
            serde_json::from_str::<Value>(&folder.read("o.json")).unwrap()
        });
        let counts = |name: Option<&str>| {
            let calls = trace["calls"].as_array().unwrap().iter();
            let calls = Vec::from_iter(calls.filter(|call| name.is_none_or(|name| call["name"] == name)));
            let having = |flag: &str| calls.iter().filter(|call| call[flag] == true).count() as u64;
            let depth = calls.iter().filter_map(|call| call["depth"].as_u64()).max().unwrap();
            [calls.len() as u64, having("tail"), having("cached"), depth]
        };
        assert_eq!(counts(Some(name)), expected, "{backend}: {expression}");
        let [calls, tail_calls, _, depth] = counts(None);
        assert_eq!([&profile["calls"], &profile["tail_calls"], &profile["depth"]], [calls, tail_calls, depth]);
        for routine in profile["routines"].as_array().unwrap() {
            assert_eq!([&routine["calls"], &routine["tail_calls"]], counts(routine["name"].as_str())[..2]);
        }
    }
}

#[test]
fn the_tree_marks_what_is_special() {
    let cases = [
        (
            "my:fib(3)",
            "my:fib(3) = 2\n│ my:fib(2) = 1\n│ │ my:fib(1) = 1\n│ │ my:fib(0) = 0\n│ my:fib(1) = 1  [repeated]",
        ),
        ("my:memo(1), my:memo(1)", "my:memo(1) = 1\nmy:memo(1) = 1  [cached]"),
        ("my:sum(2, 0)", "my:sum(2, 0)\n↳ my:sum(1, 2)\n↳ my:sum(0, 3) = 3"),
        ("my:list(2)", "my:list(2) = (2, 1)\n↳ my:list(1) = 1\n↳ my:list(0) = ()"),
        ("my:loop(1)", "my:loop(1) = 1\n│ ↻ turn 1: . = 1, $total = 0\n│ │ my:id(1) = 1\n│ ↻ end: $total = 1"),
        ("(1 to 500) ! (. * .), for-each(4, my:id#1)", "↻ turns 1 to 500\nmy:id(4) = 4"),
        ("fold-left(5, 1, function($a, $b) { $a * $b })", "↻ turn 1: $b = 5, $a = 1\n↻ end: $a = 5"),
        ("my:id(parse-xml('<a/>') ! root()/a/..)", "my:id(document{<a/>}) = document{<a/>}"),
        ("my:safe()", "my:safe()\n│ my:bad(0) fails with FOAR0001\n↳ my:id(7) = 7"),
        ("my:first(1, xs:integer('x'))", "my:first(1, error(FORG0001)) = 1"),
        ("my:id('a' || codepoints-to-string((10, 155)))", r#"my:id("a\n\u{9b}") = "a\n\u{9b}""#),
    ];
    for (expression, expected) in cases {
        assert_eq!(tree(&trace(expression, &[]).output()), expected);
    }
    assert!(trace("my:sum(30, 0)", &["--no-tail-calls"]).output().contains("│ [30] my:sum(0, 465) = 465\n"));
}

#[test]
fn json_has_each_call_with_its_caller() {
    let found = json_of(&trace("my:down(1), my:fib(2)", &["--json", "-"]));
    assert_eq!(each(&found, "id"), [1, 2, 3, 4, 5, 6]);
    assert_eq!(json!(each(&found, "parent")), json!([null, 1, 2, null, 4, 4]));
    assert_eq!(each(&found, "depth"), [1, 1, 1, 1, 2, 2]);
    assert_eq!(each(&found, "tail"), [false, true, true, false, false, false]);
    assert_eq!(each(&found, "result"), ["1", "1", "()", "1", "1", "0"]);
    assert_eq!([&found["calls"][3]["arguments"], &found["truncated"]], [&json!(["2"]), &json!(false)]);
}

#[test]
fn values_are_abridged() {
    let deep = "fold-left(1 to 100000, [], function($inner, $_) { [$inner] })[1]";
    let cases = [
        ("1 to 1000000000", "(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, … 1000000000 items)".to_owned()),
        ("string-join((1 to 99) ! 'é')", format!("\"{}…\"", "é".repeat(48))),
        ("map { 'a': [true(), ()] }, abs#1, '\"'", r#"(map{"a": [true(), ()]}, fn:abs#1, '"')"#.to_owned()),
        ("/a, /a/@x", r#"(<a x="1"><b>t</b></a>, x="1")"#.to_owned()),
        (deep, format!("{}…{}", "[".repeat(48), "]".repeat(48))),
    ];
    for (value, expected) in cases {
        let found =
            json_of(&trace(&format!("count(my:id(({value})))"), &["in.xml", "--json", "-", "--limit", "99999"]));
        assert_eq!(found["calls"][0]["arguments"][0], expected);
    }
}

#[test]
fn only_the_same_arguments_repeat() {
    let long = "string-join((1 to 99) ! 'a')";
    let values =
        format!("1, '1', 1.5, xs:anyURI('1'), {long} || 'x', {long} || 'y', parse-xml('<a/>'), parse-xml('<a/>')");
    let closures = "for $k in (1, 2) return function() { $k }";
    let found = json_of(&trace(&format!("count(({values}, {closures}, {long} || 'y') ! my:id(.))"), &["--json", "-"]));
    let mut expected = vec![Value::Null; 10];
    expected.push(json!(6));
    assert_eq!(each(&found, "repeats"), expected);
}

#[test]
fn a_template_repeats_only_in_the_same_context() {
    let declarations = r#"<xsl:template name="key"><xsl:value-of select="current-grouping-key()"/></xsl:template>
      <xsl:template name="same"/><xsl:template name="xsl:initial-template">
        <xsl:for-each-group select="'bee', 'ant', 'ape'" group-by="substring(., 1, 1)">
          <xsl:sort select="."/><xsl:call-template name="key"/></xsl:for-each-group>
        <xsl:for-each select="1, 2, 1"><xsl:call-template name="same"/></xsl:for-each></xsl:template>"#;
    // The loops that find the keys and the order are the compiler's, and are not shown.
    let expected = r#"template xsl:initial-template = "ab"
│ ↻ turn 1
│ │ template key = "a"
│ ↻ turn 2
│ │ template key = "b"
│ ↻ turn 1: . = 1
│ │ template same = ()
│ ↻ turn 2: . = 2
│ │ template same = ()
│ ↻ turn 3: . = 1
│ │ template same = ()  [repeated]"#;
    for backend in ["auto", "plain"] {
        let folder = Folder::with(&[("my.xsl", &stylesheet(declarations))]);
        assert_eq!(tree(&folder.tailfold(&["run", "my.xsl", "--trace", "-", "--backend", backend]).stderr), expected);
    }
}

#[test]
fn recording_stops_at_the_limit_and_the_run_goes_on() {
    let found = json_of(&trace("my:fib(15)", &["--limit", "2", "--json", "-"]));
    assert_eq!(each(&found, "result"), ["610", "377"]);
    assert_eq!([&found["truncated"], &found["totals"]["calls"]], [&json!(true), &json!(1973)]);
    for (limit, calls, is_truncated) in [("0", 0, true), ("4", 4, true), ("5", 5, false)] {
        let found = json_of(&trace("my:fib(3)", &["--limit", limit, "--json", "-"]));
        assert_eq!((each(&found, "id").len(), &found["truncated"]), (calls, &json!(is_truncated)));
    }
    assert_eq!(each(&json_of(&trace("my:sum(5000, 0)", &["--json", "-"])), "result"), ["12502500"; 1000]);
    // Many turns of a loop cost no call its place.
    let turns = trace("my:id(fold-left(1 to 5000, 0, function($a, $b) { $a + $b }))", &["--limit", "1"]).output();
    assert_eq!(tree(&turns), "↻ turn 1: $b = 1, $a = 0\n↻ turn 2: $b = 2, $a = 1\nmy:id(12502500) = 12502500");
    assert!(turns.contains("Later turns are past the limit"));
}

#[test]
fn a_run_that_fails_or_is_cut_off_has_its_trace() {
    let cases: [(&str, &[&str], i32, &str); 4] = [
        ("my:bad(1)", &[], 1, "│ my:bad(0) fails with FOAR0001\n\nThe run failed: division by zero."),
        ("my:sum(-1, 0)", &["--timeout", "0.5"], 5, "↳ my:sum(-3, -3) is cut off\n…"),
        ("my:bad(-1)", &["--max-memory", "100M"], 5, "│ │ my:bad(-3) is cut off\n…"),
        ("my:sum(-1, 0)", &["--no-tail-calls", "--fixed-stack", "256K"], 5, "The run was cut off: in my:sum#2"),
    ];
    for (expression, options, status, mention) in cases {
        let folder = folder();
        let line = [&["trace", expression, "--import", "my.xsl", "--limit", "3", "--html", "o.html"], options].concat();
        let finished = folder.tailfold(&line);
        finished.assert_failure(status, &["error"]);
        assert!(finished.stdout.contains(mention) && folder.read("o.html").contains("The run "), "{finished:?}");
    }
    let folder = folder();
    let line = ["run", "my.xsl", "--template", "endless", "--timeout", "0.5", "--trace", "o.txt", "-o", "o.xml"];
    folder.tailfold(&line).assert_failure(5, &["limit of 0.5 s"]);
    assert!(folder.read("o.txt").contains("is cut off") && !folder.path("o.xml").exists());
}

#[test]
fn a_template_shows_what_it_wrote() {
    let cases: [(&[&str], &str, &str); 4] = [
        (&["in.xml", "--mode", "m"], "", r#"template match="b" mode="m" (. = <b>t</b>) = ()"#),
        (
            &["in.xml"],
            r#"<a x="1"><b>t</b></a>"#,
            r#"RULE (. = <a x="1"><b>t</b></a>) = <a x="1"><b>t</b></a>
│ RULE (. = x="1") = x="1"
│ RULE (. = <b>t</b>) = <b>t</b>
│ │ RULE (. = "t") = "t""#,
        ),
        (
            &["--template", "count"],
            "2&1&",
            "template count = \"2&1&\"\n↳ template count ($n = 1) = \"1&\"\n↳ template count ($n = 0) = ()",
        ),
        (
            &["--template", "values"],
            "<v>2 1 1</v>",
            "template values = <v>2 1 1</v>\n│ my:down(2) = 2 1\n│ ↳ my:list(2) = (2, 1)\n│ ↳ my:list(1) = 1\n\
             │ ↳ my:list(0) = ()\n│ my:fib(1) = 1",
        ),
    ];
    for (start, result, expected) in cases {
        let finished = folder().tailfold(&[&["run", "my.xsl", "--trace", "-"], start].concat());
        assert_eq!(finished.stdout, result);
        assert_eq!(tree(&finished.stderr), expected.replace("RULE", r#"template match="@* | node()""#));
    }
}

#[test]
fn mistakes_are_explained() {
    let cases: [(&[&str], i32, &str); 8] = [
        (&["trace", "my:fib(1)"], 3, "prefix"),
        (&["trace", "1", "--import", "absent.xsl"], 4, "absent.xsl"),
        (&["trace", "1", "--json", "-", "--html", "-"], 2, "only one"),
        (&["trace", "1", "--beside", "2", "--json", "-"], 2, "--beside"),
        (&["trace", "1", "--import", "my.xsl", "--html", "my.xsl"], 4, "my.xsl"),
        (&["trace", "error()", "in.xml", "-o", "in.xml"], 1, "FOER0000"),
        (&["run", "my.xsl", "in.xml", "--trace", "in.xml"], 4, "in.xml"),
        (&["run", "my.xsl", "in.xml", "in.xml", "--trace", "o.txt"], 2, "one input"),
    ];
    for (line, status, mention) in cases {
        let folder = folder();
        folder.tailfold(line).assert_failure(status, &[mention]);
        assert!(folder.read("my.xsl").contains("my:fib") && folder.read("in.xml").starts_with("<a"));
    }
}
