"""Levenshtein distance, and what is built on it."""

from decimal import Decimal
from functools import partial
from typing import Any, Literal, NamedTuple

from . import _columns, _core
from ._columns import Column

Weights = tuple[int, int, int]
Unit = Literal["char", "grapheme", "word"]


class Edit(NamedTuple):
    """One step of a diff. `op` is "keep", "add", "subtract" or "modify"."""

    op: str
    old: str | None
    new: str | None


class Suggestion(NamedTuple):
    """A word of a dictionary, and how far it is from the one that was asked for."""

    word: str
    distance: int


def checked_threads(threads: int | None) -> int | None:
    if threads is not None and threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    return threads


def _options(
    max: int | None,
    weights: Weights,
    ignore_case: bool,
    normalize: bool,
    ignore_accents: bool,
    normalize_space: bool,
    unit: Unit,
) -> _core.Options:
    insert, delete, substitute = weights
    if min(max or 0, insert, delete, substitute) < 0:
        raise ValueError("max and weights cannot be negative")
    return _core.Options(
        max, (insert, delete, substitute), ignore_case, normalize, ignore_accents, normalize_space, unit
    )


def distance(
    left: str | Column | None,
    right: str | Column | None,
    max: int | None = None,
    threads: int | None = None,
    *,
    weights: Weights = (1, 1, 1),
    ignore_case: bool = False,
    normalize: bool = False,
    ignore_accents: bool = False,
    normalize_space: bool = False,
    unit: Unit = "char",
) -> Any:
    """The Levenshtein distance between two strings, or between each row's in two columns.

    A null, or a distance above `max`, gives a null. `weights` are the costs to insert, to delete and to substitute.
    Columns give the same kind of column, on all cores unless `threads` says otherwise. Dask series give a lazy one,
    with one thread for each partition.
    """
    options = _options(max, weights, ignore_case, normalize, ignore_accents, normalize_space, unit)
    threads = checked_threads(threads)
    if isinstance(left, str | None) and isinstance(right, str | None):
        return None if left is None or right is None else _core.distance(left, right, options)
    if _columns.is_lazy(left) or _columns.is_lazy(right):
        eager = partial(
            distance,
            max=max,
            threads=threads or 1,
            weights=weights,
            ignore_case=ignore_case,
            normalize=normalize,
            ignore_accents=ignore_accents,
            normalize_space=normalize_space,
            unit=unit,
        )
        return _columns.lazily(eager, left, right, "distance", "Int64")
    model = _columns.model(left, right)
    values = _core.distances(
        _columns.lent(left), _columns.lent(right), options, threads, not _columns.takes_arrow(model)
    )
    return _columns.like(model, values, "distance")


def diff(
    left: str,
    right: str,
    max: int | None = None,
    *,
    weights: Weights = (1, 1, 1),
    ignore_case: bool = False,
    normalize: bool = False,
    ignore_accents: bool = False,
    normalize_space: bool = False,
    unit: Unit = "char",
) -> list[Edit] | None:
    """The cheapest edits that turn `left` into `right`, or None if they cost more than `max`."""
    options = _options(max, weights, ignore_case, normalize, ignore_accents, normalize_space, unit)
    edits = _core.diff(left, right, options)
    return None if edits is None else [Edit(*edit) for edit in edits]


def closest(
    word: str | Column,
    dictionary: Column,
    max: int | None = 2,
    limit: int | None = 5,
    *,
    weights: Weights = (1, 1, 1),
    ignore_case: bool = False,
    normalize: bool = False,
    ignore_accents: bool = False,
    normalize_space: bool = False,
    unit: Unit = "char",
) -> Any:
    """The nearest words of a dictionary as `Suggestion`s: nearest first, ties in the dictionary's order.

    A column of words gives a list of such lists, and has the dictionary indexed only once.
    """
    options = _options(max, weights, ignore_case, normalize, ignore_accents, normalize_space, unit)
    found = _core.closest(_columns.lent(word), _columns.lent(dictionary), options, limit)
    suggestions = [[Suggestion(*one) for one in some] for some in found]
    return suggestions[0] if isinstance(word, str) else suggestions


def cluster(
    strings: Column,
    threshold: float = 0.1,
    *,
    max: int | None = None,
    weights: Weights = (1, 1, 1),
    ignore_case: bool = False,
    normalize: bool = False,
    ignore_accents: bool = False,
    normalize_space: bool = False,
    unit: Unit = "char",
) -> Column:
    """The number of each string's cluster, counted from 1, in the same kind of column.

    A string joins a cluster if its distance from the first member is at most `threshold` times the longer length.
    """
    options = _options(max, weights, ignore_case, normalize, ignore_accents, normalize_space, unit)
    share = format(Decimal(str(threshold)), "f")
    numbers = _core.cluster(_columns.lent(strings), share, options, not _columns.takes_arrow(strings))
    return _columns.like(strings, numbers, "cluster")
