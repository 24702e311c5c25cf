<!-- Makes all orders of some letters, keeps those that alternate vowels and consonants, and files them in a search tree. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:array="http://www.w3.org/2005/xpath-functions/array" xmlns:my="urn:my" exclude-result-prefixes="#all">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" select="12"/>

  <xsl:function name="my:orders" as="xs:string*">
    <xsl:param name="letters" as="xs:string*"/>
    <xsl:sequence select="
      if (count($letters) le 1) then $letters
      else for $i in 1 to count($letters), $rest in my:orders(remove($letters, $i)) return $letters[$i] || $rest"/>
  </xsl:function>

  <xsl:function name="my:changes" as="xs:integer">
    <xsl:param name="word" as="xs:string"/>
    <xsl:sequence select="
      if (string-length($word) lt 2) then 0
      else let $kinds := (1, 2) ! (substring($word, ., 1) = ('a', 'e', 'i', 'o', 'u'))
        return (if ($kinds[1] ne $kinds[2]) then 1 else 0) + my:changes(substring($word, 2))"/>
  </xsl:function>

  <xsl:function name="my:insert" as="map(*)">
    <xsl:param name="tree" as="map(*)?"/>
    <xsl:param name="word" as="xs:string"/>
    <xsl:sequence select="
      if (empty($tree)) then map { 'word': $word, 'left': (), 'right': () }
      else if ($word lt $tree?word) then map:put($tree, 'left', my:insert($tree?left, $word))
      else if ($word gt $tree?word) then map:put($tree, 'right', my:insert($tree?right, $word))
      else $tree"/>
  </xsl:function>

  <xsl:function name="my:words" as="xs:string*">
    <xsl:param name="tree" as="map(*)?"/>
    <xsl:sequence select="$tree ! (my:words(?left), ?word, my:words(?right))"/>
  </xsl:function>

  <xsl:template match="/">
    <xsl:for-each select="1 to $n">
      <xsl:variable name="letters" select="'m', 'e', 't', 'a', 'r', 'o', codepoints-to-string(97 + .)"/>
      <xsl:variable name="sorted" select="
        my:words(fold-left(my:orders($letters)[my:changes(.) ge 4], (), my:insert#2))"/>
      <xsl:value-of select="count($sorted), $sorted[100], ''"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
