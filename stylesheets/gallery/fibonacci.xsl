<!--
  The Fibonacci numbers 0, 1, 1, 2, 3, 5, 8: each is the sum of the two before it.

  Work and depth are separate costs. A cache cures the work and leaves the depth; starting from the bottom cures both.
  Far up, the numbers themselves grow long, and so the time outgrows the calls.

  The command that compares the designs follows. It cannot stand in a comment, which allows no double hyphen.
-->
<?try tailfold compare --import tailfold:gallery/fibonacci.xsl \
    --design naive 'fib:naive($n)' --design cached 'fib:cached($n)' \
    --design accumulator 'fib:accumulator($n)' --design iterative 'fib:iterative($n)'
?>
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:fib="urn:tailfold:gallery:fibonacci"
    exclude-result-prefixes="#all">

  <!-- The definition as it is written. Both calls work out fib(n - 2), and so on all the way down, so one more in n
       makes 1.62 times the work. The depth is only n. -->
  <xsl:function name="fib:naive" as="xs:integer">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:sequence select="if ($n lt 2) then $n else fib:naive($n - 1) + fib:naive($n - 2)"/>
  </xsl:function>

  <!-- The same, but each result is remembered, so the second call is answered at once. The first still waits for the
       one below it, n deep, and the cache holds every number on the way. -->
  <xsl:function name="fib:cached" as="xs:integer" cache="yes">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:sequence select="if ($n lt 2) then $n else fib:cached($n - 1) + fib:cached($n - 2)"/>
  </xsl:function>

  <!-- From the bottom up. The two latest numbers travel as arguments, so nothing is left to do after the call: it is
       a tail call, and takes its caller's place. -->
  <xsl:function name="fib:accumulator" as="xs:integer">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:sequence select="fib:step($n, 0, 1)"/>
  </xsl:function>

  <xsl:function name="fib:step" as="xs:integer">
    <xsl:param name="steps-left" as="xs:integer"/>
    <xsl:param name="current" as="xs:integer"/>
    <xsl:param name="next" as="xs:integer"/>
    <xsl:sequence select="if ($steps-left le 0) then $current else fib:step($steps-left - 1, $next, $current + $next)"/>
  </xsl:function>

  <!-- The same steps as a loop. The accumulators become its parameters, and the tail call its next iteration. -->
  <xsl:function name="fib:iterative" as="xs:integer">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:iterate select="1 to $n">
      <xsl:param name="current" as="xs:integer" select="0"/>
      <xsl:param name="next" as="xs:integer" select="1"/>
      <xsl:on-completion select="$current"/>
      <xsl:next-iteration>
        <xsl:with-param name="current" select="$next"/>
        <xsl:with-param name="next" select="$current + $next"/>
      </xsl:next-iteration>
    </xsl:iterate>
  </xsl:function>

</xsl:stylesheet>
