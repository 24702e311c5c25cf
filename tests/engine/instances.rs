//! Function items from different runs of `fn:transform`, which meet in the run that called it.

use crate::support::{Folder, stylesheet};

/// Runs a stylesheet with `$p` as 1 and as 2, and then calls each run's `my:f#1` twice on a document.
fn results(declarations: &str) -> String {
    let inner = format!(
        "<xsl:param name='p'/>{declarations}
         <xsl:template name='xsl:initial-template'><xsl:sequence select='my:f#1'/></xsl:template>"
    );
    let outer = r#"<xsl:template name="xsl:initial-template"><xsl:value-of select="
        let $functions := (1, 2) ! transform(map {
              'stylesheet-location': 'inner.xsl', 'delivery-format': 'raw',
              'stylesheet-params': map { xs:QName('p'): . }
            })?output
        return ($functions, $functions) ! .(doc('in.xml'))"/></xsl:template>"#;
    let document = "<r><a n='1'/> <a n='2'/> <a n='2'/></r>";
    let folder =
        Folder::with(&[("outer.xsl", &stylesheet(outer)), ("inner.xsl", &stylesheet(&inner)), ("in.xml", document)]);
    folder.tailfold(&["run", "outer.xsl"]).output().trim_end().to_owned()
}

fn function(attributes: &str, body: &str) -> String {
    format!("<xsl:function name='my:f' {attributes}><xsl:param name='d'/>{body}</xsl:function>")
}

#[test]
fn each_keeps_its_own_parameters() {
    let getter = "<xsl:function name='my:p' visibility='public'><xsl:sequence select='$p'/></xsl:function>";
    let key = "<xsl:key name='k' match='a[@n = $p]' use='0'/>";
    let accumulator = "<xsl:accumulator name='c' initial-value='0'>
        <xsl:accumulator-rule match='a[@n = $p]' select='$value + 1'/></xsl:accumulator>";
    for (others, attributes, body) in [
        ("", "cache='yes'", "<xsl:sequence select='$p'/>"),
        ("", "new-each-time='no'", "<xsl:sequence select='$p'/>"),
        (getter, "", "<xsl:evaluate xpath=\"'my:p()'\"/>"),
        (getter, "", "<xsl:sequence select=\"function-lookup(xs:QName('my:p'), 0)()\"/>"),
        (key, "", "<xsl:sequence select=\"count(key('k', 0, $d))\"/>"),
        (accumulator, "", "<xsl:sequence select=\"$d/accumulator-after('c')\"/>"),
        ("", "as='xs:integer'", "<xsl:number select='$d/r/a[3]' level='any' count='a[@n = $p]'/>"),
    ] {
        assert_eq!(results(&(function(attributes, body) + others)), "1 2 1 2", "{attributes} {body}");
    }
}

#[test]
fn each_strips_space_as_its_own_stylesheet_says() {
    let counts = function("", "<xsl:sequence select=\"count($d//text()) || '/' || count(doc('in.xml')//text())\"/>");
    assert_eq!(results(&(counts + "<xsl:strip-space elements='*'/>")), "2/0 2/0 2/0 2/0");
}
