"""Groups similar strings, in a column or in a field of a file's records."""

import os
from decimal import Decimal
from typing import Any, overload

from . import _core, _endpoints, _fuzzy, _settings
from ._columns import Column
from ._endpoints import Output, SharedKeywords, Source
from ._options import Options, Unpack, checked, lists_options
from ._xpath import Namespaces


class _FileKeywords(SharedKeywords, total=False):
    select: str | None
    name: str | None
    namespaces: Namespaces | None
    separator: str | None
    encoding: str | None


@_settings.lists_settings
@lists_options
def _cluster_file(
    source: Source,
    threshold: float,
    max: int | None,
    threads: int | None,
    on: str,
    output: Output | None,
    *,
    select: str | None = None,
    name: str | None = None,
    namespaces: Namespaces | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    **keywords: Unpack[SharedKeywords],
) -> str | bytes | None:
    options, settings = _endpoints.split(keywords)
    document = _core.cluster_file(
        _endpoints.reading(source, None, namespaces, separator, encoding, threads),
        {"on": on, "threshold": format(Decimal(str(threshold)), "f"), "select": select, "name": name},
        checked(max, options),
        None if _endpoints.is_text_file(output) else _endpoints.target("output", output),
        _settings.checked(settings),
    )
    return _endpoints.rewritten(document, output)


@overload
def cluster(
    strings: Column,
    threshold: float = 0.1,
    *,
    max: int | None = None,
    threads: int | None = None,
    **keywords: Unpack[Options],
) -> Column: ...
@overload
def cluster(
    strings: Source,
    threshold: float = 0.1,
    *,
    max: int | None = None,
    threads: int | None = None,
    on: str,
    output: None = None,
    **keywords: Unpack[_FileKeywords],
) -> str | Any: ...
@overload
def cluster(
    strings: Source,
    threshold: float = 0.1,
    *,
    max: int | None = None,
    threads: int | None = None,
    on: str,
    output: Output,
    **keywords: Unpack[_FileKeywords],
) -> None: ...
@_endpoints.lists_keywords_of(_cluster_file)
def cluster(
    strings: Column | Source,
    threshold: float = 0.1,
    *,
    max: int | None = None,
    threads: int | None = None,
    on: str | None = None,
    output: Output | None = None,
    **keywords: Any,
) -> Any:
    """The number of each string's cluster, counted from 1, in the same kind of column.

    A string joins a cluster if its distance from the first member is at most `threshold` times the longer length.
    Under the metrics other than Levenshtein, 1 - the similarity is at most `threshold`.

    With `on`, `strings` is a document or a table, which is given again with each record's cluster by that field, as
    `tailfold cluster` writes it: as a `str`, as `bytes` for Parquet, or streamed to `output`.
    """
    if on is not None:
        if not (isinstance(strings, str) or _endpoints.is_file(strings)):
            raise TypeError(f"on is for a document or a table in a file: of a data frame, pass the column [{on!r}]")
        return _cluster_file(strings, threshold, max, threads, on, output, **keywords)
    if _endpoints.is_file(strings):
        lines = ", or pass its lines as path.read_text().splitlines()" if isinstance(strings, os.PathLike) else ""
        raise TypeError(f"name the field of the file's records with on={lines}")
    options = _endpoints.for_columns(cluster, keywords if output is None else {**keywords, "output": output})
    return _fuzzy.cluster(strings, threshold, max=max, threads=threads, **options)
