//! Passing a result on to another stylesheet.

use crate::support::{Finished, Folder, stylesheet};

/// Stage N is `N.xsl`, with these declarations and this rule for the root.
fn folder(stages: &[(&str, &str)]) -> Folder {
    let folder =
        Folder::with(&[("in/a.xml", "<a href='near.txt'>1</a>"), ("in/b.xml", "<a>2</a>"), ("in/near.txt", "near")]);
    for (number, (declarations, body)) in (1..).zip(stages) {
        let rule = format!(r#"<xsl:template match="/" name="main" expand-text="yes">{body}</xsl:template>"#);
        std::fs::write(folder.path(&format!("{number}.xsl")), stylesheet(&[declarations, &*rule].concat())).unwrap();
    }
    folder
}

fn run(folder: &Folder, arguments: &str) -> Finished {
    folder.shell(&format!(r#""$0" run 1.xsl --then 2.xsl {arguments}"#))
}

#[test]
fn a_tree_is_passed_on_and_only_the_last_is_serialized() {
    let first = (r#"<xsl:output method="text" encoding="ascii"/>"#, "<é>{.}</é><é>&lt;</é>");
    let folder = folder(&[first, ("", "<n>{count(é)}:{.}</n>"), (r#"<xsl:output method="text"/>"#, "<b>[{n}]</b>")]);
    assert_eq!(run(&folder, "in/a.xml").output(), "<n>2:1&lt;</n>");
    assert_eq!(run(&folder, "in --then 3.xsl").output(), "[2:1<][2:2<]");
    assert_eq!(run(&folder, "in/a.xml --then 3.xsl --output-param method xml").output(), "<b>[2:1&lt;]</b>");
}

#[test]
fn all_stages_are_in_one_dialect() {
    let half =
        r#"<n xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:value-of select="* div 2"/></n>"#;
    let folder = Folder::with(&[("1.xsl", half), ("2.xsl", half), ("in.xml", "<n>3</n>")]);
    assert_eq!(run(&folder, "in.xml --xslt1").output(), "<?xml version=\"1.0\"?>\n<n>0.75</n>\n");
}

#[test]
fn each_stage_takes_the_parameters_that_it_declares_and_only_the_first_the_start() {
    let first = (r#"<xsl:param name="both"/>"#, "<a>{$both}</a>");
    let second = (r#"<xsl:param name="both"/><xsl:param name="own" static="yes" select="0"/>"#, "{a} {$both} {$own}");
    assert_eq!(run(&folder(&[first, second]), "--template main --stringparam both b --param own 7").output(), "b b 7");
}

#[test]
fn a_later_stage_strips_space_and_sees_the_base_uri_of_the_source() {
    let first = ("", "<r><xsl:text> </xsl:text><xsl:copy-of select='a'/></r>");
    let second =
        (r#"<xsl:strip-space elements="r"/>"#, "{count(r/node())} {r/a/unparsed-text(resolve-uri(@href, base-uri()))}");
    assert_eq!(run(&folder(&[first, second]), "in/a.xml").output(), "1 near");
}

#[test]
fn the_result_documents_of_all_stages_appear_together() {
    let first = "<xsl:message>first</xsl:message><xsl:result-document href='one'>1</xsl:result-document>\
                 <xsl:result-document><a>{.}</a></xsl:result-document>";
    let second = "<xsl:result-document href='{$name}'>2</xsl:result-document>{1 idiv (2 - a)}";
    let folder = folder(&[("", first), (r#"<xsl:param name="name" select="'two'"/>"#, second)]);
    run(&folder, "in/b.xml -o out/main").assert_failure(1, &["first", "FOAR0001", "in stage 2, 2.xsl"]);
    run(&folder, "in/a.xml -o out/main --stringparam name one").assert_failure(1, &["XTDE1490"]);
    run(&folder, "in/a.xml -o out/main --stringparam name ../2.xsl").assert_failure(4, &["it is an input"]);
    assert!(!folder.path("out").exists());
    run(&folder, "in/a.xml -o out/main").assert_failure(0, &["first"]);
    assert_eq!(["out/one", "out/two", "out/main"].map(|name| folder.read(name)), ["1", "2", "1"]);
}

#[test]
fn all_stages_compile_before_any_runs() {
    let folder = folder(&[("", "<xsl:message>running</xsl:message>"), ("", "{$a}"), ("", "{$b}")]);
    let finished = run(&folder, "in/a.xml --then 3.xsl");
    finished.assert_failure(3, &["--> 2.xsl:", "--> 3.xsl:"]);
    assert!(!finished.stderr.contains("running"));
}

#[test]
fn an_error_without_a_place_names_its_stage() {
    let folder = folder(&[("", "<a/>"), (r#"<xsl:param name="p" required="yes"/>"#, "")]);
    run(&folder, "in/a.xml").assert_failure(1, &["XTDE0050", "in stage 2, 2.xsl"]);
    run(&folder, "--template none").assert_failure(1, &["XTDE0040", "in stage 1, 1.xsl"]);
}

#[test]
fn later_stages_are_limited_and_profiled() {
    let folder = folder(&[("", "<a/>"), ("", "<b><xsl:call-template name='main'/></b>"), ("", "<c/>")]);
    run(&folder, "in/a.xml --maxdepth 50").assert_failure(5, &["in stage 2, 2.xsl"]);
    let profiled = folder.tailfold(&["run", "1.xsl", "in/a.xml", "--then", "3.xsl", "--profile"]);
    profiled.assert_failure(0, &["Running it on in/a.xml:", "Running it on in/a.xml, stage 2:"]);
    run(&folder, "in/a.xml --profile-json p.json").assert_failure(2, &["one stylesheet at a time"]);
}

#[test]
fn a_map_is_not_passed_on() {
    let folder = folder(&[(r#"<xsl:output method="json"/>"#, "<xsl:map/>"), ("", "")]);
    run(&folder, "in/a.xml").assert_failure(1, &["in stage 1, 1.xsl", "only a tree is passed"]);
}

#[test]
fn disabled_escaping_reaches_the_last_serializer_whatever_is_stripped() {
    let first = "<r><xsl:text> </xsl:text><a><xsl:text disable-output-escaping='yes'>&lt;b/></xsl:text>&lt;</a></r>";
    for declarations in ["", r#"<xsl:strip-space elements="r"/>"#] {
        let folder = folder(&[("", first), (declarations, "<xsl:copy-of select='r/a'/>")]);
        assert_eq!(run(&folder, "in/a.xml").output(), "<a><b/>&lt;</a>", "{declarations}");
    }
}

#[test]
fn stages_that_give_only_result_documents_do_not_empty_the_input() {
    let first = ("", r#"<xsl:result-document href="part.txt">{.}</xsl:result-document>"#);
    let folder = folder(&[first, ("", r#"<xsl:copy-of select="."/>"#)]);
    run(&folder, "in/b.xml -o in/b.xml --output-param omit-xml-declaration no").output();
    assert_eq!([folder.read("in/b.xml"), folder.read("in/part.txt")], ["<a>2</a>", "2"]);
    run(&folder, "in/b.xml -o out/ --output-param omit-xml-declaration no").output();
    assert!(folder.path("out/part.txt").exists() && !folder.path("out/b.xml").exists());
}
