//! The modules of EXSLT, in a stylesheet of XSLT 1.0.

use tailfold::{Input, Settings, Stylesheet};

const DOCUMENT: &str = "<r><n>3</n><n>1</n><n>3</n><n>2</n></r>";

fn run(declarations: &str, body: &str) -> String {
    let stylesheet = format!(
        r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my"
  xmlns:exsl="http://exslt.org/common" xmlns:str="http://exslt.org/strings" xmlns:set="http://exslt.org/sets"
  xmlns:math="http://exslt.org/math" xmlns:date="http://exslt.org/dates-and-times" xmlns:dyn="http://exslt.org/dynamic"
  xmlns:func="http://exslt.org/functions" extension-element-prefixes="func exsl"><xsl:output method="text"/>
{declarations}<xsl:template match="r">{body}</xsl:template></xsl:stylesheet>"#
    );
    // The low limit shows that tail calls do not nest.
    let compiled = Stylesheet::compile(Input::text(stylesheet), &Settings::new().max_depth(50));
    let result = compiled.and_then(|it| it.run().input(Input::text(DOCUMENT)).to_text());
    result.unwrap_or_else(|error| format!("error {}", error.code().unwrap_or(error.message())))
}

/// Several items are shown with a bar between them.
#[track_caller]
fn check(declarations: &str, cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        let body = format!(r#"<xsl:value-of select="string-join({expression}, '|')"/>"#);
        assert_eq!(run(declarations, &body), *expected, "{expression}");
    }
}

#[test]
fn common() {
    check(
        r#"<xsl:variable name="tree"><a>1</a><a>2</a></xsl:variable>"#,
        &[
            ("exsl:node-set($tree)/a", "1|2"),
            ("exsl:node-set('x')/self::text()", "x"),
            ("($tree, /, n[1], 1, '', true()) ! exsl:object-type(.)", "RTF|node-set|node-set|number|string|boolean"),
            ("(function-available('exsl:node-set'), element-available('exsl:document'))", "true|true"),
        ],
    );
}

#[test]
fn strings() {
    check(
        "",
        &[
            ("str:tokenize('2001-06-03T11', '-T')", "2001|06|03|11"),
            ("str:tokenize(' a&#10;b t ')[1]/following-sibling::token", "b|t"),
            ("str:tokenize('aé', '')", "a|é"),
            ("str:split('a, b,c, ', ', ')", "a|b,c"),
            ("str:concat(n)", "3132"),
            ("str:replace('a3b1c2', n, n[2])", "a1bc"),
            ("str:replace('abc', '', '-')", "a-b-c"),
            ("(str:padding(5, 'ab'), str:padding(2), str:padding(-1))", "ababa|  |"),
            (
                "(str:align('ab', '-----', 'center'), str:align('ab', '123', 'right'), str:align('abc', '1'))",
                "-ab--|1ab|a",
            ),
            ("(str:encode-uri('a/é b', true()), str:encode-uri('a/b', false()))", "a%2F%C3%A9%20b|a/b"),
            ("str:decode-uri('a%2F%C3%A9')", "a/é"),
        ],
    );
}

#[test]
fn sets_and_math() {
    check(
        "",
        &[
            ("set:distinct(n)", "3|1|2"),
            ("(set:difference(n, n[. = 3]), set:intersection(n, n[2]))", "1|2|1"),
            ("(set:leading(n, n[3]), '/', set:trailing(n, n[3]), '/', set:leading(n, .))", "3|1|/|2|/"),
            ("(set:has-same-node(n, n[1]), set:has-same-node(n, .))", "true|false"),
            ("(math:min(n), math:max(n), math:max(x), math:highest(n), math:lowest(n))", "1|3|NaN|3|3|1"),
            ("(math:power(2, 20), math:abs('-2'), math:sqrt(n[2]), math:constant('PI', 4))", "1048576|2|1|3.14"),
        ],
    );
}

#[test]
fn dates() {
    check(
        "",
        &[
            ("(date:date('2024-02-29T10:11:12Z'), date:time('2024-02-29T10:11:12Z'))", "2024-02-29Z|10:11:12Z"),
            (
                "(date:year('2024'), date:leap-year('2024-01'), date:month-name('--03--'), date:year('x'))",
                "2024|true|March|NaN",
            ),
            ("'2021-01-03' ! (date:week-in-year(.), date:day-in-week(.), date:day-abbreviation(.))", "53|1|Sun"),
            ("'2024-03-18' ! (date:day-in-year(.), date:day-of-week-in-month(.), date:week-in-month(.))", "78|3|4"),
            ("(date:add('2024-01-31', 'P1M'), date:add('2024', 'P1D'))", "2024-02-29|2024-01-02"),
            ("(date:difference('2024-01-01', '2024-03-01'), date:difference('2020', '2024-05'))", "P60D|P4Y"),
            (
                "(date:add-duration('P1D', 'PT36H'), date:add-duration('P1M', '-P1D'), date:duration(90))",
                "P2DT12H||PT1M30S",
            ),
            ("(date:seconds('2024-01-01T00:00:00Z'), date:seconds('PT1M'), date:seconds('P1M'))", "1704067200|60|NaN"),
            ("date:year() = date:year(date:date-time())", "true"),
            ("starts-with(date:duration(), 'P')", "true"),
        ],
    );
}

#[test]
fn functions() {
    check(
        r#"<func:function name="my:sum"><xsl:param name="n"/><xsl:param name="sum" select="0"/>
             <xsl:choose>
               <xsl:when test="$n = 0"><func:result select="$sum"/></xsl:when>
               <xsl:otherwise><func:result select="my:sum($n - 1, $sum + $n)"/></xsl:otherwise>
             </xsl:choose></func:function>
           <func:function name="my:place"><func:result><p><xsl:value-of select="position() * ."/></p></func:result></func:function>
           <func:function name="my:each"><xsl:param name="nodes"/>
             <xsl:for-each select="$nodes"><func:result select="text()"/></xsl:for-each></func:function>"#,
        &[
            ("(my:sum(100), my:sum(1, 5), function-available('my:sum'))", "5050|6|true"),
            ("n/string(my:place()/p)", "3|2|9|8"),
            ("(count(my:each(.)), count(my:each(x)), my:each(n[2]))", "0|1|1"),
            ("my:each(n)", "error XTDE1420"),
        ],
    );
}

#[test]
fn dynamic() {
    let declarations = r#"<xsl:key name="k" match="n" use="."/><xsl:variable name="g" select="dyn:evaluate('$h + 1')"/>
        <xsl:variable name="h" select="1"/><xsl:variable name="unused" select="$g"/>
        <func:function name="my:twice"><func:result select=". * 2"/></func:function>"#;
    check(
        declarations,
        &[
            ("dyn:evaluate('n[. > $g]')", "3|3"),
            ("(dyn:evaluate('1 +'), dyn:evaluate(''), dyn:evaluate('count(key(&quot;k&quot;, 3))'))", "2"),
            ("n ! dyn:evaluate('position() + my:twice()')", "7|4|9|8"),
            ("dyn:map(n, '. * last()') ! concat(name(), .)", "exsl:number12|exsl:number4|exsl:number12|exsl:number8"),
            ("dyn:map(n, '..') ! name()", "r"),
        ],
    );
    let each = r#"<xsl:for-each select="n"><xsl:variable name="h" select=". + 1"/>
        <xsl:value-of select="dyn:evaluate('$h * current()')"/></xsl:for-each>"#;
    assert_eq!(run(declarations, each), "122126");
}
