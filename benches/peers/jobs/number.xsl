<!-- Numbers elements at every level. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/pairs"><list><xsl:apply-templates select="pair"/></list></xsl:template>
  <xsl:template match="pair"><item><xsl:number format="1."/><xsl:apply-templates select="*"/></item></xsl:template>
  <xsl:template match="a"><a><xsl:number level="any" format="A"/></a></xsl:template>
  <xsl:template match="b"><b><xsl:number level="multiple" count="pair | a | b" format="1.i"/></b></xsl:template>
</xsl:stylesheet>
