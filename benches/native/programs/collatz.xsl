<!-- The length of the longest Collatz sequence that starts at n or below. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:my="urn:example:my">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" required="yes"/>
  <xsl:function name="my:steps" as="xs:integer">
    <xsl:param name="k" as="xs:integer"/>
    <xsl:param name="taken" as="xs:integer"/>
    <xsl:sequence select="
      if ($k eq 1) then $taken
      else my:steps(if ($k mod 2 eq 0) then $k idiv 2 else 3 * $k + 1, $taken + 1)"/>
  </xsl:function>
  <xsl:template name="xsl:initial-template">
    <xsl:value-of select="fold-left(1 to $n, 0, function($most, $start) { max(($most, my:steps($start, 0))) })"/>
  </xsl:template>
</xsl:stylesheet>
