<!-- Searches the whole document with predicates. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/">
    <found long="{count(//a[string-length() > 100])}" same="{count(//pair[a = b])}" ids="{sum(//pair/@id) mod 1000}"
           first="{(//b[contains(., 'zebra')])[1]/../@id}" empty="{count(//*[not(node())])}">
      <xsl:for-each select="//pair[starts-with(a, 'Why') and not(starts-with(b, 'Why'))][@id mod 10 = 0]">
        <xsl:copy-of select="a"/>
      </xsl:for-each>
    </found>
  </xsl:template>
</xsl:stylesheet>
