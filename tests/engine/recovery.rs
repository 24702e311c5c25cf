//! What `xsl:catch` is told about an error.

use crate::support::{Folder, stylesheet, transform};

fn catching(body: &str, report: &str) -> String {
    format!(
        r#"<xsl:template name="xsl:initial-template" xmlns:err="http://www.w3.org/2005/xqt-errors"
             exclude-result-prefixes="err"><xsl:try>{body}<xsl:catch select="{report}"/></xsl:try></xsl:template>"#
    )
}

#[test]
fn the_value_of_a_message_is_a_document() {
    for (message, expected) in [
        ("<xsl:message terminate='yes'/>", "0"),
        ("<xsl:message terminate='yes' select='1, [2, [3]]'/>", "1 2 31"),
        ("<xsl:message terminate='yes' select='1'>a<b c='d'/></xsl:message>", r#"1a<b c="d"/>2"#),
        ("<xsl:message terminate='yes' select='map{1: 2}'/>", "map{1:2}1"),
        ("<xsl:message terminate='yes'><xsl:attribute name='a'>v</xsl:attribute></xsl:message>", "v1"),
        ("<xsl:assert test='false()'><b/></xsl:assert>", "<b/>1"),
    ] {
        let report = "$err:value treat as document-node(), count($err:value/node())";
        assert_eq!(transform(&catching(message, report), None), expected, "{message}");
    }
    assert_eq!(transform(&catching("<xsl:sequence select=\"error((), '', (1, 2))\"/>", "$err:value[2]"), None), "2");
}

#[test]
fn the_module_is_a_uri() {
    let report = "$err:module = resolve-uri('the%20parts/b.xsl')";
    let main = format!("<xsl:include href='the%20parts/b.xsl'/>{}", catching("<xsl:call-template name='b'/>", report));
    let part = "<xsl:template name='b'><xsl:sequence select='error()'/></xsl:template>";
    let folder = Folder::with(&[("a.xsl", &stylesheet(&main)), ("the parts/b.xsl", &stylesheet(part))]);
    assert_eq!(folder.tailfold(&["run", "a.xsl"]).output().trim_end(), "true");
    assert_eq!(transform(&catching("<xsl:sequence select='error()'/>", "count($err:module)"), None), "0");
}
