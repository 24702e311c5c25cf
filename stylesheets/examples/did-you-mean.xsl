<!--
  Reports each term that the glossary lacks, with the entries that may have been meant.

    tailfold run did-you-mean.xsl glossary.xml
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:fuzzy="urn:tailfold:fuzzy"
    expand-text="yes">

  <xsl:output method="text"/>

  <!-- In a variable, the glossary is gathered and indexed once. -->
  <xsl:variable name="glossary" select="//glossary/entry/@term"/>
  <xsl:variable name="options" select="map { 'max': 2, 'limit': 3, 'ignore-case': true() }"/>

  <xsl:template match="/">
    <xsl:for-each select="//term">
      <xsl:variable name="near" select="fuzzy:closest(., $glossary, $options)"/>
      <xsl:choose>
        <xsl:when test="empty($near)">{.}: not in the glossary&#10;</xsl:when>
        <xsl:when test="$near[1]?distance > 0">{.}: did you mean {string-join($near?word, ' or ')}?&#10;</xsl:when>
      </xsl:choose>
    </xsl:for-each>
  </xsl:template>

</xsl:stylesheet>
