//! The node that a dynamic error names, and the nodes and places of ambiguous rules.

use std::fs;

use tailfold::{Error, Input, Settings, Stylesheet};

use crate::each_backend::BACKENDS;
use crate::support::{Folder, stylesheet};

const ORDERS: &str = r#"<orders>
  <order id="a" total="1" count="1"><line>1</line></order>
  <order id="b"
         total="n/a" count="0"><line>2</line><line>two</line></order>
  <order id="c" total="3" count="3"><line>3</line></order>
</orders>"#;

const FUNCTIONS: &str = "
    <xsl:function name='my:share'><xsl:param name='n' as='xs:integer'/><xsl:sequence select='6 idiv $n'/></xsl:function>
    <xsl:function name='my:each'>
      <xsl:param name='nodes'/><xsl:param name='value'/><xsl:sequence select='$nodes ! (name(), $value)'/>
    </xsl:function>
    <xsl:template name='share'><xsl:param name='n'/><xsl:value-of select='6 idiv $n'/></xsl:template>";

fn failure(declarations: &str, input: Input, settings: &Settings) -> Error {
    let compiled = Stylesheet::compile(Input::text(stylesheet(&[FUNCTIONS, declarations].concat())), settings).unwrap();
    compiled.run().input(input).to_text().expect_err(declarations)
}

#[track_caller]
fn check(declarations: &str, expected: &str) {
    for (backend, tail_calls) in BACKENDS.into_iter().flat_map(|backend| [(backend, true), (backend, false)]) {
        let settings = Settings::new().backend(backend).tail_calls(tail_calls);
        let error = failure(declarations, Input::text(ORDERS), &settings);
        let node = error.input_node();
        assert_eq!(node.as_ref().map_or("", |node| node.path()), expected, "{backend:?}: {declarations}: {error}");
    }
}

fn rule(pattern: &str, body: &str) -> String {
    format!("<xsl:template match='{pattern}'>{body}</xsl:template>")
}

fn value_of(expression: &str) -> String {
    format!("<xsl:value-of select=\"{expression}\"/>")
}

#[test]
fn a_value_that_cannot_be_converted_names_its_node() {
    for expression in [
        "//order/xs:decimal(@total)",
        "//order/(@count * @total)",
        "//order[@total > 2]",
        "//@total = 7",
        "sum(//@total)",
        "avg(orders/order/@total)",
        "max(//@total)",
        "//order/format-number(@total, '0')",
        "//order/my:share(@total)",
        "for $order in //order return round($order/@total)",
        "for-each(//@total, function($n as xs:double) { $n })",
    ] {
        check(&rule("/", &value_of(expression)), "/orders/order[2]/@total");
    }
    let typed = "<xsl:variable name='all' as='xs:integer*' select='//line'/><xsl:sequence select='$all'/>";
    check(&rule("/", typed), "/orders/order[2]/line[2]");
}

#[test]
fn any_other_error_names_the_innermost_context_node() {
    let share = "6 idiv xs:integer(@count)";
    for body in [
        value_of(&format!("//order/({share})")),
        value_of(&format!("//order[{share} = 9]")),
        value_of(&format!("count(reverse(//order)[{share} = 9])")),
        value_of("//order ! my:share(xs:integer(string(./@count)))"),
        value_of("(//order)[@id = 'b'] ! error((), name(.))"),
        value_of("//order[@id = 'b']/error((), generate-id(.))"),
        format!("<xsl:for-each select='//order'><xsl:sort select='{share}'/>x</xsl:for-each>"),
        "<xsl:for-each select='//order'><xsl:assert test='@count != 0'/></xsl:for-each>".to_owned(),
        "<xsl:iterate select='*/*'><xsl:message terminate='{@count = 0}' select='name()'/></xsl:iterate>".to_owned(),
        format!("<xsl:for-each-group select='//order' group-by='@id'>{}</xsl:for-each-group>", value_of(share)),
        format!("<xsl:for-each-group select='*/*[2]' group-by='@id'>{}</xsl:for-each-group>", value_of(share)),
        format!("<xsl:for-each-group select='//order' group-by='{share}'>x</xsl:for-each-group>"),
        "<xsl:for-each select='//order'><xsl:sort select='line'/>x</xsl:for-each>".to_owned(),
        "<xsl:for-each-group select='//order' group-adjacent='line'>x</xsl:for-each-group>".to_owned(),
        value_of("sort(//order, (), function($order) { string-length($order/line) })"),
        value_of("filter(//order, function($order) { string-length($order/line) = 1 })"),
        value_of("//order/(for $n in (1, xs:integer(@count)) return 6 idiv $n)"),
    ] {
        check(&rule("/", &body), "/orders/order[2]");
    }
    let key = format!("<xsl:key name='k' match='order' use='{share}'/>");
    check(&(key + &rule("/", &value_of("key('k', 1)"))), "/orders/order[2]");
    let accumulator = format!(
        "<xsl:mode use-accumulators='a'/><xsl:accumulator name='a' initial-value='0'>
           <xsl:accumulator-rule match='order' select='{share}'/></xsl:accumulator>"
    );
    check(&(accumulator + &rule("orders", &value_of("accumulator-after('a')"))), "/orders/order[2]");
}

#[test]
fn a_rule_names_its_node_though_tail_calls_have_replaced_its_frame() {
    let bodies = [
        "<xsl:sequence select='my:share(xs:integer(@count))'/>",
        "<xsl:call-template name='share'><xsl:with-param name='n' select='xs:integer(@count)'/></xsl:call-template>",
        "<xsl:if test='@count = 0'><xsl:message terminate='yes'/></xsl:if>",
    ];
    let starts = [
        "",
        "<xsl:apply-templates select='order'/>",
        "<xsl:apply-templates select='order[2]'/>",
        "<xsl:apply-templates select='order[2]'/>.",
        "<xsl:apply-templates select='order[position() le 2]'/>",
    ];
    for (body, start) in bodies.iter().flat_map(|body| starts.map(|start| (body, start))) {
        let outer = if start.is_empty() { String::new() } else { rule("orders", start) };
        check(&(outer + &rule("order", body)), "/orders/order[2]");
    }
    let onwards = value_of("my:share(xs:integer(@count))") + "<xsl:apply-templates select='following-sibling::*[1]'/>";
    check(&(rule("orders", "<xsl:apply-templates select='*[1]'/>") + &rule("order", &onwards)), "/orders/order[2]");
}

#[test]
fn what_fails_late_is_not_blamed_on_its_reader() {
    let (share, second) = ("6 idiv xs:integer(@count)", "/orders/order[2]");
    let lazy = format!("<xsl:variable name='share' select='{share}'/>");
    let reader =
        "<xsl:for-each select='line'><xsl:if test='. = 2'><xsl:sequence select='$share'/></xsl:if></xsl:for-each>";
    let reader = reader.replace(". = 2", ". = \"2\"");
    check(&rule("order", &format!("{lazy}{reader}")), second);
    check(&rule("/", &format!("<xsl:for-each select='//order'>{lazy}{reader}</xsl:for-each>")), second);
    check(&rule("order", &format!("<xsl:sequence select='my:each(line, {share})'/>")), second);
    let passed = format!("<xsl:with-param name='share' select='{share}'/>");
    let passing = rule("order", &format!("<xsl:apply-templates select='line[1]'>{passed}</xsl:apply-templates>"));
    check(
        &(passing
            + &rule("line", "<xsl:param name='share'/><xsl:if test='text()'><xsl:sequence select='$share'/></xsl:if>")),
        second,
    );
    let global = "<xsl:variable name='share' select='6 idiv count(//none)'/>";
    check(&(global.to_owned() + &rule("order", &value_of("$share"))), "");
    // A rule that has returned, and an error that was caught, leave nothing behind.
    let caught = format!("<xsl:try>{}<xsl:catch/></xsl:try>", value_of("line/xs:date(.)"));
    let after = format!("<xsl:apply-templates/>{caught}{}", value_of(share));
    check(&(rule("order", &after) + &rule("line", "<xsl:apply-templates/>") + &rule("text()", "")), second);
}

/// What the command says of the node.
fn place(folder: &Folder, line: &str) -> String {
    let finished = folder.shell(line);
    let place = finished.stderr.lines().find_map(|line| line.trim_start().strip_prefix("= at "));
    place.unwrap_or_else(|| panic!("{finished:?}")).to_owned()
}

#[test]
fn the_commands_give_the_file_and_the_line() {
    let sum = rule("/", &value_of("sum(//@total)"));
    let old = "<xsl:stylesheet version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>
        <xsl:template match='line[2]'><xsl:value-of select='string(.)/a'/></xsl:template></xsl:stylesheet>";
    let copy = "<xsl:variable name='copy'><xsl:copy-of select='*'/></xsl:variable>";
    let folder = Folder::with(&[
        ("orders.xml", ORDERS),
        ("windows.xml", &format!("\u{FEFF}{}", ORDERS.replace('\n', "\r\n"))),
        ("sum.xsl", &stylesheet(&format!("<xsl:strip-space elements='*'/>{sum}"))),
        ("copy.xsl", &stylesheet(&rule("/", &(copy.to_owned() + &value_of("sum($copy//@total)"))))),
        ("old.xsl", old),
        ("entity.xml", "<!DOCTYPE all [<!ENTITY orders SYSTEM 'orders.xml'>]>\n<all>&orders;</all>"),
        ("inner.xml", "<!DOCTYPE all [<!ENTITY one '<order total=\"x\"/>'>]>\n<all>\n&one;</all>"),
        ("included.xml", "<all xmlns:xi='http://www.w3.org/2001/XInclude'>\n<xi:include href='orders.xml'/></all>"),
    ]);
    fs::write(folder.path("latin.xml"), b"<a>\xE8\n<b total='x'/></a>").unwrap();
    let total = "/orders/order[2]/@total";
    for (line, expected) in [
        ("$0 run sum.xsl orders.xml", format!("{total}, orders.xml:4")),
        ("$0 run sum.xsl windows.xml", format!("{total}, windows.xml:4")),
        ("$0 xpath 'sum(//@total)' orders.xml", format!("{total}, orders.xml:4")),
        ("$0 xpath 'sum(doc(\"orders.xml\")//@total)'", format!("{total}, orders.xml:4")),
        ("$0 xsltproc old.xsl orders.xml", "/orders/order[2]/line[2], orders.xml:4".to_owned()),
        ("$0 xpath 'sum(//line/text())' orders.xml", "/orders/order[2]/line[2]/text(), orders.xml:4".to_owned()),
        ("$0 xpath 'sum(//@total)' latin.xml --encoding iso-8859-2", "/a/b/@total, latin.xml:2".to_owned()),
        ("$0 run sum.xsl entity.xml --load-external", format!("/all{total}, orders.xml:4")),
        ("$0 run sum.xsl inner.xml", "/all/order/@total, inner.xml:3".to_owned()),
        ("$0 run sum.xsl included.xml --xinclude", format!("/all{total}, orders.xml:4")),
        #[cfg(feature = "html")]
        ("$0 run sum.xsl orders.xml --input-format html", format!("/html/body{total}, orders.xml:3")),
        ("$0 run copy.xsl orders.xml", format!("{total}, in a temporary tree")),
        ("cat orders.xml | $0 run sum.xsl -", format!("{total}, <stdin>")),
        ("mkfifo pipe; cat orders.xml > pipe & $0 run sum.xsl pipe", format!("{total}, pipe")),
    ] {
        assert_eq!(place(&folder, line), expected, "{line}");
    }
}

#[test]
fn a_file_that_has_changed_gives_no_line() {
    let folder = Folder::with(&[("orders.xml", ORDERS)]);
    let input = Input::file(folder.path("orders.xml"));
    let error = failure(&rule("/", &value_of("sum(//@total)")), input, &Settings::new());
    let line = || error.input_node().unwrap().line();
    assert_eq!(line(), Some(4));
    fs::write(folder.path("orders.xml"), ORDERS.replace("<orders>", "<orders>\n<order/>")).unwrap();
    assert_eq!(line(), None);
    fs::remove_file(folder.path("orders.xml")).unwrap();
    assert_eq!(line(), None);
}

#[test]
fn ambiguous_rules_are_named_once_with_their_places() {
    let with = |mode| stylesheet(&format!("<xsl:mode {mode}/>\n{0}\n{0}\n{1}", rule("order", ""), rule("text()", "")));
    let (warn, fail) = (with("warning-on-multiple-match='yes'"), with("on-multiple-match='fail'"));
    let folder = Folder::with(&[("warn.xsl", &warn), ("fail.xsl", &fail), ("a.xml", ORDERS), ("b.xml", ORDERS)]);
    let both = |file| format!("both template match=\"order\" at {file}:5 and template match=\"order\" at {file}:6");
    let warned = folder.tailfold(&["run", "warn.xsl", "a.xml", "b.xml", "--threads", "1"]);
    warned.assert_failure(0, &["warning: /orders/order[1], a.xml, matches", &both("warn.xsl")]);
    assert_eq!(warned.stderr.lines().count(), 1);
    let failed = folder.tailfold(&["run", "fail.xsl", "a.xml"]);
    failed.assert_failure(1, &["XTDE0540", &both("fail.xsl"), "= at /orders/order[1], a.xml:2"]);
}
