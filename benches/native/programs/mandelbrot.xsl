<!-- The iterations that n by n points of the Mandelbrot set take, at most 200 each. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:my="urn:example:my">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" required="yes"/>
  <xsl:function name="my:escape" as="xs:integer">
    <xsl:param name="a" as="xs:double"/>
    <xsl:param name="b" as="xs:double"/>
    <xsl:param name="x" as="xs:double"/>
    <xsl:param name="y" as="xs:double"/>
    <xsl:param name="taken" as="xs:integer"/>
    <xsl:sequence select="
      if ($taken eq 200 or $x * $x + $y * $y gt 4.0) then $taken
      else my:escape($a, $b, $x * $x - $y * $y + $a, 2.0 * $x * $y + $b, $taken + 1)"/>
  </xsl:function>
  <xsl:template name="xsl:initial-template">
    <xsl:value-of select="sum(for $y in 1 to $n return sum(for $x in 1 to $n return
                            my:escape(3e0 * $x div $n - 2, 2e0 * $y div $n - 1, 0, 0, 0)))"/>
  </xsl:template>
</xsl:stylesheet>
