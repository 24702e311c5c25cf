import io
import json
import pickle
from pathlib import Path

import pandas as pd
import pytest
from commands import command, files, stopped_by_ctrl_c
from lxml import etree

import tailfold

SUMS = """<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my">
<xsl:param name="start" select="0"/>
<xsl:function name="my:sum"><xsl:param name="n"/>
  <xsl:sequence select="if ($n = 0) then number($start) else $n + my:sum($n - 1)"/></xsl:function>
<xsl:function name="my:loop"><xsl:param name="n"/><xsl:param name="total"/>
  <xsl:sequence select="if ($n = 0) then $total else my:loop($n - 1, $total + $n)"/></xsl:function>
<xsl:function name="my:edits"><xsl:param name="a"/><xsl:param name="b"/>
  <xsl:sequence select="Q{urn:tailfold:strategy}row($a, $b)"/></xsl:function>
<xsl:template name="formula"><xsl:param name="n"/><xsl:sequence select="$n * ($n + 1) idiv 2"/></xsl:template>
<xsl:import href="tailfold:row.xsl"/></xsl:stylesheet>"""
DESIGNS = {"plain": "my:sum($n)", "loop": "my:loop($n, 0)"}
OWN = {"designs": DESIGNS, "imports": ["sums.xsl"]}
TIMED = ("seconds", "samples", "nanoseconds_per_call", "bytes", "bytes_per_call", "growth")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sums.xsl").write_text(SUMS)
    Path("pairs.xml").write_bytes("<l><w a='chât'>act</w><w a='ab'>b</w></l>".encode("cp1252"))
    Path("empty").mkdir()


def untimed(data):
    if isinstance(data, dict):
        return {key: untimed(value) for key, value in data.items() if not key.endswith(TIMED)}
    return [untimed(member) for member in data] if isinstance(data, list) else data


@pytest.mark.parametrize(
    "name, keywords",
    [
        ("compare", {**OWN, "templates": ["formula"], "sizes": [2, 4]}),
        (
            "compare",
            {
                "designs": {"a": "f:count($input)"},
                "input": "1 to $n",
                "sizes": [3],
                "namespaces": {"f": "http://www.w3.org/2005/xpath-functions"},
            },
        ),
        ("compare", {"designs": {"a": "my:sum($n)"}, "imports": "sums.xsl", "params": {"start": "7"}, "sizes": [3]}),
        ("compare", {"strategy": ["row", "memo"], "function": "sums.xsl#my:edits", "lengths": [2, 3]}),
        ("depth", {**OWN, "depths": [5, 10], "fixed_stack": 1 << 22}),
        ("depth", {"shape": "mutual", "depths": [5]}),
    ],
)
def test_a_study_finds_what_the_command_does(name, keywords):
    keywords = {**keywords, "budget": 60}
    expected = json.loads(command(name, json="-", **keywords)[0])
    assert untimed(getattr(tailfold, name)(**keywords).to_dict()) == untimed(expected)


def test_the_pairs_of_a_document():
    keywords = {
        "strategy": "row",
        "select": "//w",
        "left": "@a",
        "right": ".",
        "encoding": "windows-1252",
        "budget": 60,
    }
    expected = json.loads(command("compare", "pairs.xml", json="-", **keywords)[0])
    assert untimed(tailfold.compare(xml=Path("pairs.xml"), **keywords).to_dict()) == untimed(expected)


def test_findings_as_data():
    found = tailfold.compare(**OWN, sizes=range(10, 50, 10), budget=60)
    table = pd.DataFrame(found.runs)
    assert table[table.design == "loop"][["size", "answer", "calls", "depth"]].values.tolist()[0] == [10, "55", 11, 1]
    assert found.agree and found.growth["plain"].order == "linear"
    assert pickle.loads(pickle.dumps(found)).runs == found.runs
    deep = tailfold.depth(**OWN, depths=[10, 20, 40], budget=60)
    orders = {(it.design, it.way): it.depth_growth.order for it in deep.reaches}
    assert (orders["loop", "stack growth"], orders["loop", "growth and tail calls"]) == ("linear", "constant")
    assert len(deep.runs) == 18 and {run.way for run in deep.runs} == {way for _, way in orders}


def test_a_disagreement_is_a_warning_and_a_finding():
    with pytest.warns(RuntimeWarning) as caught:
        found = tailfold.compare({"right": "$n", "wrong": "$n + 1"}, sizes=[1])
    assert not found.agree and [str(it.message) for it in caught] == [found.disagreement]


def test_a_report_prints_shows_and_saves():
    text = io.StringIO()
    found = tailfold.compare({'<b a="&amp;">': "$n"}, sizes=[1], output=text, json="a.json", html="a.html")
    assert f"{found}\n" == text.getvalue() == found.to_text()
    frame = etree.HTML(found._repr_html_()).find(".//iframe")
    assert frame.get("srcdoc") == Path("a.html").read_text("utf-8") and frame.get("sandbox") == "allow-scripts"
    for name in ["b.json", "b.html", "b.txt"]:
        found.write(name)
    saved = files()
    assert [saved["b.json"], saved["b.html"]] == [saved["a.json"], saved["a.html"]]
    assert saved["b.txt"].decode() == text.getvalue()


@pytest.mark.parametrize(
    "arguments, keywords, status",
    [
        (["my:loop(3, 0)"], {"json": "calls.json"}, 0),
        (["my:loop(3, 0)"], {"tail_calls": False, "limit": 2, "fixed_stack": 1 << 22}, 0),
        (["my:sum(2)"], {"beside": "my:loop(2, 0)", "params": {"start": "1"}}, 0),
        (["my:sum(count(//w))", Path("pairs.xml")], {"input_format": "html", "encoding": "windows-1252"}, 0),
        (["my:sum(2) + my:sum('x')"], {"json": "calls.json"}, 1),
    ],
)
def test_a_trace_is_that_of_the_command(arguments, keywords, status):
    keywords = {"imports": "sums.xsl", "output": "calls.txt", "html": "calls.html", **keywords}
    before = files()
    command("trace", *arguments, status=status, **keywords)
    expected = files()
    for name in expected.keys() - before.keys():
        Path(name).unlink()
    found = tailfold.trace(*arguments, **keywords)
    assert files() == expected and (found.error is None) == (status == 0)


def test_a_trace_as_data():
    found = tailfold.trace("my:loop(2, 0)", beside="my:sum(9)", limit=3, imports=SUMS)
    assert [(it.arguments, it.tail) for it in found.calls] == [
        (["2", "0"], False),
        (["1", "2"], True),
        (["0", "3"], True),
    ]
    assert (found.result, found.truncated, found.beside.truncated) == ("3", False, True)
    assert tailfold.trace("1 idiv count(/*/*)", "<a/>").error.startswith("FOAR0001")
    with pytest.raises(tailfold.Error, match="XPST0003"):
        tailfold.trace("1 +")


def test_an_explanation_is_that_of_the_command():
    found = tailfold.explain("sums.xsl", output="why.txt")
    forms = [command("explain", "sums.xsl", *flags)[0].decode() for flags in [[], ["--json"], ["--ir"]]]
    assert [Path("why.txt").read_text("utf-8"), found.to_json(), found.ir] == forms
    own = {call.caller: call.tail for call in found.calls if call.recursive and call.file == "sums.xsl"}
    assert own == {"my:sum": False, "my:loop": True}
    assert ("formula", "template") in [(routine.name, routine.kind) for routine in found.routines]
    assert etree.HTML(found._repr_html_()).findtext(".//pre") == found.to_text()


def test_a_compiled_stylesheet_brings_its_settings():
    style = tailfold.Stylesheet(SUMS, sandbox="empty", functions={"Q{urn:my}twice": lambda n: 2 * n})
    assert tailfold.trace("my:loop(my:twice(2), 0)", imports=style).result == "10"
    assert "sandbox" in tailfold.trace("unparsed-text('sums.xsl')", imports=style).error
    assert tailfold.compare(strategy="native", function=style.function("edits"), lengths=[3]).agree
    assert tailfold.explain(style).calls


def test_it_brings_its_static_parameters_and_packages():
    head = '<xsl:{} version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my"'
    package = f"""{head.format("package")} name="urn:seven"><xsl:function name="my:seven" visibility="public">
        <xsl:sequence select="7"/></xsl:function></xsl:package>"""
    user = f"""{head.format("stylesheet")}><xsl:use-package name="urn:seven"/>
        <xsl:param name="k" static="yes" select="1"/></xsl:stylesheet>"""
    style = tailfold.Stylesheet(user, packages=[package], static_params={"k": 2})
    for keywords in [{"imports": style}, {"imports": io.StringIO(user), "packages": package, "params": {"k": 2}}]:
        assert tailfold.compare({"a": "$k * my:seven()"}, sizes=[1], **keywords).runs[0].answer == "14"
    assert tailfold.explain(style).routines == tailfold.explain(user, packages=package).routines


def test_the_exception_of_a_callback_is_no_finding():
    style = tailfold.Stylesheet(SUMS, functions={"Q{urn:my}fail": lambda: 1 / 0})
    with pytest.raises(ZeroDivisionError):
        tailfold.trace("my:fail()", imports=style)
    with pytest.raises(ZeroDivisionError):
        tailfold.compare({"a": "my:fail()"}, imports=style, sizes=[1])
    with pytest.raises(ZeroDivisionError):
        tailfold.depth({"a": "my:fail()"}, imports=style, depths=[1])


def test_the_context_of_a_trace_may_be_parsed_already():
    node = tailfold.Document("<a><b>x</b><b>y</b></a>").xpath("//b")[0]
    assert tailfold.trace("count(../b)", node).result == tailfold.trace("?n", {"n": 2}).result == "2"


def test_a_parameter_that_is_not_declared_gets_a_warning():
    heard = []
    tailfold.trace("1", imports=SUMS, params={"strat": 1, "start": 2}, on_warning=heard.append)
    assert len(heard) == 1 and "did you mean start" in heard[0]


@pytest.mark.parametrize(
    "study",
    [
        lambda spin: tailfold.compare({"spin": spin}, imports=SUMS, sizes=[1], budget=1000, json="a.json"),
        lambda spin: tailfold.depth({"spin": "sum((1 to 1000000000000) ! (. mod $n))"}, depths=[7], budget=1000),
        lambda spin: tailfold.trace(spin.replace("$n", "1"), imports=SUMS, json="a.json"),
    ],
)
def test_ctrl_c_stops_it(study):
    with stopped_by_ctrl_c():
        study("my:loop(-$n, 0)")
    assert not Path("a.json").exists()


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: tailfold.compare(["$n"]), TypeError, "maps names"),
        (lambda: tailfold.compare({"a": "$n"}, lengths=[1]), TypeError, "sizes="),
        (lambda: tailfold.compare({"a": "$n"}, sizes=[-1]), ValueError, "sizes"),
        (lambda: tailfold.compare({"a": "$n"}, sizes=[]), ValueError, "sizes"),
        (lambda: tailfold.compare({"a": "$n"}, budget=0), ValueError, "budget"),
        (lambda: tailfold.compare({"a": "$m"}), tailfold.Error, "XPST0008"),
        (lambda: tailfold.compare(imports="sums.xsl"), TypeError, "designs="),
        (lambda: tailfold.compare(select="//w"), TypeError, "xml="),
        (lambda: tailfold.compare(**OWN, html="sums.xsl"), tailfold.Error, "would write over"),
        (lambda: tailfold.depth(shape="round"), tailfold.Error, "not a shape"),
        (lambda: tailfold.depth(tail_calls=False), TypeError, "tail calls"),
        (lambda: tailfold.trace("1", params={"a": 1}), TypeError, "imports="),
        (lambda: tailfold.trace("1", Path("absent.xml")), tailfold.Error, "absent.xml"),
        (lambda: tailfold.explain("absent.xsl"), tailfold.Error, "absent.xsl"),
    ],
)
def test_slips_are_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()
