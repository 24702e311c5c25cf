<!--
  Finds the customer of each order in a register of people, however the name is spelled.

    tailfold run link-customers.xsl orders.xml
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:fuzzy="urn:tailfold:fuzzy"
    expand-text="yes">

  <xsl:output method="text"/>

  <xsl:template match="/">
    <xsl:variable name="links" select="fuzzy:link(//order, doc('register.xml')//person, map {
      'on': function($order) { $order/@customer },
      'on-right': function($person) { $person/given || ' ' || $person/family },
      'metric': 'token-sort', 'ignore-case': true(), 'ignore-accents': true(), 'limit': 1 })"/>
    <!-- The links hold the elements themselves, so all their other content is at hand. -->
    <xsl:for-each-group select="$links" group-by="?right/@id">
      <xsl:text>{?right/family}, born {?right/@born}: {sum(current-group()?left/@total)}&#10;</xsl:text>
    </xsl:for-each-group>
    <xsl:text>Not found: {string-join((//order except $links?left)/@customer, ', ')}&#10;</xsl:text>
  </xsl:template>

</xsl:stylesheet>
