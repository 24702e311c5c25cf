//! The native back end, where it differs from the evaluator in how it gets its results.

use std::time::Duration;

use tailfold::{Backend, Cancellation, Error, ErrorKind, Input, Settings, Stylesheet};

use crate::support::{Folder, stylesheet};

/// A stylesheet that writes `start`, with a function `my:f($n, $s)`.
fn program(body: &str, start: &str) -> String {
    stylesheet(&format!(
        r#"<xsl:function name="my:f"><xsl:param name="n"/><xsl:param name="s"/>
           <xsl:sequence select="{body}"/></xsl:function>
           <xsl:template name="xsl:initial-template"><xsl:value-of select="{start}"/></xsl:template>"#
    ))
}

fn run(body: &str, start: &str, settings: Settings) -> Result<String, Error> {
    Stylesheet::parse(&program(body, start))?.run().settings(&settings.backend(Backend::Native)).to_text()
}

#[track_caller]
fn check(body: &str, start: &str, expected: &str) {
    assert_eq!(run(body, start, Settings::new()).unwrap(), expected);
}

#[test]
fn an_overflow_goes_on_with_big_integers() {
    check("if ($n = 0) then $s else my:f($n - 1, $s * $n)", "my:f(25, 1)", "15511210043330985984000000");
    check("if ($n = 0) then 1 else $n * my:f($n - 1, $s)", "my:f(25, 0)", "15511210043330985984000000");
    check("$n + 1, $s - 1", "my:f(9223372036854775807, 0)", "9223372036854775808 -1");
    check("$n + 1, $s - 2", "my:f(0, -9223372036854775807)", "1 -9223372036854775809");
    check("$n idiv $s", "my:f(-9223372036854775807 - 1, -1)", "9223372036854775808");
}

#[test]
fn an_index_out_of_range_gives_nothing() {
    check("sum(for $i in -2 to $n return ($s[$i] + 1, 100)[1])", "my:f(5, (1, 2, 3))", "509");
}

#[test]
fn an_error_has_its_code_and_place() {
    let error =
        run("if ($n = 0) then 1 idiv $n else my:f($n - 1, $s) + 1", "my:f(50, 0)", Settings::new()).unwrap_err();
    assert_eq!((error.code(), error.line()), (Some("FOAR0001"), Some(5)));
    assert_eq!(error.calls().next(), Some(("my:f#2", 51)));
}

#[test]
fn the_stack_grows_by_smaller_frames_than_the_evaluators() {
    let text = program("if ($n = 0) then $s else (my:f($n - 1, $s) + $n) mod 1000003", "my:f(3000000, 0)");
    let run = |backend| Folder::with(&[("a.xsl", &text)]).tailfold(&["run", "a.xsl", "--max-memory=300M", backend]);
    assert_eq!(run("--backend=auto").output(), "36");
    run("--backend=evaluator").assert_failure(5, &["nested too deeply"]);
}

#[test]
fn lists_that_share_a_buffer_keep_their_items() {
    check("let $t := ($s, $n) return (($t, 1), ($t, 2), (3, $t), (4, $t))", "my:f(7, 6)", "6 7 1 6 7 2 3 6 7 4 6 7");
    check("if ($n = 0) then sum($s) else my:f($n - 1, ($n, tail($s), $n))", "my:f(1000, (0, 0))", "500501");
}

#[test]
fn items_before_a_retreat_are_given_once() {
    check("if ($n = 5) then 'end' else ($n, my:f($n + 1, $s))", "my:f(1, 0)", "1 2 3 4 end");
    check(
        "(1 to $n) ! (. * $s)",
        "my:f(3, 4611686018427387904)",
        "4611686018427387904 9223372036854775808 13835058055282163712",
    );
}

#[test]
fn an_endless_sequence_is_still_taken_in_part() {
    check("($n, my:f($n + 1, $s))", "my:f(1, 0)[3]", "3");
    check("(2 to 1000000000000)[. mod $n = 0][. gt $s][1]", "my:f(7, 100)", "105");
}

#[test]
fn limits_and_cancellation_stop_native_code() {
    let (endless, cancellation) = ("if ($n lt 0) then 0 else my:f($n + 1, $s)", Cancellation::new());
    let late = run(endless, "my:f(1, 0)", Settings::new().timeout(Duration::from_millis(200))).unwrap_err();
    assert_eq!((late.kind(), late.calls().next()), (ErrorKind::Limit, Some(("my:f#2", 1))));
    let settings = Settings::new().cancellation(&cancellation);
    let running = std::thread::spawn(move || run(endless, "my:f(1, 0)", settings));
    std::thread::sleep(Duration::from_millis(200));
    cancellation.cancel();
    assert_eq!(running.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    for growing in ["if ($n lt 0) then 0 else 1 + my:f($n + 1, $s)", "if ($n lt 0) then 0 else my:f($n, ($s, $s))"] {
        let folder = Folder::with(&[("a.xsl", &program(growing, "my:f(1, 0)"))]);
        folder
            .tailfold(&["run", "a.xsl", "--backend=native", "--max-memory=200M"])
            .assert_failure(5, &["my:f#2", "--max-memory"]);
    }
}

#[test]
fn what_would_copy_in_every_turn_goes_back_to_the_evaluator() {
    check("count(fold-left(1 to $n, (), function($a, $i) { remove($a, 1), $i, $i }))", "my:f(100000, 0)", "100001");
}

#[test]
fn dead_lists_are_freed() {
    let body = "if ($n = 0) then count($s) else my:f($n - 1, $s ! (. + 1))";
    let folder = Folder::with(&[("a.xsl", &program(body, "my:f(2000, 1 to 20000)"))]);
    assert_eq!(folder.tailfold(&["run", "a.xsl", "--max-memory=150M"]).output(), "20000");
}

#[test]
fn explain_says_what_can_be_compiled() {
    let explain = |body| Stylesheet::builder().explain(Input::text(program(body, "my:f(1, 2)"))).unwrap().to_text();
    assert!(explain("$n + $s").contains("native code: can be compiled"));
    assert!(explain("concat($n, $s)").contains("cannot be compiled: it calls fn:concat (line 5)"));
    assert!(
        explain("if ($n) then my:f($n - 1, $s) else $s div 2")
            .contains("a branch stays in the evaluator: it computes with decimals")
    );
}
