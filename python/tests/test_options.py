"""The keywords that the functions on strings share."""

import inspect

import pytest

import tailfold

CALLS = {
    tailfold.distance: ("a", "b"),
    tailfold.similarity: ("a", "b"),
    tailfold.diff: ("a", "b"),
    tailfold.closest: ("a", ["b"]),
    tailfold.cluster: (["a", "b"],),
    tailfold.link: (["a", "b"], ["b"]),
}


@pytest.mark.parametrize("function", CALLS)
def test_signatures_show_every_keyword_with_its_default(function):
    arguments = inspect.signature(function).bind(*CALLS[function])
    arguments.apply_defaults()
    assert {"metric", "max", "weights", "unit", "ignore_case", "normalize_space"} <= arguments.arguments.keys()
    assert function(**arguments.arguments) == function(*CALLS[function])


@pytest.mark.parametrize("function", CALLS)
def test_a_wrong_keyword_is_named_beside_the_right_ones(function):
    with pytest.raises(TypeError, match="'ignorecase'.* ignore_case"):
        function(*CALLS[function], ignorecase=True)
    with pytest.raises(ValueError, match="three costs"):
        function(*CALLS[function], weights=(1, 1))


def test_closest_gives_what_the_metric_has():
    assert inspect.signature(tailfold.closest).parameters["max"].default == 2
    found = tailfold.closest("a b", ["x y z w", "b a", "a c a"], limit=2, metric="token-sort")
    assert [(one.word, one.similarity) for one in found] == [("b a", 1), ("a c a", 0.5)]
    with pytest.raises(ValueError, match="only a similarity"):
        tailfold.closest("a", ["b"], max=2, metric="token-sort")
    with pytest.raises(ValueError, match="limit"):
        tailfold.closest("a", ["b"], limit=-1)
