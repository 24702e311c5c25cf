//! The output methods and their parameters.

use tailfold::Stylesheet;

use crate::support::{stylesheet, transform, xpath, xpath_on};

/// Each case is a document, the entries of a parameter map, and what is written.
fn check_documents(method: &str, cases: &[(&str, &str, &str)]) {
    for (document, entries, expected) in cases {
        let expression = format!("serialize(., map:put(map {{ {entries} }}, 'method', '{method}'))");
        assert_eq!(xpath_on(document, &expression), *expected, "{document} with {entries}");
    }
}

#[test]
fn xml() {
    let undeclaring = "'version': '1.1', 'undeclare-prefixes': true(), 'omit-xml-declaration': false()";
    let mapped = "'use-character-maps': map { 'x': '<\"' }, 'cdata-section-elements': xs:QName('b')";
    check_documents(
        "xml",
        &[
            ("<a/>", undeclaring, r#"<?xml version="1.1" encoding="UTF-8"?><a/>"#),
            ("<a/>", "'undeclare-prefixes': true()", "error SEPM0010"),
            ("<a/>", "'version': '1.1', 'doctype-system': 's'", "error SEPM0009"),
            ("<a c=\"x'\">x&lt;<b>x</b></a>", mapped, "<a c='<\"&#39;'><\"&lt;<b><![CDATA[x]]></b></a>"),
            ("<a b='é'>é</a>", "'normalization-form': 'NFD'", "<a b=\"e\u{301}\">e\u{301}</a>"),
            ("<a>\u{301}</a>", "'normalization-form': 'fully-normalized'", "error SERE0012"),
            ("<a/>", "'normalization-form': 'NFX'", "error SESU0011"),
            ("<a>é</a>", "'encoding': 'us-ascii', 'standalone': ()", "<a>&#xe9;</a>"),
            ("<a/>", "'encoding': 'UTF-16'", "<a/>"),
            ("<a/>", "'indent': 'yes'", "error XPTY0004"),
        ],
    );
}

#[test]
fn html() {
    check_documents(
        "html",
        &[
            (
                "<html><head><meta charset='x'/><script>a&lt;b</script></head></html>",
                "",
                "<!DOCTYPE HTML><html><head><meta http-equiv=\"Content-Type\" content=\"text/html; charset=UTF-8\">\
             <script>a<b</script></head></html>",
            ),
            (
                "<html><head/></html>",
                "'version': '4.01', 'include-content-type': false()",
                "<html><head></head></html>",
            ),
            ("<p><BR/><x:y xmlns:x='x'/>&#160;<?p d?></p>", "", "<p><BR><x:y xmlns:x=\"x\"/>&nbsp;<?p d></p>"),
            ("<input checked='Checked' value='&lt;&amp;{&amp;é'/>", "", "<input checked value=\"<&{&amp;é\">"),
            ("<a href='é &amp;'/>", "", "<a href=\"%C3%A9 &amp;\"></a>"),
            ("<a href='é'/>", "'escape-uri-attributes': false()", "<a href=\"é\"></a>"),
            ("<s:svg xmlns:s='http://www.w3.org/2000/svg'/>", "", "<svg xmlns=\"http://www.w3.org/2000/svg\"/>"),
            (
                "<div><p>a<b>c</b></p><pre><p/>\n</pre></div>",
                "'indent': true()",
                "<div>\n   <p>a<b>c</b></p>\n   <pre><p></p>\n</pre>\n</div>",
            ),
            ("<p/>", "'doctype-public': 'p'", "<!DOCTYPE html\n  PUBLIC \"p\">\n<p></p>"),
            ("<p>&#133;</p>", "'html-version': 4", "error SERE0014"),
            ("<p><?p >?></p>", "", "error SERE0015"),
            ("<p/>", "'html-version': 6", "error SESU0013"),
        ],
    );
}

#[test]
fn xhtml() {
    let page = "<html xmlns='http://www.w3.org/1999/xhtml'><br/><p/></html>";
    check_documents(
        "xhtml",
        &[
            (page, "'html-version': 4", "<html xmlns=\"http://www.w3.org/1999/xhtml\"><br /><p></p></html>"),
            (page, "", "<!DOCTYPE html><html xmlns=\"http://www.w3.org/1999/xhtml\"><br/><p></p></html>"),
        ],
    );
}

#[test]
fn items() {
    for (items, entries, expected) in [
        ("1, [2, [3]], 4", "", "1 2 3 4"),
        ("map {}", "", "error SENR0001"),
        ("'e', '\u{301}'", "'method': 'text', 'item-separator': '', 'normalization-form': 'NFC'", "é"),
        ("", "'method': 'json'", "null"),
        ("[1e6, 1e30, 1.50, (), true(), 'a/\"\n']", "'method': 'json'", r#"[1000000,1e+30,1.5,null,true,"a\/\"\n"]"#),
        ("'😀'", "'method': 'json', 'encoding': 'us-ascii'", r#""\uD83D\uDE00""#),
        ("[map { 'a': 1 }, [1, 2]]", "'method': 'json', 'indent': true()", "[\n  { \"a\":1 },\n  [ 1, 2 ]\n]"),
        ("1, 2", "'method': 'json'", "error SERE0023"),
        ("xs:double('NaN')", "'method': 'json'", "error SERE0020"),
        ("true#0", "'method': 'json'", "error SERE0021"),
        ("map { 1: 0, '1': 0 }", "'method': 'json'", "error SERE0022"),
        ("map { 1: 0, '1': 0 }", "'method': 'json', 'allow-duplicate-names': true()", r#"{"1":0,"1":0}"#),
        ("[(1, 2), ()], 'a', true#0", "'method': 'adaptive'", "[(1,2),()]\n\"a\"\nfn:true#0"),
    ] {
        assert_eq!(xpath(&format!("serialize(({items}), map {{ {entries} }})")), expected, "{items}");
    }
}

#[test]
fn deep_arrays_need_no_stack() {
    let deep = "fold-left(1 to 100000, 1, function($inner, $_) { [$inner] })";
    let lengths = format!("('json', 'adaptive', 'xml') ! string-length(serialize({deep}, map {{ 'method': . }}))");
    assert_eq!(xpath(&lengths), "200001 200001 1");
}

#[test]
fn parameters_in_an_element() {
    let map = |character| format!("<character-map character='{character}' map-string='y'/>");
    for (children, expected) in [
        ("<item-separator value='|'/><v:other xmlns:v='v'/>".to_owned(), "x|1"),
        (format!("<use-character-maps>{}</use-character-maps>", map("x")), "y 1"),
        (format!("<use-character-maps>{0}{0}</use-character-maps>", map("x")), "error SEPM0018"),
        (format!("<use-character-maps>{}</use-character-maps>", map("xx")), "error SEPM0017"),
        ("<indent value='maybe'/>".to_owned(), "error SEPM0017"),
        ("<indent value='no'/><indent value='no'/>".to_owned(), "error SEPM0019"),
    ] {
        let namespace = "http://www.w3.org/2010/xslt-xquery-serialization";
        let document = format!("<serialization-parameters xmlns='{namespace}'>{children}</serialization-parameters>");
        assert_eq!(xpath_on(&document, "serialize(('x', 1), *)"), expected, "{children}");
    }
}

#[test]
fn a_stylesheet_names_its_method_or_leaves_it_to_the_root() {
    for (output, body, expected) in [
        ("", "<xsl:comment/><html><p/></html>", "<!----><!DOCTYPE HTML>\n<html>\n   <p></p>\n</html>"),
        ("", "t<html/>", "t<html/>"),
        ("", "<html xmlns='http://www.w3.org/1999/xhtml'/>", "<html xmlns=\"http://www.w3.org/1999/xhtml\"></html>"),
        ("method='pdf'", "", "error XTSE1570"),
        ("html-version='five'", "", "error XTSE0020"),
        ("method='json'", "<xsl:sequence select='[1]'/>", "[1]"),
        ("method='json' build-tree='yes'", "<a/><b/>", r#""<a\/><b\/>""#),
        ("method='adaptive'", "<a/><xsl:attribute name='b'/>", "<a/>\nb=\"\""),
    ] {
        let declarations =
            format!("<xsl:output {output}/><xsl:template name='xsl:initial-template'>{body}</xsl:template>");
        assert_eq!(transform(&declarations, None), expected, "{body}");
    }
}

#[test]
fn xslt_1_writes_xhtml_as_xml() {
    let root = r#"<html xmlns="http://www.w3.org/1999/xhtml"/>"#;
    let text = stylesheet(&format!("<xsl:template name='xsl:initial-template'>{root}</xsl:template>"));
    assert_eq!(Stylesheet::parse(&text.replacen("3.0", "1.0", 1)).unwrap().run().to_text().unwrap(), root);
}
