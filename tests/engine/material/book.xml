<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE book SYSTEM "/usr/share/xml/docbook/schema/dtd/4.5/docbookx.dtd" [
<!ENTITY crane SYSTEM "art/crane.png" NDATA PNG>
]>
<book id="folding" lang="en">
  <bookinfo>
    <title>Folding Paper</title>
    <subtitle>Creases &amp; their uses</subtitle>
    <corpauthor>The Tailfold project</corpauthor>
    <copyright><year>2024</year><year>2025</year><holder>The Tailfold project</holder></copyright>
    <legalnotice><para>Fold it as you like.</para></legalnotice>
    <abstract><para>How a sheet becomes a shape.</para></abstract>
  </bookinfo>
  <preface><title>Before You Start</title><para>Wash your hands&mdash;paper remembers.</para></preface>
  <part>
    <title>Creases</title>
    <chapter id="valley">
      <?dbhtml dir="basics" filename="valley.html"?>
      <title>The Valley Fold</title>
      <indexterm><primary>fold</primary><secondary>valley</secondary></indexterm>
      <para>Bring one edge <emphasis>towards</emphasis> you<footnote><para>Not too fast.</para></footnote>, as
        <xref linkend="sheets"/> and <link linkend="mountain">the next chapter</link> show. A <glossterm
        linkend="crease">crease</glossterm> is left, at 90&#xB0; &lt; <quote>flat</quote>.</para>
      <section>
        <title>Sheets</title>
        <table id="sheets" frame="all">
          <title>Sizes</title>
          <tgroup cols="3">
            <colspec colname="a" colwidth="1.3*"/><colspec colname="b" colwidth="2*"/><colspec colname="c" colwidth="0.7*"/>
            <thead><row><entry>Name</entry><entry namest="b" nameend="c">Millimetres</entry></row></thead>
            <tbody>
              <row><entry morerows="1">A4</entry><entry>210</entry><entry align="right">297</entry></row>
              <row><entry>105</entry><entry>148.5</entry></row>
            </tbody>
          </tgroup>
        </table>
        <figure>
          <title>A crane</title>
          <mediaobject>
            <imageobject><imagedata entityref="crane" width="3.3in" scale="70"/></imageobject>
            <textobject><phrase>A paper crane</phrase></textobject>
          </mediaobject>
        </figure>
        <section><title>Damp sheets</title><warning><para>They tear.</para></warning></section>
      </section>
      <section>
        <title>Steps</title>
        <orderedlist numeration="lowerroman">
          <listitem><para>Lay it flat.</para></listitem>
          <listitem><itemizedlist><listitem><para>Fold.</para></listitem></itemizedlist></listitem>
        </orderedlist>
        <example>
          <title>Counting layers</title>
          <programlisting>layers = 2 ** folds <co id="power"/>
if layers &gt; 128 &amp;&amp; stop()</programlisting>
          <calloutlist><callout arearefs="power"><para>It doubles.</para></callout></calloutlist>
        </example>
      </section>
    </chapter>
    <chapter id="mountain" lang="fr">
      <title>Le pli montagne</title>
      <indexterm><primary>fold</primary><secondary>mountain</secondary></indexterm>
      <indexterm><primary>équerre</primary><see>fold</see></indexterm>
      <procedure><step><para>Retournez la feuille <ulink url="plis/pli à l'envers.html">à l'envers</ulink>.</para></step></procedure>
      <qandaset><qandaentry><question><para>Pourquoi ?</para></question><answer><para>Voilà.</para></answer></qandaentry></qandaset>
      <refentry>
        <refmeta><refentrytitle>crease</refentrytitle><manvolnum>1</manvolnum></refmeta>
        <refnamediv><refname>crease</refname><refpurpose>mark a line</refpurpose></refnamediv>
        <refsect1><title>Description</title><para>It marks <replaceable>LINE</replaceable> \ twice.</para></refsect1>
      </refentry>
    </chapter>
  </part>
  <appendix>
    <title>Tools</title>
    <variablelist><varlistentry><term>Bone</term><listitem><para>For sharp edges.</para></listitem></varlistentry></variablelist>
  </appendix>
  <glossary><glossentry id="crease"><glossterm>Crease</glossterm><glossdef><para>What a fold leaves.</para></glossdef></glossentry></glossary>
  <index/>
</book>
