"""How text is compared: the keywords that all the functions on strings share."""

import inspect
import operator
import sys
from collections.abc import Callable
from inspect import Parameter
from typing import Any, Literal, TypedDict, TypeVar

from . import _core

if sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
else:
    from typing_extensions import Unpack as Unpack

Metric = Literal["levenshtein", "osa", "indel", "jaro-winkler", "token-sort", "token-set"]


class TextOptions(TypedDict, total=False):
    """What an edit is, and what it costs to insert, to delete and to substitute."""

    weights: tuple[int, int, int]
    unit: Literal["char", "grapheme", "word"]
    ignore_case: bool
    ignore_accents: bool
    normalize: bool
    normalize_space: bool


class Options(TextOptions, total=False):
    metric: Metric


# In the order in which the engine takes them.
_DEFAULTS: dict[str, Any] = {
    "metric": "levenshtein",
    "weights": (1, 1, 1),
    "unit": "char",
    "ignore_case": False,
    "ignore_accents": False,
    "normalize": False,
    "normalize_space": False,
}

_Function = TypeVar("_Function", bound=Callable[..., Any])


def lists_options(function: _Function) -> _Function:
    """Shows each keyword in place of `**options`, for `help`, notebooks and other readers of signatures."""
    signature = inspect.signature(function)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
    shared = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=Options.__annotations__[name])
        for name, default in _DEFAULTS.items()
        if name not in signature.parameters
    ]
    vars(function)["__signature__"] = signature.replace(parameters=own + shared)
    return function


def checked(max: int | None, options: Options) -> _core.Options:
    """The engine's form of the options."""
    values = {**_DEFAULTS, **options}
    if len(values) > len(_DEFAULTS):
        unknown = next(name for name in options if name not in _DEFAULTS)
        raise TypeError(f"unexpected keyword argument {unknown!r}: the options are {', '.join(_DEFAULTS)}")
    if "weights" in options:
        weights = values["weights"] = tuple(options["weights"])
        if len(weights) != 3 or min(weights) < 0:
            raise ValueError(f"weights are three costs, which cannot be negative, not {weights}")
    return _core.Options(at_least(0, "max", max), *values.values())


def checked_threads(threads: int | None) -> int | None:
    return at_least(1, "threads", threads)


def at_least(least: int, name: str, number: int | None) -> int | None:
    if number is not None and operator.index(number) < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number
