//! XML 1.1.

use std::num::NonZeroUsize;

use tailfold::{Annotator, Document, Input, Strategy, Stylesheet};

use super::copy;
use crate::support::{check_on, transform};

const DECLARATION: &str = "<?xml version='1.1'?>";

#[test]
fn it_has_more_characters_and_line_ends() {
    let content = "<a\u{85}b='&#1;\u{2028}'>&#x1B;\r\u{85}\u{85}\u{2028}\r\u{2028}&#x85;</a>";
    let cases = [("string-to-codepoints(/a/@b)", "1 32"), ("string-to-codepoints(/a)", "27 10 10 10 10 10 133")];
    check_on(&format!("{DECLARATION}{content}"), &cases);
    check_on("<a>\u{85}\u{2028}\u{80}</a>", &[("string-to-codepoints(/a)", "133 8232 128")]);
}

#[test]
fn control_characters_need_references_and_the_version() {
    for content in ["<a>\u{1}</a>", "<a>\u{7F}</a>", "<!--\u{9F}--><a/>", "<a>&#0;</a>"] {
        assert!(Document::parse(&format!("{DECLARATION}{content}")).is_err(), "{content:?}");
    }
    assert!(Document::parse("<?xml version='1.1'\u{85}?><a/>").is_err());
    copy("<a>&#x1B;</a>", &[], &[]).assert_failure(4, &["version=\"1.1\""]);
}

#[test]
fn a_prefix_can_be_undeclared() {
    let document = format!("{DECLARATION}<a xmlns:p='u'><b xmlns:p=''/></a>");
    check_on(&document, &[("//*/count(namespace::p)", "1 0")]);
    assert!(Document::parse(&document.replace("<b", "<p:b")).is_err());
}

#[test]
fn only_xml_11_can_be_written_with_control_characters() {
    let document = format!("{DECLARATION}<a b='&#1;'>&#x1B;</a>");
    let written = |output: &str, body: &str| {
        transform(&format!("<xsl:output {output}/><xsl:template match='a'>{body}</xsl:template>"), Some(&document))
    };
    assert_eq!(written("version='1.1'", "<xsl:copy-of select='.'/>"), "<a b=\"&#x1;\">&#x1b;</a>");
    assert_eq!(written("method='text'", "<xsl:value-of select='.'/>"), "\u{1B}");
    let filter = crate::support::stylesheet(
        "<xsl:template match='a' expand-text='yes'>{translate(., '&#x1B;', '!')}</xsl:template>",
    );
    let filter = Stylesheet::parse(&format!("{DECLARATION}{filter}")).unwrap();
    assert_eq!(filter.run().input(Input::text(&document)).to_text().unwrap(), "!");
    for body in ["<b c='{@b}'/>", "<b><xsl:value-of select='.'/></b>", "<xsl:comment select='.'/>"] {
        assert_eq!(written("cdata-section-elements='b'", body), "error SERE0006");
        assert_eq!(written("", body), "error SERE0006");
    }
}

#[test]
fn a_stream_keeps_its_line_ends() {
    let records = |attribute: &str| {
        let record = format!("\r\u{85}<r\u{2028}a='&#1;b'\u{85}b='b'{attribute}/>é\u{2028}\r\u{2028}");
        format!("{DECLARATION}\u{85}<list>{}</list>\n", record.repeat(20))
    };
    let annotator = Annotator::new(Strategy::Native).unwrap().select("//r").left("@a").right("@b");
    for size in [1, 50, 5000].into_iter().filter_map(NonZeroUsize::new) {
        let mut out = Vec::new();
        annotator.run(Input::bytes(records(""))).batch_bytes(size).write(&mut out).unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), records(" distance=\"1\""));
    }
}
