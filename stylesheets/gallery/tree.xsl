<!--
  A walk over a tree, which adds up the values of its nodes.

  Here the naive design is a good one. It visits each node once, and nests only as deep as the tree is high: 20 calls
  for a million nodes. An accumulator can do without the stack only by keeping one of its own.

  The command that compares the designs follows. It cannot stand in a comment, which allows no double hyphen.
-->
<?try tailfold compare --import tailfold:gallery/tree.xsl --input 'tree:build($n)' \
    --design naive 'tree:naive($input)' --design accumulator 'tree:accumulator($input)' \
    --design iterative 'tree:iterative($input)'
?>
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:tree="urn:tailfold:gallery:tree"
    exclude-result-prefixes="#all">

  <!-- A node's own value, and the sums of its children. The open calls remember the way back up. -->
  <xsl:function name="tree:naive" as="xs:integer">
    <xsl:param name="node" as="element()"/>
    <xsl:sequence select="xs:integer($node/@value) + sum($node/* ! tree:naive(.))"/>
  </xsl:function>

  <!-- Only one of a node's children could get a tail call. So the others wait in a list, which does the stack's job:
       take its first node, and put that node's children in its place. -->
  <xsl:function name="tree:accumulator" as="xs:integer">
    <xsl:param name="node" as="element()"/>
    <xsl:sequence select="tree:visit($node, 0)"/>
  </xsl:function>

  <xsl:function name="tree:visit" as="xs:integer">
    <xsl:param name="waiting" as="element()*"/>
    <xsl:param name="sum" as="xs:integer"/>
    <xsl:variable name="node" select="head($waiting)"/>
    <xsl:sequence select="
      if (empty($node)) then $sum else tree:visit(($node/*, tail($waiting)), $sum + xs:integer($node/@value))"/>
  </xsl:function>

  <!-- An axis already lists the nodes in the same order, so a loop needs neither a stack nor a list. -->
  <xsl:function name="tree:iterative" as="xs:integer">
    <xsl:param name="node" as="element()"/>
    <xsl:iterate select="$node/descendant-or-self::*">
      <xsl:param name="sum" as="xs:integer" select="0"/>
      <xsl:on-completion select="$sum"/>
      <xsl:next-iteration>
        <xsl:with-param name="sum" select="$sum + xs:integer(@value)"/>
      </xsl:next-iteration>
    </xsl:iterate>
  </xsl:function>

  <!-- Something to walk: a balanced tree with the values 1 to n, in which node k has the children 2k and 2k + 1. -->
  <xsl:function name="tree:build" as="element()">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:call-template name="tree:node">
      <xsl:with-param name="value" select="1"/>
      <xsl:with-param name="n" select="$n"/>
    </xsl:call-template>
  </xsl:function>

  <xsl:template name="tree:node">
    <xsl:param name="value" as="xs:integer"/>
    <xsl:param name="n" as="xs:integer"/>
    <node value="{$value}">
      <xsl:for-each select="(2 * $value, 2 * $value + 1)[. le $n]">
        <xsl:call-template name="tree:node">
          <xsl:with-param name="value" select="."/>
          <xsl:with-param name="n" select="$n"/>
        </xsl:call-template>
      </xsl:for-each>
    </node>
  </xsl:template>

</xsl:stylesheet>
