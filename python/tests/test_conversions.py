"""What must not be lost or changed on the way into the engine, or out of it."""

import io
import warnings
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import numpy
import pandas
import polars
import pytest
from conftest import HEAD
from lxml import etree

import tailfold
from tailfold import Document, Error, Stylesheet

JOIN = """<xsl:function name="my:join"><xsl:param name="a"/><xsl:param name="b"/>
  <xsl:sequence select="$a || $b"/></xsl:function>"""


def compiled(body, **options):
    return Stylesheet(f'{HEAD}<xsl:output method="text"/>{body}</xsl:stylesheet>', **options)


def writing(*hrefs):
    documents = "".join(f'<xsl:result-document href="{href}">new</xsl:result-document>' for href in hrefs)
    return compiled(f'<xsl:param name="p"/><xsl:template match="/">main{documents}</xsl:template>')


@pytest.mark.parametrize("hrefs", [("a b", "a%20b"), ("x?1", "x?2"), ("é", "%C3%A9")])
def test_two_result_documents_cannot_share_a_file(hrefs):
    with pytest.raises(Error, match="is written twice"):
        writing(*hrefs).run("<a/>")


@pytest.mark.parametrize(
    "arguments",
    [
        lambda file: [file],
        lambda file: [etree.parse(file.name)],
        lambda file: [etree.parse(file.name).getroot()[0]],
        lambda file: ["<a/>", {"p": Document(Path(file.name))}],
        lambda file: ["<a/>", {"p": [1, *Document(file).xpath("//b")]}],
    ],
)
def test_no_result_document_replaces_an_input_in_any_form(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.xml").write_text("<a><b/></a>")
    with open("in.xml", "rb") as file:
        result = writing("in.xml").run(*arguments(file))
    assert result.files == [Path.cwd() / "in.xml"]
    with pytest.raises(Error, match="it is an input"):
        result.write("out.txt")
    assert Path("in.xml").read_text() == "<a><b/></a>"


@pytest.mark.filterwarnings("error")
def test_an_lxml_tree_keeps_what_it_declares():
    xml = """<!-- [ --><?p ]>?><!DOCTYPE a SYSTEM '[.dtd' [<!ATTLIST b i ID #IMPLIED><!ENTITY e ']>'>]><?q?>
        <a xmlns="urn:a"><b i="k">&e;</b></a>"""
    tree = etree.parse(io.StringIO(xml), etree.XMLParser(resolve_entities=False))
    for source in (tree, tree.getroot(), tree.getroot()[0]):
        assert Document(source).xpath("string(id('k'))") == "]>"
    assert [child.name for child in Document(tree).children] == ["", "p", "q", "a"]


def test_an_inner_element_has_its_base_but_no_siblings():
    inner = etree.fromstring("<a xml:base='s/'><!--c--><b xml:base='t/'/>tail<c/></a>", base_url="file:///x/y.xml")[1]
    for source in (inner, etree.ElementTree(inner)):
        assert [child.base_uri for child in Document(source).children] == ["file:///x/s/t/"]


@pytest.mark.parametrize("library", [etree, ElementTree])
def test_a_tree_is_read_as_html_if_that_is_asked(library):
    element = library.fromstring("<div><script>a &lt; b</script><textarea/><p>x</p></div>")
    for source in (element, library.ElementTree(element)):
        assert Document(source, input_format="html").xpath("//div/*/string()") == ["a < b", "", "x"]


def test_a_node_of_a_text_has_no_file():
    with pytest.raises(Error) as raised:
        Document("<a/>").xpath("a/error()")
    assert raised.value.node == ("/a", None, 1)


@pytest.mark.parametrize("library", [etree, ElementTree])
def test_an_empty_tree_is_refused(library):
    with pytest.raises(ValueError, match="no element"):
        Document(library.ElementTree())


@pytest.mark.parametrize(
    ("given", "items"),
    [
        (numpy.datetime64("2020-01-02T03:04", "ns"), [datetime(2020, 1, 2, 3, 4)]),
        (numpy.array(["2020-01-02", "NaT"], "M8[ns]"), [datetime(2020, 1, 2)]),
        (numpy.datetime64("2020-01-02"), [date(2020, 1, 2)]),
        (numpy.timedelta64(5000, "ns"), [timedelta(microseconds=5)]),
        (pandas.Series([1, None], dtype="Int64"), [1]),
        (pandas.NaT, []),
        (polars.Series([1, None, 2]), [1, 2]),
    ],
)
def test_values_of_data_frames(given, items):
    assert Document("<a/>").xpath("$v", {"v": given}, as_list=True) == items


def test_a_result_is_a_value():
    result = Stylesheet(f'{HEAD}<xsl:template match="/"><r>1</r></xsl:template></xsl:stylesheet>').run("<a/>")
    assert tailfold.xpath("string($v/r)", None, {"v": result}) == "1"


def test_a_dict_loses_no_entry():
    with pytest.raises(ValueError, match="keys that are equal"):
        tailfold.xpath("map { 1: 'a', true(): 'b' }")


class Half:
    def __call__(self, number: "Decimal"):
        return number / 2


def test_callables_other_than_functions_get_their_types():
    functions = {"Q{urn:my}upper": str.upper, "Q{urn:my}half": Half()}
    found = Document("<a n='3'>x</a>").xpath("Q{urn:my}upper(a), Q{urn:my}half(a/@n)", functions=functions)
    assert found == ["X", Decimal("1.5")]


def test_left_and_right_keep_their_places():
    join = compiled(JOIN).function("join")
    assert join("a", right="b") == join(right="b", left="a") == "ab"
    for call in (lambda: join("b", left="a"), lambda: join(right="b"), lambda: join("a", "b", right="c")):
        with pytest.raises(TypeError, match="first and the second"):
            call()


def test_a_list_with_nan_is_a_column():
    assert compiled(JOIN).function("join")(["a", float("nan")], "b") == ["ab", None]


def test_calls_that_a_release_took():
    assert tailfold.xpath("count(p:a)", "<a xmlns='u'/>", namespaces=[("p", "u")]) == 1
    style = compiled('<xsl:template name="t">t</xsl:template><xsl:template match="/" mode="m">m</xsl:template>')
    with pytest.warns(RuntimeWarning, match="template is ignored"):
        assert style.transform("<a/>", template="t", mode="m") == "m"


def test_only_who_asks_an_expression_for_no_tail_calls_is_warned():
    node = compiled('<xsl:function name="my:f"><a/></xsl:function>', tail_calls=False).function("f")()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert node.xpath("name()") == tailfold.XPath("name()")(node) == "a"
    with pytest.warns(RuntimeWarning, match="tail calls"):
        node.xpath("1", tail_calls=False)


@pytest.mark.parametrize("mark", ["yes", "no"])
def test_the_text_of_a_result_loses_only_the_mark_that_was_added(mark):
    rules = f"<xsl:output method='text' byte-order-mark='{mark}'/></xsl:stylesheet>"
    assert tailfold.Stylesheet(HEAD + rules).run("<a>&#xFEFF;b</a>").text == "\ufeffb"
