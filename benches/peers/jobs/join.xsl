<!-- Joins by value, with no key. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/pairs">
    <matches>
      <xsl:for-each select="pair">
        <xsl:variable name="double" select="@id * 2"/>
        <pair id="{@id}" asked="{count(../pair[a = current()/b])}" double="{string-length(//pair[@id = $double]/a)}"/>
      </xsl:for-each>
    </matches>
  </xsl:template>
</xsl:stylesheet>
