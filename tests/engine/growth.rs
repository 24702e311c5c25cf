//! Values that share their past, output that is held back, and the idioms that `benches/growth` times.

#[expect(dead_code, reason = "the benchmark uses the rest")]
#[path = "../../benches/growth/idioms.rs"]
mod idioms;

use std::sync::mpsc;

use tailfold::{Input, Settings, Stylesheet};

use crate::each_backend::{OPTIMISED, bounded, check, check_values, program, run, value_of};

#[test]
fn every_idiom_gives_its_answer() {
    for idiom in idioms::all() {
        let output = |text: &str, settings: &Settings| {
            let stylesheet = Stylesheet::compile(Input::text(text), settings).unwrap();
            stylesheet.run().settings(settings).parameter("n", 200).to_text().map_err(|error| error.to_string())
        };
        let expected = output(&idiom.expectation, &Settings::new()).unwrap();
        for backend in OPTIMISED {
            let answer = output(&idiom.stylesheet, &bounded(backend));
            assert_eq!(answer.as_ref(), Ok(&expected), "{}, {backend:?}", idiom.name);
        }
    }
}

#[test]
fn every_version_of_an_edited_list_keeps_its_items() {
    let mut versions = vec![Vec::from_iter(1..=700_usize)];
    for step in 1..=300 {
        let mut list = versions[step * 7 / 10].clone();
        let place = step * 131 % list.len();
        match step % 3 {
            0 => list.insert(place, step),
            1 => _ = list.remove(place),
            _ => list[place] = step,
        }
        versions.push(list);
    }
    let checksum = |list: &Vec<usize>| list.iter().zip(1..).map(|(item, position)| item * position).sum::<usize>();
    let expected = versions.iter().map(checksum).sum::<usize>().to_string();
    for (first, size, edits) in [
        (
            "(1 to 700) ! string()",
            "count",
            "insert-before($s, $p, $i), remove($s, $p), (subsequence($s, 1, $p - 1), $i, subsequence($s, $p + 1))",
        ),
        ("1 to 700", "count", "insert-before($s, $p, $i), $s[position() != $p], insert-before(remove($s, $p), $p, $i)"),
        (
            "array { 1 to 700 }",
            "array:size",
            "array:insert-before($s, $p, $i), array:remove($s, $p), array:put($s, $p, $i)",
        ),
    ] {
        let expression = format!(
            "let $all := fold-left(1 to 300, [{first}], function($all, $i) {{
               let $s := $all($i * 7 idiv 10 + 1), $p := $i * 131 mod {size}($s) + 1
               return array:append($all, [{edits}]($i mod 3 + 1)) }})
             return sum(for $v in 1 to 301 return data($all($v)) ! (xs:integer(.) * position()))"
        );
        check_values("", &[(&expression, &expected)]);
    }
}

#[test]
fn every_version_of_a_growing_string_keeps_its_characters() {
    let mut versions = vec!["é".repeat(600)];
    for step in 1..=400 {
        let old = &versions[step * 9 / 10];
        versions.push(if step % 3 == 0 { format!("{step}東{old}") } else { format!("{old}-{step}") });
    }
    let summary = |text: &String| {
        let length = text.chars().count();
        format!(
            "{length}{}{}",
            String::from_iter(text.chars().take(9)),
            String::from_iter(text.chars().skip(length - 9))
        )
    };
    let all = "fold-left(1 to 400, string-join((1 to 600) ! 'é'), function($all, $i) {
        let $old := $all[$i * 9 idiv 10 + 1] return ($all, if ($i mod 3 = 0) then $i || '東' || $old else $old || '-' || $i) })";
    let summaries =
        format!("reverse({all}) ! (string-length() || substring(., 1, 9) || substring(., string-length() - 8))");
    let distinct = format!("count(distinct-values(({all}, {all} ! codepoints-to-string(string-to-codepoints(.)))))");
    check_values(
        "",
        &[(&summaries, &Vec::from_iter(versions.iter().rev().map(summary)).join(" ")), (&distinct, "401")],
    );
}

#[test]
fn a_function_cache_knows_a_big_argument_by_its_content() {
    let declarations = r#"<xsl:variable name="s" select="(1 to 200) ! (. * 1)"/>
        <xsl:function name="my:f" cache="yes"><xsl:param name="x"/><xsl:message/></xsl:function>"#;
    for (arguments, computed) in [
        ("$s, 1 to 200, reverse(reverse($s))", 1),
        ("$s, tail($s), 2 to 200, subsequence($s, 50, 100), 50 to 149", 3),
        ("$s, insert-before(remove($s, 100), 100, 0), insert-before(remove($s, 100), 100, 100e0)", 3),
        ("array { $s }, array { 1 to 200 }, [$s], $s, array:tail(array { $s }), array { 2 to 200 }", 4),
        ("map { 1: $s }, map { 1: 1 to 200 }, map { 2: $s }", 2),
        ("string-join($s, '-----'), string-join(1 to 200, '-----'), substring(string-join($s, '-----'), 2)", 2),
    ] {
        let (sender, messages) = mpsc::channel();
        let settings = Settings::new().on_message(move |_| sender.send(()).unwrap());
        let calls = value_of(&format!("array:for-each([{arguments}], my:f#1)"));
        assert_eq!(run(&program(declarations, &calls), &settings), "");
        assert_eq!(messages.try_iter().count(), computed, "{arguments}");
    }
}

#[test]
fn what_a_try_holds_back_is_written_as_it_would_have_been() {
    let declarations = r#"<xsl:variable name="d"><a xmlns:p="urn:p" p:b="1">x<!--c--></a></xsl:variable>"#;
    for content in [
        r#"<xsl:attribute name="q:a" namespace="urn:q" select="2"/><xsl:namespace name="n" select="'urn:n'"/>"#,
        r#"<xsl:sequence select="2, [3, 4]"/>"#,
        r#"<xsl:sequence select="2"/><xsl:text/><xsl:sequence select="3"/><xsl:document/><xsl:sequence select="4"/>"#,
        r#"<xsl:copy-of select="$d/a/@*, $d"/><xsl:copy-of select="$d/a" copy-namespaces="no"/>"#,
        r#"<b xmlns="urn:b" c="&lt;"><xsl:sequence select="1, 2"/><xsl:element name="c" namespace=""/></b>"#,
        r#"<xsl:comment select="1"/><xsl:processing-instruction name="p" select="2"/>"#,
        r#"<xsl:text disable-output-escaping="yes">&lt;x/></xsl:text>"#,
        r#"<b/><xsl:attribute name="late"/>"#,
        r#"<xsl:sequence select="map {}"/>"#,
    ] {
        for before in ["", "<xsl:sequence select='1'/>"] {
            let within = |content: &str| format!("<r xmlns='urn:r'>{before}{content}<xsl:sequence select='9'/></r>");
            let expected = run(&program(declarations, &within(content)), &Settings::new());
            check(
                declarations,
                &within(&format!("<xsl:try>{content}<xsl:catch errors='other'>caught</xsl:catch></xsl:try>")),
                &expected,
            );
            let failing = format!("<xsl:try>{content}<c>{}</c><xsl:catch/></xsl:try>", value_of("error()"));
            check(declarations, &within(&failing), &run(&program(declarations, &within("")), &Settings::new()));
        }
    }
}

#[test]
fn many_attributes_that_want_one_prefix_each_get_their_own() {
    let body = r#"<xsl:variable name="a" as="element()"><a xmlns:p_2="urn:7"><xsl:for-each select="1 to 40">
          <xsl:attribute name="p:a{.}" namespace="urn:{. mod 20}"/></xsl:for-each></a></xsl:variable>
        <xsl:value-of select="parse-xml(serialize($a))/a/(count(namespace::*), @*[position() = (1, 2, 3, 7, 23)] ! name())"/>"#;
    check("", body, "21 p:a1 p_1:a2 p_3:a3 p_2:a7 p_3:a23");
}
