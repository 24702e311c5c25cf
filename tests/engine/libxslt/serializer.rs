//! The bytes of results.

use fastrand::Rng;

use super::{agree, has_xsltproc, rule, stylesheet};

const XHTML: &str = r#"doctype-public="-//W3C//DTD XHTML 1.0 Strict//EN" doctype-system="strict.dtd""#;

/// Copies a document, with the content of `raw` unescaped, and only the children of `top`.
const COPY: &str = r#"
    <xsl:template match="@* | node()"><xsl:copy><xsl:apply-templates select="@* | node()"/></xsl:copy></xsl:template>
    <xsl:template match="top"><xsl:apply-templates/></xsl:template>
    <xsl:template match="*[local-name() = 'raw']"><xsl:value-of select="." disable-output-escaping="yes"/></xsl:template>"#;

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn text(random: &mut Rng) -> String {
    let pieces = [
        "a",
        " ",
        "\n",
        "&lt;",
        "&gt;",
        "&amp;",
        "&quot;",
        "'",
        "é",
        "€",
        "𝒳",
        "&#160;",
        "&#150;",
        "&#13;",
        "&#9;",
        "&#10;",
        "]]&gt;",
        "&amp;{",
        "}",
        "&lt;!--",
        "--&gt;",
        "%20[$]~|#?",
        "Content-Type",
    ];
    (0..random.usize(..4)).map(|_| pick(random, &pieces)).collect()
}

fn element(random: &mut Rng, name: &str, depth: usize) -> String {
    let mut tag = name.to_owned();
    let mut names =
        ["href", "SRC", "action", "name", "id", "lang", "xml:lang", "checked", "Selected", "title", "x:href"];
    random.shuffle(&mut names);
    tag += pick(random, &["", "", "", "", "", "", " xmlns='http://www.w3.org/1999/xhtml'", " xmlns:y='u'"]);
    // A root that declares no namespace is given that of XHTML.
    tag += if name == "html" { "" } else { " xmlns:x='urn:x'" };
    for attribute in names.iter().take(random.usize(..3)).filter(|it| name != "html" || !it.starts_with("x:")) {
        tag += &format!(" {attribute}=\"{}\"", text(random));
    }
    if name == "meta" {
        tag += pick(random, &["", " http-equiv='content-type'", " http-equiv='Content-Type'"]);
        tag += pick(random, &["", " content='text/html; charset=utf-8'", " content='other'"]);
    }
    let head = if name == "html" && random.bool() { element(random, "head", depth + 1) } else { String::new() };
    format!("<{tag}>{head}{}</{name}>", content(random, name, depth + 1))
}

fn content(random: &mut Rng, parent: &str, depth: usize) -> String {
    let names = [
        "div", "DIV", "p", "pre", "ul", "li", "a", "span", "br", "hr", "img", "input", "script", "style", "table",
        "td", "head", "meta", "body", "title", "section", "picture", "x:div", "x:br", "code", "textarea", "option",
        "embed",
    ];
    let child = |random: &mut Rng| match random.usize(..12) {
        0 | 1 => text(random),
        2 => "<!-- é€ -->".to_owned(),
        3 => pick(random, &["<?p?>", "<?p é > ?>"]).to_owned(),
        4 if parent != "code" => format!("<raw>a{}</raw>", text(random)),
        5..8 if parent == "head" => element(random, "meta", depth),
        _ => {
            let name = pick(random, &names);
            element(random, name, depth)
        }
    };
    (0..random.usize(..5_usize.saturating_sub(depth).max(1))).map(|_| child(random)).collect()
}

fn document(random: &mut Rng) -> String {
    let root = pick(random, &["html", "html", "html", "HTML", "div", "head", "x:html"]);
    let [before, after] = [(); 2].map(|()| if random.usize(..3) == 0 { content(random, "top", 2) } else { "".into() });
    format!("<top>{before}{}{after}</top>", element(random, root, 0))
}

fn parameters(random: &mut Rng) -> String {
    let choices: [&[&str]; 7] = [
        &["", "", "method='xml'", "method='xml'", "method='html'", "method='html'", "method='text'"],
        &["", "indent='yes'", "indent='yes'", "indent='no'"],
        &[
            "",
            "",
            "encoding='utf-8'",
            "encoding='ISO-8859-1'",
            "encoding='US-ASCII'",
            "encoding='UTF-16'",
            "encoding='cp1252'",
        ],
        &["", "", XHTML, XHTML, "doctype-public='p'", "doctype-system='a\"b'", "doctype-system='about:legacy-compat'"],
        &["", "", "", "version='5'", "version='4.01'", "version='1.1'", "version='3.2'"],
        &["", "", "omit-xml-declaration='yes'"],
        &["", "", "standalone='yes'", "standalone='no'"],
    ];
    choices.map(|choices| pick(random, choices)).join(" ")
}

#[test]
fn random_results_have_the_bytes_of_xsltproc() {
    if !has_xsltproc() {
        return;
    }
    let mut random = Rng::with_seed(1);
    for _ in 0..50 {
        let sections = pick(&mut random, &["", "cdata-section-elements='code title'"]);
        let (principal, secondary) = (parameters(&mut random), parameters(&mut random));
        let style = stylesheet(&format!(
            r#"<xsl:output {principal} {sections}/>{COPY}
               <xsl:template match="/">
                 <xsl:apply-templates/>
                 <exsl:document href="{{count(//node())}}" {secondary}><xsl:apply-templates/></exsl:document>
               </xsl:template>"#
        ));
        for _ in 0..3 {
            agree(&[("s.xsl", &style), ("a.xml", &document(&mut random))], &["s.xsl", "a.xml"], 0);
        }
    }
}

#[test]
fn every_element_of_html_is_laid_out_as_by_xsltproc() {
    if !has_xsltproc() {
        return;
    }
    let names = "a abbr acronym address applet area article b base basefont bdo big blockquote body br button caption \
        center cite code col colgroup dd del dfn dir div dl dt em embed fieldset font form frame frameset h1 h2 h3 h4 h5 \
        h6 head hr html i iframe img input ins isindex kbd label legend li link map menu meta noframes noscript object ol \
        optgroup option p param pre q s samp script select small source span strike strong style sub sup table tbody td \
        textarea tfoot th thead title tr tt u ul var wbr";
    let flags =
        "checked compact declare defer disabled hidden ismap multiple nohref noresize noshade nowrap readonly selected";
    let flags: String = flags.split(' ').map(|flag| format!(" {flag}=''")).collect();
    let elements: String = names.split(' ').map(|it| format!("<{it} name='é'/><{it}><b/><b/></{it}><i/>")).collect();
    let deep = format!("{}{}", "<div>".repeat(40), "</div>".repeat(40));
    let page = format!("<html><body{flags}>{elements}{deep}</body></html>");
    for parameters in ["method='html'", &format!("method='xml' indent='yes' {XHTML}"), "method='xml' indent='yes'"] {
        let style = stylesheet(&format!("<xsl:output {parameters}/>{COPY}"));
        agree(&[("s.xsl", &style), ("a.xml", &page)], &["s.xsl", "a.xml"], 0);
    }
}

#[test]
fn output_parameters_are_read_as_by_xsltproc() {
    if !has_xsltproc() {
        return;
    }
    let versions = ["4.01Frame", "4.01strict", "4.01trans", "4.0strict", "4.0trans", "4.0frame", "4.0", "9"];
    let encodings = ["", "utf8", "latin1", "ascii", "UTF-16LE", "UTF-16BE", "ISO-8859-15", "KOI8-R", "Shift_JIS"];
    let others = [
        "method='xhtml'",
        "method='xml' doctype-public='' doctype-system=''",
        "method='xml' doctype-system='http://www.w3.org/TR/xhtml1/DTD/xhtml1-frameset.dtd'",
        "method='html' media-type='text/plain' include-content-type='no'",
        "method='xml' indent='no'/><xsl:output indent='yes'",
    ];
    let versions = versions.map(|version| format!("method='html' version='{version}'"));
    let encodings = encodings.map(|encoding| format!("method='xml' encoding='{encoding}'"));
    let page = "<html><head/><code title='é'>é€я日本</code></html>";
    for parameters in versions.iter().chain(&encodings).map(String::as_str).chain(others) {
        let style = stylesheet(&format!("<xsl:output {parameters}/>{COPY}"));
        agree(&[("s.xsl", &style), ("a.xml", page)], &["s.xsl", "a.xml"], 0);
    }
    let base = stylesheet(&format!("<xsl:output method='html' version='4.0' cdata-section-elements='code'/>{COPY}"));
    for own in ["<xsl:output method='xml'/>", ""] {
        let style = stylesheet(&format!("<xsl:import href='base.xsl'/>{own}"));
        agree(&[("s.xsl", &style), ("base.xsl", &base), ("a.xml", page)], &["s.xsl", "a.xml"], 0);
    }
}

#[test]
fn an_empty_result_has_no_bytes_and_no_file() {
    if !has_xsltproc() {
        return;
    }
    let style = rule(r#"<xsl:value-of select="none"/><exsl:document href="empty.xml" encoding="UTF-16"/>"#);
    let files = [("s.xsl", &*style), ("a.xml", "<a/>"), ("old.xml", "old")];
    for output in ["-", "new/result.xml", "old.xml"] {
        agree(&files, &["-o", output, "s.xsl", "a.xml"], 0);
    }
}
