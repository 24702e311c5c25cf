<!-- Pays off loans month by month, in decimals that are rounded to the cent. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:array="http://www.w3.org/2005/xpath-functions/array" xmlns:my="urn:my" exclude-result-prefixes="#all">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" select="2500"/>

  <xsl:function name="my:interest-paid" as="xs:decimal">
    <xsl:param name="balance" as="xs:decimal"/>
    <xsl:param name="percent" as="xs:decimal"/>
    <xsl:param name="payment" as="xs:decimal"/>
    <xsl:choose>
      <xsl:when test="$balance le 0"><xsl:sequence select="0.0"/></xsl:when>
      <xsl:otherwise>
        <xsl:variable name="interest" select="round-half-to-even($balance * $percent div 1200, 2)"/>
        <xsl:variable name="fee" select="if ($balance gt 50000) then 2.50 else 0"/>
        <xsl:sequence select="
          $interest + $fee + my:interest-paid($balance + $interest - $payment, $percent, $payment)"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <xsl:template match="/">
    <xsl:value-of select="
      sum(for $i in 1 to $n return my:interest-paid(100000 + $i * 12.35, 3.25 + ($i mod 8) * 0.125, 780.40))"/>
  </xsl:template>
</xsl:stylesheet>
