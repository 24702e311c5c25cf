import signal
import threading

import pytest

import tailfold

ENDLESS = "let $f := function($f) { $f($f) } return $f($f)"


@pytest.fixture
def on_signal():
    """Has a handler called while the test's own call is under way."""
    timer, usual = threading.Timer(0.2, signal.raise_signal, [signal.SIGUSR1]), signal.getsignal(signal.SIGUSR1)

    def start(handler):
        signal.signal(signal.SIGUSR1, lambda *_: handler())
        timer.start()

    yield start
    timer.join()
    signal.signal(signal.SIGUSR1, usual)


@pytest.mark.parametrize("backend", ["evaluator", "native"])
def test_a_handler_may_run_the_engine_and_its_exception_comes_through(on_signal, backend):
    def handler():
        raise LookupError(tailfold.xpath("sum(1 to 1000000)"))

    on_signal(handler)
    with pytest.raises(LookupError, match="500000500000"):
        tailfold.xpath(ENDLESS, timeout=60, backend=backend)


def test_a_handler_that_returns_lets_the_run_go_on(on_signal):
    seen = []
    on_signal(lambda: seen.append(True))
    with pytest.raises(tailfold.Error, match="longer than its limit"):
        tailfold.xpath(ENDLESS, timeout=0.6)
    assert seen
