<!--
  How many paths lead across a grid of $x by $y squares, by steps to the right and down? Three designs, from slow to
  fast, which docs/recursion.md goes through.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:my="urn:my">

  <xsl:function name="my:paths" as="xs:integer">
    <xsl:param name="x" as="xs:integer"/>
    <xsl:param name="y" as="xs:integer"/>
    <xsl:sequence select="
      if ($x eq 0 or $y eq 0) then 1
      else my:paths($x - 1, $y) + my:paths($x, $y - 1)"/>
  </xsl:function>

  <xsl:function name="my:cached" as="xs:integer" cache="yes">
    <xsl:param name="x" as="xs:integer"/>
    <xsl:param name="y" as="xs:integer"/>
    <xsl:sequence select="
      if ($x eq 0 or $y eq 0) then 1
      else my:cached($x - 1, $y) + my:cached($x, $y - 1)"/>
  </xsl:function>

  <!-- $paths is the answer for a grid that is $width - 1 wide. Start with my:widen($x, $y, 1, 1). -->
  <xsl:function name="my:widen" as="xs:integer">
    <xsl:param name="x" as="xs:integer"/>
    <xsl:param name="y" as="xs:integer"/>
    <xsl:param name="width" as="xs:integer"/>
    <xsl:param name="paths" as="xs:integer"/>
    <xsl:sequence select="
      if ($width gt $x) then $paths
      else my:widen($x, $y, $width + 1, $paths * ($width + $y) idiv $width)"/>
  </xsl:function>

</xsl:stylesheet>
