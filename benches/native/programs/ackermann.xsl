<!-- Ackermann's function of 3 and n: deep calls and tail calls, and little else. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:my="urn:example:my">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" required="yes"/>
  <xsl:function name="my:ackermann" as="xs:integer">
    <xsl:param name="m" as="xs:integer"/>
    <xsl:param name="k" as="xs:integer"/>
    <xsl:sequence select="
      if ($m eq 0) then $k + 1
      else my:ackermann($m - 1, if ($k eq 0) then 1 else my:ackermann($m, $k - 1))"/>
  </xsl:function>
  <xsl:template name="xsl:initial-template">
    <xsl:value-of select="my:ackermann(3, $n)"/>
  </xsl:template>
</xsl:stylesheet>
