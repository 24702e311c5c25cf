<!-- Exports CSV, with quoting and a formatted number. -->
<xsl:stylesheet version="2.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="text"/>
  <xsl:template match="/pairs">
    <xsl:for-each select="pair">
      <xsl:value-of separator="," select="@id, for $side in * return concat('&quot;', replace($side, '&quot;', '$0$0'), '&quot;'),
                                          format-number(string-length(a) div (string-length(b) + 1), '0.00')"/>
      <xsl:text>&#10;</xsl:text>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
