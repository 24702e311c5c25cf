"""Adds measures to the pairs of a document or a table."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, overload

from . import _core, _endpoints, _programs, _settings
from ._endpoints import Output, SharedKeywords, Source
from ._options import Unpack, checked, lists_options
from ._presentation import Totals
from ._xpath import Namespaces
from ._xslt import Function, Stylesheet

Strategy = Literal["naive", "memo", "row", "iterate", "fold", "matrix", "native"]


@dataclass(frozen=True)
class Summary(Totals):
    """The totals of `annotate`. Each pair is measured, skipped or unmatched."""

    pairs: int
    measured: int
    skipped: int
    unmatched: int
    edits: float | None
    length: int
    error_rate: float | None

    @property
    def document(self) -> str | Any:
        """What `annotate` would have given by itself, or None if it had an `output`."""
        return self._result


class _Keywords(SharedKeywords, total=False):
    name: str | Iterable[str] | None
    with_: Source | None
    key: str | None
    strategy: Strategy | None
    function: Function | str | None
    max: int | None
    namespaces: Namespaces | None
    separator: str | None
    encoding: str | None
    threads: int | None


@overload
def annotate(
    source: Source,
    select: str | None = None,
    left: str | None = None,
    right: str | None = None,
    measure: str | Iterable[str] | None = None,
    output: None = None,
    *,
    summary: Output | Literal[False] | None = None,
    html: Output | Literal[False] | None = None,
    **keywords: Unpack[_Keywords],
) -> str | Any: ...
@overload
def annotate(
    source: Source,
    select: str | None = None,
    left: str | None = None,
    right: str | None = None,
    measure: str | Iterable[str] | None = None,
    output: Output | None = None,
    *,
    summary: Output | bool | None = None,
    html: Output | bool | None = None,
    **keywords: Unpack[_Keywords],
) -> Summary: ...
@_settings.lists_settings
@lists_options
def annotate(
    source: Source,
    select: str | None = None,
    left: str | None = None,
    right: str | None = None,
    measure: str | Iterable[str] | None = None,
    output: Output | None = None,
    *,
    summary: Output | bool | None = None,
    html: Output | bool | None = None,
    name: str | Iterable[str] | None = None,
    with_: Source | None = None,
    key: str | None = None,
    strategy: Strategy | None = None,
    function: Function | str | None = None,
    max: int | None = None,
    namespaces: Namespaces | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    **keywords: Unpack[SharedKeywords],
) -> str | Summary | Any:
    """A document or a table again, with each pair's `measure` added, as `tailfold annotate` writes it.

    `select` finds the pairs of a document, and `left` and `right` their strings, or the columns of a table. The
    measures are "distance", "similarity", "error-rate" and "diff".

    The result is a `str`, or `bytes` for Parquet. With `output` it is streamed there instead, and a `Summary` is given.
    `summary` and `html` name files for the totals and the review page. Where one is `True`, a `Summary` is given, which
    has the `document` and shows the page in a notebook.
    """
    options, settings = _endpoints.split(keywords)
    if (with_ is None) != (key is None):
        raise TypeError("with_ and key go together: the other file, and what identifies a record in both")
    if function is not None and (strategy is not None or "weights" in options):
        raise TypeError("function takes the place of strategy and weights")
    style, function_name, engine = _compiled(function, settings)
    stylesheets = _programs.file_of(style._recipe.principal()) if style else []
    reading = _endpoints.reading(source, with_, namespaces, separator, encoding, threads, stylesheets)
    taken = [*reading["inputs"], *([output] if isinstance(output, str | os.PathLike) else [])]
    _endpoints.check_apart(taken, summary=summary, html=html)
    measures = None if measure is None else _listed(measure)
    # The name of a single column may have a comma.
    names = None if name is None else [name] if isinstance(name, str) and len(measures or ()) <= 1 else _listed(name)
    annotating: _core.Annotating = {
        "strategy": strategy,
        "function": (style._compiled, function_name) if style else None,
        "select": select,
        "left": left,
        "right": right,
        "key": key,
        "measures": measures,
        "names": names,
    }
    writing: _core.Writing = {
        "output": None if _endpoints.is_text_file(output) else _endpoints.target("output", output),
        "extra": None if isinstance(summary, bool) else _endpoints.target("summary", summary),
        "html": None if isinstance(html, bool) else _endpoints.target("html", html),
        "has_page": html not in (None, False),
    }
    document, totals, page = _core.annotate(reading, annotating, checked(max, options), writing, engine)
    document = _endpoints.rewritten(document, output)
    if output is None and summary is not True and html is not True:
        return document
    return Summary(**json.loads(totals))._with(page, document)


def _compiled(
    function: Function | str | None, settings: dict[str, Any]
) -> tuple[Stylesheet | None, str, _core.Settings]:
    """The function's stylesheet and name, and the settings of the run."""
    if function is None:
        return None, "", _settings.checked(settings)
    source, name = _programs.function_parts(function)
    if isinstance(source, Stylesheet):
        return source, name, _settings.checked_for_run(settings, source._compiled.settings)
    style = Stylesheet(source, **settings)
    return style, name, style._compiled.settings


def _listed(names: str | Iterable[str]) -> list[str]:
    return [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)
