//! The values, and the code that is given them.

use crate::api::{XPath, XPathBuilder};
use crate::xpath::MORE_PREFIXES;

/// `$long` repeats a text until it has about `$n` bytes.
pub const PRELUDE: &str = "let $long := function($text) { string-join((1 to $n idiv string-length($text)) ! $text) },
    $many := function($item) { (1 to $n idiv 16) ! $item },
    $doubled := function($pair) { fold-left(1 to 60, 1, function($half, $_) { $pair($half) }) } return";

/// Some are large, and others are small but stand for more than any machine could walk or hold.
pub const HUGE: &[(&str, &str)] = &[
    ("digits", "$long('1')"),
    ("words", "$long('1 ')"),
    ("escapes", "$long('é&<\"%')"),
    ("markup", "'<a>' || $long('<b/>') || '</a>'"),
    ("json", "'[' || $long('{},') || '1]'"),
    ("brackets", "$long('[')"),
    ("many strings", "$many($long('1 '))"),
    ("many blanks", "$many($long(' '))"),
    ("distinct strings", "(1 to $n idiv 16) ! string()"),
    ("endless range", "1 to 1000000000000000"),
    ("long range", "1 to 1000000000"),
    ("characters", "49 to 55000"),
    ("large integer", "1000000000"),
    ("long integer", "xs:integer(substring($long('1'), 1, $n idiv 64))"),
    ("long decimal", "xs:decimal('1.' || substring($long('1'), 1, $n idiv 64))"),
    ("large double", "1e9"),
    ("wide tree", "parse-xml('<a>' || $long('<b c=\"1\">1</b>') || '</a>')/*"),
    ("deep tree", "parse-xml($long('<a>1    ') || $long('</a>    '))/*"),
    ("many trees", "$many(parse-xml('<a>' || $long('<b>1 </b>') || '</a>')/*)"),
    ("nested nodes", "parse-xml($long('<a>1    ') || $long('</a>    '))//a"),
    ("long array", "array { 1 to $n idiv 16 }"),
    ("array of ranges", "[1 to 1000000000, 1 to 1000000000]"),
    ("doubled array", "$doubled(function($half) { [$half, $half] })"),
    ("many arrays", "$many(array { 1 to $n idiv 16 })"),
    ("large map", "map:merge((1 to $n idiv 16) ! map { string(): . })"),
    ("doubled map", "$doubled(function($half) { map { '1': $half, '2': $half } })"),
    ("many maps", "$many(map:merge((1 to $n idiv 16) ! map { .: . }))"),
];

/// A parameter takes the first that fits.
pub const SMALL: &[&str] = &[
    "'1'",
    "1",
    "1e0",
    "true()",
    "parse-xml('<a>1</a>')/*",
    "parse-xml('<a>1</a>')",
    "[1]",
    "map {}",
    "xs:QName('a')",
    "function($a) as xs:boolean { true() }",
    "function($a, $b) { $a, $b }",
    "current-dateTime()",
    "current-date()",
    "current-time()",
    "xs:dayTimeDuration('PT1H')",
];

/// With the instructions, these reach the built-ins that only the compilers can name.
pub const OPERATORS: &[&str] = &[
    "$x, 1, $x",
    "$x = 0",
    "$x = $x ! 'none'",
    "$x || $x",
    "-$x, $x + $x, $x * $x, $x div 7, $x idiv 7, $x mod 7",
    "1 to $x",
    "$x ! $x",
    "$x[. = 0]",
    "for $a in $x, $b in $x return $a",
    "some $a in $x, $b in $x satisfies empty($a)",
    "$x | $x, $x intersect $x, $x except $x",
    "$x//*",
    "$x//*/ancestor::*",
    "$x//*/following::*/string()",
    "$x//*/preceding-sibling::*",
    "$x//*/namespace::*",
    "$x?*?*",
    "[1]?($x ! 1)",
    "array { $x }",
    "map { $x: $x }",
    "$x instance of array(array(array(array(item()*))))*",
    "$x instance of map(xs:string, map(xs:string, map(*)))*",
    "function($all as xs:double*) { count($all) }($x)",
    "function($all as xs:string*) { count($all) }($x)",
    "xs:integer($x)",
    "xs:decimal($x)",
    "xs:double($x)",
    "xs:hexBinary($x)",
    "xs:base64Binary($x)",
    "xs:NMTOKENS($x)",
    "xs:token($x), xs:anyURI($x), xs:untypedAtomic($x)",
    "$x castable as xs:date",
    "random-number-generator($x[1] ! 1)?permute($x)",
    "compare($x, $x || '1', 'http://www.w3.org/2013/collation/UCA')",
    "contains($x, '2', 'http://www.w3.org/2013/collation/UCA?strength=primary')",
    "collation-key($x, 'http://www.w3.org/2013/collation/UCA')",
    "matches($x, '(1+ ?)+\\1[2]')",
    "fuzzy:distance($x, '2' || translate($x, '1', '3') || '2')",
    "fuzzy:distance($x, '2' || $x || '2', map { 'weights': [1, 2, 3] })",
    "fuzzy:distance($x, '2' || $x, map { 'unit': 'word', 'ignore-accents': true() })",
    "fuzzy:diff($x, translate($x, '1', '3'))",
    "fuzzy:closest($x, $x ! string(), map { 'max': 2 })",
    "parse-json('\"' || string-join((1 to 4096) ! '\\b') || '\"', map { 'fallback': function($_) { $x } })",
    "format-date(current-date(), string-join((1 to 4096) ! '[Y,65535]') || $x)",
    "transform(map { 'stylesheet-text': $x })",
];

pub const INSTRUCTIONS: &[&str] = &[
    r#"<xsl:value-of select="$x"/>"#,
    r#"<a b="{$x}"><xsl:comment select="$x"/><xsl:processing-instruction name="c" select="$x"/></a>"#,
    r#"<a><xsl:namespace name="b" select="$x"/></a>"#,
    r#"<xsl:element name="a{$x}"/>"#,
    r#"<a><xsl:copy-of select="$x"/></a>"#,
    r#"<xsl:variable name="v"><a><xsl:sequence select="$x"/></a></xsl:variable><xsl:value-of select="count($v//*)"/>"#,
    r#"<xsl:value-of select="count(copy-of($x)), count(snapshot($x))"/>"#,
    r#"<xsl:apply-templates select="$x"/>"#,
    r#"<xsl:perform-sort select="$x"><xsl:sort select="."/></xsl:perform-sort>"#,
    r#"<xsl:perform-sort select="$x"><xsl:sort select="." lang="de"/></xsl:perform-sort>"#,
    r#"<xsl:perform-sort select="$x"><xsl:sort select="." data-type="number"/></xsl:perform-sort>"#,
    r#"<xsl:for-each-group select="$x" group-by=".">a</xsl:for-each-group>"#,
    r#"<xsl:for-each-group select="1" group-by="$x" composite="yes">a</xsl:for-each-group>"#,
    r#"<xsl:for-each-group select="1" group-by="$x">a</xsl:for-each-group>"#,
    r#"<xsl:for-each-group select="$x" group-adjacent=".">a</xsl:for-each-group>"#,
    r#"<xsl:for-each-group select="$x" group-starting-with=".">a</xsl:for-each-group>"#,
    r#"<xsl:for-each-group select="$x" group-ending-with="*">a</xsl:for-each-group>"#,
    r#"<xsl:merge><xsl:merge-source select="$x" sort-before-merge="yes"><xsl:merge-key select="."/></xsl:merge-source>
       <xsl:merge-action>a</xsl:merge-action></xsl:merge>"#,
    r#"<xsl:iterate select="$x"><xsl:param name="all" select="()"/>
       <xsl:next-iteration><xsl:with-param name="all" select="$all, ."/></xsl:next-iteration></xsl:iterate>"#,
    r#"<xsl:analyze-string select="$x" regex="(1)"><xsl:matching-substring>a</xsl:matching-substring></xsl:analyze-string>"#,
    r#"<xsl:number value="$x" format="a"/>"#,
    r#"<xsl:number value="1, 2" format="{$x}"/>"#,
    r#"<xsl:number value="1 to 4096" format="1{$x}1"/>"#,
    r#"<xsl:for-each select="$x//*"><xsl:number level="multiple"/><xsl:number level="any"/></xsl:for-each>"#,
    r#"<xsl:value-of select="$x ! count(key('k', $x))"/>"#,
    r#"<xsl:value-of select="$x ! accumulator-after('a')"/>"#,
    r#"<xsl:value-of select="count(document($x))"/>"#,
    r#"<xsl:message select="$x"/>"#,
    r#"<xsl:evaluate xpath="$x"/>"#,
    r#"<xsl:evaluate xpath="string-join($x ! 1, ',')"/>"#,
    r#"<xsl:map><xsl:sequence select="$x"/></xsl:map>"#,
    r#"<xsl:try><a><xsl:sequence select="$x"/></a><xsl:catch/></xsl:try>"#,
    r#"<xsl:where-populated><xsl:sequence select="$x"/></xsl:where-populated><xsl:on-empty/>"#,
    r#"<xsl:result-document href="a"><xsl:sequence select="$x"/></xsl:result-document>"#,
    r#"<xsl:result-document><xsl:sequence select="$x"/></xsl:result-document>"#,
    r#"<xsl:value-of select="my:cached($x)"/>"#,
    r#"<xsl:value-of select="count(dyn:map($x, '$x'))" xmlns:dyn="http://exslt.org/dynamic"/>"#,
    r#"<xsl:value-of select="$x = 0, $x + 1, $x &lt; $x" version="1.0"/>"#,
];

pub const OUTPUTS: &[&str] = &[
    r#"method="xml""#,
    r#"method="xml" indent="yes" encoding="US-ASCII" cdata-section-elements="a b""#,
    r#"method="xml" encoding="UTF-16" normalization-form="NFD" use-character-maps="m" item-separator=",""#,
    r#"method="html" encoding="Shift_JIS""#,
    r#"method="xhtml" indent="yes""#,
    r#"method="text""#,
    r#"method="json" indent="yes""#,
    r#"method="adaptive""#,
];

pub const STYLESHEET: &str = r#"
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my">
  <xsl:output OUTPUT/>
  <xsl:param name="x"/>
  <xsl:mode on-no-match="shallow-copy"/>
  <xsl:key name="k" match="*" use="."/>
  <xsl:accumulator name="a" initial-value="0"><xsl:accumulator-rule match="*" select="$value + 1"/></xsl:accumulator>
  <xsl:character-map name="m"><xsl:output-character character="1" string="the digit one, at some length"/></xsl:character-map>
  <xsl:function name="my:cached" cache="yes"><xsl:param name="x"/><xsl:sequence select="count($x)"/></xsl:function>
  <xsl:template name="xsl:initial-template">BODY</xsl:template>
</xsl:stylesheet>"#;

/// It knows the prefixes that declarations use.
pub fn compiler() -> XPathBuilder {
    MORE_PREFIXES.iter().fold(XPath::builder().base_path("."), |it, (prefix, uri)| it.namespace(*prefix, *uri))
}

/// A built-in's name, and the type of each parameter with whether it may be left out.
pub fn signature(declaration: &str) -> (&str, Vec<(&str, bool)>) {
    let (name, rest) = declaration.split_once('(').unwrap();
    let mut depth = 1;
    let end = rest.find(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0
    });
    let parameters = rest[..end.unwrap()].split(", $").filter_map(|parameter| {
        let written = parameter.split_once(" as ")?.1;
        let required = written.split(" :=").next()?.trim_end_matches(" ...");
        Some((required, required != written))
    });
    (name, parameters.collect())
}
