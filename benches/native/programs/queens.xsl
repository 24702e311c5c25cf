<!-- The number of ways to place n queens. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:my="urn:example:my">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" required="yes"/>
  <xsl:function name="my:placements" as="xs:integer">
    <xsl:param name="columns" as="xs:integer*"/>
    <xsl:sequence select="
      if (count($columns) eq $n) then 1
      else sum(for $column in (1 to $n)[my:is-safe($columns, .)] return my:placements(($columns, $column)))"/>
  </xsl:function>
  <xsl:function name="my:is-safe" as="xs:boolean">
    <xsl:param name="columns" as="xs:integer*"/>
    <xsl:param name="column" as="xs:integer"/>
    <xsl:sequence select="
      every $row in 1 to count($columns) satisfies
        $columns[$row] ne $column and abs($columns[$row] - $column) ne count($columns) + 1 - $row"/>
  </xsl:function>
  <xsl:template name="xsl:initial-template">
    <xsl:value-of select="my:placements(())"/>
  </xsl:template>
</xsl:stylesheet>
