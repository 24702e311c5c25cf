<!--
  Two nested xsl:iterate loops, and no recursion.

  The outer loop carries the row above. The inner loop carries only the cell to the left, and gives out each cell as
  it is computed, so no row is ever appended to.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:strategy="urn:tailfold:strategy"
    exclude-result-prefixes="#all">

  <xsl:import href="weights.xsl"/>

  <xsl:function name="strategy:iterate" as="xs:integer">
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="to" as="xs:string"/>
    <xsl:variable name="columns" select="string-to-codepoints($to)"/>
    <xsl:iterate select="string-to-codepoints($from)">
      <xsl:param name="above" as="xs:integer+" select="(0 to count($columns)) ! (. * $strategy:insert)"/>
      <xsl:on-completion select="$above[last()]"/>
      <xsl:variable name="character" select="."/>
      <xsl:variable name="first" as="xs:integer" select="position() * $strategy:delete"/>
      <xsl:next-iteration>
        <xsl:with-param name="above" as="xs:integer+">
          <xsl:sequence select="$first"/>
          <xsl:iterate select="$columns">
            <xsl:param name="left" as="xs:integer" select="$first"/>
            <xsl:variable name="j" select="position()"/>
            <xsl:variable name="cell" as="xs:integer" select="
              min(($above[$j + 1] + $strategy:delete,
                   $left + $strategy:insert,
                   $above[$j] + (if (. eq $character) then 0 else $strategy:substitute)))"/>
            <xsl:sequence select="$cell"/>
            <xsl:next-iteration>
              <xsl:with-param name="left" select="$cell"/>
            </xsl:next-iteration>
          </xsl:iterate>
        </xsl:with-param>
      </xsl:next-iteration>
    </xsl:iterate>
  </xsl:function>

</xsl:stylesheet>
