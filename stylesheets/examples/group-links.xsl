<!--
  Groups the links of a page whose addresses differ in at most one character of ten, the largest group first.

    tailfold run group-links.xsl links.xhtml
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:array="http://www.w3.org/2005/xpath-functions/array"
    xmlns:fuzzy="urn:tailfold:fuzzy"
    exclude-result-prefixes="#all"
    expand-text="yes">

  <xsl:output indent="yes" omit-xml-declaration="yes"/>

  <xsl:template match="/">
    <links>
      <xsl:for-each select="fuzzy:cluster(distinct-values(//*:a/@href), 0.1)">
        <xsl:sort select="array:size(.)" order="descending"/>
        <group>
          <xsl:for-each select="?*">
            <link>{.}</link>
          </xsl:for-each>
        </group>
      </xsl:for-each>
    </links>
  </xsl:template>

</xsl:stylesheet>
