//! The variables, inputs and prefixes of `tailfold xpath`.

use crate::support::{Folder, stylesheet};

fn folder() -> Folder {
    Folder::with(&[
        ("a.xml", r#"<r xmlns:p="urn:one" xmlns:math="urn:other"><p:i id="7">one</p:i><math:i>m</math:i></r>"#),
        ("b.xml", r#"<r xmlns:p="urn:two" xmlns:xsd="http://www.w3.org/2001/XMLSchema"><p:i>two&#10;lines</p:i></r>"#),
        ("feed.xml", r#"<feed xmlns="urn:feed"><entry>1</entry><div/><plain xmlns=""/></feed>"#),
        ("bad.xml", "<r>"),
        (
            "own.xsl",
            &stylesheet(
                r#"<xsl:function name="my:twice"><xsl:param name="n"/><xsl:sequence select="2 * $n"/></xsl:function>"#,
            ),
        ),
        ("my.xml", r#"<r xmlns:my="urn:theirs" xmlns:p="urn:one"><p:i>4</p:i></r>"#),
    ])
}

#[test]
fn a_variable_is_untyped_text() {
    let folder = folder();
    let ask = |arguments: &[&str]| folder.tailfold(&[&["xpath"], arguments].concat());
    assert_eq!(ask(&["--var", "n", "7", "$n + 1, string(//*[@id = $n])", "a.xml"]).output(), "8\none\n");
    assert_eq!(ask(&["--var", "t", "1", "--var", "t", "-'a\"&<", "$t"]).output(), "-'a\"&<\n");
    assert_eq!(ask(&["--var", "n", "4", "--import", "own.xsl", "my:twice($n)"]).output(), "8\n");
    ask(&["--var", "$n", "4", "1"]).assert_failure(2, &["'$n' is not a name"]);
}

#[test]
fn each_line_of_several_inputs_starts_with_its_name() {
    let folder = folder();
    let both = "b.xml:two\nb.xml:lines\n<stdin>:one\n";
    assert_eq!(folder.shell("$0 xpath 'string(/r/*[1])' b.xml - < a.xml").output(), both);
    assert_eq!(folder.shell("$0 xpath --no-filename 'count(//*)' b.xml a.xml").output(), "2\n3\n");
    assert_eq!(folder.shell("$0 xpath -H 'count(//*)' b.xml").output(), "b.xml:2\n");
    assert_eq!(folder.shell("$0 xpath -o out 'count(//*)' b.xml a.xml && cat out").output(), "b.xml:2\na.xml:3\n");
}

#[test]
fn a_folder_stands_for_its_files() {
    let folder =
        Folder::with(&[("in/b.xml", "<b/>"), ("in/a/c.xml", "<c/>"), ("in/d.json", "[4]"), ("in/e.svg", "<e/>")]);
    let ask = |line: &str| folder.shell(&format!("$0 xpath {line}")).output();
    assert_eq!(ask("'name(*)' in"), "in/a/c.xml:c\nin/b.xml:b\n");
    assert_eq!(ask("'name(*)' in --include '*.svg'"), "in/e.svg:e\n");
    assert_eq!(ask("'?1' in --input-format json"), "in/d.json:4\n");
}

#[test]
fn many_inputs_keep_their_order() {
    let files = Vec::from_iter((0..60).map(|n| (format!("{n}.xml"), format!("<a>{}</a>", "<b/>".repeat(n % 7 * 500)))));
    let folder = Folder::with(&Vec::from_iter(files.iter().map(|(name, text)| (&**name, &**text))));
    let arguments = ["xpath", "--threads", "4", "count(//b)"].into_iter().chain(files.iter().map(|(name, _)| &**name));
    let expected: String = (0..60).map(|n| format!("{n}.xml:{}\n", n % 7 * 500)).collect();
    assert_eq!(folder.tailfold(&Vec::from_iter(arguments)).output(), expected);
}

#[cfg(unix)]
#[test]
fn a_name_cannot_break_its_line() {
    let folder = Folder::with(&[("a\n\u{1B}b", "<a/>"), ("é {1}", "<a/>")]);
    assert_eq!(folder.tailfold(&["xpath", "1", "a\n\u{1B}b", "é {1}"]).output(), "a\\n\\u{1b}b:1\né {1}:1\n");
}

#[test]
fn a_bad_input_stops_no_other() {
    let folder = folder();
    let run = folder.shell("$0 xpath 'count(//*)' bad.xml a.xml missing.xml b.xml");
    run.assert_failure(4, &["bad.xml:1:2", "missing.xml", "2 of 4 inputs failed"]);
    assert_eq!(run.stdout, "a.xml:3\nb.xml:2\n");
    folder.shell("$0 xpath -o b.xml 1 a.xml bad.xml").assert_failure(4, &[]);
    assert!(folder.read("b.xml").starts_with("<r "));
}

#[test]
fn each_root_element_declares_its_prefixes() {
    let folder = folder();
    let ask = |line: &str| folder.shell(&format!("$0 xpath {line}"));
    assert_eq!(
        ask("'namespace-uri(//p:i)' a.xml b.xml my.xml").output(),
        "a.xml:urn:one\nb.xml:urn:two\nmy.xml:urn:one\n"
    );
    assert_eq!(
        ask("'1-count(child::r/p:*), xsd:int(2), xs:QName(\"p:i\") = node-name(r/*)' b.xml").output(),
        "0\n2\ntrue\n"
    );
    assert_eq!(ask("--ns p urn:two 'count(//p:i)' a.xml").output(), "0\n");
    assert_eq!(ask("'math:sqrt(4), count(//p:i)' a.xml").output(), "2\n1\n");
    assert_eq!(ask("--import own.xsl 'my:twice(//p:i)' my.xml").output(), "8\n");
    let run = ask("'count(//p:i)' feed.xml a.xml");
    run.assert_failure(3, &["XPST0081", "feed.xml"]);
    assert_eq!(run.stdout, "a.xml:1\n");
}

#[test]
fn a_default_namespace_changes_no_result_and_gives_a_hint() {
    let folder = folder();
    let ask = |line: &str| folder.shell(&format!("$0 xpath {line}"));
    for (line, result) in
        [("//entry feed.xml", ""), ("'count(/child::feed)' feed.xml", "0\n"), ("//entry feed.xml feed.xml", "")]
    {
        let run = ask(line);
        run.assert_failure(0, &["feed.xml: the name", "--ns '' 'urn:feed'"]);
        assert_eq!((&*run.stdout, run.stderr.lines().count()), (result, 1));
    }
    for line in ["//absent", "//plain/@entry", "'//*:entry[. = \"an entry\"]'", "'4 div 2'", "--ns '' '' //entry"] {
        assert_eq!(ask(&format!("{line} feed.xml")).stderr, "", "{line}");
    }
}

#[test]
fn a_static_error_does_not_wait_for_the_input() {
    let folder = folder();
    for expression in ["1 +", "//p:i[", "//p:i/nothing()", "//p:i[$absent]"] {
        let mut child = folder.command(&["xpath", expression, "-"]).spawn().unwrap();
        let _open = child.stdin.take();
        assert_eq!(child.wait().unwrap().code(), Some(3), "{expression}");
    }
}

#[test]
fn a_root_prefix_that_xpath_has_already_gives_a_hint() {
    let folder = folder();
    let ask = |line: &str| folder.shell(&format!("$0 xpath {line} a.xml"));
    ask("'count(//math:i)'").assert_failure(0, &["the prefix math", "--ns math 'urn:other'"]);
    assert_eq!(ask("--ns math urn:other 'string(//math:i)'").output(), "m\n");
    for line in ["'math:sqrt(0)'", "//p:absent", "--ns math urn:third //math:i"] {
        assert_eq!(ask(line).stderr, "", "{line}");
    }
}

#[test]
fn its_result_may_replace_the_input_but_a_trace_may_not() {
    let folder = folder();
    folder.shell("$0 trace 1 a.xml -o a.xml").assert_failure(4, &["only a main result may replace an input"]);
    assert_eq!(folder.shell("$0 xpath 'name(*)' a.xml -o a.xml && cat a.xml").output(), "r\n");
}
