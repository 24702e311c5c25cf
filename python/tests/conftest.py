import pytest

import tailfold

HEAD = """<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my"
    xmlns:xs="http://www.w3.org/2001/XMLSchema">"""

LIBRARY = """
<xsl:function name="my:gap" as="xs:integer"><xsl:param name="a"/><xsl:param name="b"/>
  <xsl:sequence select="string-length($a) - string-length($b)"/></xsl:function>
<xsl:function name="my:ratio"><xsl:param name="a"/><xsl:param name="b"/>
  <xsl:sequence select="string-length($a) div string-length($b)"/></xsl:function>
<xsl:function name="my:sum"><xsl:param name="n"/>
  <xsl:sequence select="if ($n = 0) then 0 else $n + my:sum($n - 1)"/></xsl:function>"""

MAIN = """<xsl:import href="the%20parts/library.xsl"/><xsl:output method="text"/><xsl:param name="n" select="3"/>
<xsl:template match="/"><xsl:value-of select="name(*), my:sum($n)"/></xsl:template>"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "the parts").mkdir()
    for name, body in [("the parts/library.xsl", LIBRARY), ("main.xsl", MAIN)]:
        (tmp_path / name).write_text(f"{HEAD}{body}</xsl:stylesheet>")
    return tmp_path / "main.xsl"


@pytest.fixture
def style(path):
    return tailfold.Stylesheet(path)
