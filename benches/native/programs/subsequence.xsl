<!-- The length of the longest common subsequence of two sequences of n integers. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:my="urn:example:my">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" required="yes"/>
  <xsl:function name="my:longest" as="xs:integer">
    <xsl:param name="a" as="xs:integer*"/>
    <xsl:param name="b" as="xs:integer*"/>
    <xsl:sequence select="
      fold-left($a, (0, $b ! 0), function($above, $item) {
        fold-left(1 to count($b), 0, function($row, $j) {
          $row, if ($b[$j] eq $item) then $above[$j] + 1 else max(($above[$j + 1], $row[$j]))
        })
      })[last()]"/>
  </xsl:function>
  <xsl:template name="xsl:initial-template">
    <xsl:value-of select="my:longest((1 to $n) ! (. * . * 7 mod 23), (1 to $n) ! (. * . * 5 mod 19))"/>
  </xsl:template>
</xsl:stylesheet>
