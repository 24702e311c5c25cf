"""Documents, nodes, expressions and the values that pass between Python and XPath."""

import copy
import gc
import io
import json
import pickle
import weakref
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from xml.etree import ElementTree

import numpy
import pytest
from lxml import etree, html

import tailfold
from tailfold import Document

FEED = """<?go now?><feed xmlns="urn:feed" xmlns:m="urn:more">
<entry m:id="1" lang="en">R &amp; <em>D</em><!--why--></entry>
<entry m:id="2"/>
</feed>"""


@pytest.fixture
def feed():
    return Document(FEED)


def test_a_node_tells_what_and_where_it_is(feed):
    first, second = feed.root.elements
    assert (first.kind, first.name, first.namespace, first.text) == ("element", "entry", "urn:feed", "R & D")
    assert (first.line, second.line, first.path, repr(second)) == (
        2,
        3,
        "/feed/entry[1]",
        "<Node /feed/entry[2], line 3>",
    )
    assert first.attributes == {"m:id": "1", "lang": "en"}
    assert [first.get(name) for name in ["m:id", "{urn:more}id", "Q{urn:more}id", "id"]] == ["1", "1", "1", None]
    assert [(node.kind, node.name) for node in first.children] == [("text", ""), ("element", "em"), ("comment", "")]
    assert (first.namespaces, first.get("no", 0)) == ({"": "urn:feed", "m": "urn:more"}, 0)
    assert [node.kind for node in feed.children] == ["processing-instruction", "element"]
    text, attribute = first.children[0], first.xpath("@m:id")[0]
    assert (str(text), text.serialize(), str(attribute), attribute.local_name) == ("R & ", "R &amp; ", "1", "id")
    assert Document(str(feed)).xpath("deep-equal(., $other)", {"other": feed})


def test_nodes_are_equal_by_identity_and_sort_in_document_order(feed):
    first, second = feed.xpath("//*:entry")
    assert first == feed.root.elements[0] != second and first != Document(FEED).root.elements[0] and first != "entry"
    assert len({first, second, *feed.root.elements}) == 2 and sorted([second, first]) == [first, second]
    assert feed.root.parent == feed == first.document and isinstance(feed.root.parent, Document) and feed.parent is None
    assert copy.deepcopy([first]) == [first]
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(feed)


def test_nodes_are_given_where_any_were_passed(feed):
    assert tailfold.xpath("/a/b", "<a><b>&amp;</b></a>") == ["<b>&amp;</b>"]
    assert tailfold.xpath("/*", feed) == tailfold.xpath("$it/*", variables={"it": feed}) == [feed.root]
    assert feed.xpath("map { 'root': /* }") == {"root": feed.root}
    assert tailfold.XPath("/a/b")("<a><b>&amp;</b></a>")[0].text == "&"


def test_each_document_gives_its_own_meaning_to_a_prefix():
    count = tailfold.XPath("count(//p:a)")
    for number in range(40):
        xml = f'<r xmlns:p="urn:{number}"><p:a/><a xmlns="urn:0"/></r>'
        assert (
            count(xml)
            == Document(xml).root.xpath("count(p:a)")
            == tailfold.xpath("count(//p:a)", xml)
            == 1 + (number == 0)
        )
    assert Document(xml).xpath("//p:a", namespaces={"p": "urn:0"})[0].name == "a"
    assert Document(xml).xpath("count(//a)", namespaces={None: "urn:0"}) == 1
    with pytest.raises(tailfold.Error, match="XPST0081"):
        count("<r/>")


def test_a_kept_expression_follows_the_variables_and_the_folder(feed, tmp_path, monkeypatch):
    assert [feed.xpath("$a", variables) for variables in [{"a": 1}, {"b": 2, "a": 3}]] == [1, 3]
    for name in "xy":
        (tmp_path / name).mkdir()
        (tmp_path / name / "note").write_text(name)
        monkeypatch.chdir(tmp_path / name)
        assert feed.xpath("unparsed-text('note')") == name


def test_an_xpath_checks_its_syntax_at_once_and_pickles():
    with pytest.raises(tailfold.Error, match="XPST0003"):
        tailfold.XPath("1 +")
    root = tailfold.XPath("m:root($n)", namespaces={"m": "urn:m"}, functions={"{urn:m}root": abs}, as_list=True)
    assert pickle.loads(pickle.dumps(root))(None, {"n": -2}) == [2]


def test_the_settings_of_a_document_hold_for_its_nodes(tmp_path):
    (tmp_path / "box").mkdir()
    (tmp_path / "secret").write_text("x")
    probe = f"unparsed-text-available('{(tmp_path / 'secret').as_uri()}')"
    node = Document("<a><b/></a>", sandbox=tmp_path / "box").xpath("//b")[0].parent
    assert Document("<a/>").xpath(probe)
    assert not (node.xpath(probe) or node.xpath(probe, timeout=9) or tailfold.XPath(probe, timeout=9)(node))


@pytest.mark.parametrize(
    ("value", "kind"),
    [
        (True, "xs:boolean"),
        (-(10**30), "xs:integer"),
        pytest.param(7**6000, "xs:integer", id="vast"),
        (Decimal("1.5E-12"), "xs:decimal"),
        (float("inf"), "xs:double"),
        (b"\x00\xff", "xs:base64Binary"),
        (date(987, 2, 3), "xs:date"),
        (datetime(2020, 1, 2, 3, 4, 5, 600, timezone(timedelta(hours=-5))), "xs:dateTime"),
        (datetime(2020, 1, 2, tzinfo=timezone.utc), "xs:dateTime"),
        (time(23, 59, 1, 500000), "xs:time"),
        (-timedelta(days=2, microseconds=1), "xs:dayTimeDuration"),
        (timedelta(), "xs:dayTimeDuration"),
        ({"a": [1, [], {"b": None}], 2: "x"}, "map(*)"),
        ([1, "a", [2]], "item()+"),
    ],
)
def test_values_come_back_as_they_went(feed, value, kind):
    assert feed.xpath(f"$it instance of {kind}", {"it": value})
    back = feed.xpath("$it", {"it": value})
    assert back == value and type(back) is type(value)


def test_lists_are_sequences_or_arrays_as_in_json(feed):
    data = {"list": [1], "none": None, "text": "a"}
    assert json.loads(feed.xpath("serialize($it, map { 'method': 'json' })", {"it": data})) == data
    counts = {"a": [1, 2], "b": {"k": (1, 2)}, "c": iter("ab"), "d": numpy.arange(2), "e": numpy.True_}
    assert feed.xpath("count($a), count($b?k), count($c), count($d), $e", counts) == [2, 2, 2, 2, True]
    assert feed.xpath("xs:date('12000-01-01'), xs:yearMonthDuration('P1Y')") == ["12000-01-01", "P1Y"]
    assert tailfold.xpath("xs:date('2020-01-01')") == "2020-01-01"


def test_what_is_no_value_is_refused(feed):
    circle = []
    circle.append(circle)
    for value, refusal in [
        ({1, 2}, TypeError),
        ({None: 1}, TypeError),
        (circle, RecursionError),
        (Decimal("NaN"), tailfold.Error),
    ]:
        with pytest.raises(refusal):
            feed.xpath("$it", {"it": value})
    with pytest.raises(tailfold.Error, match="30 MB"):
        feed.xpath("1 to 100000000000", max_memory=30 << 20)


XML = "<!--before--><a k='&#9;'>é&#13;&amp;<b/>tail</a>"


@pytest.mark.parametrize(
    "make",
    [
        str,
        str.encode,
        lambda xml: bytearray(xml.encode()),
        io.StringIO,
        lambda xml: io.BytesIO(xml.encode("utf-16")),
        etree.fromstring,
        lambda xml: etree.fromstring(xml).getroottree(),
        ElementTree.fromstring,
        lambda xml: ElementTree.ElementTree(ElementTree.fromstring(xml)),
        Document,
    ],
)
def test_every_kind_of_source_gives_the_same_text(make):
    root = Document(make(XML)).root
    assert (root.text, root.get("k")) == ("é\r&tail", "\t")


@pytest.mark.filterwarnings("error")
def test_foreign_trees_keep_what_matters(tmp_path):
    for library in [etree, ElementTree]:
        assert str(Document(library.fromstring(XML)[0])) == "<b/>"
    assert Document(etree.fromstring(XML).getroottree()).children[0].text == "before"
    assert Document(html.document_fromstring("<p>a<br>b").getroottree()).xpath("count(//br)") == 1
    (tmp_path / "a.xml").write_text("<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST a n ID #IMPLIED>]><a n='x'/>")
    with open(tmp_path / "a.xml", "rb") as file:
        for source in [tmp_path / "a.xml", file, etree.parse(tmp_path / "a.xml")]:
            assert Document(source).xpath("id('x')/base-uri()") == (tmp_path / "a.xml").as_uri()


def test_other_formats_and_encodings():
    assert Document(b"<p>caf\xe9<p>", input_format="html", encoding="latin1").xpath("string(//p[1])") == "café"
    assert tailfold.xpath("?a?2", '{"a": [1, 2]}', input_format="json") == tailfold.xpath("?2", [1, 2]) == 2
    with pytest.raises(ValueError, match="not parsed yet"):
        tailfold.xpath(".", Document("<a/>"), input_format="html")


def test_a_name_is_not_taken_for_a_file(style):
    for read in [Document, style.transform, style.run, lambda xml: tailfold.xpath(".", xml)]:
        with pytest.raises(tailfold.Error, match=r'pathlib.Path\("in.xml"\)') as caught:
            read("in.xml")
        assert caught.value.kind == "input"


def test_a_cycle_through_a_node_is_collected():
    class Holder:
        def hear(self, text):
            pass

    holder = Holder()
    holder.node, gone = Document("<a/>", on_message=holder.hear).root, weakref.ref(holder)
    del holder
    gc.collect()
    assert gone() is None
