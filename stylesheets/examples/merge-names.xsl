<!--
  Merges the spellings of each customer's name under the commonest one, and adds up their orders.

    tailfold run merge-names.xsl orders.xml
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:fuzzy="urn:tailfold:fuzzy"
    expand-text="yes">

  <xsl:output method="text"/>
  <xsl:key name="orders" match="order" use="@customer"/>

  <xsl:template match="/">
    <xsl:variable name="document" select="."/>
    <!-- A cluster's first member leads it, so the commonest spellings go first. -->
    <xsl:variable name="names" select="
      sort(distinct-values(//order/@customer), (), function($name) { -count(key('orders', $name, $document)) })"/>
    <xsl:for-each select="fuzzy:cluster($names, 0.2, map { 'ignore-case': true(), 'normalize': true() })">
      <xsl:text>{?1}: {sum(key('orders', ?*, $document)/@total)}&#10;</xsl:text>
    </xsl:for-each>
  </xsl:template>

</xsl:stylesheet>
