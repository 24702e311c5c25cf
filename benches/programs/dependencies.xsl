<!-- Orders packages after those that they need, by a depth-first search that carries its state in a map. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:array="http://www.w3.org/2005/xpath-functions/array" xmlns:my="urn:my" exclude-result-prefixes="#all">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" select="300"/>

  <xsl:function name="my:visit" as="map(*)">
    <xsl:param name="needs" as="map(xs:string, xs:string*)"/>
    <xsl:param name="names" as="xs:string*"/>
    <xsl:param name="state" as="map(*)"/>
    <xsl:variable name="name" select="head($names)"/>
    <xsl:choose>
      <xsl:when test="empty($names)"><xsl:sequence select="$state"/></xsl:when>
      <xsl:when test="map:contains($state, $name)">
        <xsl:sequence select="my:visit($needs, tail($names), $state)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="after" select="my:visit($needs, $needs($name), $state)"/>
        <xsl:sequence select="my:visit($needs, tail($names), map:put($after, $name, map:size($after) + 1))"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <xsl:template match="/">
    <xsl:variable name="needs" select="map:merge(for $i in 1 to 600 return map:entry('package-' || $i,
      for $other in ($i idiv 2, $i idiv 3, $i - 7, $i * 5 idiv 7)[. gt 0] return 'package-' || $other))"/>
    <xsl:value-of select="sum(for $i in 1 to $n return
      my:visit($needs, (600 - $i mod 50 to 600) ! ('package-' || .), map {})('package-' || 300 + $i mod 100))"/>
  </xsl:template>
</xsl:stylesheet>
