<!--
  What each kind of edit costs. Every strategy imports this module.

  The strategies all compute one recurrence. Let d(i, j) be the cost of turning the first i characters of $from
  into the first j characters of $to:

    d(i, 0) = i * delete
    d(0, j) = j * insert
    d(i, j) = the least of  d(i - 1, j)     + delete
                            d(i, j - 1)     + insert
                            d(i - 1, j - 1) + substitute, or + 0 if the two characters are equal

  Picture a table with a row for each i and a column for each j. A cell needs the ones above it, to its left, and
  diagonally between those. The distance is the last cell.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:strategy="urn:tailfold:strategy"
    exclude-result-prefixes="#all">

  <xsl:param name="strategy:insert" as="xs:integer" select="1"/>
  <xsl:param name="strategy:delete" as="xs:integer" select="1"/>
  <xsl:param name="strategy:substitute" as="xs:integer" select="1"/>

</xsl:stylesheet>
