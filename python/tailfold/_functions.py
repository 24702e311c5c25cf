"""A stylesheet's functions, called once or for each row of two columns."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from . import _columns, _core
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
        gives for them if it can: an element's text, for one. So do two columns of strings, or a column and a string,
        unless the parameter that would get a list declares that it takes several items.
        """
        if (left is not None and arguments) or (right is not None and len(arguments) + (left is not None) != 1):
            raise TypeError("left and right name the first and the second of two arguments")
        arguments += tuple(string for string in (left, right) if string is not None)
        as_cell = len(arguments) == 2 and not as_list
        are_strings = all(isinstance(argument, str) for argument in arguments)
        if as_cell and not (are_strings or params or settings) and self._are_columns(arguments):
            return apply(self, arguments[0], arguments[1])
        compiled = self.stylesheet._compiled
        return compiled.call(
            self.name, arguments, params, checked_for_run(settings, compiled.settings), as_list, as_cell and are_strings
        )

    def _are_columns(self, arguments: tuple[object, ...]) -> bool:
        signatures = self.stylesheet._compiled.signatures(self.name)
        return any(len(types) == 2 and all(map(_is_column, arguments, types)) for types in signatures)


def _is_column(argument: Any, parameter_type: str) -> bool:
    """Whether it is a string, or has one for each row."""
    if isinstance(argument, list | tuple) or _columns.is_instance(argument, "numpy", "ndarray"):
        takes_list = parameter_type != "item()*" and parameter_type[-1] in "*+"
        return not takes_list and all(isinstance(cell, str) or _core.is_missing(cell) for cell in argument)
    kinds = [("pandas", "Series"), ("pandas", "Index"), ("pandas.api.extensions", "ExtensionArray")]
    is_arrow = hasattr(argument, "__arrow_c_stream__") or hasattr(argument, "__arrow_c_array__")
    is_pandas = any(_columns.is_instance(argument, *kind) for kind in kinds)
    return isinstance(argument, str) or is_arrow or is_pandas or _columns.is_lazy(argument)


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
    return function.stylesheet._compiled.apply(function.name, *_columns.paired(left, right), threads)


def _likely_dtype(function: Function) -> Any:
    """What Dask is told to expect. No value is converted to it."""
    import pandas

    try:
        column = apply(function, pandas.Series(["1"]), "12")
    except Error:
        return object
    return column.dtype if column.notna().all() else object
