<!--
  Splits a text at its commas, in XSLT 1.0: "a,b,c" becomes "[a][b][c]".

  XSLT 1.0 has no tokenize, no functions and no loop over numbers, so this is where most authors first meet recursion,
  and first overflow a stack. Any engine can run this file: on any document, it prints each design's answer.

  The command that compares the designs follows. It cannot stand in a comment, which allows no double hyphen.
-->
<?try tailfold compare --import tailfold:gallery/split.xsl --input 'string-join((1 to $n) ! (. mod 10), ",")' \
    --template naive --template accumulator --template iterative
?>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <xsl:output method="text"/>
  <xsl:param name="input" select="'one,two,,four'"/>

  <!-- Split the rest into a variable, and then write that behind the first item. Every call stays open until the last
       has returned, and hands on all that the calls below it wrote. -->
  <xsl:template name="naive">
    <xsl:param name="input" select="$input"/>
    <xsl:choose>
      <xsl:when test="contains($input, ',')">
        <xsl:variable name="rest">
          <xsl:call-template name="naive">
            <xsl:with-param name="input" select="substring-after($input, ',')"/>
          </xsl:call-template>
        </xsl:variable>
        <xsl:value-of select="concat('[', substring-before($input, ','), ']', $rest)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:value-of select="concat('[', $input, ']')"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- What is done travels as a parameter, and the call comes last. An engine that eliminates tail calls needs no
       stack for it. One that does not, such as libxslt, nests as deeply as before. -->
  <xsl:template name="accumulator">
    <xsl:param name="input" select="$input"/>
    <xsl:param name="done" select="''"/>
    <xsl:choose>
      <xsl:when test="contains($input, ',')">
        <xsl:call-template name="accumulator">
          <xsl:with-param name="input" select="substring-after($input, ',')"/>
          <xsl:with-param name="done" select="concat($done, '[', substring-before($input, ','), ']')"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:value-of select="concat($done, '[', $input, ']')"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- xsl:for-each needs nodes, but any nodes will do if only their positions are used. Those of this stylesheet are
       always at hand. Two nested loops over them count through a block of some 40,000 characters, and only a longer
       text takes another call. So this stays shallow on any engine, at the price of a turn for each character. -->
  <xsl:variable name="ticks" select="document('')//node() | document('')//@*"/>
  <xsl:variable name="width" select="count($ticks)"/>

  <xsl:template name="iterative">
    <xsl:param name="input" select="$input"/>
    <xsl:call-template name="block">
      <xsl:with-param name="text" select="concat(',', $input, ',')"/>
      <xsl:with-param name="end" select="string-length($input) + 1"/>
    </xsl:call-template>
  </xsl:template>

  <!-- Writes the item after each comma that lies beyond $start, and not beyond $end. -->
  <xsl:template name="block">
    <xsl:param name="text"/>
    <xsl:param name="start" select="0"/>
    <xsl:param name="end"/>
    <xsl:for-each select="$ticks[position() &lt;= ceiling(($end - $start) div $width)]">
      <xsl:variable name="row" select="$start + (position() - 1) * $width"/>
      <xsl:for-each select="$ticks[position() &lt;= $end - $row]">
        <xsl:if test="substring($text, $row + position(), 1) = ','">
          <xsl:value-of select="concat('[', substring-before(substring($text, $row + position() + 1), ','), ']')"/>
        </xsl:if>
      </xsl:for-each>
    </xsl:for-each>
    <xsl:if test="$start + $width * $width &lt; $end">
      <xsl:call-template name="block">
        <xsl:with-param name="text" select="$text"/>
        <xsl:with-param name="start" select="$start + $width * $width"/>
        <xsl:with-param name="end" select="$end"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template match="/">
    <xsl:call-template name="naive"/>
    <xsl:text>&#10;</xsl:text>
    <xsl:call-template name="accumulator"/>
    <xsl:text>&#10;</xsl:text>
    <xsl:call-template name="iterative"/>
    <xsl:text>&#10;</xsl:text>
  </xsl:template>

</xsl:stylesheet>
