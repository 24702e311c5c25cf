//! The ways to start a stylesheet, from Rust and from `fn:transform`, and what it may ask of its context item.

use std::thread;
use std::time::Duration;

use tailfold::{Error, ErrorKind, Function, Input, Settings, Stylesheet, Value, XPath};

use crate::support::{stylesheet, transform};

const ENTRIES: &str = r##"
    <xsl:param name="global" select="'-'"/>
    <xsl:param name="static" static="yes" select="'-'"/>
    <xsl:variable name="item" select="."/>
    <xsl:template name="show" match="." mode="#default shown">
      <xsl:param name="own" select="'-'"/>
      <xsl:param name="far" select="'-'" tunnel="yes"/>
      <xsl:value-of select="., position(), $item, $own, $far, $global, $static, ';'" separator=""/>
    </xsl:template>
    <xsl:function name="my:twice" visibility="public">
      <xsl:param name="n" as="xs:integer"/><xsl:sequence select="$n, $n"/>
    </xsl:function>
    <xsl:template name="files"><xsl:result-document href="b.txt" method="text">B</xsl:result-document></xsl:template>
    <xsl:template name="checked"><xsl:assert test="false()"/>unchecked</xsl:template>"##;

fn compiled(declarations: &str) -> Stylesheet {
    Stylesheet::parse(&stylesheet(declarations)).unwrap()
}

fn code<T>(result: Result<T, Error>) -> String {
    result.err().and_then(|error| error.code().map(str::to_owned)).unwrap_or_default()
}

#[test]
fn a_run_starts_in_a_mode_a_template_or_a_function() {
    let entries = compiled(ENTRIES);
    let run = || entries.run().context("g").template_parameter("own", "o").tunnel_parameter("far", "f");
    assert_eq!(run().selection(Value::from_iter(["a", "b"])).mode("shown").to_text().unwrap(), "a1gof--;b2gof--;");
    assert_eq!(run().template("show").parameter("global", "p").to_text().unwrap(), "g1gofp-;");
    assert_eq!(run().function("Q{urn:my}twice", [Value::untyped("4")]).to_text().unwrap(), "4 4");
    assert_eq!(code(run().function("Q{urn:my}twice", []).to_text()), "XTDE0041");
    assert_eq!(code(run().mode("shown").to_text()), "XTDE0044");
}

#[test]
fn threads_share_a_stylesheet_but_not_its_variables() {
    let entries = &compiled(ENTRIES);
    thread::scope(|scope| {
        for n in 0..4 {
            let run = move || entries.run().context(n).template("show").to_text().unwrap();
            scope.spawn(move || assert_eq!(run(), format!("{n}1{n}----;")));
        }
    });
}

#[test]
fn extension_functions_are_called_found_and_hidden() {
    let length = Function::new("Q{urn:my}f", "function(xs:string) as xs:integer", |arguments| {
        match arguments[0].strings()?[0].len() {
            0 => Err("it is empty".into()),
            1 => Ok("no number".into()),
            length => Ok(i64::try_from(length)?.into()),
        }
    });
    let settings = Settings::new().function(&length.unwrap());
    let own = |attributes| format!(r#"<xsl:function name="my:f" {attributes}><xsl:param name="s"/>own</xsl:function>"#);
    for (declarations, expression, expected) in [
        (String::new(), "my:f('abc'), function-lookup(xs:QName('my:f'), 1)('ab')", "3 2"),
        (String::new(), "function-available('my:f', 1), function-available('my:f', 2)", "true false"),
        (String::new(), "my:f('')", "FOER0000"),
        (String::new(), "my:f('a')", "XPTY0004"),
        (own(""), "my:f('abc')", "own"),
        (own("override-extension-function='no'"), "my:f('abc')", "3"),
    ] {
        let text = stylesheet(&format!(
            r#"{declarations}<xsl:template name="xsl:initial-template" xmlns:err="http://www.w3.org/2005/xqt-errors">
              <xsl:try select="{expression}"><xsl:catch select="local-name-from-QName($err:code)"/></xsl:try>
            </xsl:template>"#
        ));
        assert_eq!(Stylesheet::compile(Input::text(text), &settings).unwrap().run().to_text().unwrap(), expected);
    }
    for (name, signature) in [("f", "function() as item()"), ("Q{urn:my}f", "xs:string")] {
        assert_eq!(Function::new(name, signature, |_| Ok(Value::default())).unwrap_err().kind(), ErrorKind::Usage);
    }
}

#[test]
fn context_items_are_checked_or_hidden() {
    for (global, own, input, expected) in [
        ("as='document-node(element(a))'", "use='required'", Some("<a>x</a>"), "x x"),
        ("as='element()'", "", Some("<a/>"), "error XTTE0590"),
        ("use='required'", "", None, "error XTDE3086"),
        ("use='absent'", "", Some("<a/>"), "error XPDY0002"),
        ("use='absent' as='item()'", "", None, "error XTSE3089"),
        ("", "as='xs:string'", Some("<a/>"), "error XTTE0590"),
        ("", "use='required'", None, "error XTTE3090"),
        ("", "use='absent'", Some("<a/>"), "error XPDY0002"),
    ] {
        let declarations = format!(
            r#"<xsl:global-context-item {global}/><xsl:variable name="item" select="."/>
            <xsl:template name="xsl:initial-template" match="/"><xsl:call-template name="t"/></xsl:template>
            <xsl:template name="t"><xsl:context-item {own}/><xsl:value-of select="$item, ."/></xsl:template>"#
        );
        assert_eq!(transform(&declarations, input), expected, "{global} {own}");
    }
}

#[test]
fn transform_takes_its_options() {
    let show = "'initial-template': xs:QName('show'), 'global-context-item': 'g'";
    let twice = "'initial-function': QName('urn:my', 'twice'), 'function-params': [4]";
    for (options, expected) in [
        (format!("{show}, 'static-params': map {{ xs:QName('static'): 's' }}"), "output=g1g---s;"),
        (format!("{show}, 'tunnel-params': map {{ xs:QName('far'): 'f' }}"), "output=g1g-f--;"),
        (format!("{twice}, 'delivery-format': 'raw', 'post-process': function($key, $it) {{ sum($it) }}"), "output=8"),
        (
            format!(
                "{twice}, 'delivery-format': 'serialized', 'serialization-params': map {{ 'item-separator': '+' }}"
            ),
            "output=4+4",
        ),
        ("'initial-template': xs:QName('files'), 'base-output-uri': 'memory:/a'".into(), "memory:/b.txt=B"),
        ("'initial-template': xs:QName('checked')".into(), "output=unchecked"),
        ("'initial-template': xs:QName('checked'), 'enable-assertions': true()".into(), "XTMM9001"),
        (format!("{show}, 'xslt-version': 4.0"), "FOXT0001"),
        (format!("{show}, 'stylesheet-location': 'memory:other'"), "FOXT0002"),
        (format!("{show}, 'stylesheet-params': 1"), "XPTY0004"),
    ] {
        let call = format!("transform(map {{ 'stylesheet-text': ., {options} }})");
        let shown = XPath::compile(&format!("map:for-each({call}, concat(?, '=', ?))")).unwrap();
        let result = shown.run().context(stylesheet(ENTRIES)).evaluate();
        assert_eq!(result.clone().map_or(code(result), |value| value.strings().unwrap().concat()), expected);
    }
}

#[test]
fn transforms_that_start_each_other_reach_the_limit() {
    let call = "transform(map { 'stylesheet-location': 'memory:self' })?output";
    let text = stylesheet(&format!(
        r#"<xsl:template name="xsl:initial-template"><xsl:sequence select="{call}"/></xsl:template>"#
    ));
    let settings = Settings::new().timeout(Duration::from_millis(200)).resolver(move |_| Some(Ok(text.clone().into())));
    assert_eq!(
        XPath::compile(call).unwrap().run().settings(&settings).evaluate().unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn only_xslt_1_sees_the_space_that_a_dtd_makes_ignorable() {
    let input = "<!DOCTYPE a [<!ELEMENT a (b)><!ELEMENT b (#PCDATA)>]><a> <b> </b> </a>";
    let text = stylesheet(r#"<xsl:template match="/"><xsl:value-of select="count(//text())"/></xsl:template>"#);
    for (version, expected) in [("3.0", "1"), ("1.0", "3")] {
        let compiled = Stylesheet::parse(&text.replacen("3.0", version, 1)).unwrap();
        assert_eq!(compiled.run().input(Input::text(input)).to_text().unwrap(), expected);
    }
}

#[test]
fn copies_keep_a_default_namespace_undeclared_and_take_the_instructions_base() {
    let copy = r#"<xsl:template match="/"><r xmlns="urn:r"><xsl:copy-of select="."/></r></xsl:template>"#;
    let copied = transform(copy, Some("<a><w:b xmlns:w='urn:w'/></a>"));
    assert_eq!(copied, r#"<r xmlns="urn:r"><a xmlns=""><w:b xmlns:w="urn:w"/></a></r>"#);
    let base = r#"<xsl:template match="/" xml:base="memory:/new/">
      <xsl:variable name="copy" as="element()"><xsl:copy-of select="a/b"/></xsl:variable>
      <xsl:value-of select="base-uri($copy)"/></xsl:template>"#;
    assert_eq!(transform(base, Some("<a xml:base='memory:/old/'><b xml:base='b'/></a>")), "memory:/new/b");
}
