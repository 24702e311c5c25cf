<!-- The number of primes up to n. Each prime in turn strikes its multiples from the list. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:my="urn:example:my">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" required="yes"/>
  <xsl:function name="my:sieve" as="xs:integer*">
    <xsl:param name="candidates" as="xs:integer*"/>
    <xsl:variable name="prime" select="head($candidates)"/>
    <xsl:sequence select="
      if ($prime * $prime le $n) then ($prime, my:sieve($candidates[. mod $prime ne 0])) else $candidates"/>
  </xsl:function>
  <xsl:template name="xsl:initial-template">
    <xsl:value-of select="count(my:sieve(2 to $n))"/>
  </xsl:template>
</xsl:stylesheet>
