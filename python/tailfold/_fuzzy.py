"""Distances and similarities, and what is built on them."""

from collections.abc import Callable, Iterator, Set, Sized
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple, overload

from . import _columns, _core
from ._columns import Column
from ._options import Metric, Options, TextOptions, Unpack, at_least, checked, checked_threads, lists_options


class Edit(NamedTuple):
    """One step of a diff. `op` is "keep", "add", "subtract" or "modify". A swap modifies two units at once."""

    op: str
    old: str | None
    new: str | None


class Suggestion(NamedTuple):
    """A word of a dictionary, and how far it is from the one that was asked for."""

    word: str
    distance: int


class SimilarWord(NamedTuple):
    """A `Suggestion` under a metric that has no distance."""

    word: str
    similarity: float


class _Default(int):
    """A number that the caller has not given."""


_NEAR = _Default(2)


@overload
def distance(
    left: str, right: str, max: None = None, threads: int | None = None, **options: Unpack[Options]
) -> int: ...
@overload
def distance(
    left: str | Column | None,
    right: str | Column | None,
    max: int | None = None,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Any: ...
@lists_options
def distance(
    left: str | Column | None,
    right: str | Column | None,
    max: int | None = None,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Any:
    """The edit distance between two strings, or between each row's in two columns.

    A null, or a distance above `max`, gives a null. `weights` are the costs to insert, to delete and to substitute.
    Columns give the same kind of column, on all cores unless `threads` says otherwise. Dask series give a lazy one,
    with one thread for each partition.
    """
    return _measured(_DISTANCE, left, right, max, threads, options)


@overload
def similarity(
    left: str,
    right: str,
    metric: Metric = "levenshtein",
    *,
    max: None = None,
    threads: int | None = None,
    **options: Unpack[TextOptions],
) -> float: ...
@overload
def similarity(
    left: str | Column | None,
    right: str | Column | None,
    metric: Metric = "levenshtein",
    *,
    max: int | None = None,
    threads: int | None = None,
    **options: Unpack[TextOptions],
) -> Any: ...
@lists_options
def similarity(
    left: str | Column | None,
    right: str | Column | None,
    metric: Metric = "levenshtein",
    *,
    max: int | None = None,
    threads: int | None = None,
    **options: Unpack[TextOptions],
) -> Any:
    """How alike two strings are, from 0 to 1, or each row's in two columns. Otherwise it is as `distance`."""
    return _measured(_SIMILARITY, left, right, max, threads, {**options, "metric": metric})


class _Measure(NamedTuple):
    name: str
    dtype: str
    of_strings: Callable[[str, str, _core.Options], object]
    of_columns: Callable[[object, object, _core.Options, int | None, bool], object]


_DISTANCE = _Measure("distance", "Int64", _core.distance, _core.distances)
_SIMILARITY = _Measure("similarity", "Float64", _core.similarity, _core.similarities)


def _measured(
    measure: _Measure, left: Column, right: Column, max: int | None, threads: int | None, options: Options
) -> Any:
    comparison, threads = checked(max, options), checked_threads(threads)
    if isinstance(left, str) and isinstance(right, str):
        return measure.of_strings(left, right, comparison)
    if _is_cell(left) and _is_cell(right):
        return None
    if _columns.is_lazy(left) or _columns.is_lazy(right):
        eager = partial(_measured, measure, max=max, threads=threads or 1, options=options)
        # A metric that lacks the measure is refused now, and not when the partitions are computed.
        eager("", "")
        return _columns.lazily(eager, left, right, measure.name, measure.dtype)
    model = _columns.model(left, right)
    as_list = not _columns.takes_arrow(model)
    values = measure.of_columns(*_columns.paired(left, right), comparison, threads, as_list)
    return _columns.like(model, values, measure.name, measure.dtype)


def _is_cell(value: object) -> bool:
    """A string or a null, as a row of a data frame has them."""
    return isinstance(value, str) or (not isinstance(value, Sized) and _core.is_missing(value))


@lists_options
def diff(left: str, right: str, max: int | None = None, **options: Unpack[Options]) -> list[Edit] | None:
    """The cheapest edits that turn `left` into `right`, or None if they cost more than `max`."""
    edits = _core.diff(left, right, checked(max, options))
    return None if edits is None else [Edit(*edit) for edit in edits]


@lists_options
def closest(
    word: str | Column,
    dictionary: Column,
    max: int | None = _NEAR,
    limit: int | None = 5,
    **options: Unpack[Options],
) -> Any:
    """The nearest words of a dictionary as `Suggestion`s: nearest first, ties in the dictionary's order.

    `max` is 2 unless it is given, so a long text may have no suggestion. `max=None` finds the nearest at any distance,
    as XPath's `fuzzy:closest` does by default.

    A column of words gives a list of such lists, and has the dictionary indexed only once.
    A metric that has no distance takes no `max`, and gives `SimilarWord`s, the most similar first.
    """
    has_distance = checked(None, options).has_distance()
    comparison = checked(None if max is _NEAR and not has_distance else max, options)
    words = _columns.lent(list(dictionary) if isinstance(dictionary, Set | Iterator) else dictionary)
    found = _core.closest(_columns.lent(word), words, comparison, at_least(0, "limit", limit))
    kind = Suggestion if has_distance else SimilarWord
    suggestions = [[kind(*one) for one in some] for some in found]
    return suggestions[0] if isinstance(word, str) else suggestions


@lists_options
def cluster(
    strings: Column,
    threshold: float = 0.1,
    *,
    max: int | None = None,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Column:
    """The number of each string's cluster, counted from 1, in the same kind of column.

    A string joins a cluster if its distance from the first member is at most `threshold` times the longer length.
    Under the metrics other than Levenshtein, 1 - the similarity is at most `threshold`.
    """
    share = format(Decimal(str(threshold)), "f")
    as_list = not _columns.takes_arrow(strings)
    numbers = _core.cluster(_columns.lent(strings), share, checked(max, options), checked_threads(threads), as_list)
    return _columns.like(strings, numbers, "cluster", "Int64")
