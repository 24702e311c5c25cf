<!--
  A fold over one string of a scan over the other, as a spreadsheet does it with REDUCE and SCAN.

  The fold turns each row into the next. The scan makes a row by turning each cell into the next, and keeping them
  all. The looping is left to fold-left, so nothing here calls itself.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:strategy="urn:tailfold:strategy"
    exclude-result-prefixes="#all">

  <xsl:import href="weights.xsl"/>

  <xsl:function name="strategy:fold" as="xs:integer">
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="to" as="xs:string"/>
    <xsl:variable name="columns" select="string-to-codepoints($to)"/>
    <xsl:variable name="top" select="(0 to count($columns)) ! (. * $strategy:insert)"/>
    <xsl:sequence select="
      fold-left(string-to-codepoints($from), $top, function($above, $character) {
        strategy:scan(1 to count($columns), $above[1] + $strategy:delete, function($left, $j) {
          min(($above[$j + 1] + $strategy:delete,
               $left + $strategy:insert,
               $above[$j] + (if ($columns[$j] eq $character) then 0 else $strategy:substitute)))
        })
      })[last()]"/>
  </xsl:function>

  <!-- Like fold-left, but gives every value that the accumulator takes, from $start on. -->
  <xsl:function name="strategy:scan" as="item()+">
    <xsl:param name="items" as="item()*"/>
    <xsl:param name="start" as="item()"/>
    <xsl:param name="step" as="function(*)"/>
    <xsl:sequence select="
      fold-left($items, $start, function($values, $item) {
        let $next := $step($values[last()], $item) return ($values, $next)
      })"/>
  </xsl:function>

</xsl:stylesheet>
