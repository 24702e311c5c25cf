"""Python's callables as extension functions."""

import inspect
import sys
import types
import typing
from collections import abc
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from inspect import Parameter
from typing import NamedTuple

from . import _core

# For a callable that takes any number, or does not tell.
_MOST_ARGUMENTS = 16

# The engine makes the integer itself, since XPath would refuse a whole double.
_INTEGER = "xs:anyAtomicType"

_ITEM_TYPES: dict[object, str] = {
    str: "xs:string",
    bool: "xs:boolean",
    int: _INTEGER,
    float: "xs:double",
    Decimal: "xs:decimal",
    date: "xs:date",
    datetime: "xs:dateTime",
    time: "xs:time",
    timedelta: "xs:dayTimeDuration",
    dict: "map(*)",
    _core.Node: "node()",
    _core.Document: "document-node()",
}


@dataclass(frozen=True)
class Pure:
    """An extension function whose value depends only on its arguments, and which does nothing else.

    The engine may then move its calls out of loops, repeat them, or leave them out.
    """

    function: Callable[..., object]


Callback = Callable[..., object] | Pure
Functions = Mapping[str, Callback]


class _Parameter(NamedTuple):
    """The type that XPath converts its argument to, and whether that is always a list."""

    sequence_type: str
    is_list: bool = False

    @property
    def is_integer(self) -> bool:
        return self.sequence_type.startswith(_INTEGER)


class _Declaration(NamedTuple):
    name: str
    function: Callable[..., object]
    parameters: list[_Parameter]
    required: int
    takes_context: bool
    is_pure: bool


def callbacks(functions: Functions, settings: _core.Settings) -> _core.Callbacks:
    """The engine's form of the functions. The nodes that they get keep `settings`."""
    return _core.Callbacks([_declaration(*entry) for entry in functions.items()], settings)


def _declaration(name: str, given: Callback) -> _Declaration:
    function = given.function if isinstance(given, Pure) else given
    if not isinstance(name, str) or not callable(function):
        raise TypeError(f"functions maps names such as 'Q{{urn:my}}f' to callables, not {name!r} to {function!r}")
    parameters: list[_Parameter] = []
    required, takes_context = 0, False
    for parameter in _parameters(function):
        if parameter.kind == Parameter.VAR_POSITIONAL:
            parameters += [_parameter(parameter.annotation)] * (_MOST_ARGUMENTS - len(parameters))
        elif parameter.kind in (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD):
            parameters.append(_parameter(parameter.annotation))
            required += parameter.default is Parameter.empty
        elif parameter.kind == Parameter.KEYWORD_ONLY and parameter.name == "context":
            takes_context = True
        elif parameter.kind == Parameter.KEYWORD_ONLY and parameter.default is Parameter.empty:
            raise TypeError(f"{name}: its keyword {parameter.name} needs a default, as XPath cannot pass it")
    # A method of a built-in type, such as `str.upper`, takes only that type, though no annotation says so.
    if inspect.ismethoddescriptor(function) and parameters:
        parameters[0] = _parameter(getattr(function, "__objclass__", object))
    return _Declaration(name, function, parameters, required, takes_context, isinstance(given, Pure))


def _parameters(function: Callable[..., object]) -> list[Parameter]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return [Parameter("arguments", Parameter.VAR_POSITIONAL)]
    inner = inspect.unwrap(getattr(function, "func", function))
    # A class, or an object that can be called, has no globals of its own.
    module = sys.modules.get(getattr(inner, "__module__", ""))
    names = getattr(inner, "__globals__", getattr(module, "__dict__", {}))
    return [parameter.replace(annotation=_resolved(parameter.annotation, names)) for parameter in parameters]


def _resolved(annotation: object, names: dict[str, object]) -> object:
    """Each by itself, since one that is written as a string may name what only a type checker imports."""
    try:
        return typing.get_type_hints(types.SimpleNamespace(__annotations__={"it": annotation}), names)["it"]
    except (AttributeError, NameError, SyntaxError, TypeError):
        return object


def _parameter(annotation: object) -> _Parameter:
    kind, parts = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
    if kind in (list, abc.Sequence, abc.Iterable):
        return _Parameter(f"{_item_type(parts[0] if parts else object) or 'item()'}*", is_list=True)
    is_optional = kind in (typing.Union, types.UnionType) and len(parts) == 2 and type(None) in parts
    item_type = _item_type(next(part for part in parts if part is not type(None)) if is_optional else annotation)
    return _Parameter(item_type + "?" * is_optional if item_type else "item()*")


def _item_type(annotation: object) -> str | None:
    kind = typing.get_origin(annotation) or annotation
    return _ITEM_TYPES.get(kind) if isinstance(kind, type) else None
