//! Random stylesheets over numbers, which may overflow, miss an index or fail.
//!
//! Every function has all the variables, so any text may stand anywhere. Each call spends one of its caller's `$fuel`.

use fastrand::Rng;

use super::grammar::{Grammar, expand};

const PARAMETERS: &str = r#"<xsl:param name="fuel" as="xs:integer"/><xsl:param name="i" as="xs:integer"/>
    <xsl:param name="j"/><xsl:param name="d" as="xs:double"/><xsl:param name="s" as="xs:integer*"/>"#;

const STYLESHEET: &str = r##"
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:math="http://www.w3.org/2005/xpath-functions/math">
  <xsl:output method="text"/>
  <xsl:variable name="g" select="5, 3, 8"/>
  <xsl:function name="my:one" as="xs:integer">
    PARAMETERS<xsl:sequence select="if ($fuel le 0) then $i else if (#B) then my:one(#A) else #I"/>
  </xsl:function>
  <xsl:function name="my:many" as="xs:integer*">
    PARAMETERS<xsl:sequence select="if ($fuel le 0) then $s else if (#B) then (#M, my:loop(#A)) else #S"/>
  </xsl:function>
  <xsl:function name="my:loop" as="xs:integer*">
    PARAMETERS<xsl:if test="$fuel gt 0">
      <xsl:iterate select="#S">
        <xsl:param name="i" select="#I"/><xsl:param name="s" select="#S"/><xsl:on-completion select="$i, $s"/>
        <xsl:variable name="j" select=". + position()"/><xsl:sequence select="#M"/>
        <xsl:choose><xsl:when test="#B and $j gt 6"><xsl:break select="#M"/></xsl:when><xsl:otherwise>
          <xsl:next-iteration><xsl:with-param name="i" select="#I mod 1000"/>
            <xsl:with-param name="s" select="subsequence(#S, 1, 6)"/></xsl:next-iteration>
        </xsl:otherwise></xsl:choose>
      </xsl:iterate>
    </xsl:if>
  </xsl:function>
  <xsl:function name="my:any">PARAMETERS<xsl:sequence select="if ($fuel le 0) then $d else #D"/></xsl:function>
  <xsl:template name="xsl:initial-template">
    <xsl:variable name="fuel" select="3"/><xsl:variable name="d" select="0.5e0"/><xsl:variable name="j" select="2"/>
    <xsl:for-each select="1 to 4">
      <xsl:variable name="i" select="."/><xsl:variable name="s" select="subsequence($g, $i)"/>
      <xsl:value-of select="my:one(#A), my:many(#A), my:any(#A), #B, '|'"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>"##;

const GRAMMAR: Grammar = &[
    // Arguments.
    ('A', "$fuel - 1, $i + 1, $j, $d, $s;$fuel - 1, $j, $i, $d, ($s, $i)", "$fuel - 1, #I, #I, #D, #S"),
    // An integer, unless something goes wrong.
    (
        'I',
        "0;1;2;3;-1;7;$i;$i;$i;$j;$j;$fuel;$i;$j;2;3;(6 idiv ($i - 5));#R",
        "(#I + #I);(#I + 1);(#I - #I);(#I * #I);(#I idiv 2);(#I mod 4);(#I mod (abs(#I) + 1));abs(#I);(-#I);#R;#R;\
         min((#I, #M, #I));max((#S, #I));count(#S);sum(#S);(#M, #I)[1];(#S, #I)[1];(#I, #S)[last()];\
         (if (#B) then #I else #I);(if (#I #C #I) then 0 else $i);(let $i := #I return #I);(let $s := #S return #I);\
         (let $j := #R return (if (#B) then $j else 0) + sum(#S ! $j));\
         my:one(#A);fold-left(#S, #I, function($i, $j) { #I mod 1000 });xs:integer(#B)",
    ),
    // A risk.
    (
        'R',
        "9223372036854775807;(-9223372036854775807 - 1);4611686018427387904;3037000500",
        "(#I idiv #I);(#I mod #I);exactly-one(#M);xs:integer(#D);(if (#I = 7) then error() else #I);\
         (if (#B) then #I else string-length(string(#I)));(3037000500 * 3037000500 mod 11);(#I * 4611686018427387904)",
    ),
    // An integer or none.
    ('M', "$s[$i];$s[1];$g[$j];$s[last()];$i", "#S[#I];(#M + #I);(#I * #M);max(#S);abs(#M);#S[#M];head(#S);#I[#B]"),
    (
        'D',
        "$d;1.5e0;-0e0",
        "(#D + #D);(#D * #I);(#D div #I);(2.5 * #D);(#I - #D);(-#D);xs:double(#I);math:sqrt(#D);floor(#D);math:cos(#D);\
         my:any(#A);(if (#B) then #D else #D);fold-left(#S, #D, function($d, $j) { #D })",
    ),
    // Integers.
    (
        'S',
        "$s;$s;$g;();(1 to 3)",
        "(#S, #I);(#I, #S);(#S, #M);(#S, #S);(#I mod 5 to 3);#S[#Q];#S[#Q][#Q];tail(#S);reverse(#S);remove(#S, #I);\
         subsequence(#S, #I);subsequence(#S, #I, #I);(for $i in #S return #M);(#S ! (. + position() * last()));\
         (for $j in #S[#Q] return (#I, #I));(if (#B) then #S else #S);(let $s := #S return #S);\
         subsequence(my:many(#A), 1, 5);fold-left(#S, #S, function($s, $i) { subsequence(($s, #I), 2) })",
    ),
    // A predicate on integers.
    ('Q', "last();last() - 1;. gt 1;. mod 2 = 0", ". = #S;position() #C #I;#I #C position();. #C #I;. #C #M and #B"),
    ('C', "=;!=;<;<=;>;>=", "eq;ne;lt;le;gt;ge"),
    (
        'B',
        "true();false();$i = 2;$i lt $j",
        "(#I #C #I);(#I #C #I);(#D #C #I);(#D #C 2.0);(#S = #I);(#I > #S);not(#M #C #I);(#B and #B);(#B or #B);\
         not(#B);((#B) = (#B));exists(#S);empty(#M);boolean(#M);boolean(#D);(some $i in #S satisfies #B);\
         (every $j in #S satisfies #B)",
    ),
];

pub fn stylesheet(random: &mut Rng) -> String {
    let depth = random.u32(1..4);
    expand(GRAMMAR, &STYLESHEET.replace("PARAMETERS", PARAMETERS), depth, random)
}
