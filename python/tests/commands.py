"""Runs the command, for the tests that compare the package with it."""

import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

FLAGS = {
    "with_": "with",
    "namespaces": "ns",
    "imports": "import",
    "packages": "package",
    "designs": "design",
    "templates": "template",
    "params": "stringparam",
}
WITH_COMMAS = {"measure", "name", "weights", "sizes", "lengths", "depths"}


def command(*arguments, status=0, **keywords):
    """What it writes, and its warnings, when it is given the flags that the keywords stand for."""
    words = [*map(str, arguments), *(word for name, value in keywords.items() for word in _flag(name, value))]
    done = subprocess.run([sys.executable, "-m", "tailfold", *words], capture_output=True, timeout=120)
    assert done.returncode == status, done.stderr.decode()
    return done.stdout, [line for line in done.stderr.decode().splitlines() if line.startswith("warning: ")]


def _flag(name, value):
    flag = "--" + FLAGS.get(name, name).replace("_", "-")
    if name == "tail_calls":
        return [] if value else ["--no-tail-calls"]
    if value is True:
        return [flag]
    if isinstance(value, dict) and name in ("on", "block", "id"):
        return [word for left, right in value.items() for word in (flag, f"{left}={right}")]
    if isinstance(value, dict):
        return [word for pair in value.items() for word in (flag, *map(str, pair))]
    if isinstance(value, list | tuple):
        values = [",".join(map(str, value))] if name in WITH_COMMAS else value
        return [word for one in values for word in (flag, str(one))]
    return [flag, str(value)]


def files():
    """The working folder's, with their bytes."""
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@contextmanager
def stopped_by_ctrl_c():
    timer = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        timer.cancel()
