<!--
  Copies a document, and gives each pair an attribute with the distance between its two strings.

  This is `tailfold annotate` in standard XSLT. Everything that varies is a parameter, and the expressions among them
  are functions. Unlike the command, it holds the whole document, and writes its markup in the serializer's spelling.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:strategy="urn:tailfold:strategy"
    exclude-result-prefixes="#all">

  <xsl:import href="row.xsl"/>

  <xsl:param name="pairs" as="element()*" select="//*:pair"/>
  <xsl:param name="left" as="function(*)" select="function($pair) { $pair/*[1] }"/>
  <xsl:param name="right" as="function(*)" select="function($pair) { $pair/*[2] }"/>
  <xsl:param name="measure" as="function(*)" select="strategy:row#2"/>
  <xsl:param name="name" as="xs:QName" select="xs:QName('distance')"/>
  <xsl:param name="max" as="xs:integer?" select="()"/>

  <!-- Searching $pairs for each element would be quadratic. -->
  <xsl:variable name="is-pair" select="map:merge($pairs ! map:entry(generate-id(), true()))"/>

  <xsl:mode on-no-match="shallow-copy"/>

  <xsl:template match="/">
    <xsl:if test="not(some $pair in $pairs satisfies exists($left($pair)) and exists($right($pair)))">
      <xsl:message>warning: no pair has both a left and a right string, so none gets a distance</xsl:message>
    </xsl:if>
    <xsl:apply-templates/>
  </xsl:template>

  <!-- Unlike the built-in copy, this one leaves a child's xmlns="" in force. -->
  <xsl:template match="*">
    <xsl:copy inherit-namespaces="no">
      <xsl:copy-of select="@*"/>
      <xsl:apply-templates/>
    </xsl:copy>
  </xsl:template>

  <xsl:template match="*[map:contains($is-pair, generate-id())]">
    <xsl:variable name="distance" as="xs:anyAtomicType?" select="
      for $from in $left(.), $to in $right(.) return $measure(string($from), string($to))"/>
    <xsl:copy inherit-namespaces="no">
      <!-- An old distance goes, even where there is no new one. -->
      <xsl:copy-of select="@*[node-name() ne $name]"/>
      <xsl:if test="exists($distance) and not($distance > $max)">
        <xsl:attribute name="{$name}" namespace="{namespace-uri-from-QName($name)}" select="$distance"/>
      </xsl:if>
      <xsl:apply-templates/>
    </xsl:copy>
  </xsl:template>

</xsl:stylesheet>
