//! Files that a stylesheet writes and reads.

use super::program;
use crate::support::Folder;

fn writing(href: &str, content: &str) -> String {
    format!(r#"<exsl:document href="{href}">{content}</exsl:document>"#)
}

#[test]
fn a_file_that_was_written_can_be_read_back() {
    let body = writing("b.xml", "<b>new</b>") + r#"<xsl:value-of select="document('b.xml')"/>"#;
    let folder = Folder::with(&[("a.xsl", &program("", &body)), ("in.xml", "<r/>")]);
    for _ in 0..2 {
        assert_eq!(folder.tailfold(&["xsltproc", "a.xsl", "in.xml"]).output(), "new\n");
    }
}

#[test]
fn a_file_that_was_read_can_be_brought_up_to_date() {
    let body = writing("count.xml", r#"<n><xsl:value-of select="document('count.xml') + 1"/></n>"#);
    let folder = Folder::with(&[("a.xsl", &program("", &body)), ("in.xml", "<r/>"), ("count.xml", "<n>1</n>")]);
    folder.tailfold(&["xsltproc", "a.xsl", "in.xml"]).output();
    assert!(folder.read("count.xml").contains("<n>2</n>"));
    folder.tailfold(&["run", "a.xsl", "in.xml"]).assert_failure(4, &["it is an input"]);
}

#[test]
fn neither_the_source_nor_a_module_is_replaced() {
    for name in ["in.xml", "a.xsl"] {
        let folder = Folder::with(&[("a.xsl", &program("", &writing(name, "<lost/>"))), ("in.xml", "<r/>")]);
        let before = folder.read(name);
        folder.tailfold(&["xsltproc", "a.xsl", "in.xml"]).assert_failure(11, &["it is an input"]);
        folder.tailfold(&["run", "--xslt1", "a.xsl", "in.xml"]).assert_failure(4, &["it is an input"]);
        assert_eq!(folder.read(name), before);
    }
}

#[test]
fn a_name_is_not_cut_short_at_what_a_uri_reserves() {
    let redirect = |file| {
        format!(
            r#"<r:write xmlns:r="http://xml.apache.org/xalan/redirect" xsl:extension-element-prefixes="r" file="{file}"><x/></r:write>"#
        )
    };
    let body = [writing("C#.txt", "<x/>"), writing("Why?.txt", "<x/>"), redirect("a:b#1.txt"), redirect("100%25.txt")]
        .concat();
    for options in [&["run"][..], &["run", "--xslt1"]] {
        let folder = Folder::with(&[("a.xsl", &program("", &body)), ("in.xml", "<r/>")]);
        folder.tailfold(&[options, &["a.xsl", "in.xml"]].concat()).output();
        assert!(
            ["C#.txt", "Why?.txt", "a:b#1.txt", "100%25.txt"].iter().all(|name| folder.read(name).contains("<x/>"))
        );
    }
}
