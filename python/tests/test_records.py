"""`annotate`, `link` and `cluster` on documents and tables."""

import gzip
import io
import json
import os
import pickle
import warnings
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from commands import command, files, stopped_by_ctrl_c
from lxml import etree

import tailfold

PAIRS = """<?xml version="1.0"?>\r
<list xmlns:x="urn:x">
  <pair id="1" x:note='a &amp; b'><a>Crème  brûlée</a><b>creme brulee</b></pair>
  <pair id="2"><a>form  of it</a><b>from of it</b></pair>
  <pair id="3"><a>cafe\u0301</a><b>café</b></pair>
</list>
"""
TYPOS = "id;typed;meant\r\n1;Žluťoučký;Zlutoucky\r\n2;teh;the\r\n"
PEOPLE = (
    "id,name,city\np1,Ann Leeson,York\np2,=Bob Rayner,Hull\np3,Anne Leeson,York\np4,ANN LEESON,Hull\np5,Zoë Quill,\n"
)
MEMBERS = """<club><member no="m1"><name>Ann Leesen</name><town>York</town></member>
<member no="m2"><name>Bob Rayner</name><town>Hull</town></member><guest no="g"><name>Zoe Quill</name></guest></club>"""
SCORE = """<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my">
<xsl:function name="my:gap"><xsl:param name="a"/><xsl:param name="b"/>
  <xsl:sequence select="abs(string-length($a) - string-length($b))"/></xsl:function>
<xsl:function name="my:peek"><xsl:param name="a"/><xsl:param name="b"/>
  <xsl:sequence select="string-length(unparsed-text('people.csv'))"/></xsl:function>
<xsl:function name="my:spin"><xsl:param name="a"/><xsl:param name="b"/>
  <xsl:sequence select="my:spin($b, $a)"/></xsl:function></xsl:stylesheet>"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {"pairs.xml": PAIRS, "typos.csv": TYPOS, "people.csv": PEOPLE, "members.xml": MEMBERS, "score.xsl": SCORE}
    texts["typos.jsonl"] = '{"typed": "teh", "meant": "thé"}\n{"typed": "a"}\n'
    texts["entity.xml"] = '<!DOCTYPE pair [<!ENTITY e SYSTEM "word.txt">]><pair><a>&e;</a><b>word</b></pair>'
    texts["word.txt"] = "ward"
    for name, text in texts.items():
        Path(name).write_bytes(text.encode())
    Path("czech.csv").write_bytes(TYPOS.encode("cp1250"))
    Path("names.txt").write_bytes("nr|name\n1|Zoë Quill\n".encode("cp850"))
    Path("pairs.xml.gz").write_bytes(gzip.compress(PAIRS.encode()))
    pq.write_table(pa.table({"typed": ["teh", None], "meant": ["the", "x"], "name": ["Ann", "Anne"]}), "typos.parquet")
    Path("empty").mkdir()


def assert_as_the_command(name, paths, keywords):
    """Both write the same files, and give as many warnings."""
    before, keywords = files(), {"output": "out", **keywords}
    _, expected_warnings = command(name, *paths, **keywords)
    expected = files()
    for new in expected.keys() - before.keys():
        os.remove(new)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        getattr(tailfold, name)(*map(Path, paths), **keywords)
    assert files() == expected and expected[keywords["output"]]
    assert len(caught) == len(expected_warnings)


TEXT_OPTIONS = [
    {"max": 1},
    {"weights": (1, 2, 3)},
    {"metric": "osa"},
    {"metric": "jaro-winkler"},
    {"ignore_case": True},
    {"ignore_accents": True},
    {"normalize": True},
    {"normalize_space": True},
    {"unit": "word"},
    {"threads": 1, "timeout": 100, "max_memory": 1 << 32, "backend": "plain", "sandbox": "empty"},
]
COLUMNS = {"left": "typed", "right": "meant"}


@pytest.mark.parametrize(
    "path, keywords",
    [
        *(("pairs.xml", options) for options in TEXT_OPTIONS),
        ("pairs.xml", {"select": "//pair[@id < 3]", "left": "b", "right": "@id"}),
        ("pairs.xml", {"measure": "distance,diff", "name": "d, e", "summary": "summary.json"}),
        ("pairs.xml", {"measure": ["similarity", "error-rate"], "name": ["s", "x:e"]}),
        ("pairs.xml", {"namespaces": {"y": "urn:x"}, "right": "@y:note"}),
        ("pairs.xml", {"strategy": "row", "weights": (2, 1, 1)}),
        ("pairs.xml", {"function": "score.xsl#my:gap"}),
        ("pairs.xml", {"with_": Path("czech.csv"), "key": "@id", "right": "typed", "encoding": "windows-1250"}),
        ("pairs.xml.gz", {"output": "out.xml.gz"}),
        ("entity.xml", {"load_external": True, "max_expansion": 1000, "max_nesting": 1000}),
        ("typos.csv", {**COLUMNS, "separator": ";", "name": "a, b"}),
        ("czech.csv", {**COLUMNS, "encoding": "windows-1250"}),
        ("typos.jsonl", COLUMNS),
        ("typos.parquet", COLUMNS),
    ],
)
def test_annotate_writes_what_the_command_does(path, keywords):
    assert_as_the_command("annotate", [path], keywords)


@pytest.mark.parametrize(
    "paths, keywords",
    [
        *((["people.csv"], {"on": "name", "min_similarity": 0.3, **options}) for options in TEXT_OPTIONS),
        (["people.csv", "members.xml"], {"on": ["name", "city=town"], "id": "id=@no", "unmatched": "rest.csv"}),
        (["people.csv", "members.xml"], {"on": "name", "block": {"city": "town"}, "output": "out.csv.gz"}),
        (["people.csv", "members.xml"], {"on": "name", "one_to_one": True, "select": "//member", "id": {"id": ""}}),
        (["members.xml", "members.xml"], {"on": "name", "select_right": "//guest", "namespaces": {"": ""}}),
        (["people.csv"], {"on": "name", "min_similarity": 0, "limit": 1, "separator": ",", "encoding": "utf-8"}),
        (["people.csv", "names.txt"], {"on": "name", "separator_right": "|", "encoding_right": "cp850"}),
        (["typos.parquet", "typos.jsonl"], {"on": "typed"}),
    ],
)
def test_link_writes_what_the_command_does(paths, keywords):
    assert_as_the_command("link", paths, keywords)


@pytest.mark.parametrize(
    "path, keywords",
    [
        *(("people.csv", {"on": "name", "threshold": 0.3, **options}) for options in TEXT_OPTIONS),
        ("members.xml", {"on": "name", "select": "//member", "name": "y:group", "namespaces": {"y": "urn:y"}}),
        ("names.txt", {"on": "name", "separator": "|", "encoding": "cp850", "output": "out.gz"}),
        ("typos.parquet", {"on": "name"}),
    ],
)
def test_cluster_writes_what_the_command_does(path, keywords):
    assert_as_the_command("cluster", [path], keywords)


def test_every_form_of_a_document_gives_the_same_str():
    expected = command("annotate", "pairs.xml")[0].decode()
    with open("pairs.xml", "rb") as binary, open("pairs.xml", encoding="utf-8", newline="") as text:
        data = PAIRS.encode()
        for source in [PAIRS, data, bytearray(data), gzip.compress(data), Path("pairs.xml.gz"), binary, text]:
            result = tailfold.annotate(source)
            assert type(result) is str and result == expected


@pytest.mark.parametrize("parse", [etree.parse, lambda path: etree.parse(path).getroot(), ElementTree.parse])
def test_trees_are_annotated_and_left_as_they_are(parse):
    tree = parse("pairs.xml")
    assert etree.fromstring(tailfold.annotate(tree)).xpath("//@distance") == ["5", "3", "2"]
    assert tree.find(".//pair").get("distance") is None


def test_a_document_is_a_source_too():
    document = tailfold.Document(Path("members.xml"))
    assert etree.fromstring(tailfold.annotate(tailfold.Document(PAIRS))).xpath("//@distance") == ["5", "3", "2"]
    assert tailfold.link(Path("people.csv"), document, on="name") == tailfold.link(PEOPLE, MEMBERS, on="name")
    assert tailfold.cluster(document, on="name").count("cluster=") == 3
    with pytest.raises(tailfold.Error, match="would write over"):
        tailfold.link(document, on="name", output="members.xml")


def test_a_function_may_call_python():
    user = SCORE.replace("abs(", "my:check(")
    tenfold = tailfold.Stylesheet(user, functions={"Q{urn:my}check": lambda gap: 10 * gap})
    assert tailfold.annotate("a,b\nxx,y\n", function=tenfold.function("gap")) == "a,b,distance\nxx,y,10\n"
    failing = tailfold.Stylesheet(user, functions={"Q{urn:my}check": lambda gap: gap / 0})
    with pytest.raises(ZeroDivisionError):
        tailfold.annotate(PAIRS, function=failing.function("gap"))


def test_text_is_decoded_as_it_was_read():
    expected = "id;typed;meant;distance\r\n1;Žluťoučký;Zlutoucky;4\r\n2;teh;the;2\r\n"
    for source in [TYPOS, io.StringIO(TYPOS, newline=""), TYPOS.encode("utf-16"), TYPOS.encode("utf-8-sig")]:
        assert tailfold.annotate(source, **COLUMNS) == expected
    assert tailfold.annotate(Path("czech.csv"), **COLUMNS, encoding="windows-1250") == expected
    latin = '<?xml version="1.0" encoding="ISO-8859-1"?><pair><a>é</a><b>e</b></pair>\n'
    for source in [latin, latin.encode("latin-1")]:
        assert tailfold.annotate(source) == latin.replace("<pair>", '<pair distance="1">')
    with pytest.warns(RuntimeWarning, match="no partner"):
        joined = tailfold.annotate(
            Path("pairs.xml"), with_=Path("czech.csv"), key="@id", right="typed", encoding="cp1250"
        )
    assert "Crème" in joined


def test_parquet_comes_as_bytes():
    result = tailfold.annotate(Path("typos.parquet").read_bytes(), **COLUMNS)
    assert pq.read_table(io.BytesIO(result))["distance"].to_pylist() == [2, None]
    with pytest.raises(TypeError, match="binary mode"):
        tailfold.annotate(Path("typos.parquet"), **COLUMNS, output=io.StringIO())


def test_open_files_as_outputs():
    binary, text, totals = io.BytesIO(), io.StringIO(newline=""), io.StringIO()
    keywords = {**COLUMNS, "encoding": "windows-1250"}
    summary = tailfold.annotate(Path("czech.csv"), **keywords, output=binary, summary=totals)
    assert tailfold.annotate(Path("czech.csv"), **keywords, output=text) == summary
    assert binary.getvalue().decode("cp1250") == text.getvalue() == tailfold.annotate(Path("czech.csv"), **keywords)
    assert json.loads(totals.getvalue()) == summary.to_dict()


def test_the_summary_and_the_page():
    summary = tailfold.annotate(TYPOS, **COLUMNS, html=True)
    assert summary == tailfold.Summary(pairs=2, measured=2, skipped=0, unmatched=0, edits=6, length=12, error_rate=0.5)
    assert summary.document == tailfold.annotate(TYPOS, **COLUMNS, html="page.html")
    assert summary.to_html() == Path("page.html").read_text("utf-8")
    assert etree.HTML(summary._repr_html_()).find(".//iframe").get("srcdoc") == summary.to_html()
    assert pickle.loads(pickle.dumps(summary)).document == summary.document
    assert list(pd.DataFrame([summary])) == list(summary.to_dict())
    plain = tailfold.annotate(TYPOS, **COLUMNS, summary=True, metric="token-set")
    assert (plain.edits, plain._repr_html_()) == (None, None)
    with pytest.raises(ValueError, match="html=True"):
        plain.to_html()


def test_a_function_keeps_the_settings_of_its_stylesheet():
    gap = tailfold.Stylesheet("score.xsl").function("gap")
    assert tailfold.annotate(PAIRS, function=gap) == tailfold.annotate(PAIRS, function="score.xsl#Q{urn:my}gap")
    assert f'distance="{len(PEOPLE)}"' in tailfold.annotate(PAIRS, function="score.xsl#peek")
    confined = tailfold.Stylesheet("score.xsl", sandbox="empty").function("peek")
    for keywords in [{"function": confined, "timeout": 100}, {"function": "score.xsl#peek", "sandbox": "empty"}]:
        with pytest.raises(tailfold.Error, match="sandbox"):
            tailfold.annotate(PAIRS, **keywords)


def test_a_failure_leaves_every_file_as_it_was():
    Path("out.xml").write_text("old")
    before, outputs = files(), {"output": "out.xml", "summary": "summary.json", "html": "page.html"}
    with pytest.raises(tailfold.Error) as caught:
        tailfold.annotate(PAIRS[:-5], **outputs)
    assert caught.value.kind == "input"
    with pytest.raises(tailfold.Error, match="longer than"):
        tailfold.annotate(PAIRS, function="score.xsl#spin", timeout=0.2, **outputs)
    with warnings.catch_warnings(), pytest.raises(RuntimeWarning, match="no partner"):
        warnings.simplefilter("error")
        tailfold.annotate(PAIRS, with_=TYPOS, key="@id", right="typed", **outputs)
    assert files() == before


def test_ctrl_c_stops_it_and_writes_nothing():
    before = files()
    with stopped_by_ctrl_c():
        tailfold.annotate(PAIRS, function="score.xsl#spin", output="out.xml")
    assert files() == before


def test_only_a_new_version_may_replace_an_input():
    os.link("people.csv", "alias.csv")
    before, people = files(), Path("people.csv")
    for call in [
        lambda: tailfold.annotate(people, left="name", right="city", html="people.csv"),
        lambda: tailfold.annotate(people, left="name", right="city", summary="alias.csv"),
        lambda: tailfold.annotate(PAIRS, output="a.xml", summary="empty/../a.xml"),
        lambda: tailfold.annotate(PAIRS, function="score.xsl#gap", html="score.xsl"),
        lambda: tailfold.link(people, on="id", min_similarity=0, output=people),
        lambda: tailfold.link(people, on="id", min_similarity=0, unmatched="alias.csv"),
    ]:
        with pytest.raises(tailfold.Error, match=r"would write over|it is an input"):
            call()
    assert files() == before
    expected = tailfold.cluster(people, on="name")
    assert tailfold.cluster(people, on="name", output=people) is None
    assert people.read_text("utf-8") == expected


def test_the_exception_of_a_file_object_comes_through():
    class Broken:
        def read(self, size=-1):
            return b"" if size == 0 else 1 / 0

        def write(self, data):
            raise LookupError

    with pytest.raises(ZeroDivisionError):
        tailfold.annotate(Broken())
    with pytest.raises(LookupError):
        tailfold.annotate(PAIRS, output=Broken(), summary="summary.json")
    assert not Path("summary.json").exists()


def test_links_as_data():
    links = tailfold.link(Path("people.csv"), Path("members.xml"), 0.9, on="name", id={"id": "@no"})
    assert links == [("p1", "m1", 0.9), ("p2", "m2", 1 - 1 / 11)] and links[1:] == [links[1]]
    assert links.summary == tailfold.LinkSummary(left=5, right=3, links=2, unmatched=3)
    # No apostrophe is put before what a spreadsheet would take for a formula.
    assert links.to_dict()["left_name"] == ["Ann Leeson", "=Bob Rayner"]
    names = ["left", "right", "similarity", "left_name", "right_name"]
    assert list(links.to_pandas()) == links.to_polars().columns == links.to_arrow().column_names == names
    assert "Links between" in tailfold.link(PEOPLE, MEMBERS, on="name", html=True)._repr_html_()


def test_no_links_have_the_same_columns():
    frame, keywords = pd.DataFrame({"who": ["Ann Leeson"]}), {"on": {"name": "who"}, "id": "id="}
    with pytest.warns(RuntimeWarning):
        none = tailfold.link(Path("people.csv"), frame[:0], **keywords)
    some = tailfold.link(Path("people.csv"), frame, **keywords)
    assert len(none) == none.summary.right == 0 and some[0] == ("p1", 0, 1)
    assert none.to_arrow().schema == some.to_arrow().schema and none.to_polars().schema == some.to_polars().schema
    assert none.to_pandas().dtypes.equals(some.to_pandas().dtypes)


@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv])
def test_files_and_frames_link_alike(read):
    people, keywords = Path("people.csv"), {"on": ["name", "city"], "min_similarity": 0.4}
    frame = read(people)
    expected = list(tailfold.link(frame, frame, **keywords))
    assert len(expected) > len(frame)
    for left, right in [(people, people), (frame, people), (people, frame)]:
        assert tailfold.link(left, right, **keywords) == expected
    assert tailfold.link(frame["name"], people, on="name") == list(tailfold.link(frame["name"], frame["name"]))
    assert tailfold.link(frame, id="id").left == ["p1"]
    assert tailfold.link(["Jon Smith", "John Smith"], html=True).summary.to_html()


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: tailfold.annotate("pairs.xml"), tailfold.Error, "Path"),
        (lambda: tailfold.link("people.csv", on="name"), tailfold.Error, "Path"),
        (lambda: tailfold.annotate(Path("absent.csv")), tailfold.Error, "absent.csv"),
        (lambda: tailfold.annotate("<a>"), tailfold.Error, "<text>:1"),
        (lambda: tailfold.annotate(pd.DataFrame()), TypeError, "tailfold.distance"),
        (lambda: tailfold.annotate(3), TypeError, "not int"),
        (lambda: tailfold.annotate(PAIRS, measure="size"), tailfold.Error, "size"),
        (lambda: tailfold.annotate(PAIRS, strategy="quick"), tailfold.Error, "not a strategy"),
        (lambda: tailfold.annotate(PAIRS, key="@id"), TypeError, "with_"),
        (lambda: tailfold.annotate(PAIRS, ignorecase=True), TypeError, "ignorecase"),
        (lambda: tailfold.annotate(PAIRS, output=3), TypeError, "output"),
        (lambda: tailfold.annotate(PAIRS, function="score.xsl"), ValueError, "a file and a name"),
        (lambda: tailfold.annotate(PAIRS, function="score.xsl#gap", strategy="row"), TypeError, "strategy"),
        (lambda: tailfold.annotate(PAIRS, separator=";"), tailfold.Error, "separator= applies to CSV"),
        (lambda: tailfold.annotate(TYPOS, encoding="cp1250"), ValueError, "decoded already"),
        (lambda: tailfold.link(Path("people.csv")), tailfold.Error, "no field"),
        (lambda: tailfold.link(Path("people.csv"), on="name", output="a.parquet"), tailfold.Error, "writes CSV"),
        (lambda: tailfold.link(["a"], select="//a"), TypeError, "select is for files"),
        (lambda: tailfold.cluster(Path("word.txt")), TypeError, "splitlines"),
        (lambda: tailfold.cluster(["a"], output="a.csv"), TypeError, "output is for files"),
        (lambda: tailfold.cluster(pd.DataFrame({"a": ["b"]}), on="a"), TypeError, "pass the column"),
    ],
)
def test_slips_are_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()
