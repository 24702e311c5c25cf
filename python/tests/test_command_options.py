import inspect
import re

import pytest
from commands import FLAGS, command

import tailfold

KEYWORDS = {flag: keyword for keyword, flag in FLAGS.items()} | {"param": "params", "no-tail-calls": "tail_calls"}

# The flags that have no meaning in Python, with the reason.
WITHOUT_KEYWORD = {
    ("cluster", "lines"): "lines are a column",
    ("explain", "json"): "the result has both forms",
    ("explain", "ir"): "it is an attribute of the result",
}


@pytest.mark.parametrize("name", ["annotate", "link", "cluster", "compare", "depth", "trace", "explain"])
def test_each_option_of_the_command_is_a_keyword(name):
    flags = set(re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(name, "--help")[0].decode(), re.MULTILINE)) - {"help"}
    keywords = inspect.signature(getattr(tailfold, name)).parameters
    lacking = {flag for flag in flags if KEYWORDS.get(flag, flag.replace("-", "_")) not in keywords}
    assert "timeout" in flags
    assert lacking == {flag for other, flag in WITHOUT_KEYWORD if other == name}
