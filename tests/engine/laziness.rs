//! A variable is computed when it is first read, and an argument's error waits until then.

use std::sync::mpsc;

use tailfold::Settings;

use crate::each_backend::{BACKENDS, check, check_optimised, check_values, program, run, value_of};

/// No optimiser can see through these.
const ZERO: &str = r#"<xsl:param name="zero" select="0"/><xsl:param name="yes" select="true()"/>"#;

const FUNCTIONS: &str = r#"<xsl:param name="zero" select="0"/>
    <xsl:function name="my:if"><xsl:param name="test"/><xsl:param name="then"/><xsl:param name="else"/>
      <xsl:sequence select="if ($test) then $then else $else"/></xsl:function>
    <xsl:function name="my:typed" as="xs:integer"><xsl:param name="test"/><xsl:param name="x" as="xs:integer"/>
      <xsl:sequence select="if ($test) then $x + 1 else 0"/></xsl:function>
    <xsl:function name="my:pass"><xsl:param name="test"/><xsl:param name="x"/>
      <xsl:sequence select="my:if($test, $x + 1, 'unread')"/></xsl:function>
    <xsl:function name="my:guarded"><xsl:param name="x"/>
      <xsl:try select="$x + 1"><xsl:catch select="'inner'"/></xsl:try></xsl:function>
    <xsl:function name="my:closure"><xsl:param name="x"/>
      <xsl:sequence select="function($test) { if ($test) then $x else 'unread' }"/></xsl:function>"#;

/// The messages of a run, which must be the same on every backend.
#[track_caller]
fn messages(declarations: &str, body: &str) -> String {
    let mut all = Vec::from(BACKENDS.map(|backend| {
        let (sender, messages) = mpsc::channel();
        let settings = Settings::new().backend(backend).on_message(move |text| sender.send(text.to_owned()).unwrap());
        run(&program(declarations, body), &settings);
        Vec::from_iter(messages.try_iter()).join(" ")
    }));
    all.dedup();
    assert_eq!(all.len(), 1, "{all:?}");
    all.remove(0)
}

#[test]
fn a_guard_keeps_a_variable_from_failing() {
    let cases = [
        ("let $d := doc('none' || $zero) return doc-available('none' || $zero) and $d/a", "false"),
        ("let $q := 1 idiv $zero return (if ($zero) then $q else 'a', if ($zero) then $q else 'b')", "a b"),
        ("let $q := 1 idiv $zero return ($zero = 0 or $q = 1, $zero != 0 and $q = 1)", "true false"),
        ("let $q := 1 idiv $zero return count(((1 to $zero) ! $q, (1 to $zero)[. = $q]))", "0"),
        ("let $q := 1 idiv $zero return (some $x in 1 to $zero satisfies $x = $q, $zero[.] ! $q)", "false"),
        ("let $q := 1 idiv $zero, $r := $q + 1, $s := $r * $q return ($zero[.] ! $s, $zero[.] ! $r, 'ok')", "ok"),
        ("let $q := 1 idiv $zero return (function($x) { if ($x) then $q else 'ok' })($zero)", "ok"),
        (
            "for $i in (2, 0, 5) return let $q := 10 idiv $i return ($i[. > 0] ! $q, if ($i > 2) then $q else ())",
            "5 2 2",
        ),
        ("let $q := 1 idiv $zero return (if ($zero) then $q else 'a', if ($yes) then $q else 'b')", "FOAR0001"),
    ];
    check_values(ZERO, &cases);
    check_optimised(ZERO, &[("let $q := 1 idiv $zero return ($q[$zero = 1], ($zero, $q)[1])", "0")]);
}

#[test]
fn a_variable_is_computed_at_most_once_and_keeps_its_nodes() {
    let body = r#"<xsl:for-each select="1 to 4"><xsl:variable name="i" select="."/>
        <xsl:variable name="v" as="element()"><xsl:message select="."/><a/></xsl:variable>
        <xsl:for-each select="1 to $i - 2"><xsl:value-of select="name($v)"/></xsl:for-each>
        <xsl:if test=". mod 3 = 1"><xsl:value-of select="count(($v, (1 to $i) ! $v)/.)"/></xsl:if></xsl:for-each>"#;
    assert_eq!(messages("", body), "1 3 4");
    check("", body, "1aaa1");
}

#[test]
fn a_variable_sees_the_context_of_its_binding() {
    let declarations = r#"<xsl:param name="yes" select="true()"/>
        <xsl:template name="show"><xsl:param name="t" tunnel="yes"/><xsl:value-of select="$t"/></xsl:template>
        <xsl:template name="outer"><xsl:variable name="v"><xsl:call-template name="show"/></xsl:variable>
          <xsl:for-each select="1 to 2"><xsl:call-template name="show">
            <xsl:with-param name="t" tunnel="yes" select="'inner', $v[$yes] ! string()"/></xsl:call-template>
          </xsl:for-each></xsl:template>"#;
    let call = r#"<xsl:call-template name="outer">
        <xsl:with-param name="t" tunnel="yes" select="'outer'"/></xsl:call-template>"#;
    check(declarations, call, "inner outerinner outer");

    let groups = r#"<xsl:for-each-group select="1 to 4" group-by=". mod 2">
        <xsl:variable name="v" select="string-join((current-grouping-key(), current-group(), ., position()))"/>
        <xsl:for-each-group select="7, 8" group-by="."><xsl:value-of select="$v || ';'"/></xsl:for-each-group>
        </xsl:for-each-group>"#;
    check("", groups, "11311;11311;02422;02422;");

    let matches = r#"<xsl:analyze-string select="'ab'" regex="(a)"><xsl:matching-substring>
        <xsl:variable name="v" select="upper-case(regex-group(1))"/>
        <xsl:analyze-string select="'xy'" regex="(y)"><xsl:matching-substring>
          <xsl:value-of select="$v, regex-group(1)"/></xsl:matching-substring></xsl:analyze-string>
        </xsl:matching-substring></xsl:analyze-string>"#;
    check("", matches, "A y");
}

#[test]
fn the_error_of_an_argument_waits_until_it_is_read() {
    let cases = [
        ("my:if($zero, 1 idiv $zero, 'else'), my:if(1, 'then', error())", "else then"),
        ("my:if($zero, 1 idiv $zero, 'else'), my:if(1, 1 idiv $zero, 'else')", "FOAR0001"),
        ("my:pass($zero, xs:integer('x' || $zero)), my:pass(1, 1)", "unread 2"),
        ("my:pass(1, xs:integer('x' || $zero))", "FORG0001"),
        ("my:typed($zero, 1 idiv $zero), my:typed(1, 4)", "0 5"),
        ("my:typed(1, 1 idiv $zero)", "FOAR0001"),
        ("my:typed(1, string($zero))", "XPTY0004"),
        ("my:closure(1 idiv $zero)($zero)", "unread"),
        ("my:closure(1 idiv $zero)(1)", "FOAR0001"),
        ("sum((-3000 to 3000) ! my:typed(. > 0, 6000 idiv . - 6000 idiv .))", "3000"),
    ];
    check_values(FUNCTIONS, &cases);
}

#[test]
fn so_does_that_of_an_argument_to_a_function_item() {
    let declarations = format!(
        r#"{FUNCTIONS}<xsl:function name="my:cached" cache="yes"><xsl:param name="a"/><xsl:param name="b"/>
          <xsl:sequence select="count($b)"/></xsl:function>"#
    );
    for (function, if_unread) in [
        ("function($test, $x) { if ($test) then $x else 0 }", "0"),
        ("my:if(?, ?, 0)", "0"),
        ("function($test as xs:double, $x) { if ($test) then $x instance of item() else 0 }", "0"),
        ("my:cached#2", "FOAR0001"),
        ("concat#2", "FOAR0001"),
        ("function($test, $x as function() as item()*) { $x() }", "FOAR0001"),
    ] {
        let call = |test: &str| format!("({function}, abs#1)[$zero + 1]({test}, 1 idiv $zero)");
        check_values(&declarations, &[(&call("$zero"), if_unread), (&call("1"), "FOAR0001")]);
    }
}

#[test]
fn the_error_of_a_template_parameter_waits_too() {
    let declarations = r#"<xsl:param name="zero" select="0"/>
        <xsl:template name="t" match="."><xsl:param name="read"/><xsl:param name="p" select="2 idiv $zero"/>
          <xsl:param name="t" tunnel="yes" select="0"/>
          <xsl:value-of select="if ($read = 'p') then $p else 'no'"/><xsl:value-of select="$read[. = 't'] ! $t"/>
        </xsl:template>"#;
    let (own, tunnelled) = (r#"name="p" select="1 idiv $zero""#, r#"name="t" tunnel="yes" select="1 idiv $zero""#);
    for (read, parameter, expected) in [
        ("t", own, "no0"),
        ("p", own, "FOAR0001"),
        ("", tunnelled, "no"),
        ("t", tunnelled, "FOAR0001"),
        ("t", r#"name="t" tunnel="yes" select="7""#, "no7"),
    ] {
        let parameters = format!(r#"<xsl:with-param name="read" select="'{read}'"/><xsl:with-param {parameter}/>"#);
        check(declarations, &format!("<xsl:call-template name='t'>{parameters}</xsl:call-template>"), expected);
        check(declarations, &format!("<xsl:apply-templates select='1'>{parameters}</xsl:apply-templates>"), expected);
    }
}

#[test]
fn a_result_document_in_an_argument_is_refused_at_once() {
    let declarations = r#"<xsl:template name="ignore"><xsl:param name="p"/></xsl:template>
        <xsl:template name="write"><xsl:result-document href="lost.xml"/></xsl:template>"#;
    let write = "<xsl:call-template name='write'/>";
    let call = format!(
        "<xsl:call-template name='ignore'><xsl:with-param name='p'>{write}</xsl:with-param></xsl:call-template>"
    );
    check(declarations, &call, "XTDE1480");
    check(declarations, &format!("<xsl:try>{call}<xsl:catch>caught</xsl:catch></xsl:try>"), "caught");
    let read = format!("<xsl:try>{}<xsl:catch/></xsl:try>", value_of("$v"));
    check(declarations, &format!("<xsl:variable name='v'>{write}</xsl:variable>{read}"), "XTDE1480");
}

#[test]
fn a_try_catches_only_what_was_bound_within_it() {
    let attempt = |body: &str, name: &str| format!("<xsl:try>{body}<xsl:catch>{name}</xsl:catch></xsl:try>");
    let (bind, read) = (r#"<xsl:variable name="v" select="1 idiv $zero"/>"#, value_of("$v"));
    let inner = attempt(&read, "inner");
    for (body, expected) in [
        (format!("{bind}{inner}"), "FOAR0001"),
        (attempt(&format!("{bind}{inner}"), "outer"), "outer"),
        (attempt(&format!("{bind}<xsl:if test='$zero'>{read}</xsl:if>{inner}"), "outer"), "outer"),
        (attempt(&attempt(&format!("{bind}{inner}"), "middle"), "outer"), "middle"),
        (format!("{bind}{}", attempt(&value_of("$zero[.] ! $v, $zero[.] ! $v, 'none'"), "inner")), "none"),
        (format!("{bind}{}", attempt(&value_of("xs:integer('x' || $zero), $zero[.] ! $v"), "inner")), "inner"),
        (format!("{bind}<xsl:variable name='w' select='$v + 1'/>{}", attempt(&value_of("$w"), "inner")), "FOAR0001"),
        (value_of("my:guarded(1 idiv $zero)"), "FOAR0001"),
        (value_of("my:guarded('a' || $zero)"), "inner"),
        (attempt(&value_of("my:guarded(1 idiv $zero)"), "outer"), "outer"),
        (
            format!(
                "<xsl:variable name='f' select='my:closure(1 idiv $zero)'/>{}",
                attempt(&value_of("$f(1)"), "inner")
            ),
            "FOAR0001",
        ),
    ] {
        check(FUNCTIONS, &body, expected);
    }
}

#[test]
fn a_value_that_is_hoisted_out_of_a_try_still_fails_within_it() {
    let failing = "sum((1 to $last) ! (12 idiv ($last - .)))";
    for (content, expected) in [
        (value_of(failing), "xx"),
        (
            format!("<xsl:variable name='v' select='{failing}'/><xsl:if test='. = 2'>{}</xsl:if>", value_of("$v + $v")),
            "x",
        ),
        (value_of(&format!("my:if(. = 2, {failing}, 0)")), "0x"),
    ] {
        let body = format!(
            "<xsl:variable name='last' select='$zero + 3'/>
             <xsl:for-each select='1 to 2'><xsl:try>{content}<xsl:catch>x</xsl:catch></xsl:try></xsl:for-each>"
        );
        check(FUNCTIONS, &body, expected);
    }
}

#[test]
fn tail_calls_build_no_chain_of_waiting_arguments() {
    let declarations = r#"
        <xsl:function name="my:loop"><xsl:param name="n"/><xsl:param name="total"/><xsl:param name="read"/>
          <xsl:variable name="next" select="$total + 100 idiv ($n - 7)"/>
          <xsl:sequence select="if ($n > 0) then my:loop($n - 1, $next, $read) else if ($read) then $total else 'end'"/>
        </xsl:function>"#;
    for backend in BACKENDS {
        let settings = Settings::new().backend(backend).max_depth(10);
        for (call, expected) in
            [("my:loop(20000, 0, 0)", "end"), ("my:loop(20000, 0, 1)", "FOAR0001"), ("my:loop(2, 0, 1)", "-36")]
        {
            assert_eq!(run(&program(declarations, &value_of(call)), &settings), expected, "{backend:?}");
        }
    }
}

#[test]
fn a_hot_loop_keeps_its_lazy_variables_apart() {
    let expected = (1..=3000_i64).map(|i| {
        let sum = (1..=i % 9).map(|j| j * i).sum::<i64>();
        i64::from(i % 2 == 0) * sum + (i % 4) * (i % 9)
    });
    let expression = "sum(for $i in 1 to 3000 return let $s := (1 to $i mod 9) ! (. * $i), $sum := sum($s)
        return (if ($i mod 2 = 0) then $sum else 0) + sum((1 to $i mod 4) ! count($s)))";
    check_values("", &[(expression, &expected.sum::<i64>().to_string())]);
}

#[test]
fn a_loop_computes_a_variable_only_if_an_item_reaches_its_reader() {
    let rows = |inner| format!("sum(for $i in $zero to 300 return let $q := 300 idiv $i return {inner})");
    let quotients = |weight: fn(i64) -> i64| (1..=300).map(|i| 300 / i * weight(i)).sum::<i64>().to_string();
    let cases = [
        (rows("(1 to $i) ! $q"), quotients(|i| i)),
        (rows("fold-left(1 to $i, 0, function($sum, $j) { $sum + $q })"), quotients(|i| i)),
        (rows("(0 to $i)[. > 0] ! $q"), quotients(|i| i)),
        (rows("(1 to $i)[. mod 2 * $q > 0] ! $q"), quotients(|i| (i + 1) / 2)),
        (rows("(0 to $i) ! $q"), "FOAR0001".into()),
    ];
    cases.iter().for_each(|(expression, value)| check_values(ZERO, &[(expression, value)]));
}
