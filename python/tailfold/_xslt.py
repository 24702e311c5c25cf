"""Stylesheets and expressions."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, NamedTuple

from . import _columns, _core
from ._columns import Column
from ._error import Error
from ._options import Unpack, checked_threads
from ._processes import process_lock
from ._settings import Settings, checked, lists_settings
from ._sources import Xml


class _Recipe(NamedTuple):
    """All that it takes to compile a stylesheet again, on any machine."""

    place: str
    text: str | bytes | None
    limits: tuple[float | None, int | None, bool]
    files: tuple[tuple[str, bytes], ...] = ()
    # A field is added last and with a default, so that earlier pickles still open.
    xslt1: bool = False

    def compile(self) -> _core.Stylesheet:
        settings = checked(dict(zip(("timeout", "max_memory", "load_external"), self.limits, strict=True)))
        return _core.Stylesheet(self.place, self.text, dict(self.files), settings, self.xslt1)


class Stylesheet:
    """An XSLT stylesheet, compiled once. It is safe in threads and after a fork, and pickles with its modules.

    `source` is a path, a `tailfold:` URI, or the stylesheet itself: bytes, or a string that starts with `<`.
    `timeout` is in seconds, and `max_memory` in bytes that are added to the process. They hold for compiling, and for
    each run. With `xslt1` it is XSLT 1.0, and runs as in libxslt.
    """

    def __init__(
        self,
        source: str | bytes | os.PathLike[str],
        *,
        timeout: float | None = None,
        max_memory: int | None = None,
        load_external: bool = False,
        xslt1: bool = False,
    ) -> None:
        limits = (timeout, max_memory, load_external)
        if isinstance(source, bytes) or (isinstance(source, str) and source.lstrip("\ufeff \t\r\n").startswith("<")):
            recipe = _Recipe(os.getcwd(), source, limits)
        else:
            place = os.fspath(source)
            recipe = _Recipe(place if place.startswith("tailfold:") else os.path.abspath(place), None, limits)
        recipe = recipe._replace(xslt1=bool(xslt1))
        self._compiled = recipe.compile()
        self._recipe = recipe._replace(files=tuple(self._compiled.files().items()))

    def transform(
        self,
        xml: Xml | Any = None,
        params: Mapping[str, Any] | None = None,
        *,
        template: str | None = None,
        mode: str | None = None,
    ) -> Any:
        """The result as a string, for XML as `str` or `bytes` or in the file at a `pathlib.Path`.

        Without XML it calls `template`, or else `xsl:initial-template`. A Dask bag of documents gives a lazy bag.
        """
        if _columns.is_instance(xml, "dask.bag", "Bag"):
            bag: Any = xml
            return bag.map(partial(self.transform, params=params, template=template, mode=mode))
        return self._compiled.transform(xml, dict(params or {}), template, mode)

    def function(self, name: str) -> "Function":
        """An `xsl:function` of two parameters, named as in the stylesheet, as `Q{uri}local` or by its local name."""
        self._compiled.check_function(name)
        return Function(self, name)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._recipe,)


@lru_cache(maxsize=32)
def _restored(recipe: _Recipe) -> Stylesheet:
    style = Stylesheet.__new__(Stylesheet)
    style._compiled, style._recipe = recipe.compile(), recipe
    return style


def _unpickle(recipe: _Recipe) -> Stylesheet:
    """A process compiles a stylesheet once, however many tasks bring it."""
    with process_lock():
        return _restored(recipe)


@dataclass(frozen=True)
class Function:
    """An `xsl:function` of two strings, from `Stylesheet.function`. Call it, or pass it to `apply`."""

    stylesheet: Stylesheet
    name: str

    def __call__(self, left: str, right: str) -> Any:
        return apply(self, left, right)


def apply(
    function: Function, left: str | Column, right: str | Column, threads: int | None = None, *, dtype: Any = None
) -> Any:
    """The function's value for each row of two columns, in the same kind of column. A null gives a null.

    `dtype` is that of a pandas or Dask result. Otherwise it follows from all the values, so that no partition of a
    Dask result is ready before all have been measured.
    """
    threads = checked_threads(threads)
    if _columns.is_lazy(left) or _columns.is_lazy(right):
        if dtype is None:
            measure = partial(_values, function, threads=threads or 1)
            return _columns.lazily_inferred(measure, left, right, function.name, _likely_dtype(function))
        eager = partial(apply, function, threads=threads or 1, dtype=dtype)
        return _columns.lazily(eager, left, right, function.name, dtype)
    values = _values(function, left, right, threads)
    model = _columns.model(left, right)
    if isinstance(model, str):
        return values[0]
    column = _columns.like(model, values, function.name)
    return column if dtype is None else column.astype(dtype)


def _values(function: Function, left: str | Column, right: str | Column, threads: int | None) -> list[Any]:
    return function.stylesheet._compiled.apply(function.name, _columns.lent(left), _columns.lent(right), threads)


def _likely_dtype(function: Function) -> Any:
    """What Dask is told to expect. No value is converted to it."""
    import pandas

    try:
        column = apply(function, pandas.Series(["1"]), "12")
    except Error:
        return object
    return column.dtype if column.notna().all() else object


@lists_settings
def xpath(
    expression: str,
    xml: Xml | None = None,
    variables: Mapping[str, Any] | None = None,
    *,
    namespaces: Mapping[str, str] | None = None,
    as_list: bool = False,
    **settings: Unpack[Settings],
) -> Any:
    """The value of an XPath 3.1 expression on a document.

    One atomic value, map or array is given as it is, unless `as_list`. Anything else is a list, with nodes as XML.
    """
    return _core.xpath(expression, xml, dict(variables or {}), dict(namespaces or {}), checked(settings), as_list)
