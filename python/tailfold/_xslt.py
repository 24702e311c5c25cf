"""Stylesheets."""

import os
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, Protocol, overload

from . import _columns, _core, _reports
from ._callbacks import Functions
from ._functions import Function
from ._options import Unpack, at_least
from ._parameters import warn_of_unused
from ._processes import process_lock
from ._recipes import OutputParams, Params, Recipe, module, recipe
from ._results import Origin, Result
from ._settings import FilePath, RunSettings, Settings, checked_for_run, lists_run_settings, lists_settings
from ._sources import Context, InputFormat, Xml
from ._xpath import Namespaces, prefixes

# Earlier pickles look for these here.
_Recipe = Recipe
__all__ = ["Function", "Stylesheet"]

# Each is a compilation of the whole stylesheet.
_MOST_EXPRESSIONS = 16


class Bag(Protocol):
    """Dask's."""

    def map(self, function: Callable[..., Any], /) -> Any: ...
    def __dask_graph__(self) -> Any: ...


class Stylesheet:
    """An XSLT stylesheet, compiled once. It is safe in threads and after a fork, and pickles with its modules.

    `source` is a path, a `tailfold:` URI, or the stylesheet itself: bytes, a string that starts with `<`, an open file
    or a tree. `functions` maps names such as `Q{urn:my}f` to callables. `output_params` override `xsl:output`.
    With `xslt1` it is XSLT 1.0, and runs as in libxslt. The settings hold for compiling, and for each run.
    """

    parameters: frozenset[str]
    """The names of its global parameters, each as `local` or `Q{uri}local`."""

    @lists_settings
    def __init__(
        self,
        source: Xml,
        *,
        functions: Functions | None = None,
        static_params: Params | None = None,
        output_params: OutputParams | None = None,
        packages: Sequence[Xml] = (),
        xslt1: bool = False,
        **settings: Unpack[Settings],
    ) -> None:
        self._compile(recipe(module(source), functions, static_params, output_params, packages, xslt1, settings))
        why = "the parameter is not static, so give it to each run in params"
        warn_of_unused(static_params or {}, self._static, _reports.warner(settings), self._dynamic, why)

    def _compile(self, recipe: Recipe) -> None:
        self._compiled = recipe.compile()
        self._recipe = recipe._replace(files=tuple(self._compiled.files().items()))
        self.parameters, self._static = map(frozenset, self._compiled.parameters())
        self._dynamic = self.parameters - self._static
        sandbox: Any = recipe.settings().get("sandbox")
        self._origin = Origin(tuple(self._compiled.prerequisites), sandbox)
        self._with_probes: dict[tuple[bool, bool], _core.Stylesheet] = {}
        self._expressions: dict[object, _core.Expression] = {}

    @lists_run_settings
    def run(
        self,
        xml: Context | None = None,
        params: Params | None = None,
        *,
        template: str | None = None,
        mode: str | None = None,
        template_params: Params | None = None,
        then: "Stylesheet | Sequence[Stylesheet] | None" = None,
        input_format: InputFormat | None = None,
        encoding: str | None = None,
        base_output: FilePath | None = None,
        profile: bool = False,
        trace: bool = False,
        trace_limit: int = 1000,
        **settings: Unpack[RunSettings],
    ) -> Result:
        """Transforms a document, and keeps all results and messages in memory. It writes no file.

        Without `xml` it calls `template`, or else `xsl:initial-template`. `then` passes the result on as a tree.
        `base_output` is the path that the stylesheet is told its result will have. A setting changes only that one.
        """
        compiled, origin, later = self._compiled, self._origin, None
        if then is not None:
            stages = self._stages(then, settings)
            later = [stage._compiled for stage in stages]
            origin = origin._replace(files=sum((stage._origin.files for stage in stages), origin.files))
        elif params and not self._dynamic.issuperset(params):
            why = "the parameter is static, so give it to Stylesheet() in static_params"
            warn_of_unused(params, self._dynamic, _reports.warner(settings, self._recipe.settings()), self._static, why)
        if profile or trace:
            if later:
                raise ValueError("a profile or a trace is of one stylesheet, so it cannot go with then")
            compiled = self._probed(bool(profile), bool(trace))
        request = (xml, input_format, encoding, params, template_params, template, mode, later)
        engine = self._for_run(settings) if settings else None
        probes = (profile, at_least(0, "trace_limit", trace_limit) if trace else None)
        base_output = None if base_output is None else _absolute(base_output)
        return Result(compiled.run(request, engine, base_output, probes), origin)

    @overload
    def transform(
        self,
        xml: Context | None = None,
        params: Params | None = None,
        *,
        template: str | None = None,
        mode: str | None = None,
        template_params: Params | None = None,
        then: "Stylesheet | Sequence[Stylesheet] | None" = None,
        input_format: InputFormat | None = None,
        encoding: str | None = None,
        **settings: Unpack[RunSettings],
    ) -> str: ...
    @overload
    def transform(self, xml: Bag, params: Params | None = None, **options: Any) -> Any: ...

    @lists_run_settings
    def transform(
        self,
        xml: Any = None,
        params: Params | None = None,
        *,
        template: str | None = None,
        mode: str | None = None,
        template_params: Params | None = None,
        then: "Stylesheet | Sequence[Stylesheet] | None" = None,
        input_format: InputFormat | None = None,
        encoding: str | None = None,
        **settings: Any,
    ) -> Any:
        """The result as a string, whatever encoding `xsl:output` names. A Dask bag of documents gives a lazy bag.

        Unlike `run`, it prints messages, and writes result documents to the working folder.
        """
        if _columns.is_instance(xml, "dask.bag", "Bag"):
            start = partial(self.transform, template=template, mode=mode, template_params=template_params, then=then)
            return xml.map(partial(start, params=params, input_format=input_format, encoding=encoding, **settings))
        if template is not None and mode is not None:
            _reports.warner(settings, self._recipe.settings())("template is ignored, since a mode is given")
            template = None
        later = None if then is None else [stage._compiled for stage in self._stages(then, settings)]
        request = (xml, input_format, encoding, params, template_params, template, mode, later)
        return self._compiled.transform(request, self._for_run(settings) if settings else None)

    def function(self, name: str) -> Function:
        """An `xsl:function`, named as in the stylesheet, as `Q{uri}local` or by its local name."""
        self._compiled.signatures(name)
        return Function(self, name)

    @lists_run_settings
    def xpath(
        self,
        expression: str,
        xml: Context | None = None,
        variables: Params | None = None,
        *,
        params: Params | None = None,
        namespaces: Namespaces | None = None,
        as_list: bool = False,
        input_format: InputFormat | None = None,
        encoding: str | None = None,
        **settings: Unpack[RunSettings],
    ) -> Any:
        """The value of an expression that sees the stylesheet's functions, global variables, keys and prefixes."""
        key, own = (expression, os.getcwd(), prefixes(namespaces)), self._compiled.settings
        compiled = self._expressions.get(key)
        if compiled is None:
            if len(self._expressions) >= _MOST_EXPRESSIONS:
                self._expressions.clear()
            compiled = self._expressions[key] = _core.Expression(*key, own, None, self._compiled)
        engine = checked_for_run(settings, own)
        return compiled.evaluate(xml, (input_format, encoding), (variables, params), engine, as_list, False)

    def _for_run(self, settings: Params) -> _core.Settings:
        for name in (settings.keys() & self.parameters) - Settings.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {name!r}: pass a parameter as params={{{name!r}: ...}}")
        return checked_for_run(settings, self._compiled.settings)

    def _stages(self, then: "Stylesheet | Sequence[Stylesheet]", given: Params) -> "Sequence[Stylesheet]":
        """All stages run with the settings of the first, so those of a later one must not be dropped unseen."""
        stages: Sequence[Any] = then if isinstance(then, list | tuple) else [then]
        shared = self._recipe.settings()
        for stage in stages:
            if not isinstance(stage, Stylesheet):
                raise TypeError(f"then: expected a Stylesheet, not {type(stage).__name__}")
            for name, value in stage._recipe.settings().items():
                if given.get(name) is None and name != "tail_calls" and shared.get(name) != value:
                    raise ValueError(f"then: all stages have the settings of the first, so give that the same {name}")
        return stages

    def _probed(self, profile: bool, trace: bool) -> _core.Stylesheet:
        """Counting slows every call, so it takes a compilation of its own."""
        if (profile, trace) not in self._with_probes:
            self._with_probes[profile, trace] = self._recipe.compile(profile, trace)
        return self._with_probes[profile, trace]

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._recipe,)

    def __repr__(self) -> str:
        recipe = self._recipe
        return f"<Stylesheet {recipe.place if recipe.text is None else recipe.origin or 'from text'}>"


def _absolute(path: FilePath) -> str:
    """It keeps the slash that marks a folder."""
    return os.path.abspath(path) + os.sep * os.fspath(path).endswith(("/", os.sep))


def _restore(recipe: Recipe) -> Stylesheet:
    style = Stylesheet.__new__(Stylesheet)
    style._compile(recipe)
    return style


_restored = lru_cache(maxsize=32)(_restore)


def _unpickle(recipe: Recipe) -> Stylesheet:
    """A process compiles a stylesheet once, however many tasks bring it."""
    # The oldest protocols bring back only the fields that the recipe had then.
    recipe = Recipe(*recipe)
    try:
        hash(recipe)
    except TypeError:
        return _restore(recipe)
    with process_lock():
        return _restored(recipe)
