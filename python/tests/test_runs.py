"""Runs of stylesheets: their results, options, sandbox, errors and pickles."""

import inspect
import pickle
import shutil
from decimal import Decimal

import pandas
import pytest
from conftest import HEAD
from lxml import etree

import tailfold
from tailfold import Document, Error, Stylesheet


def sheet(body):
    return f"{HEAD[:-1]} exclude-result-prefixes='#all' expand-text='yes'>{body}</xsl:stylesheet>"


def main(body, declarations="<xsl:output method='text'/>"):
    return sheet(f"{declarations}<xsl:template match='/' name='xsl:initial-template'>{body}</xsl:template>")


def writing(*hrefs, rest="main"):
    return main("".join(f"<xsl:result-document href='{href}'>doc</xsl:result-document>" for href in hrefs) + rest)


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_results_stay_in_memory_until_they_are_written(tmp_path):
    result = Stylesheet(writing("a.txt", "sub/b%20c.txt", "../up.txt", tmp_path / "fixed.txt", "./id:1")).run()
    assert list(result.documents) == ["a.txt", "sub/b c.txt", "../up.txt", f"{tmp_path}/fixed.txt", "./id:1"]
    assert files_in(tmp_path) == []
    pickle.loads(pickle.dumps(result)).write("out/site/index.txt")
    expected = [
        "fixed.txt",
        "out/site/a.txt",
        "out/site/index.txt",
        "out/site/sub/b c.txt",
        "out/site/id:1",
        "out/up.txt",
    ]
    assert files_in(tmp_path) == sorted(expected)


def test_writing_is_all_or_nothing_and_spares_the_inputs(tmp_path):
    (tmp_path / "in.xml").write_text("<a/>")
    (tmp_path / "folder").mkdir()
    for href, why in [("in.xml", "input"), ("folder", "director"), ("out.txt", "twice"), ("urn:x", "not a local file")]:
        for source in [tmp_path / "in.xml", Document(tmp_path / "in.xml")]:
            with pytest.raises(Error, match=why):
                Stylesheet(writing("a.txt", href)).run(source).write("out.txt")
    assert (files_in(tmp_path), (tmp_path / "in.xml").read_text()) == (["in.xml"], "<a/>")
    with pytest.raises(Error, match="XTDE1490: a.txt is written twice"):
        Stylesheet(writing("a.txt", "a.txt")).run()


def test_documents_alone_go_into_a_folder(tmp_path):
    Stylesheet(writing("index.txt", rest="")).run().write("site/")
    assert files_in(tmp_path) == ["site/index.txt"]


def test_the_stylesheet_can_be_told_where_its_result_will_go(tmp_path):
    result = Stylesheet(writing("a/b.txt", rest="{current-output-uri()}")).run(base_output="out/main.txt")
    assert (result.text, list(result.documents)) == ((tmp_path / "out/main.txt").as_uri(), ["a/b.txt"])


@pytest.mark.parametrize("encoding", ["UTF-8", "ISO-8859-1", "UTF-16", "windows-1252"])
def test_bytes_are_in_the_encoding_that_the_run_chose(tmp_path, encoding):
    explicit = main(f"<xsl:result-document encoding='{encoding}'>café</xsl:result-document>")
    for style in [Stylesheet(explicit), Stylesheet(main("café"), output_params={"encoding": encoding})]:
        result = style.run()
        result.write("out")
        assert result.text == str(result) == bytes(result).decode(encoding) == "café" == style.transform()
        assert ((tmp_path / "out").read_bytes(), result.encoding) == (bytes(result), encoding)


def test_as_lxml_under_xslt1():
    source = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
      <xsl:output encoding="ISO-8859-1"/><xsl:template match="/"><r><xsl:value-of select="a"/></r></xsl:template>
    </xsl:stylesheet>"""
    stylesheet, tree = etree.fromstring(source), etree.fromstring("<a>é€&amp;</a>")
    assert bytes(Stylesheet(stylesheet, xslt1=True).run(tree)) == bytes(etree.XSLT(stylesheet)(tree))


def test_nodes_are_sources_and_parameters():
    document = Document("<a> <b>1</b> <b>2</b> </a>")
    style = Stylesheet(
        sheet("""<xsl:output method="text"/><xsl:param name="p"/><xsl:variable name="top" select="."/>
        <xsl:template match="b">{.}:{. is $p}:{name($top)};</xsl:template><xsl:template match="text()"/>""")
    )
    second = document.xpath("//b")[1]
    assert style.run(document, {"p": second}).text == "1:false:;2:true:;"
    assert style.transform(second, {"p": second}) == "2:true:b;"


def test_starts_and_formats():
    style = Stylesheet(
        sheet("""<xsl:output method="text"/><xsl:template match="/" mode="m">{count(//p)}</xsl:template>
        <xsl:template name="t"><xsl:param name="n" as="xs:integer"/>{$n + 1}</xsl:template>
        <xsl:template match=".[. instance of map(*)]">{?a}</xsl:template>""")
    )
    assert style.run("<p>a<p>b", mode="m", input_format="html").text == "2"
    assert style.run(template="t", template_params={"n": "4"}).text == "5"
    assert style.transform('{"a": 7}', input_format="json") == style.transform({"a": 7}) == "7"


def test_a_parameter_that_comes_at_the_wrong_time_gets_a_warning():
    heard, values = [], {"early": 1, "{urn:my}late": 2}
    source = main("{$early}", "<xsl:param name='early' static='yes'/><xsl:param name='my:late'/>")
    assert Stylesheet(source, static_params=values, on_warning=heard.append).run(None, values).text[-1] == "1"
    assert (
        len(heard) == 2 and "late is not used: the parameter is not static" in heard[0] and "static_params" in heard[1]
    )


def test_a_parameter_that_is_not_declared_gets_a_warning():
    with pytest.warns(RuntimeWarning, match="titel is not used.*did you mean title") as caught:
        Stylesheet(main("", "<xsl:param name='title'/>")).run(None, {"titel": 1})
    assert caught[0].filename == __file__
    with pytest.raises(TypeError, match="params={'title'"):
        Stylesheet(main("", "<xsl:param name='title'/>")).run(None, title=1)


@pytest.mark.filterwarnings("error")
def test_a_pipeline_passes_trees_and_drops_no_setting(tmp_path):
    source = main("<n>{my:twice(n)}</n>", "<xsl:output omit-xml-declaration='yes'/>")
    double, triple = (Stylesheet(source, functions={"{urn:my}twice": lambda n, k=k: k * int(n.text)}) for k in (2, 3))
    assert (
        double.run("<n>1</n>", then=[triple, double]).text == double.transform("<n>2</n>", then=triple) == "<n>12</n>"
    )
    assert triple.run(double.run("<n>1</n>")).text == "<n>6</n>"
    with pytest.raises(ValueError, match="same sandbox"):
        double.run("<n>1</n>", then=Stylesheet(main(""), sandbox=tmp_path))


def test_a_result_lists_what_it_was_made_from(path, tmp_path):
    for name in ["in.xml", "more.xml"]:
        (tmp_path / name).write_text("<a/>")
    result = Stylesheet(main("{doc('more.xml')}", "<xsl:import href='main.xsl'/>")).run(tmp_path / "in.xml")
    assert result.files == [tmp_path / name for name in ["in.xml", "main.xsl", "more.xml", "the parts/library.xsl"]]


def test_profiles_and_traces_even_of_a_run_that_fails(style):
    assert style.run("<a/>").profile is None
    result = style.run("<a/>", {"n": 4}, profile=True, trace=True, trace_limit=3)
    assert {it.name: it.calls for it in result.profile.routines}["my:sum#1"] == 5
    assert (len(result.trace.calls), result.trace.truncated, result.text) == (3, True, "a 10")
    with pytest.raises(Error) as caught:
        style.run("<a/>", {"n": -1}, profile=True, max_depth=50)
    assert caught.value.profile.total.calls >= 50


def test_errors_tell_all_that_is_known(tmp_path):
    with pytest.raises(Error) as caught:
        Stylesheet(main("{$one}\n{coutn(1)}"))
    assert [(error.code, error.line) for error in caught.value.errors] == [("XPST0008", 2), ("XPST0017", 3)]
    assert "count" in caught.value.errors[1].help
    (tmp_path / "in.xml").write_text("<a>\n<b>x</b></a>")
    with pytest.raises(Error) as caught:
        Stylesheet(main("<xsl:message>hi</xsl:message>{//b/xs:integer(.)}")).run(tmp_path / "in.xml")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.node, error.messages, error.errors) == (("/a/b", "in.xml", 2), ["hi"], [error])


def test_check_gives_data():
    source = main("<xsl:variable name='spare' select='1'/>{my:f()}", "<xsl:template name='other'/>")
    found = tailfold.check(source, "missing.xsl", templates=["other"], functions={"Q{urn:my}f": lambda: 1})
    assert sorted((it.severity, it.code) for it in found) == [("error", "FODC0002"), ("warning", "unused-variable")]


FUNCTIONS = sheet("""<xsl:param name="k" select="1"/>
  <xsl:function name="my:f">{$k}</xsl:function>
  <xsl:function name="my:f"><xsl:param name="a"/><xsl:sequence select="$a"/></xsl:function>
  <xsl:function name="my:f"><xsl:param name="a"/><xsl:param name="b"/><e>{$a}&amp;{$b}</e></xsl:function>
  <xsl:function name="my:split"><xsl:param name="a"/><xsl:param name="b"/>
    <xsl:sequence select="tokenize($a, $b)"/></xsl:function>""")


def test_functions_take_any_values():
    style, node = Stylesheet(FUNCTIONS), Document("<a/>").root
    f, split = style.function("my:f"), style.function("split")
    assert [f(value) for value in [None, 2**70, Decimal("0.1"), [1, 2], node]] == [
        None,
        2**70,
        Decimal("0.1"),
        [1, 2],
        node,
    ]
    assert (f(params={"k": 5}).text, f(1, 2).name, f(1, as_list=True)) == ("5", "e", [1])
    assert (split("a b", " "), split("a", " "), split("", " ")) == (["a", "b"], "a", None)
    assert style.xpath("my:f($k + $n), name(*)", "<b/>", {"n": 2}, params={"k": 5}) == [7, "b"]
    with pytest.raises(Error, match="with 3 parameters"):
        f(1, 2, 3)


def test_two_strings_give_what_apply_gives():
    f = Stylesheet(FUNCTIONS).function("f")
    assert f("a", "b") == f(left="a", right="b") == tailfold.apply(f, "a", "b") == "a&b"
    assert f(pandas.Series(["a"]), "b").tolist() == ["a&b"]
    assert f("a", "b", as_list=True)[0].name == "e"


def test_a_list_of_strings_is_a_column_unless_its_parameter_takes_a_list():
    def join(declared):
        return Stylesheet(
            sheet(f"""<xsl:function name="my:join"><xsl:param name="a" {declared}/><xsl:param name="b"/>
              <xsl:sequence select="string-join($a, $b)"/></xsl:function>""")
        ).function("join")

    for declared in ["", 'as="xs:string"', 'as="xs:string?"']:
        assert join(declared)(["a", None, "b"], "-") == join(declared)(("a", None, "b"), ["-"] * 3) == ["a", None, "b"]
    for declared in ['as="xs:string*"', 'as="xs:anyAtomicType+"']:
        assert join(declared)(["a", "b"], "-") == "a-b"
    assert join("")([1, 2], "-") == "1-2"
    assert join("")(["a", "b"], "-", as_list=True) == ["a-b"]


@pytest.fixture
def box(tmp_path):
    (tmp_path / "box").mkdir()
    (tmp_path / "secret.xsl").write_text(sheet(""))
    (tmp_path / "box/own.xsl").write_text(sheet(""))
    (tmp_path / "box/link").symlink_to(tmp_path)
    return tmp_path / "box"


@pytest.mark.parametrize("href", ["secret.xsl", "box/../secret.xsl", "box/link/secret.xsl"])
def test_the_sandbox_holds(box, href):
    for source in [sheet(f"<xsl:import href='{href}'/>"), main(f"<a xsl:use-when=\"doc('{href}')\"/>")]:
        Stylesheet(source)
        with pytest.raises(Error, match="outside the sandbox"):
            Stylesheet(source, sandbox=box)
    function = f"<xsl:function name='my:f'><xsl:param name='a'/><xsl:param name='b'/>{{doc('{href}')}}</xsl:function>"
    own = Stylesheet(main("{my:f(1, 2)}", f"<xsl:import href='box/own.xsl'/>{function}"), sandbox="box")
    for style in [own, pickle.loads(pickle.dumps(own))]:
        for attempt in [
            style.run,
            style.transform,
            lambda style=style: style.run(timeout=9, profile=True),
            lambda style=style: style.function("f")(1, 2),
            lambda style=style: tailfold.apply(style.function("f"), ["a"], "b"),
            lambda style=style: style.xpath(f"doc('{href}')"),
        ]:
            with pytest.raises(Error, match="outside the sandbox"):
                attempt()
    with pytest.raises(TypeError, match="when compiling"):
        own.run(sandbox="/")


@pytest.mark.parametrize("href", ["../out.txt", "link/out.txt", "%2e%2e/out.txt", "{tmp}/out.txt"])
def test_no_result_document_leaves_the_sandbox(box, tmp_path, monkeypatch, href):
    monkeypatch.chdir(box)
    style = Stylesheet(writing("good.txt", href.format(tmp=tmp_path)), sandbox=box)
    for attempt in [style.transform, lambda: pickle.loads(pickle.dumps(style.run())).write("main.txt")]:
        with pytest.raises(Error, match="outside the sandbox"):
            attempt()
    assert files_in(tmp_path) == ["box/own.xsl", "secret.xsl"]


def test_a_pickle_has_all_options_and_the_files_that_were_named(box, tmp_path):
    (tmp_path / "gone").mkdir()
    (
        tmp_path / "gone/p.xsl"
    ).write_text("""<xsl:package name="urn:p" version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:variable name="v" select="'package'" visibility="public"/></xsl:package>""")
    declarations = "<xsl:use-package name='urn:p'/><xsl:param name='s' static='yes' select='0'/>"
    (tmp_path / "gone/m.xsl").write_text(main("<r>{$v, $s, my:abs(-2)}</r>", declarations))
    options = {"packages": ["gone/p.xsl"], "functions": {"Q{urn:my}abs": tailfold.Pure(abs)}, "sandbox": "box"}
    styles = [
        Stylesheet("gone/m.xsl", static_params={"s": s}, output_params={"method": "text"}, **options) for s in (1, True)
    ]
    pickles = [pickle.dumps(style) for style in styles]
    shutil.rmtree(tmp_path / "gone")
    assert [pickle.loads(it).transform() for it in pickles] == ["package 1 2", "package true 2"]
    assert pickle.loads(pickles[0]) is pickle.loads(pickles[0])


def test_settings_take_effect(tmp_path, style, path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/b.xml").write_text("<b>found</b>")
    including = "<a xmlns:xi='http://www.w3.org/2001/XInclude'><xi:include href='b.xml'/></a>"
    assert Document(including, xinclude=True, search_path="parts").text == "found"
    (tmp_path / "catalog").write_text("""<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
        <uri name="urn:b" uri="parts/b.xml"/></catalog>""")
    assert tailfold.xpath("string(doc('urn:b'))", catalogs=["catalog"], backend="plain") == "found"
    for limit in [{"max_depth": 100}, {"fixed_stack": 64 << 10}]:
        with pytest.raises(Error) as caught:
            style.run("<a/>", {"n": 100_000}, **limit)
        assert caught.value.kind == "limit"
    with pytest.raises(Error, match="nested"):
        tailfold.xpath("(((((1)))))+1+1+1+1", max_nesting=2)


def test_catalogs_follow_the_environment(tmp_path, monkeypatch):
    (tmp_path / "catalog").write_text("""<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
        <uri name="urn:b" uri="catalog"/></catalog>""")
    assert not tailfold.xpath("doc-available('urn:b')")
    monkeypatch.setenv("XML_CATALOG_FILES", str(tmp_path / "catalog"))
    assert tailfold.xpath("doc-available('urn:b')")


@pytest.mark.parametrize(
    ("wrong", "refusal"),
    [
        ({"timout": 1}, TypeError),
        ({"max_memory": -1}, ValueError),
        ({"backend": "fast"}, ValueError),
        ({"on_message": 1}, TypeError),
        ({"sandbox": ""}, ValueError),
    ],
)
def test_a_wrong_setting_is_named(wrong, refusal):
    for take, first in [(Stylesheet, main("")), (Document, "<a/>"), (tailfold.xpath, "1"), (tailfold.check, main(""))]:
        with pytest.raises(refusal, match=next(iter(wrong))):
            take(first, **wrong)


def test_signatures_show_the_settings(style):
    for function in [Stylesheet, style.run, style.transform, tailfold.xpath, tailfold.XPath]:
        assert {"timeout", "xinclude", "on_message"} <= inspect.signature(function).parameters.keys()


# A function of a stylesheet, as the first release pickled it.
FIRST_PICKLE = b"""ccopy_reg\n_reconstructor\np0\n(ctailfold._xslt\nFunction\nc__builtin__\nobject\nNtR(dVstylesheet
ctailfold._xslt\n_unpickle\n(g0\n(ctailfold._xslt\n_Recipe\nc__builtin__\ntuple\n(V/
V<stylesheet version="3.0" xmlns="http://www.w3.org/1999/XSL/Transform"><function name="Q{u}f"><param name="a"/>\
<param name="b"/><sequence select="$a || $b"/></function></stylesheet>\n(I5\nNI00\nt(tttRtRsVname\nVf\nsb."""


def test_a_pickle_of_the_first_release_opens():
    function = pickle.loads(FIRST_PICKLE)
    assert function("a", "b") == function.stylesheet.run("<r>ab</r>").text[-2:] == "ab"
