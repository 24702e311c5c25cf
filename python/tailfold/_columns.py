"""The kinds of column. A library is looked at only if the caller has imported it, so all are optional."""

import sys
from collections.abc import Callable, KeysView, Sequence, ValuesView
from decimal import Decimal
from functools import partial
from typing import Any

from . import _reports

Column = Any
"""A sequence, a NumPy or PyArrow array, a pandas array or index, or a pandas, Polars or Dask series."""


def is_instance(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_lazy(column: Column) -> bool:
    return is_instance(column, "dask.dataframe", "Series")


def model(left: Column, right: Column) -> Column:
    """The one whose kind the result takes: the left, unless it is one string for all rows."""
    return right if isinstance(left, str) else left


def lent(column: Column) -> object:
    """What the engine takes: a string, a list, or an object with the Arrow C interface."""
    if is_instance(column, "pandas", "Index") or is_instance(column, "pandas.api.extensions", "ExtensionArray"):
        return lent(sys.modules["pandas"].Series(column))
    if is_instance(column, "pandas", "Series"):
        if is_instance(column.array, "pandas.arrays", "ArrowExtensionArray"):
            return lent(column.array.__arrow_array__())
        return column.tolist()
    # Polars exports this type with a buffer that the C interface forbids.
    if is_instance(column, "polars", "Series") and column.dtype == sys.modules["polars"].Null:
        return column.to_list()
    if is_instance(column, "pyarrow", "Array") or is_instance(column, "pyarrow", "ChunkedArray"):
        # Only PyArrow knows the sizes of its buffers. The engine checks what is in them.
        column.validate()
    if isinstance(column, str | list) or hasattr(column, "__arrow_c_array__") or hasattr(column, "__arrow_c_stream__"):
        return column
    if is_instance(column, "numpy", "ndarray") and column.ndim == 1:
        return list(column) if column.dtype.kind in "mM" else column.tolist()
    if isinstance(column, Sequence | KeysView | ValuesView) and not isinstance(column, bytes | bytearray):
        return list(column)
    raise TypeError(f"expected a string or a column of strings, not {type(column)}")


def paired(left: Column, right: Column) -> tuple[object, object]:
    """Both columns as the engine takes them. pandas' own operators would pair their rows by label."""
    are_series = is_instance(left, "pandas", "Series") and is_instance(right, "pandas", "Series")
    if are_series and len(left) == len(right) and not left.index.equals(right.index):
        _reports.warning(
            "the two series have different indexes, but their rows are paired by position: "
            "use left.align(right) to pair them by label, or pass right.array to say that position is meant"
        )
    return lent(left), lent(right)


def takes_arrow(column: Column) -> bool:
    """Whether a column of this kind can be made from an Arrow array."""
    if is_instance(column, "pandas", "Series"):
        return sys.modules.get("pyarrow") is not None
    kinds = [("polars", "Series"), ("pyarrow", "Array"), ("pyarrow", "ChunkedArray")]
    return any(is_instance(column, *kind) for kind in kinds)


def like(column: Column, values: Any, name: str, dtype: str | None = None) -> Column:
    """A column of the same kind, from a list or from an Arrow array. The latter needs pandas' name for its `dtype`."""
    is_list = isinstance(values, list)
    if is_instance(column, "pandas", "Series"):
        import pandas

        if is_list:
            cells = _pandas_array(values) if dtype is None else pandas.array(values, dtype)
        else:
            cells = pandas.api.types.pandas_dtype(dtype).__from_arrow__(sys.modules["pyarrow"].array(values))
        return pandas.Series(cells, index=column.index, name=name)
    if not takes_arrow(column):
        return values
    values = _plain(values) if is_list else values
    if is_instance(column, "polars", "Series"):
        return sys.modules["polars"].Series(name, values)
    import pyarrow

    array = pyarrow.array(values)
    return pyarrow.chunked_array([array]) if isinstance(column, pyarrow.ChunkedArray) else array


def _pandas_array(values: list[Any]) -> Any:
    import pandas

    return pandas.array(_plain(values), dtype=None if any(value is not None for value in values) else "Int64")


def _plain(values: list[Any]) -> list[Any]:
    """Values of one type: floats if they are numbers and not all integers, and strings for any other mixture."""
    types = {type(value) for value in values if value is not None}
    if len(types) <= 1 and Decimal not in types:
        return values
    convert: Callable[[Any], object] = float if types <= {int, float, Decimal} else str
    return [None if value is None else convert(value) for value in values]


def lazily(function: Callable[..., Column], left: Column, right: Column, name: str, dtype: object) -> Column:
    """A Dask series that is computed a partition at a time."""
    import dask.dataframe
    import pandas

    if not all(is_lazy(side) or isinstance(side, str) for side in (left, right)):
        raise TypeError("a Dask series goes only with another one, or with a string")
    # Dask would pair a lone partition with each one of the other series. `function` compares the partitions' lengths.
    if is_lazy(left) and is_lazy(right) and left.npartitions != right.npartitions:
        raise ValueError(
            f"the series have different numbers of partitions, {left.npartitions} and {right.npartitions}: "
            "take both from one frame"
        )
    meta = pandas.Series([], dtype=dtype, name=name, index=model(left, right)._meta.index)
    return dask.dataframe.map_partitions(function, left, right, meta=meta)


def lazily_inferred(
    function: Callable[[Column, Column], list[Any]], left: Column, right: Column, name: str, likely_dtype: object
) -> Column:
    """The same for a function that gives lists. Every partition gets the dtype that `like` would give the whole."""
    values = lazily(partial(_as_objects, function), left, right, name, object)
    samples = values.map_partitions(_samples, meta=(name, object)).clear_divisions().repartition(npartitions=1)
    return values.map_partitions(_typed, samples, name, meta=values._meta.astype(likely_dtype))


def _as_objects(function: Callable[[Column, Column], list[Any]], left: Column, right: Column) -> Column:
    import pandas

    return pandas.Series(function(left, right), index=model(left, right).index, dtype=object)


def _samples(values: Column) -> Column:
    """A few values that need the same dtype as all: one of each type, and the least and greatest integer."""
    import pandas

    integers = [value for value in values if type(value) is int]
    extremes = [min(integers), max(integers)] if integers else []
    return pandas.Series([*{type(value): value for value in values}.values(), *extremes], dtype=object)


def _typed(values: Column, samples: Column, name: str) -> Column:
    import pandas

    cells = _pandas_array([*values, *samples])[: len(values)]
    return pandas.Series(cells, index=values.index, name=name)
