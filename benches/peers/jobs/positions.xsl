<!-- Finds neighbours and other items by their positions. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="text"/>
  <xsl:template match="/pairs">
    <xsl:variable name="all" select="pair"/>
    <xsl:for-each select="$all[position() mod 2 = 1]">
      <xsl:variable name="place" select="position()"/>
      <xsl:value-of select="concat(preceding-sibling::pair[1]/@id, ' ', following-sibling::pair[2]/@id, ' ',
                                   $all[$place]/@id, ' ', string-length(*[last()]), '&#10;')"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
