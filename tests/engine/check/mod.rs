//! `tailfold check`.

mod command;
mod extensions;
mod material;
mod rules;
mod unused;

use tailfold::{Diagnostic, Input, Stylesheet, StylesheetBuilder};

use crate::support::stylesheet;

/// A rule for the root that holds these instructions.
fn root(instructions: &str) -> String {
    format!(r#"<xsl:template match="/">{instructions}</xsl:template>"#)
}

/// Each diagnostic as its code and what is underlined.
fn shown(builder: &StylesheetBuilder, text: &str) -> Vec<String> {
    let show = |diagnostic: &Diagnostic| {
        let details = diagnostic.details();
        format!("{} {}", details.code().unwrap(), details.source_line_span().unwrap().1)
    };
    builder.check([Input::text(text)], &[]).unwrap().iter().map(show).collect()
}

/// A stylesheet of each text's declarations must give what stands beside it.
#[track_caller]
fn check(cases: &[(&str, &[&str])]) {
    for (declarations, expected) in cases {
        assert_eq!(shown(&Stylesheet::builder(), &stylesheet(declarations)), *expected, "{declarations}");
    }
}

/// The same for XSLT 1.0, with and without the dialect. `ext` is a prefix of extensions.
#[track_caller]
fn check_xslt1(cases: &[(&str, &[&str])]) {
    for (declarations, expected) in cases {
        let text = format!(
            r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:ext="urn:ext"
            xmlns:exsl="http://exslt.org/common" xmlns:dyn="http://exslt.org/dynamic" xmlns:my="urn:my"
            xmlns:func="http://exslt.org/functions" extension-element-prefixes="ext func">{declarations}</xsl:stylesheet>"#
        );
        for xslt1 in [false, true] {
            assert_eq!(shown(&Stylesheet::builder().xslt1(xslt1), &text), *expected, "{xslt1}: {declarations}");
        }
    }
}
