<!--
  Leaves the work to fuzzy:distance, Tailfold's bit-parallel kernel. Other engines cannot run this strategy.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:fuzzy="urn:tailfold:fuzzy"
    xmlns:strategy="urn:tailfold:strategy"
    exclude-result-prefixes="#all">

  <xsl:import href="weights.xsl"/>

  <!-- Lets the kernel give up early. Any distance above the cut-off is then reported as the cut-off plus one. -->
  <xsl:param name="strategy:cut-off" as="xs:integer?" select="()"/>

  <xsl:variable name="strategy:native-options" select="
    map { 'weights': ($strategy:insert, $strategy:delete, $strategy:substitute), 'max': $strategy:cut-off }"/>

  <xsl:function name="strategy:native" as="xs:integer">
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="to" as="xs:string"/>
    <xsl:variable name="distance" select="fuzzy:distance($from, $to, $strategy:native-options)"/>
    <xsl:sequence select="if (exists($distance)) then $distance else $strategy:cut-off + 1"/>
  </xsl:function>

</xsl:stylesheet>
