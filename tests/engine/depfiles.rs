//! `--depfile`, and builds with `make`.
#![cfg(target_os = "linux")]

use std::fs;

use crate::support::{Finished, Folder, skip, stylesheet};

fn rule(declarations: &str, body: &str) -> String {
    stylesheet(&format!(r#"{declarations}<xsl:template match="/" expand-text="yes">{body}</xsl:template>"#))
}

fn run(folder: &Folder, arguments: &str) -> Finished {
    folder.shell(&format!(r#""$0" run {arguments}"#))
}

/// The rules of the depfile `d` that have prerequisites, each on one line.
fn rules(folder: &Folder) -> Vec<String> {
    folder.read("d").replace(" \\\n ", "").lines().filter(|line| line.contains(": ")).map(String::from).collect()
}

fn has_make() -> bool {
    let is_there = std::process::Command::new("make").arg("--version").output().is_ok();
    is_there || {
        skip("make is not installed");
        false
    }
}

/// Makes all files equally old, does `change`, and gives what `make` then prints.
fn make_after(folder: &Folder, change: &str) -> String {
    let aged = "find . -exec touch -d @1000000000 {} +";
    let printed = folder.shell(&format!(r#"{aged} && {change} && MAKEFLAGS= make -s TAILFOLD="$0""#)).output();
    Vec::from_iter(printed.split_whitespace()).join(" ")
}

const MAKEFILE: &str = "\
PAGES := $(patsubst pages/%.xml,site/%.html,$(sort $(wildcard pages/*.xml)))
all: $(PAGES) site/index.html
site/%.html: pages/%.xml
\t$(TAILFOLD) run page.xsl $< --xinclude --then frame.xsl -o $@ --depfile deps/$*.d && echo $*
site/index.html:
\t$(TAILFOLD) run index.xsl --template main --then frame.xsl -o $@ --depfile deps/index.d && echo index
-include $(wildcard deps/*.d)
";

#[test]
fn make_builds_again_only_what_a_change_touches() {
    if !has_make() {
        return;
    }
    let index = r#"<xsl:template name="main"><p><xsl:value-of select="collection('news')"/></p></xsl:template>"#;
    let folder = Folder::with(&[
        ("Makefile", MAKEFILE),
        ("page.xsl", &rule(r#"<xsl:import href="xsl/common.xsl"/>"#, "<p>{., document(//@data)}</p>")),
        ("xsl/common.xsl", &stylesheet("")),
        ("index.xsl", &stylesheet(index)),
        ("frame.xsl", &rule("", "<main>{p}|{unparsed-text('footer.txt')}</main>")),
        ("footer.txt", "end"),
        (
            "pages/about.xml",
            r#"<page xmlns:xi="http://www.w3.org/2001/XInclude"><xi:include href="../team.xml"/></page>"#,
        ),
        ("pages/shop.xml", r#"<page data="../price%20list.xml">shop</page>"#),
        ("team.xml", "<team>Ada</team>"),
        ("price list.xml", "<prices>3</prices>"),
        ("news/1.xml", "<item>one</item>"),
    ]);
    for (change, built) in [
        ("true", "about shop index"),
        ("true", ""),
        ("touch pages/shop.xml", "shop"),
        ("echo '<prices>4</prices>' > 'price list.xml'", "shop"),
        ("touch team.xml", "about"),
        ("touch xsl/common.xsl", "about shop"),
        ("touch footer.txt", "about shop index"),
        ("echo '<item>two</item>' > news/2.xml", "index"),
        ("rm news/1.xml", "index"),
        ("echo '<page>alone</page>' > pages/about.xml && rm team.xml", "about"),
        ("echo '<page>new</page>' > pages/new.xml", "new"),
        ("true", ""),
    ] {
        assert_eq!(make_after(&folder, change), built, "after {change}");
    }
    let pages = ["about", "shop", "index"].map(|name| folder.read(&format!("site/{name}.html")));
    assert_eq!(pages, ["<main>alone|end</main>", "<main>shop 4|end</main>", "<main>two|end</main>"]);
}

#[test]
fn make_reads_any_name_back() {
    if !has_make() {
        return;
    }
    let makefile = "out:\n\t$(TAILFOLD) run s.xsl list.xml -o $@ --depfile d && echo built\n-include d\n";
    let reader = rule("", "{string(.)[.] ! unparsed-text(encode-for-uri(.))}");
    for name in ["a b", "#$x", "a:b", "50%", "a=b", "a;b", "a|b", "[a]*?", r"a\ b\c", "(é).txt"] {
        let folder = Folder::with(&[
            ("Makefile", makefile),
            ("s.xsl", &reader),
            ("list.xml", &format!("<i>{name}</i>")),
            (name, ""),
        ]);
        let removal = format!("rm '{name}' && echo '<i/>' > list.xml && touch -r s.xsl list.xml");
        let changes = ["true", "true", &format!("touch '{name}'"), &removal];
        assert_eq!(changes.map(|change| make_after(&folder, change)), ["built", "", "built", "built"], "{name}");
    }
    let folder = Folder::with(&[("s.xsl", &reader), ("list.xml", "<i>a\nb</i>"), ("a\nb", "")]);
    run(&folder, "s.xsl list.xml -o out --depfile d").assert_failure(4, &["no way to spell"]);
    assert!(!folder.path("out").exists());
}

#[test]
fn every_way_of_reading_is_listed() {
    let declarations = r#"<xsl:import href="tailfold:row.xsl"/><xsl:use-package name="urn:p"/>
        <xsl:variable name="v" static="yes" select="doc('static.xml')"/>"#;
    let body = "{$v, json-doc('j.json'), doc-available('gone.xml'), unparsed-text-available('probed.txt'), \
        count(uri-collection('c?recurse=yes')), transform(map {'stylesheet-location': 'inner.xsl', 'source-node': .})?*}\
        <xsl:result-document href='a.txt'/>";
    let folder = Folder::with(&[
        ("s.xsl", &rule(declarations, body)),
        ("p.xsl", r#"<package xmlns="http://www.w3.org/1999/XSL/Transform" name="urn:p" version="3.0"/>"#),
        ("inner.xsl", &rule("", "<i/>")),
        ("in.xml", r#"<!DOCTYPE i SYSTEM "i.dtd"><i>&e;</i>"#),
        ("i.dtd", r#"<!ENTITY e SYSTEM "e.ent">"#),
        ("e.ent", ""),
        ("j.json", "1"),
        ("probed.txt", ""),
        ("static.xml", "<s/>"),
        ("c/sub/unread.xml", ""),
    ]);
    run(&folder, "s.xsl in.xml --load-external --package p.xsl -o out/z.xml --depfile d").output();
    let read = "c c/sub e.ent i.dtd in.xml inner.xsl j.json p.xsl probed.txt s.xsl static.xml";
    assert_eq!(rules(&folder), [format!("out/z.xml out/a.txt: {read}")]);
}

fn batch() -> Folder {
    Folder::with(&[
        (
            "s.xsl",
            &stylesheet(r#"<xsl:template match="/"><i><xsl:copy-of select="document(//@data)"/></i></xsl:template>"#),
        ),
        ("in/a.xml", "<a data='../data.xml'/>"),
        ("in/sub/b.xml", "<b/>"),
        ("data.xml", "<data/>"),
    ])
}

#[test]
fn each_result_of_a_batch_has_a_rule_of_its_own() {
    let folder = batch();
    run(&folder, "s.xsl in -o out --depfile d").output();
    assert_eq!(rules(&folder), ["out/a.xml: data.xml in/a.xml s.xsl", "out/sub/b.xml: in/sub/b.xml s.xsl"]);
    run(&folder, "s.xsl in --depfile d --depfile-target stamp").output();
    assert_eq!(rules(&folder), ["stamp: data.xml in in/a.xml in/sub in/sub/b.xml s.xsl"]);
}

#[test]
fn paths_are_spelled_as_on_the_command_line() {
    let folder = batch();
    folder.shell(r#"cd in/sub && "$0" run ../../s.xsl - -o ./../../out/b --depfile ../../d < b.xml"#).output();
    assert_eq!(rules(&folder), ["../../out/b: ../../s.xsl"]);
    folder.shell(r#"cd in && "$0" run ../s.xsl a.xml -o "$PWD/out/a" --depfile ../d"#).output();
    assert!(rules(&folder)[0].starts_with('/') && rules(&folder)[0].ends_with("/in/out/a: ../data.xml a.xml ../s.xsl"));
}

#[test]
fn it_is_written_only_with_a_run_that_succeeds() {
    let folder = batch();
    fs::write(folder.path("d"), "old").unwrap();
    fs::remove_file(folder.path("data.xml")).unwrap();
    for (arguments, status, mention) in [
        ("in/a.xml -o one --depfile d", 4, "data.xml"),
        ("in -o out --depfile d", 4, "1 of 2 inputs failed"),
        ("in/sub/b.xml --depfile d", 2, "needs a target"),
        ("in/sub/b.xml -o d --depfile ./d", 2, "a file of its own"),
        ("in/sub/b.xml -o one --depfile s.xsl", 4, "it is an input"),
        ("in/sub/b.xml -o one --depfile s.xsl/d", 4, "cannot write s.xsl/d"),
    ] {
        run(&folder, &format!("s.xsl {arguments}")).assert_failure(status, &[mention]);
        assert_eq!((&*folder.read("d"), folder.path("one").exists()), ("old", false), "{arguments}");
    }
}

#[test]
fn a_result_is_no_older_than_a_folder_that_it_lists_and_lies_in() {
    let folder = Folder::with(&[("s.xsl", &rule("", "{count(uri-collection('.'))}")), ("in.xml", "<i/>")]);
    run(&folder, "s.xsl in.xml -o index --depfile d").output();
    let modified = |name| fs::metadata(folder.path(name)).unwrap().modified().unwrap();
    assert!(modified("index") >= modified(""));
    assert_eq!(rules(&folder), ["index: . in.xml s.xsl"]);
}

#[test]
fn xsltproc_writes_one_too() {
    let folder = batch();
    folder.tailfold(&["xsltproc", "--depfile", "d", "-o", "out", "s.xsl", "in/a.xml"]).output();
    assert_eq!(rules(&folder), ["out: data.xml in/a.xml s.xsl"]);
    let replacing = folder.tailfold(&["xsltproc", "--depfile", "in/a.xml", "-o", "out", "s.xsl", "in/a.xml"]);
    replacing.assert_failure(11, &["it is an input"]);
}
