//! A search that is repeated often enough to get an index finds what a scan finds.

use tailfold::{Backend, Settings};

use crate::each_backend::{check, check_values, program, run, value_of};

/// Long enough for every index, with keys that repeat, are missing, and are equal only as numbers.
const DOCUMENT: &str = r#"<xsl:variable name="d"><r><xsl:for-each select="1 to 3"><e g="1">
    <xsl:for-each select="1 to 60"><e id="{.}" g="{. mod 4}" n="{'0'[current() mod 2 = 0]}{. mod 7}">
      <xsl:if test=". mod 5 != 0"><xsl:attribute name="k" select="'k' || . mod 13"/></xsl:if>
      <xsl:for-each select="1 to . mod 3"><t><xsl:value-of select="."/></t></xsl:for-each></e></xsl:for-each>
    </e></xsl:for-each></r></xsl:variable>
    <xsl:variable name="all" select="$d//e"/>
    <xsl:function name="my:shown"><xsl:param name="found"/>
      <xsl:sequence select="string-join($found ! (if (. instance of node()) then @id || ':' || ../@g else .), ',')"/>
    </xsl:function>"#;

/// For each `$e` in turn. The plain backend has no index.
#[track_caller]
fn check_against_scan(search: &str) {
    let body = value_of(&format!("for $e in $all return my:shown($e ! ({search}))"));
    let expected = run(&program(DOCUMENT, &body), &Settings::new().backend(Backend::Plain));
    assert!(expected.trim().len() > 20, "{search} finds next to nothing: {expected}");
    check(DOCUMENT, &body, &expected);
}

#[test]
fn joins_on_several_keys() {
    [
        "$all[@g = $e/@g and @k = $e/@k]",
        "$all[@g = $e/@g][@n = number($e/@n)][2]",
        "$all[@g = $e/@g][1][@id = $e/@id or @g]",
        "$all[t = $e/t and @k = ($e/@k, 'k1') and @g = '1']",
        "$all[@g > $e/@g][@k eq $e/@k]",
        "$all[@id and $e/@id and @n = 60 idiv $e/@id]",
        "$all[@id = (if ($e/@g = 1) then number($e/@n) else string($e/@n))]",
        "$all[.. is $e/..][@g = $e/@g]",
        "$all[generate-id(t[2]) = generate-id($e/t[2])][position() lt 4]",
        "$all[generate-id(preceding-sibling::e[@g = 0][1]) = generate-id($e) and @g = 2]",
        "$all[node-name(*[1]) = node-name($e/*[1])][position() lt 4]",
        "$all[xs:untypedAtomic('2026-01-0' || @g + 1) = xs:date('2026-01-0' || $e/@g + 1 || 'Z')][position() lt 4], 0",
        "for $i in xs:integer($e/@id) return $d//e[$i]",
    ]
    .into_iter()
    .for_each(check_against_scan);
}

#[test]
fn searches_and_counts_along_the_sideways_axes() {
    for axis in ["preceding", "following", "preceding-sibling", "following-sibling"] {
        check_against_scan(&format!("@k = {axis}::e/@k, @id = {axis}::*[t]/@id"));
        check_against_scan(&format!("{axis}::e[@g = $e/@g][@k = $e/@k][1], {axis}::e[@g = $e/@g and @n = 3]"));
        check_against_scan(&format!("count({axis}::e), @id/count({axis}::t)"));
        for condition in [
            "name() = name($e) and namespace-uri() = namespace-uri($e)",
            "@id mod 2 = $e/@id mod 2",
            "name() = name($e) and @id > $e/@n",
            "name() = name($e) and boolean(@k) = boolean($e/t)",
            ".. is $e/..",
        ] {
            check_against_scan(&format!("count({axis}::*[{condition}])"));
        }
    }
}

#[test]
fn sets_of_nodes() {
    [
        ". intersect $all[@g = 1], . except reverse($all[@g != 1])",
        "count(. | $all), count($all except .), ($all except (., ..))[3], (t | $all)[4]",
        "fold-left((., .., t, ., following::e[1]), $all, function($s, $n) { ($s except $n) | $n/@id })[position() lt 9]",
    ]
    .into_iter()
    .for_each(check_against_scan);
}

#[test]
fn dates_and_times_are_found_by_their_instants() {
    let times = r#"<xsl:variable name="s" select="((10 to 23) ! (. || ':00:00Z'), '13:00:00+01:00', '12:00:00') ! xs:time(.)"/>
        <xsl:variable name="mixed" select="$s, xs:dateTime('1972-12-31T12:00:00Z')"/>"#;
    let body = |list: &str| {
        value_of(&format!(
            "(for $t in (subsequence($s, 5), $s[3]) return [index-of({list}, $t), count($s[. = $t])])[last()]?*"
        ))
    };
    for (minutes, expected) in [(0, "3 15 16 3"), (60, "3 15 2")] {
        let settings = Settings::new().implicit_timezone(minutes).unwrap();
        assert_eq!(["$s", "$mixed"].map(|list| run(&program(times, &body(list)), &settings)), [expected; 2]);
    }
}

#[test]
fn index_of_compares_as_eq_does() {
    let values = r#"<xsl:variable name="s" select="(1 to 20) ! (. mod 7), 2.0, 2e0, -0e0, number('NaN')"/>
        <xsl:variable name="mixed" select="$s, '2', xs:untypedAtomic('2'), xs:anyURI('2'), xs:float(2)"/>"#;
    let last_of_many =
        |list: &str, value: &str| format!("(for $v in (1 to 9, {value}) return [index-of({list}, $v)])[last()]?*");
    for (list, value, expected) in [
        ("$s", "2", "2 9 16 21 22"),
        ("$s", "0", "7 14 23"),
        ("$s", "number('NaN')", ""),
        ("$s", "'2'", ""),
        ("$s", "xs:float(2)", "2 9 16 21 22"),
        ("$mixed", "2", "2 9 16 21 22 28"),
        ("$mixed", "xs:untypedAtomic('2')", "25 26 27"),
        ("5 to 50", "7.0", "3"),
    ] {
        check_values(values, &[(&last_of_many(list, value), expected)]);
    }
}

#[test]
fn a_key_that_fails_does_so_only_where_a_scan_would() {
    let cases = [
        ("count(for $i in 1 to 30 return $all[@k = 'none' and xs:integer(@k) = $i])", "0"),
        ("count(for $i in 1 to 30 return $all[@id = $i and xs:integer(@k) = $i])", "FORG0001"),
        ("count(for $i in 1 to 30 return $all[t eq string($i)])", "XPTY0004"),
    ];
    check_values(DOCUMENT, &cases);
}

#[test]
fn a_remembered_count_belongs_to_its_node_and_position() {
    let declarations = r#"<xsl:variable name="d"><r><xsl:for-each select="40 to 42">
        <a><xsl:for-each select="1 to ."><b n="{.}"/></xsl:for-each></a></xsl:for-each></r></xsl:variable>"#;
    let cases = [
        ("for $a in $d/r/a[1] ! (., ., ../a[3], ../a[3], .) return count($a/b)", "40 40 42 42 40"),
        ("for $r in $d/r, $i in (1, 1, 2, 3) return count($r/a[$i]/b)", "40 40 41 42"),
        ("for $i in (0, 39, 41), $a in $d/r/a return $a/b[last() - $i]/@n", "40 41 42 1 2 3 1"),
        ("for $i in (1, 21, 22) return count($d//b[@n mod 2 = 1][$i])", "3 2 0"),
    ];
    check_values(declarations, &cases);
}
