<!--
  The textbook algorithm: fill in the whole table, and read its last cell.

  It takes memory for every cell, where the other designs keep two rows. In return strategy:table can be shown, or
  walked backwards to find the edits.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:array="http://www.w3.org/2005/xpath-functions/array"
    xmlns:strategy="urn:tailfold:strategy"
    exclude-result-prefixes="#all">

  <xsl:import href="weights.xsl"/>

  <xsl:function name="strategy:matrix" as="xs:integer">
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="to" as="xs:string"/>
    <xsl:sequence select="strategy:table($from, $to)(string-length($from) + 1)[last()]"/>
  </xsl:function>

  <!-- An array of rows, in which d(i, j) is $table($i + 1)[$j + 1]. -->
  <xsl:function name="strategy:table" as="array(xs:integer+)">
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="to" as="xs:string"/>
    <xsl:variable name="rows" select="string-to-codepoints($from)"/>
    <xsl:variable name="columns" select="string-to-codepoints($to)"/>
    <xsl:variable name="top" select="(0 to count($columns)) ! (. * $strategy:insert)"/>
    <xsl:sequence select="
      fold-left(1 to count($rows), [$top], function($table, $i) {
        let $above := $table($i),
            $row := fold-left(1 to count($columns), $i * $strategy:delete, function($cells, $j) {
              let $cell := min(($above[$j + 1] + $strategy:delete,
                                $cells[$j] + $strategy:insert,
                                $above[$j] + (if ($rows[$i] eq $columns[$j]) then 0 else $strategy:substitute)))
              return ($cells, $cell)
            })
        return array:append($table, $row)
      })"/>
  </xsl:function>

</xsl:stylesheet>
