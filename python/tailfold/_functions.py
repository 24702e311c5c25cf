"""A stylesheet's functions, called once or for each row of two columns."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from . import _columns
from ._columns import Column
from ._error import Error
from ._options import Unpack, checked_threads
from ._recipes import Params
from ._settings import RunSettings, checked_for_run, lists_run_settings

if TYPE_CHECKING:
    from ._xslt import Stylesheet


@dataclass(frozen=True)
class Function:
    """An `xsl:function`, from `Stylesheet.function`. Call it, or pass one of two strings to `apply`."""

    stylesheet: "Stylesheet"
    name: str

    @lists_run_settings
    def __call__(
        self,
        *arguments: object,
        params: Params | None = None,
        as_list: bool = False,
        left: str | None = None,
        right: str | None = None,
        **settings: Unpack[RunSettings],
    ) -> Any:
        """Its value: `None` for no item, the item for one, and otherwise a list, which `as_list` always gives.

        `params` are the stylesheet's global ones. Two strings, which may be named `left` and `right`, give what `apply`
        gives for them if it can: an element's text, for one.
        """
        arguments += tuple(string for string in (left, right) if string is not None)
        as_cell = len(arguments) == 2 and not as_list
        if as_cell and any(map(_is_foreign_column, arguments)):
            return apply(self, *arguments)  # type: ignore[arg-type]
        as_cell = as_cell and all(isinstance(argument, str) for argument in arguments)
        compiled = self.stylesheet._compiled
        return compiled.call(
            self.name, arguments, params, checked_for_run(settings, compiled.settings), as_list, as_cell
        )


def _is_foreign_column(value: object) -> bool:
    """One of pandas, Polars, PyArrow or Dask. A list is a sequence."""
    is_arrow = hasattr(value, "__arrow_c_stream__") or hasattr(value, "__arrow_c_array__")
    return is_arrow or _columns.is_instance(value, "pandas", "Series") or _columns.is_lazy(value)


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
