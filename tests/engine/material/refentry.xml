<?xml version="1.0"?>
<!DOCTYPE refentry PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd">
<refentry id="fold">
  <refentryinfo>
    <date>2024-05-01</date><productname>Origami</productname>
    <author><firstname>Ada</firstname><surname>Crease</surname><contrib>Wrote it</contrib><email>ada@example.org</email></author>
    <copyright><year>2023</year><year>2024</year><holder>Ada Crease</holder></copyright>
  </refentryinfo>
  <refmeta><refentrytitle>fold</refentrytitle><manvolnum>1</manvolnum><refmiscinfo class="manual">Paper</refmiscinfo></refmeta>
  <refnamediv><refname>fold</refname><refname>unfold</refname><refpurpose>fold paper &mdash; and back</refpurpose></refnamediv>
  <refsynopsisdiv>
    <cmdsynopsis><command>fold</command><group><arg choice="plain">-a</arg><arg choice="plain">--all</arg></group>
      <arg rep="repeat"><replaceable>FILE</replaceable></arg></cmdsynopsis>
    <funcsynopsis><funcprototype><funcdef>int <function>fold</function></funcdef>
      <paramdef>char *<parameter>sheet</parameter></paramdef></funcprototype></funcsynopsis>
  </refsynopsisdiv>
  <refsect1 id="description"><title>Description</title>
    <para>It folds <emphasis>any</emphasis> sheet<footnote><para>Of caf&eacute; paper.</para></footnote> at a \ mark.
      See <xref linkend="options"/> and <ulink url="http://example.org/guide">the guide</ulink>.</para>
    <orderedlist><listitem><para>Crease.</para></listitem><listitem><para>Turn.</para></listitem></orderedlist>
    <programlisting>.start
  fold 'a' &lt; b</programlisting>
    <note><para>Mind the edge.</para></note>
    <table><title>Sizes</title><tgroup cols="2"><colspec colname="a" colwidth="1*"/><colspec colname="b" colwidth="2*"/>
      <thead><row><entry>Name</entry><entry>Width</entry></row></thead>
      <tbody><row><entry>A4</entry><entry>210</entry></row><row><entry namest="a" nameend="b">Others</entry></row></tbody>
    </tgroup></table>
  </refsect1>
  <refsect1 id="options"><title>Options</title>
    <variablelist><varlistentry><term><option>-a</option></term><term><option>--all</option></term>
      <listitem><para>As <citerefentry><refentrytitle>cut</refentrytitle><manvolnum>1</manvolnum></citerefentry> does.</para></listitem>
    </varlistentry></variablelist>
  </refsect1>
</refentry>
