<!--
  Five ways to add up the numbers from 1 to $depth, a template for each. `tailfold depth` runs them.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:shape="urn:tailfold:shape">

  <xsl:param name="n" as="xs:integer" select="1000"/>
  <xsl:param name="depth" as="xs:integer" select="$n"/>

  <!-- A function whose last act is to call itself. The sum so far travels as an argument. -->
  <xsl:template name="self-tail">
    <xsl:sequence select="shape:tail($depth, 0)"/>
  </xsl:template>

  <xsl:function name="shape:tail" as="xs:integer">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:param name="sum" as="xs:integer"/>
    <xsl:sequence select="if ($n eq 0) then $sum else shape:tail($n - 1, $sum + $n)"/>
  </xsl:function>

  <!-- Two functions whose last act is to call each other. -->
  <xsl:template name="mutual">
    <xsl:sequence select="shape:ping($depth, 0)"/>
  </xsl:template>

  <xsl:function name="shape:ping" as="xs:integer">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:param name="sum" as="xs:integer"/>
    <xsl:sequence select="if ($n eq 0) then $sum else shape:pong($n - 1, $sum + $n)"/>
  </xsl:function>

  <xsl:function name="shape:pong" as="xs:integer">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:param name="sum" as="xs:integer"/>
    <xsl:sequence select="if ($n eq 0) then $sum else shape:ping($n - 1, $sum + $n)"/>
  </xsl:function>

  <!-- Each call waits for the next, to add to its result. No engine can drop its frame. -->
  <xsl:template name="non-tail">
    <xsl:sequence select="shape:nested($depth)"/>
  </xsl:template>

  <xsl:function name="shape:nested" as="xs:integer">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:sequence select="if ($n eq 0) then 0 else $n + shape:nested($n - 1)"/>
  </xsl:function>

  <!-- A named template whose last act is to call itself, as in XSLT 1.0. -->
  <xsl:template name="template">
    <xsl:param name="n" as="xs:integer" select="$depth"/>
    <xsl:param name="sum" as="xs:integer" select="0"/>
    <xsl:choose>
      <xsl:when test="$n eq 0">
        <xsl:sequence select="$sum"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="template">
          <xsl:with-param name="n" select="$n - 1"/>
          <xsl:with-param name="sum" select="$sum + $n"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A loop, which makes no calls. -->
  <xsl:template name="iterate">
    <xsl:iterate select="1 to $depth">
      <xsl:param name="sum" as="xs:integer" select="0"/>
      <xsl:on-completion select="$sum"/>
      <xsl:next-iteration>
        <xsl:with-param name="sum" select="$sum + ."/>
      </xsl:next-iteration>
    </xsl:iterate>
  </xsl:template>

</xsl:stylesheet>
