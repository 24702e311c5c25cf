<!--
  The naive recursion with cache="yes": each cell is computed once, and looked up after that.

  Time and memory grow with the size of the table. Tailfold keeps all the cells of the pair at hand, and drops those
  of earlier pairs as the cache fills. The calls still nest as deep as the two strings are long.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:strategy="urn:tailfold:strategy"
    exclude-result-prefixes="#all">

  <xsl:import href="weights.xsl"/>

  <xsl:function name="strategy:memo" as="xs:integer">
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="to" as="xs:string"/>
    <!-- The arguments are the cache's key. A string would be read from end to end on every call; a node is known
         by its identity alone. -->
    <xsl:variable name="from-node" as="text()"><xsl:value-of select="$from"/></xsl:variable>
    <xsl:variable name="to-node" as="text()"><xsl:value-of select="$to"/></xsl:variable>
    <xsl:sequence select="strategy:memo-cell($from-node, $to-node, string-length($from), string-length($to))"/>
  </xsl:function>

  <xsl:function name="strategy:memo-cell" as="xs:integer" cache="yes">
    <xsl:param name="from" as="text()"/>
    <xsl:param name="to" as="text()"/>
    <xsl:param name="i" as="xs:integer"/>
    <xsl:param name="j" as="xs:integer"/>
    <xsl:sequence select="
      if ($i eq 0) then $j * $strategy:insert
      else if ($j eq 0) then $i * $strategy:delete
      else min((strategy:memo-cell($from, $to, $i - 1, $j) + $strategy:delete,
                strategy:memo-cell($from, $to, $i, $j - 1) + $strategy:insert,
                strategy:memo-cell($from, $to, $i - 1, $j - 1)
                  + (if (substring($from, $i, 1) eq substring($to, $j, 1)) then 0 else $strategy:substitute)))"/>
  </xsl:function>

</xsl:stylesheet>
