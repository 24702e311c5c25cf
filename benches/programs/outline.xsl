<!-- Numbers and wraps the paragraphs of an outline, by rules that step from sibling to sibling with tunnel parameters. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:array="http://www.w3.org/2005/xpath-functions/array" xmlns:my="urn:my" exclude-result-prefixes="#all">
  <xsl:output method="text"/>
  <xsl:param name="n" as="xs:integer" select="60"/>

  <xsl:template name="sections">
    <xsl:param name="depth" as="xs:integer"/>
    <xsl:for-each select="1 to 5">
      <section title="Part {$depth}{.}">
        <para words="{. * 7 + $depth}"/>
        <xsl:if test="$depth lt 5">
          <xsl:call-template name="sections"><xsl:with-param name="depth" select="$depth + 1"/></xsl:call-template>
        </xsl:if>
      </section>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="section">
    <xsl:param name="path" as="xs:string" tunnel="yes"/>
    <xsl:param name="number" as="xs:integer" select="1"/>
    <xsl:variable name="own" select="concat($path, '.', $number)"/>
    <heading label="{$own}"><xsl:value-of select="@title"/></heading>
    <xsl:apply-templates select="*[1]"><xsl:with-param name="path" select="$own" tunnel="yes"/></xsl:apply-templates>
    <xsl:apply-templates select="following-sibling::*[1]">
      <xsl:with-param name="number" select="$number + 1"/>
    </xsl:apply-templates>
  </xsl:template>

  <xsl:template match="para">
    <xsl:param name="path" as="xs:string" tunnel="yes"/>
    <xsl:param name="width" as="xs:integer" tunnel="yes"/>
    <lines of="{$path}"><xsl:value-of select="xs:integer(@words) * 6 idiv $width + 1"/></lines>
    <xsl:apply-templates select="following-sibling::*[1]"/>
  </xsl:template>

  <xsl:template match="/">
    <xsl:variable name="outline">
      <xsl:call-template name="sections"><xsl:with-param name="depth" select="1"/></xsl:call-template>
    </xsl:variable>
    <xsl:variable name="totals" as="xs:double*">
      <xsl:for-each select="1 to $n">
        <xsl:variable name="numbered">
          <xsl:apply-templates select="$outline/section[1]">
            <xsl:with-param name="path" select="string(.)" tunnel="yes"/>
            <xsl:with-param name="width" select="20 + ." tunnel="yes"/>
          </xsl:apply-templates>
        </xsl:variable>
        <xsl:sequence select="sum($numbered/lines) + string-length($numbered/heading[last()]/@label)"/>
      </xsl:for-each>
    </xsl:variable>
    <xsl:value-of select="xs:integer(sum($totals))"/>
  </xsl:template>
</xsl:stylesheet>
