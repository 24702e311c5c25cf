<!-- Matches text against a pattern that is put together from function items, in continuation-passing style. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:array="http://www.w3.org/2005/xpath-functions/array" xmlns:my="urn:my" exclude-result-prefixes="#all">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" select="6000"/>

  <!-- A matcher takes a text, and a function that says whether what is left of the text will do. -->
  <xsl:function name="my:one-of" as="function(*)">
    <xsl:param name="letters" as="xs:string"/>
    <xsl:sequence select="function($text as xs:string, $next as function(*)) as xs:boolean {
      $text ne '' and contains($letters, substring($text, 1, 1)) and $next(substring($text, 2)) }"/>
  </xsl:function>

  <xsl:function name="my:then" as="function(*)">
    <xsl:param name="first" as="function(*)"/>
    <xsl:param name="second" as="function(*)"/>
    <xsl:sequence select="function($text, $next) { $first($text, function($rest) { $second($rest, $next) }) }"/>
  </xsl:function>

  <xsl:function name="my:many" as="function(*)">
    <xsl:param name="part" as="function(*)"/>
    <xsl:sequence select="function($text, $next) {
      $part($text, function($rest) { my:many($part)($rest, $next) }) or $next($text) }"/>
  </xsl:function>

  <xsl:template match="/">
    <xsl:variable name="word" select="my:many(my:one-of('abcdefghijklmnopqrstuvwxyz0123456789.'))"/>
    <xsl:variable name="address" select="
      fold-left((my:one-of('@'), $word, my:one-of('.'), my:many(my:one-of('cdegmor'))), $word, my:then#2)"/>
    <xsl:value-of select="count(for $i in 1 to $n return $i[$address(
      'first.last' || $i || '@mail.example' || $i mod 7 || ('.org', '.net', '.com')[$i mod 3 + 1],
      function($rest) { $rest = '' })])"/>
  </xsl:template>
</xsl:stylesheet>
