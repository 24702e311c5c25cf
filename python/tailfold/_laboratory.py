"""The recursion laboratory: measures designs, and shows and explains their calls."""

import os
import warnings
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, Literal, TypeVar

from . import _core, _endpoints, _programs
from ._annotate import Strategy
from ._endpoints import Output
from ._explanation import Explanation
from ._findings import Comparison, DepthStudy
from ._options import Unpack, at_least
from ._presentation import Report
from ._programs import StylesheetSource
from ._settings import Settings, lists_settings
from ._sources import InputFormat, Xml
from ._traces import Trace
from ._xslt import Function, Stylesheet

Shape = Literal["self-tail", "mutual", "non-tail", "template", "iterate", "row"]
Stylesheets = StylesheetSource | Iterable[StylesheetSource]

_Report = TypeVar("_Report", bound=Report)


@lists_settings
def compare(
    designs: Mapping[str, str] | None = None,
    *,
    templates: str | Iterable[str] = (),
    input: str | None = None,
    sizes: Iterable[int] | None = None,
    budget: float | None = None,
    imports: Stylesheets = (),
    packages: Stylesheets = (),
    namespaces: Mapping[str, str] | None = None,
    params: Mapping[str, Any] | None = None,
    strategy: Strategy | Iterable[Strategy] = (),
    function: Function | str | Iterable[Function | str] = (),
    lengths: Iterable[int] | None = None,
    xml: Xml | None = None,
    select: str | None = None,
    left: str | None = None,
    right: str | None = None,
    encoding: str | None = None,
    output: Output | None = None,
    json: Output | None = None,
    html: Output | None = None,
    **settings: Unpack[Settings],
) -> Comparison:
    """Measures designs at growing `sizes` and checks their answers, as `tailfold compare` does.

    `designs` are expressions of `$n`, by name, which see the stylesheets in `imports`. `input` makes `$input` from
    `$n`, outside the measurement. Each design is cut off after `budget` seconds.

    Without designs or `templates` it measures each `strategy` and `function` for Levenshtein distance, on strings of
    some `lengths` or on the pairs of `xml`.
    """
    strategies, functions = _several(strategy), [_programs.function_parts(it) for it in _several(function)]
    if xml is None and (select, left, right, encoding) != (None,) * 4:
        raise TypeError("select, left, right and encoding are for the pairs of a document, which needs xml=")
    if sum(it is not None for it in (sizes, lengths, xml)) > 1:
        raise TypeError("sizes, lengths and xml each say what is measured: give one of them")
    if lengths is not None and (input is not None or ((designs or templates) and not (strategies or functions))):
        raise TypeError("lengths is for the strings of a strategy: set a design's $n with sizes=")
    imports = _several(imports)
    stylesheets = [*imports, *(source for source, _ in functions)]
    files = _Files([*_programs.files_of(stylesheets), *_endpoints.paths_of([xml])], output, json, html)
    comparing: _core.Comparing = {
        "strategies": strategies,
        "functions": [(_programs.program(source), name) for source, name in functions],
        "sizes": _numbers("sizes", sizes, range(1 << 63)) or _numbers("lengths", lengths, range(100_001)),
        "xml": xml,
        "encoding": encoding,
        "select": select,
        "left": left,
        "right": right,
    }
    scope = _scope(imports, packages, namespaces, params)
    study = _study(designs, templates, input, budget, scope)
    forms, disagreement = _core.compare(study, scope, comparing, _programs.settings_for(stylesheets, settings))
    return _judged(files.write(Comparison(*forms, disagreement)), disagreement)


@lists_settings
def depth(
    designs: Mapping[str, str] | None = None,
    *,
    templates: str | Iterable[str] = (),
    input: str | None = None,
    depths: Iterable[int] | None = None,
    budget: float | None = None,
    imports: Stylesheets = (),
    packages: Stylesheets = (),
    namespaces: Mapping[str, str] | None = None,
    params: Mapping[str, Any] | None = None,
    shape: Shape | Iterable[Shape] = (),
    output: Output | None = None,
    json: Output | None = None,
    html: Output | None = None,
    **settings: Unpack[Settings],
) -> DepthStudy:
    """Measures how deep designs can go, as `tailfold depth` does: on a `fixed_stack`, with stack growth, and with tail
    calls too. `depths` are their `$n`. Without designs or `templates`, it measures each built-in `shape`.
    """
    if "tail_calls" in settings:
        raise TypeError("depth runs each design both with tail calls and without")
    if input is not None and not (designs or templates):
        raise TypeError("input is for a design, which needs designs= or templates=")
    stylesheets = _several(imports)
    files = _Files(_programs.files_of(stylesheets), output, json, html)
    scope = _scope(stylesheets, packages, namespaces, params)
    forms, disagreement = _core.depth(
        _study(designs, templates, input, budget, scope),
        scope,
        _several(shape),
        _numbers("depths", depths, range(1, 1 << 32)),
        at_least(1, "fixed_stack", settings.pop("fixed_stack", None)),
        _programs.settings_for(stylesheets, settings),
    )
    return _judged(files.write(DepthStudy(*forms, disagreement)), disagreement)


@lists_settings
def trace(
    expression: str,
    xml: Xml | None = None,
    *,
    beside: str | None = None,
    limit: int = 1000,
    imports: Stylesheets = (),
    packages: Stylesheets = (),
    namespaces: Mapping[str, str] | None = None,
    params: Mapping[str, Any] | None = None,
    input_format: InputFormat | None = None,
    encoding: str | None = None,
    output: Output | None = None,
    json: Output | None = None,
    html: Output | None = None,
    **settings: Unpack[Settings],
) -> Trace:
    """The first `limit` calls that an expression makes, as `tailfold trace` shows them, and those of one `beside` it.

    A run that fails has a trace too, so its error is not raised, but is the trace's `error`.
    """
    if xml is None and (input_format, encoding) != (None, None):
        raise TypeError("input_format and encoding are for a document, which needs xml=")
    stylesheets = _several(imports)
    files = _Files([*_programs.files_of(stylesheets), *_endpoints.paths_of([xml])], output, json, html)
    tracing: _core.Tracing = {
        "expressions": [expression] if beside is None else [expression, beside],
        "limit": at_least(0, "limit", limit),
        "xml": xml,
        "input_format": input_format,
        "encoding": encoding,
    }
    scope = _scope(stylesheets, packages, namespaces, params)
    (text, *forms), *others = _core.trace(tracing, scope, _programs.settings_for(stylesheets, settings))
    found = Trace("\n== beside it ==\n\n".join([text, *(other[0] for other in others)]), *forms)
    found.beside = Trace(*others[0]) if others else None
    return files.write(found)


@lists_settings
def explain(
    stylesheet: StylesheetSource,
    *,
    packages: Stylesheets = (),
    static_params: Mapping[str, Any] | None = None,
    xslt1: bool = False,
    output: Output | None = None,
    **settings: Unpack[Settings],
) -> Explanation:
    """Which calls of a stylesheet are tail calls, and why the others are not, as `tailfold explain` tells it."""
    files = _Files(_programs.files_of([stylesheet]), output, None, None)
    xslt1 = xslt1 or (isinstance(stylesheet, Stylesheet) and stylesheet._recipe.xslt1)
    scope: _core.Scope = {**_scope((), packages, None, None), "params": dict(static_params or {})}
    engine = _programs.settings_for([stylesheet], settings)
    return files.write(Explanation(*_core.explain(_programs.program(stylesheet), scope, bool(xslt1), engine)))


class _Files:
    """Where a report's forms go. They are checked before the work, and written after it."""

    def __init__(self, inputs: list[str], output: Output | None, json: Output | None, html: Output | None) -> None:
        outputs = {"output": output, "json": json, "html": html}
        _endpoints.check_apart(inputs, **outputs)
        self._inputs, self._targets = inputs, [_endpoints.target(name, it) for name, it in outputs.items()]

    def write(self, report: _Report) -> _Report:
        for target, form in zip(self._targets, [report.to_text, report.to_json, report.to_html], strict=True):
            if target is not None:
                _core.save(target, form(), self._inputs)
        return report


def _judged(findings: _Report, disagreement: str | None) -> _Report:
    if disagreement is not None:
        warnings.warn(disagreement, RuntimeWarning, stacklevel=3)
    return findings


def _scope(
    imports: Stylesheets, packages: Stylesheets, namespaces: Mapping[str, str] | None, params: Mapping[str, Any] | None
) -> "_core.Scope":
    stylesheets = _several(imports)
    if params and not stylesheets:
        raise TypeError("params is for a stylesheet, which needs imports=")
    if any(isinstance(it, Stylesheet) and it._recipe.xslt1 for it in stylesheets):
        raise ValueError("imports are compiled as XSLT 3.0, so they cannot have xslt1=True")
    return {
        "imports": [_programs.program(it) for it in stylesheets],
        "packages": [_programs.program(it) for it in _several(packages)],
        "namespaces": _endpoints.prefixes(namespaces),
        "params": dict(params or {}),
    }


def _study(
    designs: Mapping[str, str] | None,
    templates: str | Iterable[str],
    input: str | None,
    budget: float | None,
    scope: "_core.Scope",
) -> "_core.Study":
    if not isinstance(designs, Mapping | None):
        raise TypeError("designs maps names to expressions of $n, as in {'sum': 'sum(1 to $n)'}; a document is xml=")
    if (scope["imports"] or scope["namespaces"]) and not (designs or templates or input):
        raise TypeError("imports and namespaces are for a design, which needs designs= or templates=")
    if budget is not None and not 0 < budget <= timedelta.max.days:
        raise ValueError(f"budget is a number of seconds above zero, not {budget}")
    return {
        "designs": list((designs or {}).items()),
        "templates": _several(templates),
        "input": input,
        "budget": None if budget is None else timedelta(seconds=budget),
    }


def _several(items: object) -> list[Any]:
    """One stands for a list of it."""
    if items is None:
        return []
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str | bytes | os.PathLike) else [items]


def _numbers(name: str, numbers: Iterable[int] | None, allowed: range) -> list[int] | None:
    if numbers is None:
        return None
    listed = _several(numbers)
    if not listed or not all(hasattr(it, "__index__") and it.__index__() in allowed for it in listed):
        raise ValueError(f"{name} are some whole numbers from {allowed.start} to {allowed.stop - 1}, not {numbers!r}")
    return listed
