//! Stylesheets that others wrote, run here and on the engine they were written for.
//! A test whose peer is not installed says so, and fails if the environment variable `CI` is set.

use std::fs;
use std::process::Command;

use crate::support::{Finished, Folder, skip, xpath_on};

pub const DOCBOOK: &str = "http://docbook.sourceforge.net/release/xsl/current";
const REFENTRY: &str = include_str!("material/refentry.xml");

/// Whether a command succeeds that does nothing but look for a peer.
fn is_installed(peer: &str, program: &str, arguments: &[&str]) -> bool {
    let is_found = Command::new(program).args(arguments).output().is_ok_and(|output| output.status.success());
    if !is_found {
        skip(&format!("this is not installed: {peer}"));
    }
    is_found
}

/// What an installed peer prints. It must succeed.
pub fn peer(folder: &Folder, program: &str, arguments: &[&str]) -> String {
    let finished = Finished::from(Command::new(program).args(arguments).current_dir(folder.path("")).output().unwrap());
    assert_eq!(finished.status, 0, "{program} failed: {}", finished.stderr);
    finished.stdout
}

/// The system's XML catalog lists the stylesheets and the DTD once their packages are installed.
pub fn has_docbook() -> bool {
    let is_listed = |package| is_installed(package, "grep", &["-q", &format!("/{package}.xml"), "/etc/xml/catalog"]);
    is_installed("xsltproc", "xsltproc", &["--version"]) && is_listed("docbook-xsl") && is_listed("docbook-xml")
}

pub fn has_module(name: &str) -> bool {
    let search = "import importlib.util, sys; sys.exit(importlib.util.find_spec(sys.argv[1]) is None)";
    is_installed(&format!("the Python module {name}"), "python3", &["-c", search, name])
}

/// Each file of a folder by name, in the form that `comparable` gives it.
fn files(folder: &Folder, comparable: fn(&str) -> String) -> Vec<(String, String)> {
    let read = |entry: fs::DirEntry| {
        let text = String::from_utf8_lossy(&fs::read(entry.path()).unwrap()).into_owned();
        (entry.file_name().into_string().unwrap(), comparable(&text))
    };
    let mut files: Vec<_> = fs::read_dir(folder.path("out")).unwrap().map(|entry| read(entry.unwrap())).collect();
    files.sort();
    files
}

fn check_docbook(stylesheet: &str, comparable: fn(&str) -> String) {
    if !has_docbook() {
        return;
    }
    let [ours, theirs] = [(); 2].map(|()| Folder::with(&[("in.xml", REFENTRY), ("out/result", "")]));
    let stylesheet = format!("{DOCBOOK}/{stylesheet}");
    let arguments = ["--nonet", "--param", "generate.consistent.ids", "1", "-o", "out/result", &stylesheet, "in.xml"];
    peer(&theirs, "xsltproc", &arguments);
    let finished = ours.tailfold(&[&["run"], &arguments[..]].concat());
    assert_eq!(finished.status, 0, "{finished:?}");
    let expected = files(&theirs, comparable);
    assert!(expected.iter().any(|(_, text)| !text.is_empty()), "xsltproc wrote nothing");
    assert_eq!(files(&ours, comparable), expected);
}

/// xsltproc adds a line feed.
fn trimmed(text: &str) -> String {
    text.trim_end().to_owned()
}

#[test]
fn docbook_html() {
    check_docbook("html/docbook.xsl", trimmed);
}

#[test]
fn docbook_chunks() {
    check_docbook("html/chunk.xsl", trimmed);
}

#[test]
fn docbook_manual_page() {
    check_docbook("manpages/docbook.xsl", str::to_owned);
}

#[test]
fn docbook_formatting_objects() {
    check_docbook("fo/docbook.xsl", outline);
}

/// A document without what the specifications leave open: the order of attributes, namespace nodes and indentation.
fn outline(document: &str) -> String {
    let lines = "//(* ! (name(), sort(@*[not(name() = ('document', 'documents'))] ! (name() || '=' || .)), count(*))
                    , text() ! normalize-space()[.])";
    let outline = xpath_on(document, &format!("string-join({lines}, codepoints-to-string(10))"));
    assert!(outline.lines().count() > 10, "{outline}");
    outline
}

fn check_invoice(rules: &str, invoice: &str) {
    if !has_module("facturx") || !has_module("saxonche") {
        return;
    }
    let folder = Folder::with(&[("in.xml", invoice)]);
    let package = peer(&folder, "python3", &["-c", "import facturx; print(facturx.__path__[0])"]);
    let rules = format!("{}/xsd_and_schematron/{rules}", package.trim());
    let saxon = "import os, saxonche, sys
processor = saxonche.PySaxonProcessor(license=False).new_xslt30_processor()
rules = processor.compile_stylesheet(stylesheet_file=sys.argv[1])
print(rules.transform_to_string(source_file=os.path.abspath('in.xml')))";
    let expected = peer(&folder, "python3", &["-c", saxon, &rules]);
    assert!(expected.contains("failed-assert"));
    assert_eq!(outline(&folder.tailfold(&["run", &rules, "in.xml"]).output()), outline(&expected));
}

#[test]
fn ubl_invoice_rules() {
    check_invoice("ubl-2.1/EN16931-UBL-validation.xslt", include_str!("material/ubl-invoice.xml"));
}

#[test]
fn factur_x_rules() {
    check_invoice("facturx-en16931/FACTUR-X_EN16931.xslt", include_str!("material/cii-invoice.xml"));
}
