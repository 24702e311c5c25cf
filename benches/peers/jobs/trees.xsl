<!-- Builds a small temporary tree for each pair, and reads it back. -->
<xsl:stylesheet version="2.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/pairs"><summary><xsl:apply-templates select="pair"/></summary></xsl:template>
  <xsl:template match="pair">
    <xsl:variable name="measured">
      <xsl:for-each select="*">
        <side name="{name()}" length="{string-length()}"><xsl:value-of select="substring-before(., ' ')"/></side>
      </xsl:for-each>
    </xsl:variable>
    <pair longest="{max($measured/side/@length)}"><xsl:copy-of select="$measured/side[@name = 'b']"/></pair>
  </xsl:template>
</xsl:stylesheet>
