//! HTML as an input.

use std::fs;
use std::time::Duration;

use tailfold::{Document, ErrorKind, Input, InputFormat, Settings, Stylesheet, XPath};

use crate::support::{Folder, stylesheet};

fn page(input: Input) -> Document {
    Document::read(input.format(InputFormat::Html), &Settings::new()).unwrap()
}

fn ask(document: &Document, expression: &str) -> String {
    let items = XPath::compile(expression).unwrap().run().context(document).evaluate().unwrap();
    items.iter().map(|item| item.serialize().unwrap()).collect::<Vec<_>>().join("|")
}

/// Each text must give the body that stands beside it, and the whole page must be XML when it is written.
#[track_caller]
fn check_bodies(cases: &[(&str, &str)]) {
    for (html, body) in cases {
        let document = page(Input::text(*html));
        assert_eq!(ask(&document, "string-join(//body/node() ! serialize(.))"), *body, "{html}");
        assert_eq!(ask(&document, "deep-equal(., parse-xml(serialize(.)))"), "true", "{html}");
    }
}

#[test]
fn tags_are_completed_and_moved_as_in_browsers() {
    check_bodies(&[
        (
            "<P CLASS=a class=b hidden>one<p>two<br>&nbsp;&copy &bogus;",
            "<p class=\"a\" hidden=\"\">one</p><p>two<br/>\u{A0}© &amp;bogus;</p>",
        ),
        ("<table>a<tr><td>1</td>b<i>c</i></table>", "ab<i>c</i><table><tbody><tr><td>1</td></tr></tbody></table>"),
        ("<b>1<p>2</b>3</p>", "<b>1</b><p><b>2</b>3</p>"),
        ("<a href=x>1<div>2<i>3</a>4", r#"<a href="x">1</a><div><a href="x">2<i>3</i></a><i>4</i></div>"#),
        ("<body><script>a<b && '</p>'</script>", "<script>a&lt;b &amp;&amp; '&lt;/p&gt;'</script>"),
        ("<pre>\r\na\rb</pre>", "<pre>a\nb</pre>"),
        (
            "<body><template><td>1</template><noscript><img src=a></noscript>",
            r#"<template><td>1</td></template><noscript><img src="a"/></noscript>"#,
        ),
        (
            "<div><template shadowrootmode=open>a</template>",
            r#"<div><template shadowrootmode="open">a</template></div>"#,
        ),
    ]);
    assert_eq!(ask(&page(Input::text("<body a=1>x<body a=2 b=3>")), "//body/@*/string()"), "1|3");
}

#[test]
fn only_a_prefix_puts_a_name_in_a_namespace() {
    check_bodies(&[
        (
            r#"<html xmlns="http://www.w3.org/1999/xhtml" xmlns:og="urn:og"><p xml:lang=de>a"#,
            r#"<p xml:lang="de">a</p>"#,
        ),
        (r#"<html xmlns:o="urn:o"><p><o:p>a</o:p>"#, r#"<p><o:p xmlns:o="urn:o">a</o:p></p>"#),
        (
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewbox="0 1"><clippath/><use xlink:href="#a"/></svg>"##,
            r##"<svg viewBox="0 1"><clipPath/><use xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="#a"/></svg>"##,
        ),
        (
            "<math><mi>x</mi><annotation-xml encoding=text/html><p>y</p></annotation-xml></math>",
            r#"<math><mi>x</mi><annotation-xml encoding="text/html"><p>y</p></annotation-xml></math>"#,
        ),
        ("<p xmlns:a='' xmlns:xml=u xmlns:1=u a:b=c>", r#"<p aU00003Ab="c"/>"#),
        ("<p xmlns:a=u xmlns:b=u a:x=1 b:x=2>", r#"<p xmlns:a="u" xmlns:b="u" a:x="1" bU00003Ax="2"/>"#),
    ]);
}

#[test]
fn what_xml_forbids_is_respelled() {
    check_bodies(&[
        ("<p @click=a :b=c 1=d><x<y>", r#"<p U000040click="a" U00003Ab="c" U000031="d"><xU00003Cy/></p>"#),
        ("<p title='\u{1}'>a\u{C}b\u{0}&#2;\u{FFFF}", "<p title=\"\u{FFFD}\">a b\u{FFFD}\u{FFFD}</p>"),
        ("<p><!-- a---b ---><?php c ?>", "<p><!-- a- - -b - --><!--?php c ?--></p>"),
    ]);
    let marks = "\u{FEFF}".repeat(5000);
    assert_eq!(ask(&page(Input::text(format!("<p>{marks}"))), "string-length()"), "5000");
}

#[test]
fn any_soup_of_tags_gives_a_tree_that_xml_can_hold() {
    let names =
        "a b p li table tr td col caption select option template svg math mi desc title frameset html body form o:p";
    let names = Vec::from_iter(names.split(' '));
    let others =
        ["x", " ", "\0", "&", "<", "<!--", "-->", "<![CDATA[", "]]>", "<?", "<i xmlns:o=u o:a id=1 @>", "<!DOCTYPE"];
    let copy = Stylesheet::builder().xslt1(true).compile(Input::text(
        r#"<out xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:copy-of select="/"/></out>"#,
    ));
    let (copy, mut random) = (copy.unwrap(), fastrand::Rng::with_seed(1));
    for _ in 0..500 {
        let mut html = String::from("<p>");
        for _ in 0..random.usize(..40) {
            let name = names[random.usize(..names.len())];
            html += &match random.usize(..6) {
                0 => others[random.usize(..others.len())].to_owned(),
                1 => format!("</{name}>"),
                2 => format!("<{name}/>"),
                _ => format!("<{name}>"),
            };
        }
        assert_eq!(ask(&page(Input::text(&html)), "deep-equal(., parse-xml(serialize(.)))"), "true", "{html}");
        assert!(copy.run().input(Input::text(&html).format(InputFormat::Html)).to_text().is_ok(), "{html}");
    }
}

#[test]
fn a_page_has_ids_and_a_base_uri() {
    let read = |html: &str| page(Input::text(html).base_uri("file:///site/a/page.html"));
    let document =
        read("<base target=x><base href=' ../b/'><base href=c/><p id=one>1<a name=two>2</a><input name=three>");
    assert_eq!(ask(&document, "id('one two three') ! name()"), "p|a");
    assert_eq!(ask(&document, "base-uri(//a), document-uri(.)"), "file:///site/b/|file:///site/a/page.html");
    assert_eq!(ask(&read("<p>"), "base-uri(//p)"), "file:///site/a/page.html");
}

#[test]
fn the_encoding_is_the_first_that_is_known() {
    let late = [&b"<!-- <meta charset=koi8-r>"[..], &[b' '; 9000], b"--><meta charset=iso-8859-2><p>\xB1"].concat();
    let cases: [(&[u8], Option<&str>, &str); 11] = [
        (b"\xEF\xBB\xBF<meta charset=koi8-r><p>\xC3\xA9", Some("latin1"), "é"),
        (b"\xFF\xFE<\0p\0>\0\xE9\0", None, "é"),
        (b"<meta charset=utf-8><p>\xB1", Some("iso-8859-2"), "ą"),
        (b"<META HTTP-EQUIV=content-type CONTENT='text/html; CHARSET=Shift_JIS'><p>\x82\xA0", None, "あ"),
        (b"<meta charset=iso-8859-1><p>\x80", None, "€"),
        (b"<meta charset=utf-16><p>\xC3\xA9", None, "é"),
        (b"<meta charset=unheard-of><p>\xC3\xA9", None, "é"),
        (b"<?xml version='1.0' encoding='iso-8859-2'?><p>\xB1", None, "ą"),
        (&late, None, "ą"),
        (b"<p>\xC3\xA9", None, "é"),
        (b"<p>\x93\xE9", None, "“é"),
    ];
    for (bytes, label, text) in cases {
        let input = label.into_iter().try_fold(Input::bytes(bytes), Input::encoding).unwrap();
        assert_eq!(ask(&page(input), "string(//p)"), text, "{}", bytes.escape_ascii());
    }
}

#[test]
fn a_doubtful_encoding_is_a_warning() {
    let folder = Folder::with(&[("stale.html", "<meta charset=latin1><p>é")]);
    fs::write(folder.path("damaged.html"), b"<meta charset=utf-8>\n<p>a\xE9b").unwrap();
    for (file, text, warning) in [
        ("stale.html", "Ã©\n", "--encoding UTF-8"),
        ("damaged.html", "a\u{FFFD}b\n", "damaged.html:2: these bytes are not UTF-8"),
    ] {
        let run = folder.tailfold(&["xpath", "--html", "string(//p)", file]);
        run.assert_failure(0, &[warning]);
        assert_eq!(run.stdout, text);
    }
}

#[test]
fn a_stylesheet_strips_white_space() {
    let rules = r#"<xsl:strip-space elements="ul"/><xsl:template match="/"><xsl:copy-of select="//ul, id('x')"/></xsl:template>"#;
    let input = Input::text("<ul> <li> </li> <!--c--> <li id=x>a</li> </ul><ul xml:space=preserve> </ul>");
    let result = Stylesheet::parse(&stylesheet(rules)).unwrap().run().input(input.format(InputFormat::Html)).to_text();
    assert_eq!(
        result.unwrap(),
        r#"<ul><li> </li><!--c--><li id="x">a</li></ul><ul xml:space="preserve"> </ul><li id="x">a</li>"#
    );
}

#[test]
fn deep_and_wide_pages_are_read_within_the_limits() {
    assert_eq!(ask(&page(Input::text("<span>".repeat(50_000))), "count((//span)[last()]/ancestor::span)"), "49999");
    assert_eq!(ask(&page(Input::text(format!("<table>{}", "a<br>".repeat(30_000)))), "count(//body/br)"), "30000");

    let fault = |html: String, settings: Settings| {
        let error = Document::read(Input::text(html).format(InputFormat::Html), &settings).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
        error.message().to_owned()
    };
    assert!(fault("<div>".repeat(99), Settings::new().max_nesting(100)).contains("nested more than 100 deep"));
    assert!(fault("<div>".repeat(90_000), Settings::new().timeout(Duration::from_millis(20))).contains("longer"));
    // Each paragraph opens all the unclosed elements again.
    let unclosed: String = (0..2000).map(|number| format!("<b id={number}>")).collect();
    let growing = format!("<p>{unclosed}{}", "<p>x".repeat(50_000));
    assert!(fault(growing, Settings::new().max_memory(32 << 20)).contains("memory"));
}

#[test]
fn the_commands_take_html() {
    let links = r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:output method="text"/><xsl:template match="a">[<xsl:value-of select="@href"/>]</xsl:template>
        </xsl:stylesheet>"#;
    let folder = Folder::with(&[("s.xsl", links), ("p.html", "<p>See <a href=x v-on:click=f>this<p>")]);
    for line in ["run --html", "run --input-format html", "xsltproc --html", "xsltproc -html"] {
        assert_eq!(folder.shell(&format!("$0 {line} s.xsl p.html")).output(), "See [x]", "{line}");
    }
    assert_eq!(folder.shell("$0 xpath --html '//a/@href/string()' - < p.html").output(), "x\n");
    assert_eq!(folder.shell("$0 trace --input-format html 'count(//p)' p.html").status, 0);
    folder.shell("$0 xpath --html 1").assert_failure(2, &["there is none"]);
    folder.shell("$0 xpath --html --input-format json 1 p.html").assert_failure(2, &["--html"]);
    folder.shell("echo | $0 xpath --html . -").assert_failure(4, &["the input is empty"]);
}

#[test]
fn the_xslt1_dialect_keeps_a_name_with_an_undeclared_prefix() {
    let copy = r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:output method="html"/><xsl:template match="/"><xsl:copy-of select="//a"/></xsl:template></xsl:stylesheet>"#;
    let folder = Folder::with(&[("s.xsl", copy), ("p.html", "<a v-on:click=f :b=c>x</a>")]);
    assert_eq!(folder.shell("$0 xsltproc --html s.xsl p.html").output(), "<a v-on:click=\"f\" :b=\"c\">x</a>\n");
}

#[test]
fn the_xslt1_dialect_has_the_tables_and_the_empty_tags_of_libxml2() {
    let copy = r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:output omit-xml-declaration="yes" method="xml"/><xsl:template match="/"><xsl:copy-of select="."/></xsl:template>
        </xsl:stylesheet>"#;
    let body = concat!(
        r#"<a name="x"/><script src="y"/><br/><svg><g><g/><path/></g></svg>"#,
        "<table><col/><tr><td>1</td></tr><tbody><tr><td/></tr></tbody></table>"
    );
    let folder = Folder::with(&[("s.xsl", copy), ("p.html", &format!("<body>{body}"))]);
    assert_eq!(folder.shell("$0 xsltproc --html s.xsl p.html").output(), format!("<html><body>{body}</body></html>\n"));
    folder.shell("$0 run --html s.xsl p.html").assert_failure(0, &["p.html: in HTML, <script/> is only a start tag"]);
}

#[test]
fn an_error_has_the_line_of_its_node_in_either_dialect() {
    let stop = r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:template match="td"><xsl:message terminate="yes">stop</xsl:message></xsl:template></xsl:stylesheet>"#;
    let folder = Folder::with(&[("s.xsl", stop), ("p.html", "<table>\r\n<tr>\r\n<td>1</table>")]);
    folder.shell("$0 run --html s.xsl p.html").assert_failure(1, &["/table/tbody/tr/td", "p.html:3"]);
    folder.shell("$0 run --xslt1 --html s.xsl p.html").assert_failure(1, &["/table/tr/td", "p.html:3"]);
}

#[test]
fn what_is_no_text_is_no_page() {
    for bytes in [&b"PK\x03\x04\x14\0"[..], b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR"] {
        let error = Document::read(Input::bytes(bytes).format(InputFormat::Html), &Settings::new()).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.message().contains("not HTML"), "{error}");
    }
}

#[test]
fn html_that_fails_as_xml_names_the_option() {
    let folder = Folder::with(&[
        ("a.txt", "<!doctype html><p>"),
        ("b.htm", "<section><br></section>"),
        ("c.xml", "<a><br></a>"),
    ]);
    for line in
        ["xpath . a.txt", "xpath . b.htm", "xpath . - < a.txt", "annotate --select //p --left a --right b b.htm"]
    {
        folder.shell(&format!("$0 {line}")).assert_failure(4, &["looks like HTML", "--input-format html"]);
    }
    assert!(!folder.shell("$0 xpath . c.xml").stderr.contains("HTML"));
}
