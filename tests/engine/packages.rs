//! Packages, and the properties of modes.

use std::sync::mpsc;

use tailfold::{Input, Settings, Stylesheet};

use crate::support::{Folder, stylesheet, transform};

const LIBRARY: &str = r#"<xsl:mode name="m" visibility="public"/>
    <xsl:variable name="base" visibility="public" select="1"/>
    <xsl:variable name="inner" select="$base * 10"/>
    <xsl:function name="my:f" visibility="public"><xsl:sequence select="$inner"/></xsl:function>
    <xsl:function name="my:both" visibility="final">
        <xsl:sequence select="my:f(), function-lookup(QName('urn:my', 'f'), 0)()"/></xsl:function>
    <xsl:template name="hole" visibility="abstract"><xsl:param name="p"/></xsl:template>
    <xsl:template name="frame" visibility="final">
        <xsl:call-template name="hole"><xsl:with-param name="p" select="'p'"/></xsl:call-template></xsl:template>
    <xsl:template match="." mode="m" priority="9">library</xsl:template>"#;

fn package(version: &str, declarations: &str) -> String {
    let start = format!("<xsl:package name='urn:library' package-version='{version}'");
    stylesheet(declarations).replace("<xsl:stylesheet", &start).replace("xsl:stylesheet", "xsl:package")
}

fn user(range: &str, manifest: &str, body: &str) -> String {
    stylesheet(&format!(
        "<xsl:use-package name='urn:library' package-version='{range}'>{manifest}</xsl:use-package>
        <xsl:template name='xsl:initial-template' expand-text='yes'>{body}</xsl:template>"
    ))
}

fn run(libraries: impl IntoIterator<Item = String>, user: String) -> String {
    let builder = libraries.into_iter().fold(Stylesheet::builder(), |builder, text| builder.package(Input::text(text)));
    let result = builder.compile(Input::text(user)).and_then(|compiled| compiled.run().to_text());
    result.unwrap_or_else(|error| format!("error {}", error.code().unwrap()))
}

#[test]
fn components_are_accepted_and_overridden() {
    let function = "<xsl:function name='my:f'><xsl:sequence select='xsl:original() + 1'/></xsl:function>";
    let template = "<xsl:template name='hole'><xsl:param name='extra' select='0'/><xsl:param name='p'/>
        <xsl:value-of select='$extra, $p'/></xsl:template>";
    let rule = "<xsl:template match='.' mode='m'>user <xsl:next-match/></xsl:template>";
    for (overriding, body, expected) in [
        ("", "{my:f()}", "10"),
        ("", "{$inner}", "error XPST0008"),
        ("<xsl:variable name='base' select='$xsl:original + 1'/>", "{my:f()}", "20"),
        (function, "{my:both()}", "11 10"),
        ("", "<xsl:call-template name='frame'/>", "error XTDE3052"),
        (template, "<xsl:call-template name='frame'/>", "0 p"),
        (rule, "<xsl:apply-templates select='1' mode='m'/>", "user library"),
        ("<xsl:template name='frame'/>", "", "error XTSE3060"),
        ("<xsl:template name='other'/>", "", "error XTSE3058"),
        ("<xsl:variable name='base' as='xs:integer' select='2'/>", "", "error XTSE3070"),
    ] {
        let manifest = format!("<xsl:override>{overriding}</xsl:override>");
        assert_eq!(run([package("1", LIBRARY)], user("*", &manifest, body)), expected, "{overriding} {body}");
    }
    let hidden = "<xsl:accept component='function' names='my:*' visibility='hidden'/>";
    assert_eq!(run([package("1", LIBRARY)], user("*", hidden, "{my:f()}")), "error XPST0017");
}

#[test]
fn the_highest_version_in_the_range_is_used() {
    let library = |version| package(version, &format!("<xsl:param name='v'>{version}</xsl:param>"));
    for (range, expected) in [
        ("*", "2.0"),
        ("1.*", "1.10"),
        ("to 1.9", "1.2"),
        ("1 to 2-rc", "2-beta"),
        ("1.2.0, 7+", "1.2"),
        ("3+", "error XTSE3000"),
        ("1.x", "error XTSE0020"),
    ] {
        assert_eq!(run(["1.2", "2.0", "1.10", "2-beta"].map(library), user(range, "", "{$v}")), expected, "{range}");
    }
    assert_eq!(run([package("1", "<xsl:use-package name='urn:library'/>")], user("*", "", "")), "error XTSE3005");
}

#[test]
fn a_library_strips_only_what_it_reads_itself() {
    let library = "<xsl:strip-space elements='*'/>
        <xsl:variable name='count' visibility='public' select=\"count(doc('a.xml')//text())\"/>";
    let main = user("*", "", "{$count, count(doc('a.xml')//text())}");
    let folder = Folder::with(&[("library.xsl", &package("1", library)), ("main.xsl", &main), ("a.xml", "<a> </a>")]);
    assert_eq!(folder.tailfold(&["run", "main.xsl", "--package", "library.xsl"]).output(), "0 1");
    folder.tailfold(&["run", "main.xsl"]).assert_failure(3, &["XTSE3000", "--package"]);
}

#[test]
fn modes_warn_and_refuse_as_declared() {
    let declarations = "<xsl:mode warning-on-no-match='yes' warning-on-multiple-match='yes'/>
        <xsl:template match='a'>1</xsl:template><xsl:template match='a'>2</xsl:template>";
    let (sender, messages) = mpsc::channel();
    let settings = Settings::new().on_warning(move |text| sender.send(text.to_owned()).unwrap());
    let compiled = Stylesheet::compile(Input::text(stylesheet(declarations)), &settings).unwrap();
    assert_eq!(compiled.run().input(Input::text("<a/>")).to_text().unwrap(), "2");
    let messages: Vec<_> = messages.try_iter().collect();
    assert!(matches!(&messages[..], [none, both] if none.contains("no rule") && both.contains("both")), "{messages:?}");
    assert_eq!(transform("<xsl:mode typed='yes'/>", Some("<a/>")), "error XTTE3100");
}
