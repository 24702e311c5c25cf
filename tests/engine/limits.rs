//! Limits on time, memory and nesting, cancellation, and Ctrl-C.

use std::time::Duration;

use tailfold::{Cancellation, ErrorKind, Input, Settings, Stylesheet, XPath};

use crate::support::{Folder, check, stylesheet};

const SPIN: &str = "let $spin := function($spin) { $spin($spin) } return $spin($spin)";

/// A stylesheet that says that it has started, and then runs `body`.
fn starting(body: &str) -> String {
    stylesheet(&format!(
        r#"<xsl:function name="my:spin"><xsl:param name="n"/><xsl:sequence select="my:spin($n + 1)"/></xsl:function>
           <xsl:template name="xsl:initial-template"><xsl:message>started</xsl:message>{body}</xsl:template>"#
    ))
}

/// Settings whose run is cancelled when it first sends a message.
fn cancelled_by_a_message() -> Settings {
    let cancellation = Cancellation::new();
    Settings::new().cancellation(&cancellation).on_message(move |_| cancellation.cancel())
}

#[test]
fn cancellation_reaches_all_that_a_run_starts_and_cannot_be_caught() {
    let inner = starting(r#"<xsl:sequence select="my:spin(0)"/>"#);
    for body in [
        r#"<xsl:sequence select="my:spin(0)"/>"#,
        r#"<xsl:evaluate xpath="$spin"/>"#,
        r#"<xsl:sequence select="matches(string-join((1 to 60) ! 'a'), '^(a|aa)+\1b')"/>"#,
        r#"<xsl:sequence select="transform(map { 'stylesheet-text': $inner })?output"/>"#,
    ] {
        let text = starting(&format!("<xsl:try>{body}<xsl:catch/></xsl:try>"))
            .replace("<xsl:output", r#"<xsl:param name="spin"/><xsl:param name="inner"/><xsl:output"#);
        let compiled = Stylesheet::compile(Input::text(text), &cancelled_by_a_message()).unwrap();
        let error = compiled.run().parameter("spin", SPIN).parameter("inner", inner.as_str()).to_text().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled, "{body}: {error}");
    }
}

#[test]
fn cancellation_stops_a_static_expression() {
    let text = stylesheet(&format!(r#"<xsl:variable name="v" static="yes" select="trace(1, 'started'), {SPIN}"/>"#));
    let error = Stylesheet::compile(Input::text(text), &cancelled_by_a_message()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

#[test]
fn a_timeout_names_the_tail_loop_and_the_flag() {
    let folder = Folder::with(&[("spin.xsl", &starting(r#"<xsl:value-of select="my:spin(0)"/>"#))]);
    folder.tailfold(&["run", "spin.xsl", "--timeout", "0.05"]).assert_failure(5, &["in my:spin#1", "--timeout"]);
}

#[test]
fn a_timeout_stops_long_built_ins() {
    let settings = Settings::new().timeout(Duration::from_millis(20));
    for expression in [
        "sort(1 to 1000000000, (), abs#1)[2]",
        "deep-equal((1 to 100000000) ! 1, (1 to 100000000) ! 1)",
        "count(100000000000000000000 to 100000000000001000000)",
        "fold-left(1 to 100, 3, function($n, $_) { $n * $n })",
    ] {
        let error = XPath::compile(expression).unwrap().run().settings(&settings).evaluate().unwrap_err();
        assert!(error.help().is_some_and(|help| help.contains("Settings::timeout")), "{expression}: {error}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn one_huge_value_meets_the_memory_limit() {
    for expression in [
        "string-length(fold-left(1 to 100, 'a', function($s, $_) { $s || $s }))",
        "count(fold-left(1 to 100, 'a', function($s, $_) { $s, $s }))",
        "array:size(fold-left(1 to 100, [1], function($a, $_) { array:join(($a, $a)) }))",
        "let $s := fold-left(1 to 22, 'a', function($s, $_) { $s || $s }) return replace($s, 'a', $s) = ''",
        "let $s := fold-left(1 to 22, 'a', function($s, $_) { $s || $s }) return string-join(1 to 900, $s) = ''",
        "map:size(fold-left(1 to 900000000, map {}, function($m, $i) { map:put($m, $i, 1) }))",
        "reverse((1 to 900000000, 1))[2]",
    ] {
        Folder::with(&[]).tailfold(&["xpath", expression, "--max-memory", "60M"]).assert_failure(5, &["--max-memory"]);
    }
}

#[test]
fn nesting_has_one_adjustable_limit() {
    let nested = |before: &str, middle: &str, after: &str| [&before.repeat(30), middle, &after.repeat(30)].concat();
    let select =
        |expression: String| format!(r#"<xsl:variable name="v" select="{expression}"/><xsl:copy-of select="$v"/>"#);
    for text in [
        starting(&select(nested("(", "1", ")"))),
        starting(&select(nested("1 + ", "1", ""))),
        starting(&select(format!("matches('a', '{}')", nested("(", "a", ")")))),
        starting(&select(format!("matches('a', '{}')", nested("[a-z-", "[b]", "]")))),
        starting(&format!(r#"<xsl:evaluate xpath="'{}'"/>"#, nested("(", "1", ")"))),
        starting(&nested("<a>", "", "</a>")),
        starting(&format!(r#"</xsl:template><xsl:template match="{}">"#, nested("a/", "a", ""))),
    ] {
        let folder = Folder::with(&[("deep.xsl", &text)]);
        folder.tailfold(&["run", "deep.xsl", "--max-nesting", "20"]).assert_failure(5, &["--max-nesting"]);
        assert_eq!(folder.tailfold(&["run", "deep.xsl", "--max-nesting", "40"]).status, 0, "{text}");
    }
    assert_eq!(XPath::builder().max_nesting(2).compile("((1))").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(XPath::compile(&"1 + ".repeat(200_000)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn deep_values_are_dropped() {
    let chain = |link| format!("count(fold-left(1 to 100000, (), function($inner, $_) {{ {link} }}))");
    for link in ["[$inner, [1]]", "map { 1: ($inner, 1) }", "function() { $inner }", "insert-before($inner, ?, 1)"] {
        check(&[(&chain(link), "1")]);
    }
}

#[cfg(target_os = "linux")]
mod interrupts {
    use std::io::{BufRead, BufReader, Read};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Command, Stdio};

    use super::*;
    use crate::support::binary;

    /// `way` is how SIGINT is taken: `default` or `ignore`. The tests' own process may have either.
    fn start(folder: &Folder, way: &str, arguments: &[&str]) -> Child {
        let mut command = Command::new("env");
        command.args([&format!("--{way}-signal=INT"), &binary()]).args(arguments);
        command.current_dir(folder.path("")).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn press_ctrl_c(child: &Child) {
        assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    }

    /// Its first line comes just before the endless call, so it is in that call once it has computed a little longer.
    fn wait_until_it_spins(child: &Child, stderr: &mut impl BufRead) {
        let user_ticks = || {
            let status = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
            let fields = Vec::from_iter(status.rsplit_once(')').unwrap().1.split_whitespace());
            assert_ne!(fields[0], "Z", "it has ended");
            fields[11].parse::<u64>().unwrap()
        };
        stderr.read_line(&mut String::new()).unwrap();
        let start = user_ticks();
        while user_ticks() < start + 3 {
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    /// Gives the rest of what it says.
    fn interrupt(mut child: Child, mut stderr: impl Read, folder: &Folder) -> String {
        let _open = child.stdin.take();
        press_ctrl_c(&child);
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!((folder.read("out.xml").as_str(), file_count(folder)), ("old", 2));
        let mut said = String::new();
        stderr.read_to_string(&mut said).unwrap();
        said
    }

    fn file_count(folder: &Folder) -> usize {
        folder.path(".").read_dir().unwrap().count()
    }

    fn folder() -> Folder {
        Folder::with(&[("spin.xsl", &starting(r#"<xsl:value-of select="my:spin(0)"/>"#)), ("out.xml", "old")])
    }

    #[test]
    fn ctrl_c_says_where_the_run_was() {
        let folder = folder();
        let mut child = start(&folder, "default", &["run", "spin.xsl", "-o", "out.xml"]);
        let mut stderr = BufReader::new(child.stderr.take().unwrap());
        wait_until_it_spins(&child, &mut stderr);
        let said = interrupt(child, stderr, &folder);
        assert!(said.contains("spin.xsl:4:") && said.contains("in my:spin#1"), "{said}");
    }

    #[test]
    fn ctrl_c_keeps_the_trace() {
        let lines: [&[&str]; 2] = [
            &["run", "spin.xsl", "--trace", "calls.json"],
            &["trace", "my:spin(trace(0))", "--import", "spin.xsl", "--json", "calls.json", "-o", "tree.txt"],
        ];
        for line in lines {
            let folder = folder();
            let mut child = start(&folder, "default", line);
            let mut stderr = BufReader::new(child.stderr.take().unwrap());
            wait_until_it_spins(&child, &mut stderr);
            press_ctrl_c(&child);
            assert_eq!(child.wait().unwrap().code(), Some(130));
            assert!(folder.read("calls.json").contains(r#""error": {"code":null"#), "{line:?}");
        }
    }

    #[test]
    fn a_request_to_end_leaves_no_draft() {
        let folder = folder();
        let mut child = start(&folder, "default", &["run", "spin.xsl", "-o", "out.xml"]);
        BufReader::new(child.stderr.take().unwrap()).read_line(&mut String::new()).unwrap();
        folder.shell(&format!("kill -TERM {}", child.id())).output();
        assert_eq!((child.wait().unwrap().signal(), file_count(&folder)), (Some(15), 2));
    }

    #[test]
    fn an_ignored_ctrl_c_stays_ignored() {
        let folder = folder();
        let mut child = start(&folder, "ignore", &["run", "spin.xsl", "--timeout", "1"]);
        let mut stderr = BufReader::new(child.stderr.take().unwrap());
        stderr.read_line(&mut String::new()).unwrap();
        press_ctrl_c(&child);
        assert_eq!(child.wait().unwrap().code(), Some(5));
    }

    #[test]
    fn ctrl_c_ends_a_wait_for_input() {
        let folder = folder();
        let mut child = start(&folder, "default", &["run", "spin.xsl", "-", "-o", "out.xml"]);
        while file_count(&folder) == 2 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(5));
        }
        let stderr = child.stderr.take().unwrap();
        assert!(!interrupt(child, stderr, &folder).contains("started"));
    }
}
