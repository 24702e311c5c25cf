<!-- XSLT 1.0: splits lines at commas, replaces one substring by another, and writes numbers in hexadecimal. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="text"/>
  <xsl:param name="n" select="12000"/>

  <xsl:template name="replace">
    <xsl:param name="text"/>
    <xsl:param name="old"/>
    <xsl:param name="new"/>
    <xsl:choose>
      <xsl:when test="contains($text, $old)">
        <xsl:value-of select="substring-before($text, $old)"/>
        <xsl:value-of select="$new"/>
        <xsl:call-template name="replace">
          <xsl:with-param name="text" select="substring-after($text, $old)"/>
          <xsl:with-param name="old" select="$old"/>
          <xsl:with-param name="new" select="$new"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$text"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="hexadecimal">
    <xsl:param name="number"/>
    <xsl:if test="$number &gt;= 16">
      <xsl:call-template name="hexadecimal">
        <xsl:with-param name="number" select="floor($number div 16)"/>
      </xsl:call-template>
    </xsl:if>
    <xsl:value-of select="substring('0123456789ABCDEF', $number mod 16 + 1, 1)"/>
  </xsl:template>

  <xsl:template name="fields">
    <xsl:param name="line"/>
    <xsl:variable name="field" select="normalize-space(substring-before(concat($line, ','), ','))"/>
    <xsl:variable name="written">
      <xsl:choose>
        <xsl:when test="number($field) = number($field)">
          <xsl:call-template name="hexadecimal"><xsl:with-param name="number" select="$field"/></xsl:call-template>
        </xsl:when>
        <xsl:otherwise>
          <xsl:call-template name="replace">
            <xsl:with-param name="text" select="$field"/>
            <xsl:with-param name="old" select="' '"/>
            <xsl:with-param name="new" select="'%20'"/>
          </xsl:call-template>
        </xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:value-of select="concat(string-length($written), ':', $written, ';')"/>
    <xsl:if test="contains($line, ',')">
      <xsl:call-template name="fields">
        <xsl:with-param name="line" select="substring-after($line, ',')"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- Halves the range, so that an engine without tail calls can run it too. -->
  <xsl:template match="/" name="lines">
    <xsl:param name="first" select="1"/>
    <xsl:param name="last" select="$n"/>
    <xsl:choose>
      <xsl:when test="$first = $last">
        <xsl:call-template name="fields">
          <xsl:with-param name="line" select="concat($first * 79, ', a box of nails and screws, ', $first,
            ', to be left at the back door of the shop, 20480, paid in full, 731, no need to sign for it')"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="middle" select="floor(($first + $last) div 2)"/>
        <xsl:call-template name="lines">
          <xsl:with-param name="first" select="$first"/>
          <xsl:with-param name="last" select="$middle"/>
        </xsl:call-template>
        <xsl:call-template name="lines">
          <xsl:with-param name="first" select="$middle + 1"/>
          <xsl:with-param name="last" select="$last"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
