//! Expressions in the scope of stylesheets: `xpath --import`.

use tailfold::{Stylesheet, XPath};

use crate::support::{Folder, stylesheet};

const ONE: &str = r#"
  <xsl:param name="n" as="xs:integer" select="1"/>
  <xsl:variable name="root" select="name(/*)"/>
  <xsl:strip-space elements="*"/>
  <xsl:key name="by-id" match="*" use="@id"/>
  <xsl:decimal-format decimal-separator="," grouping-separator="."/>
  <xsl:function name="my:which"><xsl:sequence select="'one'"/></xsl:function>
  <xsl:function name="my:ask"><xsl:sequence select="my:which()"/></xsl:function>"#;
const TWO: &str = r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:two="urn:my"
  xmlns="urn:results"><xsl:function name="two:which"><xsl:sequence select="'two'"/></xsl:function></xsl:stylesheet>"#;

fn folder() -> Folder {
    Folder::with(&[("one.xsl", &stylesheet(ONE)), ("two.xsl", TWO), ("in.xml", "<a> <b id='x'/> </a>")])
}

#[test]
fn an_expression_sees_what_is_imported() {
    let cases = [
        ("my:ask(), $n, $root", "in.xml --import one.xsl", "one 1 a"),
        ("$n + 1", "--import one.xsl --param n 4", "5"),
        ("count(a/node()), name(key('by-id', 'x')), format-number(1.5, '0,0')", "in.xml --import one.xsl", "1 b 1,5"),
        ("my:ask(), two:which()", "--import one.xsl --import two.xsl", "two two"),
        ("my:ask()", "--import two.xsl --import one.xsl", "one"),
        ("namespace-uri-from-QName(xs:QName('my:a'))", "--import one.xsl --ns my urn:other", "urn:other"),
        // Neither the default namespace nor the version of a stylesheet carries over.
        ("name(a), count(sum((1, 2)) + ())", "in.xml --import two.xsl", "a 0"),
        ("strategy:row('cat', 'cuts')", "--import tailfold:row.xsl", "2"),
    ];
    for (expression, options, expected) in cases {
        let line = Vec::from_iter(["xpath", expression].into_iter().chain(options.split(' ')));
        assert_eq!(folder().tailfold(&line).output().trim_end().replace('\n', " "), expected, "{expression}");
    }
}

#[test]
fn what_is_imported_can_use_a_package() {
    let library = r#"<xsl:package name="urn:library" version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
        xmlns:my="urn:my"><xsl:function name="my:six" visibility="public"><xsl:sequence select="6"/></xsl:function>
        </xsl:package>"#;
    let folder =
        Folder::with(&[("library.xsl", library), ("my.xsl", &stylesheet("<xsl:use-package name='urn:library'/>"))]);
    let starts: [&[&str]; 3] = [&["xpath"], &["trace"], &["compare", "--sizes", "1", "--design", "a"]];
    for start in starts {
        let line = [start, &["my:six() * 111111", "--import", "my.xsl", "--package", "library.xsl"]].concat();
        assert!(folder.tailfold(&line).output().contains("666666"), "{line:?}");
    }
}

#[test]
fn mistakes_are_explained() {
    folder().tailfold(&["xpath", "1 + my:wich()", "--import", "one.xsl"]).assert_failure(3, &["<expression>:1:5"]);
    folder().tailfold(&["xpath", "1", "--import", "in.xml"]).assert_failure(3, &["not a stylesheet"]);
    folder().tailfold(&["xpath", "1", "--param", "n", "1"]).assert_failure(2, &["--import"]);
    folder().tailfold(&["xpath", "1", "-", "--import", "-"]).assert_failure(2, &["given twice"]);
    let unset = Stylesheet::builder().compile_expression("$x", &XPath::builder().variable("x"), []).unwrap();
    assert_eq!(unset.run().to_value().unwrap_err().code(), Some("XPDY0002"));
}
