"""The values that Python and XPath write differently: decimals, great integers, dates and durations."""

import numbers
import operator
import re
import sys
from collections.abc import Iterator, Mapping, MappingView
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from . import _core
from ._columns import is_instance
from ._results import Result
from ._sources import is_element, is_tree

_FRACTION = re.compile(r"\.(\d+)")
_DATE = re.compile(r"(\d{4}-\d\d-\d\d)(Z|[+-]\d\d:\d\d)?")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def lexical_form(value: object) -> tuple[str, str] | None:
    """The type and the text of an atomic value."""
    match value:
        # `str` refuses an integer of thousands of digits.
        case int():
            return "xs:integer", f"{Decimal(value):f}"
        case Decimal():
            return "xs:decimal", f"{value:f}"
        case datetime() if not _core.is_missing(value):
            return "xs:dateTime", value.isoformat()
        case date() if not _core.is_missing(value):
            return "xs:date", value.isoformat()
        case time():
            return "xs:time", value.isoformat()
        case timedelta():
            sign, length = "-" if value < timedelta() else "", abs(value)
            return "xs:dayTimeDuration", f"{sign}P{length.days}DT{length.seconds}.{length.microseconds:06}S"
    return None


def simplified(value: Any) -> object:
    """The same value in a type that the engine knows."""
    if is_tree(value) or isinstance(value, Result):
        return _core.Document(value)
    if is_element(value):
        return _core.Document(value).root
    if isinstance(value, bytearray | memoryview):
        return bytes(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterator | MappingView | range):
        return list(value)  # type: ignore[arg-type]
    if _is_null(value):
        return None
    if is_instance(value, "polars", "Series"):
        return value.to_list()
    # `tolist` would make bare integers of dates and durations that are finer than Python's.
    if _is_finer_than_python(value):
        value = value.astype(f"{value.dtype.kind}8[us]")
    # NumPy's arrays and scalars, and pandas' series.
    if hasattr(value, "tolist") and type(plain := value.tolist()) is not type(value):
        return plain
    if hasattr(value, "__index__"):
        return operator.index(value)
    if isinstance(value, numbers.Real):
        return float(value)
    raise TypeError(
        "expected None, a bool, a number, a str, bytes, a date, a time, a timedelta, a Node, or a list, tuple or dict "
        f"of those, not {type(value).__name__}"
    )


def _is_null(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and (value is pandas.NA or value is pandas.NaT)


def _is_finer_than_python(value: Any) -> bool:
    is_numpy = is_instance(value, "numpy", "ndarray") or is_instance(value, "numpy", "generic")
    return is_numpy and value.dtype.str.endswith(("ns]", "ps]", "fs]", "as]"))


def parsed_number(type_name: str, text: str) -> int | Decimal:
    return Decimal(text) if type_name == "xs:decimal" else int(Decimal(text))


def parsed(type_name: str, text: str) -> object:
    """A value that Python has no type for, or no room, stays its text."""
    try:
        if type_name in ("xs:dateTime", "xs:dateTimeStamp"):
            return datetime.fromisoformat(_with_microseconds(text))
        if type_name == "xs:time":
            return time.fromisoformat(_with_microseconds(text))
        if type_name == "xs:date" and (day := _DATE.fullmatch(text)):
            return date.fromisoformat(day[1])
        if type_name == "xs:dayTimeDuration" and (parts := _DURATION.fullmatch(text)):
            days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
            length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
            return -length if parts[1] else length
    except (ValueError, OverflowError):
        pass
    return text


def _with_microseconds(text: str) -> str:
    """The only form that Python 3.10 reads."""
    return _FRACTION.sub(lambda digits: f".{digits[1]:0<6.6}", text).replace("Z", "+00:00")
