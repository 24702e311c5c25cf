"""The recursion laboratory: measures designs, and shows and explains their calls."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, Literal, TypeVar

from . import _core, _endpoints, _programs
from ._annotate import Strategy
from ._endpoints import Output
from ._explanation import Explanation
from ._findings import Comparison, DepthStudy
from ._options import Unpack, at_least
from ._parameters import warn_of_unused
from ._presentation import Report
from ._programs import Programs, StylesheetSource
from ._recipes import Module, Params
from ._settings import Settings, lists_settings
from ._sources import Context, InputFormat, Xml
from ._traces import Trace
from ._xpath import Namespaces
from ._xslt import Function, Stylesheet

Shape = Literal["self-tail", "mutual", "non-tail", "template", "iterate", "row"]
Stylesheets = StylesheetSource | Iterable[StylesheetSource]
Packages = Xml | Iterable[Xml]

_Findings = TypeVar("_Findings", Comparison, DepthStudy)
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
    packages: Packages = (),
    namespaces: Namespaces | None = None,
    params: Params | None = None,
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
    stylesheets = _several(imports)
    programs = Programs([*stylesheets, *(source for source, _ in functions)], settings)
    imported, of_functions = programs.modules[: len(stylesheets)], programs.modules[len(stylesheets) :]
    if (programs.static_params or programs.packages) and any(isinstance(it, Stylesheet) for it, _ in functions):
        raise ValueError("a function is compiled again, without static parameters and packages: call it in a design")
    scope = _scope(programs, imported, packages, namespaces, params)
    files = _Files([*programs.files(), *_endpoints.paths_of([xml])], output, json, html)
    comparing: _core.Comparing = {
        "strategies": strategies,
        "functions": [(it, name) for it, (_, name) in zip(of_functions, functions, strict=True)],
        "sizes": _numbers("sizes", sizes, range(1 << 63)) or _numbers("lengths", lengths, range(100_001)),
        "xml": xml,
        "encoding": encoding,
        "select": select,
        "left": left,
        "right": right,
    }
    study = _study(designs, templates, input, budget, scope)
    forms, disagreement = _core.compare(study, scope, comparing, programs.settings)
    return _judged(files.write(Comparison(*forms, disagreement)), programs)


@lists_settings
def depth(
    designs: Mapping[str, str] | None = None,
    *,
    templates: str | Iterable[str] = (),
    input: str | None = None,
    depths: Iterable[int] | None = None,
    budget: float | None = None,
    imports: Stylesheets = (),
    packages: Packages = (),
    namespaces: Namespaces | None = None,
    params: Params | None = None,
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
    fixed_stack = at_least(1, "fixed_stack", settings.pop("fixed_stack", None))
    programs = Programs(_several(imports), settings)
    files = _Files(programs.files(), output, json, html)
    scope = _scope(programs, programs.modules, packages, namespaces, params)
    forms, disagreement = _core.depth(
        _study(designs, templates, input, budget, scope),
        scope,
        _several(shape),
        _numbers("depths", depths, range(1, 1 << 32)),
        fixed_stack,
        programs.settings,
    )
    return _judged(files.write(DepthStudy(*forms, disagreement)), programs)


@lists_settings
def trace(
    expression: str,
    xml: Context | None = None,
    *,
    beside: str | None = None,
    limit: int = 1000,
    imports: Stylesheets = (),
    packages: Packages = (),
    namespaces: Namespaces | None = None,
    params: Params | None = None,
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
    programs = Programs(_several(imports), settings)
    files = _Files([*programs.files(), *_endpoints.paths_of([xml])], output, json, html)
    tracing: _core.Tracing = {
        "expressions": [expression] if beside is None else [expression, beside],
        "limit": at_least(0, "limit", limit),
        "xml": xml,
        "input_format": input_format,
        "encoding": encoding,
    }
    scope = _scope(programs, programs.modules, packages, namespaces, params)
    (text, *forms), *others = _core.trace(tracing, scope, programs.settings)
    found = Trace("\n== beside it ==\n\n".join([text, *(other[0] for other in others)]), *forms)
    found.beside = Trace(*others[0]) if others else None
    return files.write(found)


@lists_settings
def explain(
    stylesheet: StylesheetSource,
    *,
    packages: Packages = (),
    static_params: Params | None = None,
    xslt1: bool = False,
    output: Output | None = None,
    **settings: Unpack[Settings],
) -> Explanation:
    """Which calls of a stylesheet are tail calls, and why the others are not, as `tailfold explain` tells it."""
    programs = Programs([stylesheet], settings)
    files = _Files(programs.files(), output, None, None)
    scope = programs.scope([], _several(packages), None, static_params)
    forms = _core.explain(programs.modules[0], scope, bool(xslt1) or programs.xslt1, programs.settings)
    return files.write(Explanation(*forms))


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


def _judged(findings: _Findings, programs: Programs) -> _Findings:
    if findings.disagreement is not None:
        programs.warn(findings.disagreement)
    return findings


def _scope(
    programs: Programs, imports: list[Module], packages: Packages, namespaces: Namespaces | None, params: Params | None
) -> "_core.Scope":
    offered = _several(packages)
    if (params or offered) and not imports:
        raise TypeError("params and packages are for a stylesheet, which needs imports=")
    if programs.xslt1:
        raise ValueError("the laboratory compiles stylesheets as XSLT 3.0, so they cannot have xslt1=True")
    scope = programs.scope(imports, offered, namespaces, params)
    if params and (declared := _core.declared(scope, programs.settings)) is not None:
        warn_of_unused(params, declared, programs.warn)
    return scope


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
    is_one = isinstance(items, str) or _endpoints.is_file(items)
    return list(items) if isinstance(items, Iterable) and not is_one else [items]


def _numbers(name: str, numbers: Iterable[int] | None, allowed: range) -> list[int] | None:
    if numbers is None:
        return None
    listed = _several(numbers)
    if not listed or not all(hasattr(it, "__index__") and it.__index__() in allowed for it in listed):
        raise ValueError(f"{name} are some whole numbers from {allowed.start} to {allowed.stop - 1}, not {numbers!r}")
    return listed
