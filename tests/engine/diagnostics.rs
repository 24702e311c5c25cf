//! Every static error at once, and what is underlined.

use tailfold::{Error, ErrorKind, Input, Stylesheet};

use crate::support::Folder;

/// The declarations start on the second line.
fn module(version: &str, declarations: &str) -> String {
    let namespaces = r#"xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema""#;
    format!(
        "<xsl:stylesheet version=\"{version}\" {namespaces} xmlns:my=\"urn:my\">\n{declarations}\n</xsl:stylesheet>"
    )
}

fn failure(declarations: &str) -> Error {
    let Err(error) = Stylesheet::builder().compile(Input::text(module("3.0", declarations))) else {
        panic!("this compiles: {declarations}")
    };
    error
}

fn in_template(body: &str) -> String {
    format!("<xsl:template name='xsl:initial-template'>{body}</xsl:template>")
}

/// The code and the culprit of each error.
fn summary(error: &Error) -> Vec<String> {
    let culprit = |error: &Error| error.source_line_span().map_or(String::new(), |(_, culprit, _)| culprit.to_owned());
    error.all().map(|error| format!("{} {}", error.code().unwrap_or("-"), culprit(error))).collect()
}

#[track_caller]
fn expect(declarations: &str, errors: &[&str]) {
    assert_eq!(summary(&failure(declarations)), errors, "{declarations}");
}

const TEN_MISTAKES: &str = r#"<xsl:output method="htlm"/>
<xsl:variable name="rate" as="xs:decimel" select="0.2"/>
<xsl:template match="order[">
  <xsl:varaible name="total" select="sum(item/@price) * $rate"/>
  <xsl:value-of selct="$total"/>
  <xsl:if test="$total == 0">
    <a href="{@id">none</a>
  </xsl:if>
  <xsl:call-template name="foter"/>
  <xsl:value-of select="my:tax($total, 2)"/>
</xsl:template>
<xsl:function name="my:tax">
  <xsl:param name="amount"/>
  <xsl:sequence select="$amout * $rate"/>
</xsl:function>"#;

#[test]
fn ten_mistakes_give_ten_errors_in_source_order() {
    let error = failure(TEN_MISTAKES);
    let expected = [
        "XTSE1570 method=\"htlm\"",
        "XPST0051 xs:decimel",
        "XTSE0340 ",
        "XTSE0010 <xsl:varaible",
        "XTSE0090 selct=\"$total\"",
        "XPST0003 =",
        "XTSE0350 {",
        "XTSE0650 name=\"foter\"",
        "XPST0017 my:tax($total, 2)",
        "XPST0008 $amout",
    ];
    assert_eq!(summary(&error), expected);
    assert_eq!(Vec::from_iter(error.all().filter_map(Error::line)), [2, 3, 4, 5, 6, 7, 8, 10, 11, 15]);
    // Reading comes before compiling, so this is the one that ends the compilation.
    assert_eq!((error.code(), error.line(), error.column()), (Some("XTSE0010"), Some(5), Some(3)));
}

#[test]
fn every_command_prints_all_errors_and_counts_them() {
    let folder = Folder::with(&[("ten.xsl", &module("3.0", TEN_MISTAKES)), ("in.xml", "<order/>")]);
    for command in [&["run", "ten.xsl", "in.xml"][..], &["explain", "ten.xsl"], &["xpath", "--import", "ten.xsl", "1"]]
    {
        let finished = folder.tailfold(command);
        assert_eq!(finished.stderr.matches("error[").count(), 10, "{}", finished.stderr);
        assert!(finished.stderr.ends_with("\n\nerror: compilation found 10 errors\n"));
        finished.assert_failure(3, &[]);
    }
}

#[test]
fn the_underline_lies_under_the_culprit_on_a_terminal() {
    let body = "\n\t<名前 a=\"{'é' &lt; $不明}\"/>\n";
    let folder = Folder::with(&[("one.xsl", &module("3.0", &in_template(body)))]);
    let expected = "error[XPST0008]: the variable $不明 is not declared\n --> one.xsl:3:19\n\
        3 |  <名前 a=\"{'é' &lt; $不明}\"/>\n  |                     ^^^^^\n";
    assert_eq!(folder.tailfold(&["run", "one.xsl"]).stderr, expected);
}

#[test]
fn one_mistake_hides_no_other() {
    let cases: &[(&str, &[&str])] = &[
        ("<xsl:sequence select='f($a) + $a'/>", &["XPST0017 f($a)", "XPST0008 $a", "XPST0008 $a"]),
        (
            "<xsl:sequence select='p:a, q:f(), $r:v, $b'/>",
            &["XPST0081 p:a", "XPST0081 q:f", "XPST0081 r:v", "XPST0008 $b"],
        ),
        ("<xsl:copy a='1' copy-namespaces='on'/>", &["XTSE0090 a='1'", "XTSE0020 copy-namespaces='on'"]),
        ("<xsl:if test='1 + ]'><xsl:sequence select='$a'/></xsl:if>", &["XPST0003 ]", "XPST0008 $a"]),
        ("<xsl:if><xsl:sequence select='$a'/></xsl:if>", &["XTSE0010 <xsl:if", "XPST0008 $a"]),
        ("<a b='{1 + ]} {$a}' c='}'/>", &["XPST0003 ]", "XPST0008 $a", "XTSE0370 }"]),
        ("<xsl:loop select='$a'><b c='{$b}'/></xsl:loop>", &["XTSE0010 <xsl:loop", "XPST0008 $a", "XPST0008 $b"]),
        (
            "<xsl:call-template name='t'><xsl:with-param name='p' select='$a'/></xsl:call-template>",
            &["XTSE0650 name='t'", "XPST0008 $a"],
        ),
        (
            "<xsl:for-each-group select='$a'><xsl:variable name='v'/><b c='{$v}{$b}'/></xsl:for-each-group>",
            &["XTSE1080 <xsl:for-each-group", "XPST0008 $a", "XPST0008 $b"],
        ),
        (
            "<xsl:for-each select='1'><xsl:sort order='up' case-order='no'/></xsl:for-each>",
            &["XTSE0020 order='up'", "XTSE0020 case-order='no'"],
        ),
        ("<a xsl:use-when='$a or $b'/><a b='{$c}'/>", &["XPST0008 $a", "XPST0008 $b", "XPST0008 $c"]),
    ];
    cases.iter().for_each(|(body, errors)| expect(&in_template(body), errors));
    expect(
        "<xsl:variable name='v'/><xsl:variable name='v'/><xsl:variable name='v'/>\
         <xsl:template match='a[$a]' priority='high' mode='#none'/><xsl:output indent='yes'/><xsl:output indent='no'/>",
        &[
            "XTSE0630 <xsl:variable",
            "XTSE0630 <xsl:variable",
            "XPST0008 $a",
            "XTSE0530 priority='high'",
            "XTSE0550 mode='#none'",
            "XTSE1560 indent='no'",
        ],
    );
}

#[test]
fn a_faulty_instruction_gives_one_error() {
    for body in [
        "<xsl:copy-of selct='.'/>",
        "<xsl:if condition='a'>x</xsl:if>",
        "<xsl:choose><xsl:wehn test='a'>x</xsl:wehn><xsl:otherwise/></xsl:choose>",
        "<xsl:choose><xsl:when test='a'/><xsl:else>x</xsl:else><xsl:otherwise/></xsl:choose>",
        "<xsl:switch><xsl:when test='a'/><xsl:otherwise/></xsl:switch>",
        "<xsl:for><a/>b</xsl:for>",
        "<xsl:for><a/></xsl:for>",
        "<xsl:let name='v' select='1'/><a b='{$v}'/>",
        "<xsl:variable nmae='v' select='1'/><a b='{$v}'/>",
        "<xsl:variable id='v' select='1'/><a b='{$v}'/>",
        "<xsl:variable name='$v' select='1'/><a b='{$v}'/>",
        "<xsl:variable name='v' select='1'>x</xsl:variable><a b='{$v}'/>",
        "<xsl:variable name='v' select='1' use-when='1 +'/><a b='{$v}'/>",
        "<a/><xsl:param name='v'/><a b='{$v}'/>",
        "<a/><xsl:param name='v'/><xsl:param name='w'/><a b='{$v}{$w}'/>",
        "<xsl:argument name='v'/><xsl:param name='w'/><a b='{$v}{$w}'/>",
        "<xsl:for-each-group select='a' groupby='b'/>",
        "<xsl:iterate select='1'><xsl:param name='p' as='xs:int'/><xsl:if test='$p'><xsl:break/></xsl:if></xsl:iterate>",
        "<xsl:try select='1'>x<xsl:catch xmlns:e='http://www.w3.org/2005/xqt-errors' select='$e:code'/></xsl:try>",
        "<xsl:sequence select='1 cast as p:int'/>",
    ] {
        assert_eq!(failure(&in_template(body)).all().count(), 1, "{body}");
    }
}

#[test]
fn what_is_declared_faultily_is_still_declared() {
    let call = "<xsl:call-template name='t'><xsl:with-param name='p'/></xsl:call-template>";
    for (declaration, usage) in [
        ("<xsl:variable name='v' as='xs:nothing' select='1'/>", "<a b='{$v}'/>"),
        ("<xsl:param name='v' tunnel='yes'/>", "<a b='{$v}'/>"),
        ("<xsl:param name='v' static='yes' select='1 div 0'/>", "<a xsl:use-when='$v'/><a b='{$v}'/>"),
        ("<variable name='v'/>", "<a b='{$v}'/>"),
        ("<xsl:function name='f'/>", "<a b='{f()}'/>"),
        ("<xsl:function name='p:f'/>", "<a b='{p:f()}'/>"),
        ("<xsl:fucntion name='my:f'/>", "<a b='{my:f()}'/>"),
        ("<xsl:function name='my:f'><xsl:param name='p' select='1'/></xsl:function>", "<a b='{my:f(1)}'/>"),
        ("<xsl:function name='my:f'><xsl:argument name='p'/><a b='{$p}'/></xsl:function>", "<a b='{my:f(1)}'/>"),
        ("<xsl:template name='t' mode='m'><xsl:param name='p'/></xsl:template>", call),
        ("<xsl:template name='t'><xsl:with-param name='p'/><a b='{$p}'/></xsl:template>", call),
        ("<xsl:template name='t'><xsl:param name='p'/></xsl:template><xsl:template name='t'/>", call),
        ("<xsl:template name='t'><xsl:param name='q' required='yes'/></xsl:template>", call),
        ("<xsl:attribute-set nam='s'/>", "<a xsl:use-attribute-sets='s'/>"),
        ("<xsl:attribute-set name='s' use-attribute-sets='s'/>", "<a xsl:use-attribute-sets='s'/>"),
        ("<xsl:key name='k' match='a'/>", "<a b=\"{key('k', 1)}\"/>"),
        ("<xsl:character-map name='c' use-character-maps='c'/><xsl:output use-character-maps='c'/>", ""),
    ] {
        let error = failure(&[declaration, &in_template(usage)].concat());
        assert_eq!(error.all().count(), 1, "{declaration}: {:?}", summary(&error));
    }
}

#[test]
fn a_faulty_declaration_excuses_only_names_of_its_own_kind() {
    let uses = in_template("<a b='{$x}{my:x()}' xsl:use-attribute-sets='x'/><xsl:call-template name='x'/>");
    for (declaration, excused) in [
        ("<xsl:param name='x' tunnel='yes'/>", "XPST0008"),
        ("<xsl:function name='x'/>", "XPST0017"),
        ("<xsl:attribute-set id='x'/>", "XTSE0710"),
        ("<xsl:template id='x' match='a'/>", "XTSE0650"),
    ] {
        let error = failure(&[declaration, &uses].concat());
        let expected = ["XPST0008", "XPST0017", "XTSE0710", "XTSE0650"].into_iter().filter(|code| *code != excused);
        assert_eq!(Vec::from_iter(error.all().skip(1).filter_map(Error::code)), Vec::from_iter(expected));
    }
}

#[test]
fn a_faulty_call_of_a_template_points_at_the_name() {
    let calls = "<xsl:call-template name='foter'/>
        <xsl:call-template name='footer'><xsl:with-param name='year'/></xsl:call-template>";
    let error = failure(&format!("<xsl:template name='footer'/>{}", in_template(calls)));
    assert_eq!(summary(&error), ["XTSE0650 name='foter'", "XTSE0680 name='year'"]);
    assert_eq!(error.help(), Some("did you mean footer?"));
}

#[test]
fn an_expression_on_its_own_gives_all_its_errors() {
    let error = tailfold::XPath::compile("nope($a) + $b + p:c").unwrap_err();
    assert_eq!(summary(&error), ["XPST0017 nope($a)", "XPST0008 $a", "XPST0008 $b", "XPST0081 p:c"]);
    Folder::with(&[]).tailfold(&["xpath", "$a + $b"]).assert_failure(3, &["$b is not declared", "found 2 errors"]);
}

/// The file and the line of each error of `main.xsl`.
fn places(modules: &[(&str, &str)]) -> Vec<String> {
    let texts = Vec::from_iter(modules.iter().map(|(_, declarations)| module("3.0", declarations)));
    let files = Vec::from_iter(modules.iter().zip(&texts).map(|((name, _), text)| (*name, text.as_str())));
    let told = Folder::with(&files).tailfold(&["run", "main.xsl"]).stderr;
    let places = told.lines().filter_map(|line| line.split_once("--> ")?.1.rsplit_once(':'));
    places.filter_map(|(place, _)| place.rsplit('/').next().map(str::to_owned)).collect()
}

#[test]
fn modules_come_in_the_order_of_reading_and_once() {
    let main = "<xsl:import href='b.xsl'/><xsl:import href='a.xsl'/>\n<xsl:variable name='m' select='$x'/>";
    let a = "<xsl:import href='b.xsl'/><xsl:variable name='a' selct='1'/>";
    let b = "<xsl:variable name='b' select='$x'/>\n<xsl:tempalte name='t'/>";
    assert_eq!(
        places(&[("main.xsl", main), ("a.xsl", a), ("b.xsl", b)]),
        ["main.xsl:3", "b.xsl:2", "b.xsl:3", "a.xsl:2"]
    );
}

#[test]
fn a_module_that_cannot_be_read_excuses_what_it_may_declare() {
    let main = "<xsl:include href='lib.xsl'/>
        <xsl:template match='/'><xsl:param name='total'/><a b='{$v}{my:f()}' xsl:use-attribute-sets='s'/>
        <xsl:call-template name='t'/>
        <a b='{cont(.)}'/>
        <a b='{$totla}'/></xsl:template>";
    assert_eq!(places(&[("main.xsl", main)]), ["main.xsl:2", "main.xsl:5", "main.xsl:6"]);
    assert_eq!(places(&[("main.xsl", main), ("lib.xsl", "<a b>")]), ["main.xsl:5", "main.xsl:6", "lib.xsl:2"]);
}

#[test]
fn the_errors_of_packages_are_all_found() {
    let package = |name, content| {
        let start = r#"<xsl:package version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform""#;
        Input::text(format!("{start} name='{name}'>{content}</xsl:package>"))
    };
    let library = package("lib", "<xsl:variable name='v' visibility='final' select='$a'/>");
    let user = package(
        "user",
        "<xsl:use-package name='lib'><xsl:override><xsl:variable name='v' select='$xsl:original'/>\
         <xsl:template name='t'/></xsl:override></xsl:use-package><xsl:variable name='w' select='$v, $b'/>",
    );
    let mut errors = summary(&Stylesheet::builder().package(library).compile(user).err().unwrap());
    errors.sort();
    assert_eq!(errors, ["XPST0008 $a", "XPST0008 $b", "XTSE3058 <xsl:template", "XTSE3060 <xsl:variable"]);
}

#[test]
fn what_the_dialect_tolerates_is_no_error_beside_others() {
    let declarations = "<xsl:attribute-set name='s' use-attribute-sets='s'/><xsl:template match='/' extra='1'>\
        <xsl:value-of select='$a'/><xsl:if test='p:a'/><xsl:call-template name='t'/><xsl:value-of select='1 + ]'/>\
        <xsl:if test='1'><a b='{'/></xsl:if></xsl:template>";
    let error = Stylesheet::builder().xslt1(true).compile(Input::text(module("1.0", declarations))).err().unwrap();
    assert_eq!(summary(&error), ["XTSE0720 <xsl:attribute-set", "XPST0003 ]", "XTSE0350 {"]);
}

#[test]
fn thousands_of_errors_are_all_placed() {
    let template = |number| format!("<xsl:template name='t{number}'><a b='{{$v{number}}}'/></xsl:template>\n");
    let error = failure(&String::from_iter((0..3000).map(template)));
    assert!(error.all().filter_map(Error::line).eq(2..3002));
}

#[test]
fn faulty_instructions_within_each_other_are_checked_once() {
    let body = ["<xsl:value-of select='1'>".repeat(60), "x".to_owned(), "</xsl:value-of>".repeat(60)].concat();
    assert_eq!(failure(&in_template(&body)).all().count(), 60);
}

#[test]
fn a_limit_ends_the_search_for_errors() {
    let deep = format!("{}item(){}", "array(".repeat(200), ")".repeat(200));
    let error = failure(&in_template(&format!("<a b='{{$a}}'/><xsl:variable name='v' as='{deep}'/><a b='{{$b}}'/>")));
    assert_eq!(Vec::from_iter(error.all().map(Error::kind)), [ErrorKind::Static, ErrorKind::Limit]);
}

#[test]
fn a_dynamic_error_underlines_its_operand() {
    for (expression, culprit) in [
        ("1 + xs:integer('x') * 2", "xs:integer('x')"),
        ("3, 10 idiv count(/a/none), 4", "10 idiv count(/a/none)"),
        ("string-length(/a/b/@c)", "/a/b/@c"),
        ("string-length((//b)[@c &gt; 0])", "(//b)[@c &gt; 0]"),
        ("'&#x3B1;' || error(QName('', 'e'),\n 'why')", "error(QName('', 'e'),"),
    ] {
        let text =
            module("3.0", &format!("<xsl:template match='/'><xsl:sequence select=\"{expression}\"/></xsl:template>"));
        let stylesheet = Stylesheet::builder().compile(Input::text(text)).unwrap();
        let error = stylesheet.run().input(Input::text("<a><b c='1'/><b c='2'/></a>")).to_value().err().unwrap();
        assert_eq!(error.source_line_span().map(|(_, culprit, _)| culprit), Some(culprit));
    }
}

#[test]
fn culprits_are_found_beside_and_within_entities() {
    let body = in_template("<xsl:sequence select='$a, &long;, $b,\r\n f(&long;), &bad;, $c'/>");
    let text = format!("<!DOCTYPE x [<!ENTITY long '1234567890123'><!ENTITY bad '1 + $d'>]>{}", module("3.0", &body));
    let error = Stylesheet::builder().compile(Input::text(text)).err().unwrap();
    assert_eq!(summary(&error), ["XPST0008 $a", "XPST0008 $b", "XPST0017 f(&long;)", "XPST0008 &bad;", "XPST0008 $c"]);
}
