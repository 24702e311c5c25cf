//! The look-ups in catalogs that go beyond system and public identifiers as they are written.

use super::{COPIER, copy};
use crate::support::{Finished, Folder};

const DTD: (&str, &str) = ("lib/x.dtd", "<!ENTITY e 'found'>");

fn catalog(entries: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
}

#[test]
fn a_dtd_is_found_by_any_entry_that_fits() {
    let public = "<public publicId='-//A//DTD X+Y::1//EN' uri='lib/x.dtd'/>";
    for (identifier, entries) in [
        ("SYSTEM 'urn:publicid:-:A:DTD+X%2BY;1:EN'", public),
        ("PUBLIC 'urn:publicid:-:A:DTD+X%2BY;1:EN' 'gone.dtd'", public),
        ("PUBLIC '-//A//DTD X+Y::1//EN' 'gone.dtd'", &format!("<group prefer='system'>{public}</group>")),
        ("SYSTEM 'urn:my:x'", "<uri name='urn:my:x' uri='lib/x.dtd'/>"),
        ("SYSTEM 'my:dtds/x.dtd'", "<rewriteURI uriStartString='my:dtds/' rewritePrefix='lib/'/>"),
        ("SYSTEM './old/x.dtd'", "<system systemId='old/x.dtd' uri='lib/x.dtd'/>"),
        ("SYSTEM '/no/such/x.dtd'", "<uri name='/no/such/x.dtd' uri='lib/x.dtd'/>"),
        ("SYSTEM 'a.dtd'", "<system systemId='a.dtd' uri='urn:b'/><uri name='urn:b' uri='lib/x.dtd'/>"),
    ] {
        let document = format!("<!DOCTYPE a {identifier}><a>&e;</a>");
        assert_eq!(copy(&document, &[DTD, ("catalog.xml", &catalog(entries))], &[]).output(), "<a>found</a>");
    }
}

#[test]
fn a_uri_entry_does_not_displace_a_file() {
    let catalog = catalog("<uri name='own.dtd' uri='lib/x.dtd'/>");
    let files = [DTD, ("catalog.xml", &catalog), ("own.dtd", "<!ENTITY e 'own'>")];
    assert_eq!(copy("<!DOCTYPE a SYSTEM 'own.dtd'><a>&e;</a>", &files, &["--load-external"]).output(), "<a>own</a>");
}

#[test]
fn only_a_trusted_document_names_its_own_catalog() {
    let document = "<?oasis-xml-catalog catalog='own.xml'?><!DOCTYPE a SYSTEM 'urn:x'><a>&e;</a>";
    let files = [DTD, ("own.xml", &catalog("<system systemId='urn:x' uri='lib/x.dtd'/>"))];
    assert!(copy(document, &files, &["--load-external"]).output().ends_with("<a>found</a>"));
    copy(document, &files, &[]).assert_failure(4, &["--load-external"]);
    copy(document, &files, &["--load-external", "--sandbox", "."]).assert_failure(4, &["urn:x"]);
}

#[test]
fn arguments_and_imports_may_be_names_in_a_catalog() {
    let entries = "<uri name='short.xsl' uri='lib/copy.xsl'/><system systemId='urn:my:style' uri='lib/copy.xsl'/>
                   <uri name='urn:my:input' uri='a.xml'/>";
    let importer = "<stylesheet version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'><import href='short.xsl'/></stylesheet>";
    let files =
        [("lib/copy.xsl", COPIER), ("catalog.xml", &catalog(entries)), ("a.xml", "<a/>"), ("main.xsl", importer)];
    let folder = Folder::with(&files);
    let file_uri = format!("file://{}", folder.path("a.xml").display());
    for [style, input] in [["short.xsl", "a.xml"], ["urn:my:style", "urn:my:input"], ["main.xsl", &file_uri]] {
        let output = folder.command(&["run", style, input]).env("XML_CATALOG_FILES", "catalog.xml").output().unwrap();
        assert_eq!(Finished::from(output).output().trim_end(), "<a/>");
    }
}

#[test]
fn the_media_type_of_a_stylesheet_has_no_case() {
    for media_type in ["text/XSL", "Application/XSLT+xml; charset=utf-8"] {
        let document = format!("<?xml-stylesheet type='{media_type}' href='copy.xsl'?><a/>");
        let folder = Folder::with(&[("copy.xsl", COPIER), ("a.xml", &document)]);
        assert!(folder.tailfold(&["run", "a.xml"]).output().contains("<a/>"));
    }
}
