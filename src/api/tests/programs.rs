//! Random stylesheets over a document.
//!
//! Every variable is also a global one, so any text may stand anywhere, and bindings only shadow. Each call spends one
//! of its caller's `$fuel`, so every program ends. None reads a value that fails, which an optimiser would be free to
//! avoid.

use fastrand::Rng;

use super::grammar::{Grammar, expand};

pub const DOCUMENT: &str = "<r><a k='1'>x<b k='2'>1</b><a k='2'><b>2</b><c k='1'/><b k='3'>x</b></a></a>\
                            <b k='1'>3</b><c><a k='3'>2</a><!--1--></c><a><b k='2'/>y</a></r>";

const STYLESHEET: &str = r##"
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my"
                xmlns:xs="http://www.w3.org/2001/XMLSchema" exclude-result-prefixes="xs my map array"
                xmlns:map="http://www.w3.org/2005/xpath-functions/map"
                xmlns:array="http://www.w3.org/2005/xpath-functions/array">
  <xsl:variable name="h" select="map { 2: (7, 8), 3: 9 }"/>
  <xsl:variable name="fuel" select="2"/><xsl:variable name="i" select="2"/><xsl:variable name="j" select="-3"/>
  <xsl:variable name="d" select="0.5e0"/><xsl:variable name="s" select="3, 1, 2, 1"/>
  <xsl:variable name="t" select="'x'"/><xsl:variable name="r" select="/"/><xsl:variable name="n" select="/r/a[1]"/>
  <xsl:variable name="all" select="//node()"/><xsl:variable name="keys" select="$all ! string(@k)"/>
  <xsl:key name="k" match="*" use="@k"/>
  <xsl:function name="my:integer" as="xs:integer">
    <xsl:param name="fuel" as="xs:integer"/><xsl:param name="i" as="xs:integer"/><xsl:param name="s" as="xs:integer*"/>
    <xsl:sequence select="if ($fuel le 0) then $i else #I"/>
  </xsl:function>
  <xsl:function name="my:integers">
    <xsl:param name="fuel"/><xsl:param name="j"/><xsl:param name="s"/>
    <xsl:sequence select="if ($fuel le 0) then $s else #S"/>
  </xsl:function>
  <xsl:function name="my:boolean" as="xs:boolean">
    <xsl:param name="fuel"/><xsl:param name="i"/>
    <xsl:sequence select="$fuel gt 0 and (#B or my:boolean($fuel - 1, #I))"/>
  </xsl:function>
  <xsl:function name="my:unless" as="xs:integer">
    <xsl:param name="j"/><xsl:param name="i" as="xs:integer"/>
    <xsl:sequence select="if ($j = 0) then 0 else $i"/>
  </xsl:function>
  <xsl:function name="my:applied" as="xs:integer">
    <xsl:param name="i"/><xsl:param name="f" as="function(xs:integer) as xs:integer"/>
    <xsl:sequence select="head(($f, $f))($i)"/>
  </xsl:function>
  <xsl:template match="#M" mode="m" priority="2">[#X]</xsl:template>
  <xsl:template match="#M" mode="m" priority="1"><xsl:copy><xsl:apply-templates mode="m"/></xsl:copy></xsl:template>
  <xsl:template match="/"><out>#X#X<xsl:apply-templates mode="m"/></out></xsl:template>
</xsl:stylesheet>"##;

const GRAMMAR: Grammar = &[
    // An integer.
    (
        'I',
        "0;1;2;3;-1;$i;$i;$j;$fuel",
        "(#I + #I);(#I - 1);(#I * #I);(#I idiv 2);(#I mod 3);abs(#I);min((#I, #I, #I));max((#I, #I));count(#S);\
         count(#N);sum(#S);string-length(#T);(#S[#I], 7)[1];(if (#B) then #I else #I);(let $i := #I return #I);\
         (let $s := #S return #I);my:integer($fuel - 1, #I, #S);(9223372036854775807 + #I - 9223372036854775806);\
         fold-left(#S, #I, function($i, $j) { #I });(function($j as xs:integer) { #I })(#I);\
         xs:integer(floor(#I div 2));xs:integer(round(#I div 4, 1) * 10);xs:integer(string(#I));max((#I, #S));\
         (#S, #S, 5)[1];map:size(#H);array:size(array { #S });my:applied(#I, function($i) { #I });\
         (let $j := #I return my:unless($j, #I idiv $j));\
         (let $z := #I, $q := #I idiv $z return (if ($z = 0) then #I else $q) + count(#S[$z != 0 and . = $q]))",
    ),
    // A double.
    ('D', "$d;1.5e0;-0e0", "(#D + #D);(#D * #I);(#D div #I);number(#N[1]/@k);xs:double(#I);(let $d := #D return #D)"),
    // Integers.
    (
        'S',
        "$s;$s;();(1 to 4)",
        "(#S, #I);(#I, #S);(#S, #S);(#I to 3);#S[#I];#S[#Q];#S[#Q][#Q];tail(#S);reverse(#S);subsequence(#S, #I, #I);\
         (for $i in #S return #S);(#S ! (. + position() * last()));(if (#B) then #S else #S);\
         (let $s := #S return #S);my:integers($fuel - 1, #I, #S);(#N/xs:integer(@k));(#N ! count(#R));\
         fold-left(#S, #S, function($s, $i) { subsequence(#S, 1, 5) });distinct-values(#S);sort(#S);\
         for-each(#S, function($i as xs:integer) { #S });filter(#S, function($j) { #B });#H(#I);#H?1;$h($i);\
         fold-right(#S, (), function($j as xs:integer, $s) { $j, subsequence(#S, 1, 3) });\
         (let $h := #H return #S);[#S, 3](1);(let $s := #S return ($s[2], head($s), subsequence(#S, 2, 2)));\
         index-of(#S, #I);insert-before(#S, #I, #S);#S[position() = #S];map:keys(#H)[#I]",
    ),
    // A map from integers to integers.
    (
        'H',
        "$h;map { 1: $s, 2: ($i, $j) };map { 1: 4, 2: (5, 6) }",
        "map:put(#H, #I, #S);(let $h := #H, $i := #I return map:put($h, $i, ($h($i), #S)));\
         (let $h := #H return map:put($h, 1, ($h?1, #S)));(if (#B) then #H else #H);\
         fold-left(#S, #H, function($h, $i) { map:put($h, $i, subsequence(($h($i), #S), 1, 5)) })",
    ),
    // A predicate on integers.
    (
        'Q',
        "last();last() - 1;1;. gt 1;position() gt 1",
        ". = #S;#I;position() #C #I;#I #C position();position() = last() - #I;#B;. #C #I;position() #C #D",
    ),
    ('C', "=;!=;<;<=;>;>=", "eq;ne;lt;le;gt;ge"),
    (
        'B',
        "true();false();$i = 2;$i lt $j",
        "(#I #C #I);(#D #C #I);(#S = #S);(#T #C #T);(#B and #B);(#B or #B);not(#B);exists(#S);empty(#N);\
         boolean(#N);(#N/@k = #N/@k);(#N/@k = #S);(some $i in #S satisfies #B);(every $n in #N satisfies #B);\
         (generate-id(#N[1]) = generate-id(#N[last()]));(#T = $all);($all/@k = #I);($keys = #N/@k);\
         (#I = (#I to 3));(#I = (#I, #S[1]));(#S instance of xs:integer?);starts-with(#T, #T);contains(#T, #T);\
         my:boolean($fuel - 1, #I);(#T = #N[1]/#A::*/@k);($n/#A::*[#P]/@k != #N/@k)",
    ),
    // A string.
    (
        'T',
        "$t;'1';'2';''",
        "(#T || #T);string(#I);string(#N[1]);name(#N[last()]);substring(#T, #I);string(#N[1]/@k);\
         string-join(#S, #T);(let $t := #T return #T);(if (#B) then #T else #T);normalize-space(#T);\
         concat(#T, ' and a longer text ', #I);substring(#T, #I, #I);substring-before(#T, #T);substring-after(#T, ' ')",
    ),
    // Nodes.
    (
        'N',
        "$n;($r//a);($r//b);($r/r/*);($r//*)",
        "(#N/#R);(#N//#R);(#N/#R/#R);#N[#P];#N[#P][#P];(#N | #N);(#N except #N);(#N intersect #N);(#N, #N);\
         (#N ! #R);reverse(#N);(for $n in #N return #N);(let $n := #N[1] return #N);key('k', #T, $r);\
         $all[#J];($r//*[#J]);(for $i in 0 to 7, $t in string($i) return $all[#J][#P]);($all ! #N[1]);\
         (for $n in $all return ($r/r/*[#J])[1]);(for $i in 1 to 6 return $n/*[$i]);(#N//*[#P]);(#N//a//*);\
         ($all/ancestor::*[last()]//*[#J]);($all ! (let $n := . return ../..//*[#J]))",
    ),
    // A step.
    (
        'R',
        "a;b;*;..;.;@k;node();text();#A::*;#A::a;#A::node()",
        "(//b);(/r/*[#P]);(../*[#P]);#A::*[#P];*[#P];a[#P];b[#P][#P];(#R | #R);(#R/#R)",
    ),
    (
        'A',
        "child;descendant;descendant-or-self;self;parent;ancestor",
        "ancestor-or-self;following;following-sibling;preceding;preceding-sibling;descendant",
    ),
    // A predicate on nodes.
    (
        'P',
        "1;2;last();@k;b;@k = '2';@k = $n/@k;. = $t",
        "#I;#R;not(#R);@k = #A::*/@k;@k = #T;@k = #I;#N/@k = @k;@k eq #T;position() #C #I;count(#R) #C #I;#B;#R = #T;@k = #T and #B",
    ),
    // A predicate that an index can serve.
    (
        'J',
        "@k = $i;@k eq $t;$t = .;*/@k = $s;@k = $n/@k;number(@k) eq $i",
        "@k = #I;#T = @k;@k = #S;.//@k = #N/@k;b and @k eq #T;@k = #D and #B;count(*) = #I;../@k = #T;name() = name($n)",
    ),
    // A pattern.
    ('M', "a;b;*;a/b;a//b;text();a[1];*[last()];c|b", "a[#P];*[#P];*[#P]/*;*[#P]//b[#P]"),
    // Instructions.
    (
        'X',
        r##"<xsl:value-of select="#I"/>;<xsl:value-of select="#S"/>;<xsl:copy-of select="#N ! (name(), string())"/>"##,
        r##"<e v="{#T}">#X#X</e>;<xsl:sequence select="#S, #D, #B"/>;<xsl:if test="#B">#X</xsl:if>;
           <xsl:for-each select="#N"><xsl:variable name="n" select="."/><xsl:number level="any"/>#X</xsl:for-each>;
           <xsl:for-each select="#S"><xsl:sort select="-."/><xsl:variable name="i" select="."/>#X</xsl:for-each>;
           <v><xsl:variable name="n">#X</xsl:variable><xsl:value-of select="$n, count($n//node())"/></v>;
           <v><xsl:variable name="s" select="#S"/>#X#X</v>;<xsl:try>#X<xsl:catch>caught</xsl:catch></xsl:try>;
           <xsl:try>#X<xsl:sequence select="error()"/><xsl:catch>#X</xsl:catch></xsl:try>;
           <xsl:iterate select="#S"><xsl:param name="s" select="#S"/><xsl:param name="i" select="#I"/>
             <xsl:on-completion select="$i, $s"/><xsl:variable name="j" select="."/>
             <xsl:choose><xsl:when test="#B and $j = 3"><xsl:break select="#I"/></xsl:when><xsl:otherwise>
               <xsl:next-iteration><xsl:with-param name="s" select="subsequence(#S, 1, 5)"/>
                 <xsl:with-param name="i" select="#I"/></xsl:next-iteration>
             </xsl:otherwise></xsl:choose></xsl:iterate>"##,
    ),
];

pub fn stylesheet(random: &mut Rng) -> String {
    expand(GRAMMAR, STYLESHEET, 4, random)
}
