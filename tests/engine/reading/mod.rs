//! Reading input as other processors do.

mod catalogs;
mod collections;
mod entities;
mod names_of_encodings;
mod xinclude;
mod xml11;

use crate::support::{Finished, Folder};

const COPIER: &str = r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="xml" encoding="UTF-8" omit-xml-declaration="yes"/>
  <xsl:template match="/"><xsl:copy-of select="."/></xsl:template>
</xsl:stylesheet>"#;

/// Copies a document that has these files beside it. The output has no final line break.
fn copy(document: &str, files: &[(&str, &str)], flags: &[&str]) -> Finished {
    let folder = Folder::with(&[&[("copy.xsl", COPIER), ("in.xml", document)], files].concat());
    let mut command = folder.command(&[&["run", "copy.xsl", "in.xml"], flags].concat());
    let finished = Finished::from(command.env("XML_CATALOG_FILES", "catalog.xml").output().unwrap());
    Finished { stdout: finished.stdout.trim_end().to_owned(), ..finished }
}

#[track_caller]
fn assert_warned(finished: Finished, output: &str, warning: &str) {
    finished.assert_failure(0, &["warning: ", warning]);
    assert_eq!(finished.stdout, output);
}
