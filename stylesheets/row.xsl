<!--
  One call for each cell, with the row above and the row so far as accumulators.

  Both calls are tail calls: nothing is left to do when they return. An engine that eliminates them runs this as a
  loop, in the memory of two rows. One that does not nests a call for every cell of the table.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:strategy="urn:tailfold:strategy"
    exclude-result-prefixes="#all">

  <xsl:import href="weights.xsl"/>

  <xsl:function name="strategy:row" as="xs:integer">
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="to" as="xs:string"/>
    <xsl:variable name="top" select="(0 to string-length($to)) ! (. * $strategy:insert)"/>
    <xsl:sequence select="
      strategy:row-cell(string-to-codepoints($from), string-to-codepoints($to), 1, 1, $top, $strategy:delete)"/>
  </xsl:function>

  <!-- Fills the table from d(i, j) on. A row starts with column 0, so column j is its item j + 1. -->
  <xsl:function name="strategy:row-cell" as="xs:integer">
    <xsl:param name="from" as="xs:integer*"/>
    <xsl:param name="to" as="xs:integer*"/>
    <xsl:param name="i" as="xs:integer"/>
    <xsl:param name="j" as="xs:integer"/>
    <xsl:param name="above" as="xs:integer+"/>
    <xsl:param name="row" as="xs:integer+"/>
    <xsl:choose>
      <xsl:when test="$i gt count($from)">
        <xsl:sequence select="$above[last()]"/>
      </xsl:when>
      <xsl:when test="$j gt count($to)">
        <xsl:sequence select="strategy:row-cell($from, $to, $i + 1, 1, $row, ($i + 1) * $strategy:delete)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="cell" select="
          min(($above[$j + 1] + $strategy:delete,
               $row[$j] + $strategy:insert,
               $above[$j] + (if ($from[$i] eq $to[$j]) then 0 else $strategy:substitute)))"/>
        <xsl:sequence select="strategy:row-cell($from, $to, $i, $j + 1, $above, ($row, $cell))"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

</xsl:stylesheet>
