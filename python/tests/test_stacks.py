"""Python code that the engine calls from deep within. A fault would end the process, so each case has its own."""

import subprocess
import sys

import pytest
from conftest import HEAD

import tailfold

START = '''
import signal, threading, tailfold

def run(bottom, depth, **options):
    style = tailfold.Stylesheet(f"""
        <xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my">
          <xsl:function name="my:down"><xsl:param name="n"/>
            <xsl:choose>
              <xsl:when test="$n = 0">{bottom}</xsl:when>
              <xsl:otherwise><xsl:sequence select="1 + my:down($n - 1)"/></xsl:otherwise>
            </xsl:choose>
          </xsl:function>
        </xsl:stylesheet>""", timeout=100, **options)
    try:
        style.function("down")(depth)
    except LookupError as error:
        print(error)

def needs_stack(*_):
    nested = []
    for _ in range(399):
        nested = [nested]
    raise LookupError(len(repr(nested)))

def callback(depth):
    run('<xsl:sequence select="my:f()"/>', depth, functions={"Q{urn:my}f": needs_stack})

def message(depth):
    run("<xsl:message/>1", depth, on_message=needs_stack)

def interruption(depth):
    signal.signal(signal.SIGINT, needs_stack)
    endless = '<xsl:message/><xsl:sequence select="let $f := function($f) { $f($f) } return $f($f)"/>'
    run(endless, depth, on_message=lambda _: threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start())

def on_small_thread(case, depth):
    threading.stack_size(1 << 17)
    threading.Thread(target=case, args=[depth]).start()
'''


@pytest.mark.parametrize(
    "case",
    [
        "callback(300_000)",
        "message(300_000)",
        "interruption(300_000)",
        "on_small_thread(callback, 0)",
        "on_small_thread(message, 0)",
        "on_small_thread(callback, 100_000)",
    ],
)
def test_python_has_a_stack_that_it_can_use(case):
    ended = subprocess.run([sys.executable, "-c", START + case], capture_output=True, text=True, check=False)
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "800\n", "")


def test_a_runaway_recursion_through_threads_is_ended():
    calls = []

    def again():
        calls.append(None)
        assert len(calls) < 1000
        return tailfold.apply(function, ["a"], "b")

    body = '<xsl:function name="my:g"><xsl:param name="a"/><xsl:param name="b"/><xsl:sequence select="my:f()"/>'
    style = tailfold.Stylesheet(f"{HEAD}{body}</xsl:function></xsl:stylesheet>", functions={"Q{urn:my}f": again})
    function = style.function("g")
    with pytest.raises(RecursionError):
        again()
