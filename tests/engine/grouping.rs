//! Sorting, keys, numbering, grouping, merging and accumulators.

use crate::support::transform;
use crate::xslt::check;

const LIST: &str = "<l><i k='b' n='10'/><i k='a' n='9'/><i k='b' n='-1'/><i n='x'/></l>";

#[test]
fn sorts_are_stable_and_put_empty_keys_and_nan_first() {
    let cases = [
        ("//i/@n", "<xsl:sort select='../@k'/>", "x 9 10 -1"),
        ("//i/@n", "<xsl:sort select='../@k' order='descending'/>", "10 -1 9 x"),
        ("//i/@n", "<xsl:sort select='../@k'/><xsl:sort data-type='number'/>", "x 9 -1 10"),
        ("//i/@n", "<xsl:sort data-type='{\"number\"}'/>", "x -1 9 10"),
        ("0e0, -0e0, -2, 1e300", "<xsl:sort/>", "-2 0 -0 1.0E300"),
        ("9007199254740993, 9007199254740992, 0.5", "<xsl:sort/>", "0.5 9007199254740992 9007199254740993"),
        ("\"abcdefghz\", \"abcdefgh\", \"abcdefgha\"", "<xsl:sort/>", "abcdefgh abcdefgha abcdefghz"),
        ("1 to 3", "<xsl:sort select='last() - position()'/>", "3 2 1"),
        ("1, \"a\"", "<xsl:sort/>", "error XTDE1030"),
        ("1, 2", "<xsl:sort select='., .'/>", "error XTTE1020"),
        ("1, 2", "<xsl:sort order='up'/>", "error XTSE0020"),
        ("1, 2", "<xsl:sort order='{1}'/>", "error XTDE0030"),
        #[cfg(feature = "collation")]
        ("\"b\", \"a\", \"A\"", "<xsl:sort case-order='upper-first'/>", "A a b"),
    ];
    for (items, keys, expected) in cases {
        let sorted = format!("<xsl:perform-sort select='{items}'>{keys}</xsl:perform-sort>");
        check("", LIST, &[(&format!("<xsl:value-of separator=' '>{sorted}</xsl:value-of>"), expected)]);
    }
}

#[test]
fn keys_find_nodes_in_document_order() {
    check(
        "<xsl:key name='k' match='i' use='@k'/><xsl:key name='k' match='@n' use='.'/>
         <xsl:key name='n' match='i' use='number(@n)'/><xsl:key name='c' match='i' use='@k, @n' composite='yes'/>
         <xsl:key name='loop' match='i' use='key(\"loop\", 1)'/>
         <xsl:template match='key(\"k\", \"b\")'>b</xsl:template>",
        LIST,
        &[
            ("{key('k', ('b', 'a', 'b'))/@n}", "10 9 -1"),
            ("{key('k', 'x')/name()}", "n"),
            ("{key('k', 'b', //i[3])/@n}", "-1"),
            ("{key('n', (9, 10.0, xs:float(-1), number('x'), '9'))/@n}", "10 9 -1"),
            ("{key('c', ('b', '-1'))/@n}|{key('c', 'b')}", "-1|"),
            ("{key(substring('kn', 2), 9)/@k}", "a"),
            ("<xsl:apply-templates select='//i'/>", "bb"),
            (
                "<xsl:for-each select='1 to 20'><xsl:variable name='t'><i k='a' n='{. mod 2}'/></xsl:variable>\
                 {key('k', 'a', $t)/@n}</xsl:for-each>",
                "10101010101010101010",
            ),
            ("{key('none', 1)}", "error XTDE1260"),
            ("{key('k', 1, copy-of(l))}", "error XTDE1270"),
            ("{key('loop', 1)}", "error XTDE0640"),
        ],
    );
}

#[test]
fn numbers_are_formatted() {
    check(
        "<xsl:decimal-format name='eu' decimal-separator=','/><xsl:decimal-format name='eu' grouping-separator='.'/>",
        "<a><s/><s><s/><s><p/></s></s></a>",
        &[
            ("<xsl:number value='5, 13, 7, 8' format='A-001(i)'/>", "E-013(vii(viii)"),
            ("<xsl:number value='1234567' grouping-separator=',' grouping-size='3'/>", "1,234,567"),
            ("<xsl:number value='2.5' format='Ww' ordinal='yes'/>", "Third"),
            ("<xsl:number select='//p' level='multiple' count='s' start-at='0 10'/>", "1.11"),
            ("<xsl:number select='//p' level='any' count='s' from='a/s'/>", "3"),
            ("<xsl:number select='//p' count='none' format='[1]'/>", "[]"),
            ("<xsl:number value='a' version='1.0'/>", "NaN"),
            ("<xsl:number value='-1'/>", "error XTDE0980"),
            ("{format-number(1234.5, '#.##0,00', 'eu')}", "1.234,50"),
        ],
    );
}

#[test]
fn remembered_counts_are_right_in_any_order() {
    let document = format!("<a>{}</a>", format!("<s>{}</s>", "<p/>t<q/><p/>".repeat(11)).repeat(5));
    let cases = [
        ("<xsl:number/>", "count(preceding-sibling::p) + 1"),
        ("<xsl:number level='any' count='p|q'/>", "count(preceding::p | preceding::q) + 1"),
        ("<xsl:number level='any' from='s'/>", "count(preceding-sibling::p) + 1"),
        ("<xsl:apply-templates select='.'/>", "index-of(../p ! generate-id(), generate-id()) = (5, 8, 21)"),
    ];
    let rules = "<xsl:template match='p'>false</xsl:template>
        <xsl:template match='p[5] | p[last() - 1] | p[position() mod 2 = 0][4]'>true</xsl:template>";
    for order in ["//p", "reverse(//p)", "sort(//p, (), function($p) { count($p/preceding::*) * 37 mod 101 })"] {
        for (instruction, oracle) in cases {
            let body = format!(
                "<xsl:for-each select='{order}'><xsl:variable name='v'>{instruction}</xsl:variable>\
                 <xsl:if test='$v = ({oracle})'>.</xsl:if></xsl:for-each>"
            );
            check(rules, &document, &[(&body, &".".repeat(110))]);
        }
    }
}

#[test]
fn values_that_are_their_own_keys_stay_as_they_were_in_their_groups() {
    let blind = "collation='http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive'";
    let cases = [
        ("tokenize('b a B b')", "", "[b b][a][B]"),
        ("tokenize('b a B b')", "composite='yes'", "[b b][a][B]"),
        ("tokenize('b a B b')", blind, "[b B b][a]"),
        ("'a', xs:untypedAtomic('a'), xs:token('a'), 'a'", "", "[a a? a! a]"),
    ];
    let show = "if (. instance of xs:token) then . || '!' else if (. instance of xs:string) then . else . || '?'";
    for (select, option, expected) in cases {
        let body = format!(
            r#"<xsl:for-each-group select="{select}" group-by="." {option}>[{{current-group() ! ({show})}}]</xsl:for-each-group>"#
        );
        check("", LIST, &[(&body, expected)]);
    }
}

#[test]
fn groups_have_their_items_and_keys() {
    let cases = [
        ("group-by='. mod 3'", "[1 4][2 5][3]"),
        ("group-by='. idiv 2, . idiv 2 + 1e0'", "[1][1 2 3][2 3 4 5][4 5]"),
        ("group-by='. mod 2, . gt 2' composite='yes'", "[1][2][3 5][4]"),
        ("group-adjacent='. = (2, 3)'", "[1][2 3][4 5]"),
        ("group-starting-with='.[. = 3]'", "[1 2][3 4 5]"),
        ("group-ending-with='.[. = (3, 5)]'", "[1 2 3][4 5]"),
        ("group-adjacent='()'", "error XTTE1100"),
        ("", "error XTSE1080"),
    ];
    for (method, expected) in cases {
        let body = format!("<xsl:for-each-group select='1 to 5' {method}>[{{current-group()}}]</xsl:for-each-group>");
        check("", LIST, &[(&body, expected)]);
    }
    check(
        "<xsl:template match='i' expand-text='yes'>{current-grouping-key()}{count(current-group())} </xsl:template>",
        LIST,
        &[
            (
                "<xsl:for-each-group select='//i' group-by='@k'><xsl:sort select='current-grouping-key()'/>\
                 <xsl:apply-templates select='.'/></xsl:for-each-group>",
                "a1 b2 ",
            ),
            ("{current-group()}", "error XTDE1061"),
            (
                "<xsl:analyze-string select='\"a1b22\"' regex='(\\d)\\d*'>\
                 <xsl:matching-substring>[{.}:{regex-group(1)}{regex-group(2)}]</xsl:matching-substring>\
                 <xsl:non-matching-substring>{.}{position()}/{last()}</xsl:non-matching-substring>\
                 </xsl:analyze-string>",
                "a1/4[1:1]b3/4[22:2]",
            ),
        ],
    );
}

#[test]
fn merges_keep_their_sources_apart() {
    let cases = [
        ("select='2, 3'", "", "1:1/;2:2/2;3:3 3/3;"),
        ("select='3, 2' sort-before-merge='yes'", "", "1:1/;2:2/2;3:3 3/3;"),
        ("for-each-item='3, 2' select='.'", "", "1:1/;2:2/2;3:3 3/3;"),
        ("select='3, 2'", "", "error XTDE2220"),
        ("select='error()'", "order='descending'", "error XTDE2210"),
        ("select='\"a\"'", "", "error XTTE2230"),
    ];
    for (source, key, expected) in cases {
        let body = format!(
            "<xsl:merge><xsl:merge-source select='1, 3'><xsl:merge-key/></xsl:merge-source>\
             <xsl:merge-source name='b' {source}><xsl:merge-key {key}/></xsl:merge-source><xsl:merge-action>\
             {{current-merge-key()}}:{{current-merge-group()}}/{{current-merge-group('b')}};\
             </xsl:merge-action></xsl:merge>"
        );
        check("", LIST, &[(&body, expected)]);
    }
}

#[test]
fn accumulators_use_each_other_and_follow_copies() {
    let declarations = "<xsl:mode use-accumulators='#all'/>
        <xsl:accumulator name='depth' initial-value='0'><xsl:accumulator-rule match='*' select='$value + 1'/>
          <xsl:accumulator-rule match='*' phase='end' select='$value - 1'/></xsl:accumulator>
        <xsl:accumulator name='most' initial-value='0'>
          <xsl:accumulator-rule match='*' select='max(($value, accumulator-before(\"depth\")))'/></xsl:accumulator>
        <xsl:accumulator name='loop' initial-value='0'>
          <xsl:accumulator-rule match='*' select='accumulator-after(\"loop\")'/></xsl:accumulator>";
    check(
        declarations,
        "<a><b k='v'><c/></b><d/></a>",
        &[
            ("{//* ! accumulator-before('depth')}|{//* ! accumulator-after('depth')}", "1 2 3 2|0 1 2 1"),
            ("{copy-of(//b)/c/accumulator-before('most')}{snapshot(//d)/../accumulator-after('most')}", "33"),
            ("{accumulator-after('loop')}", "error XTDE3400"),
            ("{//@k/accumulator-after('most')}", "error XTTE3360"),
            ("{accumulator-after('none')}", "error XTDE3340"),
        ],
    );
    let deep = "<a>".repeat(50_000) + &"</a>".repeat(50_000);
    check(declarations, &deep, &[("{accumulator-after('most')}", "50000")]);
}

#[test]
fn a_data_type_converts_a_missing_sort_key() {
    let sorted = |attributes: &str| {
        let rules = format!(
            "<xsl:template match='/'><xsl:for-each select='//e'>
               <xsl:sort select='@k' {attributes}/><xsl:sort select='@id'/><xsl:value-of select='@id'/>
             </xsl:for-each></xsl:template>"
        );
        transform(&rules, Some("<r><e id='d' k='-1'/><e id='c' k=''/><e id='b'/><e id='a' k=''/></r>"))
    };
    assert_eq!(sorted("data-type='number'"), "abcd");
    assert_eq!(sorted("data-type='text'"), "abcd");
    assert_eq!(sorted("data-type='number' order='descending'"), "dabc");
    assert_eq!(sorted(""), "bacd");
}
