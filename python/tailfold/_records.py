"""Records as `link` takes them: one column, or columns by name."""

import sys
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timezone
from decimal import Decimal
from numbers import Integral, Real
from typing import Any
from uuid import UUID

from . import _columns
from ._columns import Column, is_instance

Records = Any
"""A column, a mapping of names to columns, a PyArrow table, or a pandas, Polars or Dask data frame."""

Names = str | Iterable[str] | Mapping[str, str]
"""Columns that have the same names on both sides, or a mapping of left names to right ones."""

_FRAMES = [("pandas", "DataFrame"), ("polars", "DataFrame"), ("dask.dataframe", "DataFrame")]


def names_of(records: Records) -> list[Any] | None:
    """None for a single column."""
    if isinstance(records, Mapping):
        return list(records)
    if is_instance(records, "pyarrow", "Table") or is_instance(records, "pyarrow", "RecordBatch"):
        return list(records.column_names)
    return list(records.columns) if any(is_instance(records, *frame) for frame in _FRAMES) else None


def select(
    left: Records, right: Records | None, on: Names | None, block: Names | None
) -> tuple[list[Column], list[Column], int]:
    """The columns of each side, the fields before the blocks, and the number of fields."""
    is_one_list, right = right is None, left if right is None else right
    left_names, right_names = names_of(left), names_of(right)
    if left_names is None and right_names is None and on is None and block is None:
        return [left], [right], 1
    if left_names is None or right_names is None:
        raise TypeError("to link by named columns, each side must be a data frame or a mapping of names to columns")
    blocks = [] if block is None else pairs(block)
    fields = pairs([name for name in left_names if name not in dict(blocks)] if on is None else on)
    if not fields:
        raise ValueError("there is no field to compare")
    if is_one_list and any(one != other for one, other in fields + blocks):
        raise ValueError("in one list, a column has one name: to compare different columns, give the list twice")
    return (
        [named(left, left_names, name, "left") for name, _ in fields + blocks],
        [named(right, right_names, name, "right") for _, name in fields + blocks],
        len(fields),
    )


def pairs(names: Names) -> list[tuple[Any, Any]]:
    if isinstance(names, Mapping):
        return list(names.items())
    is_one = isinstance(names, str) or not isinstance(names, Iterable)
    return [(name, name) for name in ([names] if is_one else names)]


def named(records: Records, names: list[Any], name: Any, side: str) -> Column:
    if names.count(name) != 1:
        problem = "several columns" if name in names else "no column"
        raise ValueError(f"the {side} side has {problem} {name!r}; its columns are {', '.join(map(repr, names))}")
    return records[name]


def library_of(column: Column) -> str | None:
    if is_instance(column, "pyarrow", "Array") or is_instance(column, "pyarrow", "ChunkedArray"):
        return "pyarrow"
    return next((library for library in ["pandas", "polars"] if is_instance(column, library, "Series")), None)


def as_text(column: Column) -> object:
    """What the engine takes. Other values become text, since data frames make numbers and dates of many fields."""
    lent: Any = _columns.lent(column)
    library = library_of(lent)
    if library == "polars" and lent.dtype != sys.modules["polars"].String:
        lent = lent.to_list()
    elif library == "pyarrow" and lent.type not in ["string", "large_string", "string_view"]:
        lent = lent.to_pylist()
    return [cell if isinstance(cell, str) else _spelled(cell) for cell in lent] if isinstance(lent, list) else lent


def _spelled(cell: object) -> str | None:
    """As the command spells the values of a Parquet file."""
    if cell is None or cell is getattr(sys.modules.get("pandas"), "NA", None):
        return None
    if not isinstance(cell, Real | Decimal | date | UUID):
        raise TypeError(f"expected strings, numbers or dates, not {cell!r}: convert the column to strings")
    # NaN and NaT stand for what is missing.
    if cell != cell:
        return None
    if isinstance(cell, datetime):
        moment = cell.astimezone(timezone.utc).replace(tzinfo=None) if cell.tzinfo else cell
        # pandas keeps dates as their midnights.
        return moment.isoformat().removesuffix("T00:00:00")
    # It also turns integers into floats where some are missing.
    if isinstance(cell, Real) and not isinstance(cell, Integral) and float(cell).is_integer():
        return f"{float(cell):.0f}"
    return str(cell).lower()
