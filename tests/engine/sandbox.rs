//! `--sandbox`: every way to a file ends at the folder's edge.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;

use tailfold::{Document, ErrorKind, Input, Settings};

use crate::support::{Finished, Folder, stylesheet};

/// Ways to spell the folder `out`, from `box`.
const WAYS_OUT: [&str; 5] = ["../out", "%2e%2e/out", "sub%2F..%2F..%2Fout", "link", "none/%2e%2e/link"];

/// The sandbox `box`, and beside it `out`, with the same files.
fn folder() -> Folder {
    let library = stylesheet(r#"<xsl:template name="xsl:initial-template">secret</xsl:template>"#);
    let parameters = r#"<serialization-parameters xmlns="http://www.w3.org/2010/xslt-xquery-serialization">
        <doctype-system value="secret"/></serialization-parameters>"#;
    let files = [
        ("a.xml", "<a>secret</a>"),
        ("a.json", r#""secret""#),
        ("a.dtd", r#"<!ENTITY e "secret">"#),
        ("a.xsl", &library),
        ("p.xml", parameters),
    ];
    let folder = Folder::with(&[("box/sub/b.xml", "<b/>")]);
    for place in ["out", "box/in"] {
        fs::create_dir(folder.path(place)).unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path(place).join(name), text).unwrap());
    }
    let links = [
        ("../out", "box/link"),
        ("../out/new", "box/dangling"),
        ("in", "box/alias"),
        ("loop", "box/loop"),
        ("box", "door"),
    ];
    links.iter().for_each(|(target, name)| symlink(target, folder.path(name)).unwrap());
    folder
}

fn run(folder: &Folder, declarations: &str, options: &[&str]) -> Finished {
    fs::write(folder.path("box/s.xsl"), stylesheet(declarations)).unwrap();
    folder.tailfold(&[&["run", "box/s.xsl", "--load-external"], options].concat())
}

fn main_template(body: &str) -> String {
    format!(r#"<xsl:template name="xsl:initial-template">{body}</xsl:template>"#)
}

fn selecting(expression: &str) -> String {
    main_template(&format!(r#"<xsl:sequence select="{}"/>"#, expression.replace('<', "&lt;").replace('"', "&quot;")))
}

/// Stylesheets that show the word "secret" if they can read the folder `DIR`.
fn readers() -> Vec<String> {
    let expressions = [
        "doc('DIR/a.xml')",
        "document('DIR/a.xml')",
        "unparsed-text('DIR/a.xml')",
        "unparsed-text-lines('DIR/a.xml')",
        "json-doc('DIR/a.json')",
        "collection('DIR?select=a.xml')",
        "uri-collection('DIR') ! 'secret'",
        "'secret'[doc-available('DIR/a.xml')]",
        "'secret'[unparsed-text-available('DIR/a.xml')]",
        r#"parse-xml('<!DOCTYPE a SYSTEM "DIR/a.dtd"><a>&amp;e;</a>')"#,
        r#"parse-xml('<!DOCTYPE a [<!ENTITY e SYSTEM "DIR/a.xml">]><a>&amp;e;</a>')"#,
        "transform(map { 'stylesheet-location': 'DIR/a.xsl' })?output",
        "function-lookup(xs:QName('fn:doc'), 1)('DIR/a.xml')",
    ];
    let others = [
        r#"<xsl:import href="DIR/a.xsl"/>"#.to_owned(),
        r#"<xsl:include href="DIR/a.xsl"/>"#.to_owned(),
        r#"<xsl:variable name="v" static="yes" select="string(doc('DIR/a.xml'))"/>"#.to_owned() + &selecting("$v"),
        r#"<xsl:output parameter-document="DIR/p.xml"/>"#.to_owned() + &main_template("<a/>"),
        main_template(r#"<xsl:evaluate xpath="'doc(''DIR/a.xml'')'"/>"#),
        main_template(r#"<xsl:source-document href="DIR/a.xml"><xsl:copy-of select="."/></xsl:source-document>"#),
    ];
    let declare = |text: String| {
        text.replace("<xsl:sequence", r#"<xsl:sequence xmlns:fn="http://www.w3.org/2005/xpath-functions""#)
    };
    expressions.map(selecting).map(declare).into_iter().chain(others).collect()
}

#[test]
fn nothing_outside_is_read_or_seen_to_exist() {
    let (full, sandbox) = (folder(), ["--sandbox", "box"]);
    for reader in readers() {
        let reading = |place: &str, options: &[&str]| run(&full, &reader.replace("DIR", place), options);
        assert!(reading("../out", &[]).output().contains("secret"), "{reader}");
        assert!(reading("alias", &sandbox).output().contains("secret"), "{reader}");
        for way in WAYS_OUT {
            let present = reading(way, &sandbox);
            assert!(!present.stdout.contains("secret"), "{way} {reader}");
            fs::rename(full.path("out"), full.path("gone")).unwrap();
            assert_eq!(format!("{:?}", reading(way, &sandbox)), format!("{present:?}"));
            fs::rename(full.path("gone"), full.path("out")).unwrap();
        }
    }
}

#[test]
fn nothing_outside_is_written() {
    let folder = folder();
    for element in ["xsl:result-document", "exsl:document"] {
        let write = |href: &str| {
            let body = format!(
                r#"<a xmlns:exsl="http://exslt.org/common" xsl:extension-element-prefixes="exsl">
                     <{element} href="{href}" method="text">new</{element}></a>"#
            );
            run(&folder, &main_template(&body), &["--sandbox", "box", "-o", "box/main.xml"])
        };
        let others = ["dangling", "dangling/a", "../box2/a"].map(String::from);
        for href in WAYS_OUT.map(|way| format!("{way}/a.xml")).into_iter().chain(others) {
            write(&href).assert_failure(4, &["outside the sandbox"]);
        }
        write("loop").assert_failure(4, &["form a loop"]);
        write(&format!("alias/{element}/a")).output();
        assert_eq!(folder.read(&format!("box/in/{element}/a")), "new");
    }
    assert_eq!(folder.read("out/a.xml"), "<a>secret</a>");
    assert_eq!(["", "out"].map(|name| folder.path(name).read_dir().unwrap().count()), [3, 5]);
}

#[test]
fn documents_and_the_functions_of_other_commands_are_confined_too() {
    let folder = folder();
    let function = r#"<xsl:function name="my:f"><xsl:param name="a"/><xsl:param name="b"/>
        <xsl:sequence select="string-length(doc('../out/a.xml'))"/></xsl:function>"#;
    for (name, text) in [
        ("box/f.xsl", &*stylesheet(function)),
        ("box/t.csv", "a,b\nx,y\n"),
        ("box/t.xml", "<pair><a/><b/></pair>"),
        ("box/i.xml", r#"<a><include xmlns="http://www.w3.org/2001/XInclude" href="link/a.xml"/></a>"#),
    ] {
        fs::write(folder.path(name), text).unwrap();
    }
    for command in [
        "run box/in/a.xsl box/i.xml --xinclude",
        "annotate box/t.csv --function box/f.xsl#f",
        "annotate box/t.xml --function box/f.xsl#f",
        "annotate box/t.xml --left doc('../out/a.xml')",
        "compare box/t.xml --strategy native --budget 0.1 --function box/f.xsl#f",
    ] {
        let arguments: Vec<_> = command.split(' ').chain(["--sandbox", "box"]).collect();
        folder.tailfold(&arguments).assert_failure(4, &["outside the sandbox"]);
    }
}

#[test]
fn a_listing_leaves_out_links_that_lead_outside() {
    let folder = folder();
    symlink("../../out/a.xml", folder.path("box/sub/a.xml")).unwrap();
    let count = |options: &[&str]| folder.tailfold(&[&["xpath", "count(collection('box/sub'))"], options].concat());
    assert_eq!([count(&[]).output(), count(&["--sandbox", "box"]).output()], ["2\n", "1\n"]);
}

#[test]
fn catalogs_and_search_folders_lead_only_inside() {
    let folder = folder();
    for (place, is_found) in [("box/in", true), ("out", false)] {
        fs::write(folder.path("catalog"), format!("SYSTEM urn:a {place}/a.xml")).unwrap();
        let settings = Settings::new().sandbox(folder.path("box")).unwrap();
        let found = |uri, settings: Settings| Document::read(Input::uri(uri), &settings).is_ok();
        assert_eq!(found("urn:a", settings.clone().catalog(folder.path("catalog"))), is_found);
        assert_eq!(found("memory:/a.xml", settings.search_folder(folder.path(place))), is_found);
    }
}

#[test]
fn the_users_own_files_may_be_anywhere() {
    let folder = folder();
    folder.tailfold(&["run", "out/a.xsl", "out/a.xml", "--sandbox", "box", "-o", "out/result"]).output();
    assert_eq!(folder.read("out/result"), "secret");
    assert_eq!(folder.tailfold(&["xpath", "string(doc('door/in/a.xml'))", "--sandbox", "door"]).output(), "secret\n");
    fs::write(folder.path("box/d.xml"), r#"<?xml-stylesheet type="text/xsl" href="../out/a.xsl"?><d/>"#).unwrap();
    folder.tailfold(&["run", "box/d.xml", "--sandbox", "box"]).assert_failure(4, &["outside the sandbox"]);
}

#[test]
fn the_environment_is_hidden() {
    let probe = "exists(available-environment-variables()), environment-variable('COLOUR')";
    let seen = |options: &[&str]| {
        Finished::from(folder().command(&[&["xpath", probe], options].concat()).env("COLOUR", "red").output().unwrap())
    };
    assert_eq!([seen(&[]).output(), seen(&["--sandbox", "box"]).output()], ["true\nred\n", "false\n"]);
}

#[test]
fn a_sandbox_is_a_folder() {
    let folder = folder();
    folder.tailfold(&["xpath", "1", "--sandbox", "missing"]).assert_failure(2, &["missing cannot be a sandbox"]);
    assert_eq!(Settings::new().sandbox(folder.path("out/a.xml")).unwrap_err().kind(), ErrorKind::Usage);
}
