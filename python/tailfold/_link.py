"""Finds the records that match, in columns that are in memory or in the partitions of Dask series."""

import os
import threading
import uuid
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, overload

from . import _columns, _core, _endpoints, _records
from ._columns import Column
from ._endpoints import Output
from ._link_files import FileKeywords, Links, LinkSummary, is_source, link_files
from ._matches import Arrays, Match, Matches
from ._options import Options, Unpack, at_least, checked, checked_threads
from ._processes import process_lock
from ._records import Names, Records


class _Keywords(FileKeywords, total=False):
    on: Names | None
    block: Names | None
    limit: int | None
    one_to_one: bool
    max: int | None
    threads: int | None


@overload
def link(
    left: Records,
    right: Records | None = None,
    min_similarity: float = 0.85,
    *,
    output: Output,
    **keywords: Unpack[_Keywords],
) -> LinkSummary: ...
@overload
def link(
    left: os.PathLike[str],
    right: Records | None = None,
    min_similarity: float = 0.85,
    *,
    output: None = None,
    **keywords: Unpack[_Keywords],
) -> Links: ...
@overload
def link(
    left: Sequence[str | None],
    right: Sequence[str | None] | None = None,
    min_similarity: float = 0.85,
    *,
    limit: int | None = None,
    one_to_one: bool = False,
    max: int | None = None,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Matches: ...
@overload
def link(
    left: Records,
    right: Records | None = None,
    min_similarity: float = 0.85,
    *,
    output: None = None,
    **keywords: Unpack[_Keywords],
) -> Any: ...
@_endpoints.lists_keywords_of(link_files)
def link(
    left: Records,
    right: Records | None = None,
    min_similarity: float = 0.85,
    *,
    on: Names | None = None,
    block: Names | None = None,
    limit: int | None = None,
    one_to_one: bool = False,
    max: int | None = None,
    threads: int | None = None,
    **keywords: Any,
) -> Any:
    """The `Matches` between two columns or data frames, or without `right` the near-duplicates in one.

    In data frames, `on` names the fields, and the similarity is the mean over those that both records have. Only
    records with equal `block` columns are compared. A null or a blank string matches nothing. `limit` keeps each left
    record's best matches, and `one_to_one` then leaves each record one, taking the best pairs first.

    A left side from Dask gives a lazy data frame of `left`, `right` and `similarity`.

    Where a side is a document or a table in a file, or `id`, `unmatched` or `html` is given, the work is that of
    `tailfold link`, and gives `Links`. With `output`, its CSV is streamed there, and a `LinkSummary` is given.
    """
    # Without fields, a string is a column of one.
    has_file = any(is_source(side) if on is not None else _endpoints.is_file(side) for side in (left, right))
    if has_file or any(keywords.get(name) not in (None, False) for name in ("id", "output", "unmatched", "html")):
        keywords.update(on=on, block=block, limit=limit, one_to_one=one_to_one, max=max, threads=threads)
        return link_files(left, right, min_similarity, **keywords)
    options = _endpoints.for_columns(link, keywords)
    if not 0 <= min_similarity <= 1:
        raise ValueError(f"min_similarity must be from 0 to 1, not {min_similarity}")
    checked(max, options)
    limit, threads = at_least(0, "limit", limit), checked_threads(threads)
    lefts, rights, fields = _records.select(left, right, on, block)
    if any(map(_columns.is_lazy, rights)):
        side = "a list to deduplicate" if right is None else "the right side"
        raise TypeError(f"{side} is held in memory: compute() it first")
    is_lazy = any(map(_columns.is_lazy, lefts))
    columns = [_records.as_text(column) for column in rights]
    register = _Register(columns, fields, min_similarity, limit, max, options, (threads or 1) if is_lazy else threads)
    if is_lazy:
        return _lazily(lefts, register, one_to_one)
    found = register.link(None if right is None else lefts)
    found = _core.one_to_one(found, right is None) if one_to_one else found
    return Matches(_arrays(found), _records.library_of(lefts[0]))


@dataclass(unsafe_hash=True)
class _Register:
    """The right side, which is indexed at its first use. A process has one copy, however many tasks bring it."""

    columns: list[object] = field(compare=False)
    fields: int
    min_similarity: float
    limit: int | None
    max: int | None
    options: Options = field(compare=False)
    threads: int | None
    # It stands for the columns, which would be slow to compare.
    token: str = field(default_factory=lambda: uuid.uuid4().hex)

    def __post_init__(self) -> None:
        self._lock = threading.Lock()
        self._index: _core.Register | None = None

    def link(self, left: list[Column] | None) -> "_core.Links":
        columns = None if left is None else [_records.as_text(column) for column in left]
        with self._lock:
            if self._index is None:
                criteria = (checked(self.max, self.options), self.min_similarity, self.limit)
                self._index = _core.Register(self.columns, self.fields, *criteria, self.threads)
        return self._index.link(columns)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, tuple(getattr(self, name) for name in self.__match_args__)


@lru_cache(maxsize=2)
def _first_copy(register: _Register) -> _Register:
    return register


def _unpickle(*parts: Any) -> _Register:
    with process_lock():
        return _first_copy(_Register(*parts))


def _arrays(found: "_core.Links") -> Arrays:
    return array("q", found[0]), array("q", found[1]), array("d", found[2])


def _lazily(columns: list[Column], register: _Register, one_to_one: bool) -> Any:
    """Each partition is linked by itself. Only its matches wait for the lengths of the partitions before it."""
    import dask
    import dask.dataframe

    if not all(_columns.is_lazy(column) and column.npartitions == columns[0].npartitions for column in columns):
        raise ValueError("the left columns must be partitioned alike: take them from one frame")
    # As one frame, the columns are read once, and cannot be optimised into different partitions.
    frame = dask.dataframe.map_partitions(_side_by_side, *columns, meta=_side_by_side(*(it._meta for it in columns)))
    # A task of its own is sent to each worker once.
    shared = dask.delayed(register, name=f"register-{register.token}", traverse=False)
    start, parts = (0, 0), []
    for partition in frame.to_delayed():
        linked = dask.delayed(_link_partition)(shared, partition)
        parts.append(dask.delayed(_shifted)(linked, start))
        start = dask.delayed(_end)(linked, start)
    if one_to_one:
        parts = [dask.delayed(_one_to_one)(parts)]
    return dask.dataframe.from_delayed(parts, meta=_frame((b"", b"", b"")), verify_meta=False)


def _side_by_side(*columns: Column) -> Any:
    import pandas

    return pandas.DataFrame({str(number): column.reset_index(drop=True) for number, column in enumerate(columns)})


def _link_partition(register: _Register, partition: Any) -> tuple[int, Any]:
    return len(partition), _frame(register.link([partition[name] for name in partition]))


def _shifted(linked: tuple[int, Any], start: tuple[int, int]) -> Any:
    """`start` counts the records and the matches of the earlier partitions."""
    frame = linked[1]
    return frame.assign(left=frame.left + start[0]).set_axis(frame.index + start[1])


def _end(linked: tuple[int, Any], start: tuple[int, int]) -> tuple[int, int]:
    return start[0] + linked[0], start[1] + len(linked[1])


def _one_to_one(frames: list[Any]) -> Any:
    left, right, similarity = (b"".join(frame[name].to_numpy().tobytes() for frame in frames) for name in Match._fields)
    return _frame(_core.one_to_one((left, right, similarity), False))


def _frame(found: "_core.Links") -> Any:
    return Matches(_arrays(found)).to_pandas()
