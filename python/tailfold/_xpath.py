"""XPath expressions."""

import os
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from . import _core
from ._callbacks import Functions, callbacks
from ._core import Node
from ._options import Unpack
from ._recipes import Params
from ._settings import (
    RunSettings,
    Settings,
    checked,
    checked_for_run,
    lists_run_settings,
    lists_settings,
    portable,
)
from ._sources import Context, InputFormat

# lxml's `nsmap` has the default namespace under None.
Namespaces = Mapping[str, str] | Mapping[str | None, str]


@lists_settings
def xpath(
    expression: str,
    xml: Context | None = None,
    variables: Params | None = None,
    *,
    namespaces: Namespaces | None = None,
    as_list: bool = False,
    functions: Functions | None = None,
    input_format: InputFormat | None = None,
    encoding: str | None = None,
    **settings: Unpack[Settings],
) -> Any:
    """The value of an XPath 3.1 expression on a document. It can use the prefixes of the outermost element.

    One atomic value, map or array is given as it is, unless `as_list`. Anything else is a list. If the context or a
    variable is a `Document` or a `Node`, nodes come as `Node`s, and otherwise as strings of XML.
    """
    engine = checked(settings, xml._settings if isinstance(xml, Node) else None)
    if functions:
        compiled = compile_expression(expression, namespaces, engine, functions)
    else:
        compiled = _recent(expression, os.getcwd(), prefixes(namespaces), engine.for_compiling())
    return compiled.evaluate(xml, (input_format, encoding), (variables, None), engine, as_list, True)


@lru_cache(maxsize=256)
def _recent(
    expression: str, folder: str, namespaces: tuple[tuple[str, str], ...], compiling: tuple[str, int | None]
) -> _core.Expression:
    settings = checked(dict(zip(("backend", "max_nesting"), compiling, strict=True)))
    return _core.Expression(expression, folder, namespaces, settings, None, None)


def compile_expression(
    expression: str, namespaces: Namespaces | None, settings: _core.Settings, functions: Functions
) -> _core.Expression:
    return _core.Expression(
        expression, os.getcwd(), prefixes(namespaces), settings, callbacks(functions, settings), None
    )


def prefixes(namespaces: Namespaces | None) -> tuple[tuple[str, str], ...]:
    return tuple((prefix or "", uri) for prefix, uri in dict(namespaces).items()) if namespaces else ()


class XPath:
    """An expression that is compiled once, with its prefixes, functions and settings. Call it as `tailfold.xpath`.

    It always gives nodes as `Node`s. It is safe in threads, and pickles.
    """

    @lists_settings
    def __init__(
        self,
        expression: str,
        *,
        namespaces: Namespaces | None = None,
        as_list: bool = False,
        functions: Functions | None = None,
        **settings: Unpack[Settings],
    ) -> None:
        self.expression, self._as_list = expression, as_list
        self._given, self._settings = portable(settings), checked(settings)
        self._namespaces, self._functions = dict(prefixes(namespaces)), dict(functions or {})
        self._compiled = compile_expression(expression, namespaces, self._settings, self._functions)
        self._compiled.check_syntax(self._settings)

    @lists_run_settings
    def __call__(
        self,
        xml: Context | None = None,
        variables: Params | None = None,
        *,
        input_format: InputFormat | None = None,
        encoding: str | None = None,
        **settings: Unpack[RunSettings],
    ) -> Any:
        engine = self._settings
        if isinstance(xml, Node) and not xml._settings.is_default:
            engine = xml._settings.updated(self._given)
        engine = checked_for_run(settings, engine)
        return self._compiled.evaluate(xml, (input_format, encoding), (variables, None), engine, self._as_list, False)

    def __reduce__(self) -> tuple[Any, ...]:
        options: dict[str, Any] = {
            "namespaces": self._namespaces,
            "as_list": self._as_list,
            "functions": self._functions,
        }
        options.update(self._given)
        return partial(XPath, **options), (self.expression,)

    def __repr__(self) -> str:
        return f"XPath({self.expression!r})"
