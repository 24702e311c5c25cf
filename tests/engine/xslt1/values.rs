//! Numbers, strings and functions.

use super::{check, check_values};

#[test]
fn numbers_have_fifteen_digits_and_seldom_an_exponent() {
    check_values(
        "",
        &[
            ("1254000.75", "1254000.75"),
            ("1000 * 1000", "1000000"),
            ("0.1 + 0.2", "0.3"),
            ("1 div 3", "0.333333333333333"),
            ("10 div 3", "3.333333333333333"),
            ("100 div 3", "33.3333333333333"),
            ("1 div 300", "0.00333333333333333"),
            ("2000000000", "2000000000"),
            ("3000000000", "3e+09"),
            ("12345678901234567890", "1.23456789012346e+19"),
            ("0.000001", "1e-06"),
            ("concat(1 div 0, ' ', -1 div 0, ' ', 0 div 0, ' ', 0 * -1)", "Infinity -Infinity NaN 0"),
        ],
    );
}

#[test]
fn a_number_is_written_alike_wherever_it_becomes_text() {
    let declarations = r#"<xsl:key name="k" match="n" use=". * 100000"/>"#;
    let body = r#"<xsl:variable name="m" select="r/n * 100000"/><o a="{$m}"><xsl:copy-of select="$m"/>
        <xsl:value-of select="concat(' ', string($m), ' ', concat($m, ''), ' ', string-length($m), ' ', substring($m, 7), ' ',
            exsl:node-set($m), ' ', key('k', '1000000'), key('k', $m), ' ', str:replace($m, 1, 2), ' ',
            dyn:evaluate('$m + 1'), ' ', dyn:map(r/n[1], '. * 100000'))"/></o>"#;
    check(declarations, body, r#"<o a="1000000">1000000 1000000 1000000 7 0 1000000 1010 2000000 1000001 1000000</o>"#);
}

#[test]
fn text_is_read_as_a_number_as_libxml2_reads_it() {
    check_values(
        r#"<xsl:variable name="plus" select="string(r/*[4])"/>"#,
        &[
            ("concat(number('+1'), number('INF'), number(' 1e2 '), number('1e'))", "NaNNaN1001"),
            ("concat(r/*[4] + 0, $plus * 1, -$plus, round(r/*[4]), substring('ab', $plus))", "NaNNaNNaNNaN"),
            ("concat(r/*[4] = 1, r/*[4] > 0, $plus = 1, $plus >= 1, r/n[position() = $plus])", "falsefalsefalsefalse"),
            ("concat(10 div '1.77777777777778', ' ', 1.14 - 1, ' ', '1.14' - 1)", "5.624999999999993 0.14 0.14"),
            ("concat(1.14 = 114 div 100, number('1.14') = 1.14, '1.14' = 1.14, '1.14' > 1.14)", "falsetruetruefalse"),
            (
                "concat(number('.'), number('-.'), number(''), number('.5'), number('5.'), number('1e-1'), number('1 1'))",
                "NaNNaNNaN0.550.1NaN",
            ),
            ("sum(r/n)", "NaN"),
            ("sum(r/n[position() < 3] | r/d)", "19"),
            ("sum(r/none)", "0"),
        ],
    );
}

#[test]
fn the_grammar_is_that_of_xpath_1() {
    check_values(
        "",
        &[
            ("1 < 2 < 3", "true"),
            ("r/@a = 1 = true()", "true"),
            ("0 = 0 < 0", "true"),
            ("3div 2", "1.5"),
            ("-r/n | r/@a", "-1"),
            ("concat(2 > true(), ' ', r/n > true())", "true false"),
        ],
    );
}

#[test]
fn format_number_takes_the_pictures_of_java() {
    let declarations = r#"<xsl:decimal-format name="de" decimal-separator="," grouping-separator="."/>
        <xsl:decimal-format name="comma" decimal-separator=","/>"#;
    check_values(
        declarations,
        &[
            ("format-number(1, '#.##')", "1"),
            ("format-number(0.5, '#.##')", "0.5"),
            ("format-number(0.5, '#.00')", ".50"),
            ("format-number(1, '.##')", "1.0"),
            ("format-number(0.999, '#.##')", "1"),
            ("format-number(2.5, '0')", "3"),
            ("format-number(1.005, '0.00')", "1.00"),
            ("format-number(-0.001, '0.00')", "-0.00"),
            ("format-number(1234567, '#,##,###')", "1,234,567"),
            ("format-number(1, '000,000')", "000,001"),
            ("format-number(5, '0.')", "5."),
            ("format-number(0.256, '0.0%')", "25.6%"),
            ("format-number(-5, '$0;($0)')", "($5)"),
            ("format-number(5, &quot;'#0&quot;)", "#5"),
            ("concat(format-number('x', '0'), format-number(-1 div 0, '$0'))", "NaN-Infinity"),
            ("format-number(1234.5, '#.##0,00', 'de')", "1.234,50"),
            ("format-number(1.5, '0,00', 'comma')", "1,50"),
        ],
    );
    let said = check("", r#"<xsl:value-of select="format-number(2, '0#')"/>"#, "2.0");
    assert!(said[0].contains("the picture \"0#\" is not valid"), "{said:?}");
}

#[test]
fn xsl_number_counts_and_writes_as_libxslt_does() {
    for (instruction, expected) in [
        (r#"count="none" format="1.""#, ""),
        (r#"count="none" level="any" format="1.""#, "0."),
        (r#"count="*" from="r" level="multiple""#, "2"),
        (r#"value="-1""#, "0"),
        (r#"value="1 div 0""#, "Infinity"),
        (r#"value="3" format="w""#, "3"),
        (r#"value="3" format="001)""#, "003)"),
        (r#"value="3" format=".""#, ".3"),
        (r#"value="3" format="II""#, "III"),
    ] {
        check("", &format!(r#"<xsl:for-each select="r/n[2]"><xsl:number {instruction}/></xsl:for-each>"#), expected);
    }
}

#[test]
fn keys_are_sorted_as_text_unless_they_are_said_to_be_numbers() {
    for (sort, expected) in [
        (r#"select="number(.)""#, "109x"),
        (r#"select="." data-type="number""#, "x910"),
        (r#"select="translate(., '19x', 'bCa')" case-order="lower-first""#, "9x10"),
    ] {
        let body = format!(r#"<xsl:for-each select="r/n"><xsl:sort {sort}/><xsl:value-of select="."/></xsl:for-each>"#);
        check("", &body, expected);
    }
}

#[test]
fn the_processor_has_only_what_libxslt_has() {
    check_values(
        "",
        &[
            ("concat(system-property('xsl:version'), ' ', system-property('xsl:vendor'))", "1.0 libxslt"),
            ("concat(function-available('key'), function-available('upper-case'))", "truefalse"),
            ("concat(element-available('xsl:document'), element-available('xsl:sequence'))", "truefalse"),
            ("upper-case('a')", "error XPST0017"),
        ],
    );
}

#[test]
fn exslt_is_as_libxslt_has_it() {
    check_values(
        "",
        &[
            ("count(str:split('aXbxc', 'x'))", "3"),
            ("str:replace('ab', 'a', 'c')/self::text()", "cb"),
            ("count(exsl:node-set('a')/..)", "1"),
            ("date:add('2001-02-03', 'PT1H')", "2001-02-03T01:00:00Z"),
            ("str:encode-uri('a@b/', true())", "a@b%2F"),
            ("math:power(2, 40)", "1.099511627776e+12"),
        ],
    );
}

#[test]
fn the_rarer_modules_of_libxslt_are_there() {
    let prefixes = r#"xmlns:c="http://exslt.org/crypto" xmlns:saxon="http://icl.com/saxon""#;
    for (expression, expected) in [
        ("c:md4('abc')", "a448017aaf21d8525fc10ae87aa6729d"),
        ("c:md5('abc')", "900150983cd24fb0d6963f7d28e17f72"),
        ("c:sha1('abc')", "a9993e364706816aba3e25717850c26c9cd0d89d"),
        ("concat(c:md5(''), c:rc4_encrypt('', 'a'))", ""),
        ("c:rc4_encrypt('key', 'fold')", "97d90c21"),
        ("c:rc4_decrypt('key', c:rc4_encrypt('key', 'plié'))", "plié"),
        ("c:rc4_encrypt(str:padding(129), 'a')", "error XTDE1420"),
        ("saxon:evaluate('1 +')", "error XPST0003"),
        ("concat(saxon:evaluate('count(r/n)'), saxon:eval(saxon:expression('r/n')))", "310"),
    ] {
        check("", &format!(r#"<xsl:value-of {prefixes} select="{expression}"/>"#), expected);
    }
}

#[test]
fn there_is_no_year_zero() {
    check_values(
        "",
        &[
            ("date:add('0001-01-01', '-P1D')", "-0001-12-31"),
            ("date:difference('-0001', '0001')", "P1Y"),
            ("concat(date:year('-0001'), date:leap-year('-0001'), date:year('0000'))", "-1trueNaN"),
            ("concat(date:time('24:00:00'), date:seconds('PT.5S'), date:seconds('PT1M5.S'))", "0.565"),
            ("date:duration(9999999999999)", "P115740740DT17H46M39S"),
        ],
    );
}

#[test]
fn generated_ids_count_up() {
    check_values(
        "",
        &[("concat(generate-id(r/n[2]), generate-id(r), generate-id(r/n[2]), generate-id(r/none))", "id1id2id1")],
    );
}
