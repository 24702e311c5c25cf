import multiprocessing
import pickle
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import tailfold

ENDLESS = "let $f := function($f) { $f($f) } return $f($f)"
inherited = None


def transform_inherited(n):
    return inherited.transform("<a/>", {"n": n})


def test_a_stylesheet_works_after_a_fork_and_in_eight_threads(style):
    global inherited
    inherited, sizes = style, range(30_000, 30_016)
    expected = [f"a {n * (n + 1) // 2}" for n in sizes]
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(transform_inherited, sizes)) == expected
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(transform_inherited, sizes) == expected


def test_a_pickle_holds_the_modules_and_is_compiled_once(style, path):
    pickled = pickle.dumps(style.function("my:gap"))
    shutil.rmtree(path.parent)
    function = pickle.loads(pickled)
    assert (function("abc", "a"), function.stylesheet.transform("<b/>")) == (2, "b 6")
    assert pickle.loads(pickled).stylesheet is function.stylesheet


def test_deep_recursion_on_a_small_stack(style):
    usual = threading.stack_size(128 << 10)
    try:
        with ThreadPoolExecutor(1) as thread:
            assert thread.submit(style.transform, "<a/>", {"n": 300_000}).result() == "a 45000150000"
    finally:
        threading.stack_size(usual)


def test_runaway_recursion_is_an_exception_that_pickles(path):
    with pytest.raises(tailfold.Error) as caught:
        tailfold.Stylesheet(path, max_memory=600 << 20).transform("<a/>", {"n": -1})
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, error.line, error.calls[0][0]) == ("limit", 7, "my:sum#1")
    assert error.file.endswith("library.xsl")


def test_the_gil_is_free_and_ctrl_c_interrupts():
    # A process that was started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        tailfold.xpath(ENDLESS, timeout=60)


@pytest.mark.parametrize("command", [[sys.executable, "-m", "tailfold"], [f"{sysconfig.get_path('scripts')}/tailfold"]])
def test_the_command(command):
    assert subprocess.check_output([*command, "distance", "chat", "act"], text=True) == "3\n"
    assert (
        subprocess.run([*command, "xpath", "--timeout=0.1", ENDLESS], capture_output=True, check=False).returncode == 5
    )


@pytest.mark.parametrize(
    "expression",
    [
        "1 to 100000000000",
        "fold-left(1 to 60, 1, function($half, $_) { [$half, $half] })",
        "let $long := string-join((1 to 100000) ! 'abcdefghij') return (1 to 100000) ! $long",
    ],
)
@pytest.mark.parametrize(("limit", "mention"), [({"timeout": 0.2}, "longer"), ({"max_memory": 30 << 20}, "30 MB")])
def test_the_limits_hold_while_a_result_is_converted(expression, limit, mention):
    with pytest.raises(tailfold.Error, match=mention) as caught:
        tailfold.xpath(expression, **limit)
    assert caught.value.kind == "limit"


def test_the_memory_limit_leaves_out_the_data_of_the_host():
    held = b"x" * (200 << 20)
    assert tailfold.xpath("count(reverse((1 to 200000) ! string()))", max_memory=100 << 20) == 200000
    del held


def test_the_command_leaves_an_ignored_ctrl_c_ignored():
    words = ["sh", "-c", 'trap "" INT; exec "$@"', "sh", sys.executable, "-m", "tailfold", "xpath"]
    expression = f"trace(1, 'started') ! ({ENDLESS})"
    with subprocess.Popen([*words, "--timeout=1", expression], stderr=subprocess.PIPE) as child:
        assert b"started" in child.stderr.readline()
        child.send_signal(signal.SIGINT)
        assert child.wait() == 5
