<!--
  The recurrence as it is written: each cell calls for its three neighbours.

  None of the calls is a tail call, but they nest only as deep as the two strings are long. The trouble is that
  nothing is remembered, so one more character in each string makes nearly six times the work.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:strategy="urn:tailfold:strategy"
    exclude-result-prefixes="#all">

  <xsl:import href="weights.xsl"/>

  <xsl:function name="strategy:naive" as="xs:integer">
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="to" as="xs:string"/>
    <xsl:variable name="m" select="string-length($from)"/>
    <xsl:variable name="n" select="string-length($to)"/>
    <xsl:sequence select="
      if (strategy:naive-calls($m, $n) le 1e9)
      then strategy:naive-cell(string-to-codepoints($from), string-to-codepoints($to), $m, $n)
      else error(xs:QName('strategy:too-many-calls'),
                 'naive would need more than a billion calls for strings of ' || $m || ' and ' || $n
                 || ' characters; memo, row, iterate, fold, matrix and native can do them')"/>
  </xsl:function>

  <xsl:function name="strategy:naive-cell" as="xs:integer">
    <xsl:param name="from" as="xs:integer*"/>
    <xsl:param name="to" as="xs:integer*"/>
    <xsl:param name="i" as="xs:integer"/>
    <xsl:param name="j" as="xs:integer"/>
    <xsl:sequence select="
      if ($i eq 0) then $j * $strategy:insert
      else if ($j eq 0) then $i * $strategy:delete
      else min((strategy:naive-cell($from, $to, $i - 1, $j) + $strategy:delete,
                strategy:naive-cell($from, $to, $i, $j - 1) + $strategy:insert,
                strategy:naive-cell($from, $to, $i - 1, $j - 1)
                  + (if ($from[$i] eq $to[$j]) then 0 else $strategy:substitute)))"/>
  </xsl:function>

  <!-- How often naive-cell is called: (3 D - 1) / 2. The Delannoy number D counts the paths across the table, and is
       the sum over k of C(m, k) C(n, k) 2^k, which is added up here from its last term, by Horner's rule. -->
  <xsl:function name="strategy:naive-calls" as="xs:double">
    <xsl:param name="m" as="xs:integer"/>
    <xsl:param name="n" as="xs:integer"/>
    <xsl:variable name="paths" select="
      fold-right(1 to min(($m, $n)), 1e0, function($k, $later) {
        1 + $later * 2 * ($m - $k + 1) * ($n - $k + 1) div ($k * $k)
      })"/>
    <xsl:sequence select="(3 * $paths - 1) div 2"/>
  </xsl:function>

</xsl:stylesheet>
