"""Python's functions and handlers, called by the engine."""

import gc
import time
import traceback
import weakref
from datetime import date

import pytest
from lxml import etree
from test_runs import main, sheet

import tailfold
from tailfold import Document, Error, Node, Stylesheet

DOCUMENT = Document("<a><b n='1'>x &amp; y</b><b n='2'/></a>")


def evaluate(expression, function):
    return DOCUMENT.xpath(expression, namespaces={"my": "urn:my"}, functions={"Q{urn:my}f": function})


def test_the_signature_gives_the_arities():
    assert evaluate("my:f(1), my:f(1, 2)", lambda a, b=10: a + b) == [11, 3]
    assert evaluate("my:f(1, 5, 3), my:f#2(7, 8)", max) == [5, 8]
    with pytest.raises(Error, match="XPST0017"):
        evaluate("my:f(1, 2)", lambda a: a)
    with pytest.raises(TypeError, match="keyword b"):
        evaluate("1", lambda *, b: b)


def test_arguments_come_as_python_values():
    seen = []
    evaluate(
        "my:f((), 1, (1, 2), //b[1], xs:date('2020-01-02'), map { 'a': [1] })", lambda *values: seen.extend(values)
    )
    assert seen == [None, 1, [1, 2], DOCUMENT.root.elements[0], date(2020, 1, 2), {"a": [1]}]


def test_annotations_convert_arguments():
    def function(
        text: str, number: "int", absent: float | None, nodes: list[Node], numbers: list[float], other: "pytest.No"
    ):
        return repr((text, number, absent, len(nodes), numbers, other))

    expected = "('x & y', 2, None, 1, [1.0, 2.0], 3)"
    assert evaluate("my:f(//b[1], //b[2]/@n, (), /a, //@n, 3)", function) == expected
    with pytest.raises(Error, match="XPTY0004"):
        evaluate("my:f((), 1, (), (), (), ())", function)


def test_an_int_takes_the_whole_doubles_of_xpath_1():
    def same(number: int):
        return repr(number)

    assert evaluate("my:f(2e6), my:f(100000000000000000001)", same) == ["2000000", "100000000000000000001"]
    with pytest.raises(Error, match="FORG0001"):
        evaluate("my:f(2.5e0)", same)


def test_results_may_be_nodes_of_any_library():
    assert evaluate("my:f(//b[2]) is /a", lambda node: node.parent)
    assert evaluate("my:f()/@k/string()", lambda: (etree.Element("e", k=key) for key in "pq")) == ["p", "q"]
    with pytest.raises(TypeError, match="not object"):
        evaluate("my:f()", object)


def test_the_context_item():
    assert evaluate("//b/my:f(), 5 ! my:f()", lambda *, context: getattr(context, "path", context)) == [
        "/a/b[1]",
        "/a/b[2]",
        5,
    ]


def test_calls_are_made_once_and_in_order_unless_pure():
    calls = []
    body = "<xsl:variable name='unread' select='my:f(0)'/>{(1 to 3) ! my:f(9)}"
    Stylesheet(main(body), functions={"Q{urn:my}f": calls.append}).run()
    assert calls == [0, 9, 9, 9]
    Stylesheet(main(body), functions={"Q{urn:my}f": tailfold.Pure(calls.append)}).run()
    assert 0 not in calls[4:]


PAIR = "<xsl:function name='my:pair'><xsl:param name='a'/><xsl:param name='b'/>{my:f()}</xsl:function>"


@pytest.mark.parametrize("exception", [KeyError("k"), Error("own"), KeyboardInterrupt(), SystemExit(3)])
def test_an_exception_comes_through_as_itself(exception):
    def fail(*_):
        raise exception

    functions = {"Q{urn:my}f": fail}
    style = Stylesheet(main("{my:f()}", PAIR), functions=functions)
    for attempt in [
        style.run,
        style.transform,
        lambda: style.function("pair")(1, 2),
        lambda: tailfold.apply(style.function("pair"), ["a"] * 500, "b"),
        lambda: evaluate("my:f()", fail),
        lambda: Stylesheet(main("<xsl:message>m</xsl:message>")).run(on_message=fail),
        lambda: Document("<!DOCTYPE a SYSTEM 'a.dtd'><a/>", on_warning=fail),
    ]:
        with pytest.raises(type(exception)) as caught:
            attempt()
        assert caught.value is exception and traceback.extract_tb(caught.tb)[-1].name == "fail"
    guarded = Stylesheet(main("<xsl:try>{my:f()}<xsl:catch>caught</xsl:catch></xsl:try>"), functions=functions)
    if isinstance(exception, Exception):
        assert guarded.transform() == "caught"
    else:
        with pytest.raises(type(exception)):
            guarded.transform()


def test_messages_come_as_they_happen(capsys):
    events = []
    body = "<xsl:message>one</xsl:message>{my:f('two')}<xsl:message>three</xsl:message>"
    style = Stylesheet(main(body), functions={"Q{urn:my}f": events.append}, on_message=events.append)
    assert (style.run().messages, events) == (["one", "three"], ["one", "two", "three"])
    assert (style.transform(), capsys.readouterr().err) == ("", "")


def test_a_run_whose_handler_has_failed_leaves_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    style = Stylesheet(main("<xsl:result-document href='a'>a</xsl:result-document><xsl:message>m</xsl:message>"))
    with pytest.raises(ValueError):
        style.transform(on_message=int)
    assert list(tmp_path.iterdir()) == []


def test_no_call_follows_one_that_has_used_up_the_time():
    calls = []
    style = Stylesheet(main("{(1 to 9) ! my:f()}"), functions={"Q{urn:my}f": lambda: calls.append(time.sleep(0.2))})
    with pytest.raises(Error, match="longer"):
        style.run(timeout=0.1)
    assert len(calls) <= 1


def test_a_callback_may_run_its_own_stylesheet():
    source = sheet("""<xsl:function name="my:down"><xsl:param name="n"/>
        <xsl:sequence select="if ($n = 0) then 0 else 1 + my:f($n - 1)"/></xsl:function>""")
    down = Stylesheet(source, functions={"Q{urn:my}f": lambda n: down(n)}).function("down")
    assert down(100) == 100
    with pytest.raises(RecursionError):
        down(-1)


def test_a_callback_at_the_bottom_of_a_deep_recursion():
    deep = "let $f := function($f, $n) { if ($n = 0) then my:f() else 1 + $f($f, $n - 1) } return $f($f, 100000)"
    assert evaluate(deep, lambda: DOCUMENT.xpath("count(//b)")) == 100002


def test_a_cycle_through_callbacks_is_collected():
    class Owner:
        def __init__(self):
            self.style = Stylesheet(main("{my:f()}"), functions={"Q{urn:my}f": self.f}, on_message=self.f)
            self.path = tailfold.XPath("Q{urn:my}f()", functions={"Q{urn:my}f": self.f}, on_warning=self.f)

        def f(self, *_):
            return 1

    owner = Owner()
    assert (owner.style.run(profile=True).text, owner.style.xpath("my:f()"), owner.path()) == ("1", 1, 1)
    gone = weakref.ref(owner)
    del owner
    gc.collect()
    assert gone() is None
