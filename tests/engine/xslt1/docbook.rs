//! Debian's DocBook XSL through `tailfold xsltproc`, which must write xsltproc's bytes into the same files.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Folder, binary, skip};

const STYLESHEETS: &str = "/usr/share/xml/docbook/stylesheet/docbook-xsl";
const BOOK: &str = include_str!("../material/book.xml");

/// Every file below a folder, with the digits of generated IDs left out.
fn files(root: &Path, folder: &Path, found: &mut BTreeMap<PathBuf, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            files(root, &path, found);
            continue;
        }
        // As Latin-1, in which each byte is a character of its own.
        let text = String::from_iter(fs::read(&path).unwrap().into_iter().map(char::from));
        let pieces = Vec::from_iter(text.split("id").map(|piece| {
            // Some versions of libxslt write an address, after a letter for its sign.
            let number = piece.strip_prefix(['p', 'm']).filter(|rest| rest.starts_with(char::is_numeric));
            number.unwrap_or(piece).trim_start_matches(char::is_numeric)
        }));
        found.insert(path.strip_prefix(root).unwrap().to_owned(), pieces.join("id"));
    }
}

fn check(stylesheet: &str, options: &[&str], some_files: &[&str]) {
    if !Path::new(STYLESHEETS).is_dir() || Command::new("xsltproc").arg("--version").output().is_err() {
        return skip("this is not installed: xsltproc with docbook-xsl");
    }
    let [ours, theirs] = [vec![binary(), "xsltproc".into()], vec!["xsltproc".into()]].map(|program| {
        let folder = Folder::with(&[("book.xml", BOOK)]);
        let mut command = Command::new(&program[0]);
        command
            .args(&program[1..])
            .arg("--nonet")
            .args(options)
            .args([&format!("{STYLESHEETS}/{stylesheet}"), "book.xml"]);
        // EPUB and manual pages hold the date.
        let output = command.env("SOURCE_DATE_EPOCH", "1700000000").current_dir(folder.path("")).output().unwrap();
        assert!(output.status.success(), "{program:?}: {}", String::from_utf8_lossy(&output.stderr));
        fs::write(folder.path("printed"), output.stdout).unwrap();
        let mut found = BTreeMap::new();
        files(&folder.path(""), &folder.path(""), &mut found);
        found
    });
    assert!(some_files.iter().all(|name| theirs.contains_key(Path::new(name))), "{:?}", theirs.keys());
    assert_eq!(Vec::from_iter(ours.keys()), Vec::from_iter(theirs.keys()));
    theirs.iter().for_each(|(name, text)| assert_eq!(&ours[name], text, "{}", name.display()));
}

#[test]
fn chunked_html() {
    check("html/chunk.xsl", &["--stringparam", "base.dir", "site/"], &["site/index.html", "site/basics/valley.html"]);
}

#[test]
fn xhtml5() {
    check("xhtml5/docbook.xsl", &["-o", "out/book.xhtml"], &["out/book.xhtml", "out/docbook.css"]);
}

#[test]
fn chunked_xhtml5() {
    check("xhtml5/chunk.xsl", &["-o", "out/"], &["out/index.xhtml", "out/ix01.xhtml"]);
}

#[test]
fn epub3() {
    check("epub3/chunk.xsl", &["--stringparam", "base.dir", "OEBPS/"], &["mimetype", "OEBPS/package.opf"]);
}

#[test]
fn formatting_objects() {
    check("fo/docbook.xsl", &["-o", "book.fo"], &["book.fo"]);
}

#[test]
fn manual_pages() {
    check("manpages/docbook.xsl", &[], &["crease.1"]);
}
