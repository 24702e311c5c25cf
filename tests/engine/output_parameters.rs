//! Overriding `xsl:output`.

use tailfold::{ErrorKind, Input, Stylesheet};

use crate::support::{Folder, stylesheet};

const MAPS: &str = r#"<xsl:character-map name="own"><xsl:output-character character="x" string="X"/></xsl:character-map>
    <xsl:character-map name="my:other"><xsl:output-character character="é" string="e"/></xsl:character-map>"#;

fn folder(output: &str, body: &str) -> Folder {
    let text = stylesheet(&format!(r#"{output}<xsl:template match="/">{body}</xsl:template>"#));
    let parameters = r#"<serialization-parameters xmlns="http://www.w3.org/2010/xslt-xquery-serialization">
        <method value="text"/></serialization-parameters>"#;
    Folder::with(&[("s.xsl", &text), ("in.xml", "<in/>"), ("text.xml", parameters)])
}

fn arguments(options: &str) -> String {
    format!(r#""$0" run s.xsl in.xml {}"#, options.replace('!', "--output-param "))
}

#[test]
fn each_kind_of_parameter_is_overridden() {
    let output = format!(r#"{MAPS}<xsl:output cdata-section-elements="a" use-character-maps="own"/>"#);
    let folder = folder(&output, "<r><a>1</a><my:b>xé</my:b></r>");
    for (options, expected) in [
        ("", "<r><a><![CDATA[1]]></a><my:b>Xé</my:b></r>"),
        ("!method xml !method text", "1Xé"),
        ("!parameter-document text.xml", "1Xé"),
        ("!cdata-section-elements my:b", "<r><a>1</a><my:b><![CDATA[xé]]></my:b></r>"),
        ("!cdata-section-elements 'Q{urn:my}b a'", "<r><a><![CDATA[1]]></a><my:b><![CDATA[xé]]></my:b></r>"),
        ("!method text !use-character-maps my:other", "1xe"),
        ("!cdata-section-elements '' !use-character-maps '' !encoding ascii", "<r><a>1</a><my:b>x&#xe9;</my:b></r>"),
    ] {
        assert_eq!(folder.shell(&arguments(options)).output().replace(r#" xmlns:my="urn:my""#, ""), expected);
    }
    let declared = folder.shell(&arguments("!omit-xml-declaration no !standalone yes !indent yes")).output();
    assert!(declared.starts_with("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n<r>\n"), "{declared}");
}

#[test]
fn result_documents_inherit_it_as_they_do_the_unnamed_definition() {
    let results = ["href='plain'", "href='own' method='xml'", "href='named' format='f'", "format='f' method='xml'"]
        .map(|attributes| format!("<xsl:result-document {attributes}><a>1</a></xsl:result-document>"));
    let folder = folder(r#"<xsl:output name="f" omit-xml-declaration="yes"/>"#, &results.concat());
    assert_eq!(folder.shell(&arguments("!method text")).output(), "1");
    assert_eq!(["plain", "own", "named"].map(|name| folder.read(name)), ["1", "<a>1</a>", "<a>1</a>"]);
}

#[test]
fn the_xslt_1_serializer_takes_those_that_it_has() {
    let folder = folder("", "<r><a>1</a></r>");
    let indented = folder.shell(&arguments("--xslt1 !indent yes !cdata-section-elements a")).output();
    assert!(indented.ends_with(">\n  <a><![CDATA[1]]></a>\n</r>\n"), "{indented}");
    folder.shell(&arguments("--xslt1 !html-version 5")).assert_failure(2, &["XSLT 1.0 has no output parameter"]);
    folder.shell(&arguments("--xslt1 !method json")).assert_failure(2, &["xml, html and text"]);
}

#[test]
fn a_mistake_is_the_callers() {
    let folder = folder("", "<r/>");
    for (options, mention) in [
        ("!indnet yes", "did you mean indent?"),
        ("!omit-declaration yes", "did you mean omit-xml-declaration?"),
        ("!name n", "there are method, "),
        ("!indent ye", "did you mean yes?"),
        ("!indent perhaps", "it may be yes, no"),
        ("!method HTML", "did you mean html?"),
        ("!method xml !version 3", "only 1.0 and 1.1"),
        ("!method xml !standalone yes", "needs the XML declaration"),
        ("!encoding klingon", "is not supported"),
        ("!use-character-maps none", "'none' is not the name of a character map"),
        ("!suppress-indentation no:pre", "known prefix"),
        ("!parameter-document in.xml", "is not output:serialization-parameters"),
    ] {
        folder.shell(&arguments(options)).assert_failure(2, &[mention]);
    }
    folder.shell(&arguments("!parameter-document gone.xml")).assert_failure(4, &["gone.xml"]);
    let compiled = Stylesheet::builder().output_parameter("", "").compile(Input::file(folder.path("s.xsl")));
    assert_eq!(compiled.unwrap_err().kind(), ErrorKind::Usage);
}
