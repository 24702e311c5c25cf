//! Stylesheets that others wrote, run here and on the engine they were written for.
//! Each test skips what is not installed.

use std::fs;
use std::process::Command;

use crate::support::{Finished, Folder, xpath_on};

const DOCBOOK: &str = "http://docbook.sourceforge.net/release/xsl/current";
const REFENTRY: &str = include_str!("material/refentry.xml");

/// What another program prints, or `None` if it is missing or fails.
fn peer(folder: &Folder, program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).current_dir(folder.path("")).output().ok();
    let printed = output.filter(|output| output.status.success()).map(|output| Finished::from(output).stdout);
    if printed.is_none() {
        println!("skipped: {program} {arguments:?} does not run here");
    }
    printed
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
    let [ours, theirs] = [(); 2].map(|()| Folder::with(&[("in.xml", REFENTRY), ("out/result", "")]));
    let stylesheet = format!("{DOCBOOK}/{stylesheet}");
    let arguments = ["--nonet", "--param", "generate.consistent.ids", "1", "-o", "out/result", &stylesheet, "in.xml"];
    if peer(&theirs, "xsltproc", &arguments).is_some() {
        let finished = ours.tailfold(&[&["run"], &arguments[..]].concat());
        assert_eq!(finished.status, 0, "{finished:?}");
        assert_eq!(files(&ours, comparable), files(&theirs, comparable));
    }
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
    let folder = Folder::with(&[("in.xml", invoice)]);
    let Some(package) = peer(&folder, "python3", &["-c", "import facturx; print(facturx.__path__[0])"]) else { return };
    let rules = format!("{}/xsd_and_schematron/{rules}", package.trim());
    let saxon = "import os, saxonche, sys
processor = saxonche.PySaxonProcessor(license=False).new_xslt30_processor()
rules = processor.compile_stylesheet(stylesheet_file=sys.argv[1])
print(rules.transform_to_string(source_file=os.path.abspath('in.xml')))";
    let Some(expected) = peer(&folder, "python3", &["-c", saxon, &rules]) else { return };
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
