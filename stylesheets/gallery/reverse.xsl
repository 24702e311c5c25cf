<!--
  A string, backwards.

  All three designs take one step for each character. They differ in where the half-done result waits: in a stack of
  open calls, or in one accumulator. Put `depth` in the place of `compare` to see which of them a fixed stack can run.

  The command that compares the designs follows. It cannot stand in a comment, which allows no double hyphen.
-->
<?try tailfold compare --import tailfold:gallery/reverse.xsl --input 'reverse:text($n)' \
    --design naive 'reverse:naive($input)' --design accumulator 'reverse:accumulator($input)' \
    --design iterative 'reverse:iterative($input)'
?>
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:reverse="urn:tailfold:gallery:reverse"
    exclude-result-prefixes="#all">

  <!-- Reverse the rest, and then add the first character. That "and then" keeps every call open until the last one
       has returned. -->
  <xsl:function name="reverse:naive" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="if ($text eq '') then '' else reverse:naive(substring($text, 2)) || substring($text, 1, 1)"/>
  </xsl:function>

  <!-- Move the first character to the front of what is done, as one deals cards onto a pile. The joining now happens
       before the call, which makes that a tail call. -->
  <xsl:function name="reverse:accumulator" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="reverse:onto($text, '')"/>
  </xsl:function>

  <xsl:function name="reverse:onto" as="xs:string">
    <xsl:param name="rest" as="xs:string"/>
    <xsl:param name="done" as="xs:string"/>
    <xsl:sequence select="
      if ($rest eq '') then $done else reverse:onto(substring($rest, 2), substring($rest, 1, 1) || $done)"/>
  </xsl:function>

  <!-- The same as a loop. It keeps its own place in the text, so only the accumulator is left as a parameter. -->
  <xsl:function name="reverse:iterative" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:iterate select="1 to string-length($text)">
      <xsl:param name="done" as="xs:string" select="''"/>
      <xsl:on-completion select="$done"/>
      <xsl:next-iteration>
        <xsl:with-param name="done" select="substring($text, ., 1) || $done"/>
      </xsl:next-iteration>
    </xsl:iterate>
  </xsl:function>

  <!-- Something to reverse: n letters of the alphabet, over and over. -->
  <xsl:function name="reverse:text" as="xs:string">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:sequence select="codepoints-to-string((0 to $n - 1) ! (97 + . mod 26))"/>
  </xsl:function>

</xsl:stylesheet>
