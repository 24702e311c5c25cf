"""Stylesheets for the work that compiles them in its own way."""

from collections.abc import Iterable, Mapping
from typing import Any

from . import _core, _reports, _settings
from ._recipes import Module, Params, module
from ._sources import Xml
from ._xpath import Namespaces, prefixes
from ._xslt import Function, Stylesheet

StylesheetSource = Xml | Stylesheet
"""Whatever `Stylesheet` takes, or one that is compiled."""


class Programs:
    """The stylesheets of one call. One that is compiled already brings its settings, such as its sandbox and its
    functions, and its packages and static parameters.
    """

    def __init__(self, sources: Iterable[StylesheetSource], settings: Mapping[str, Any]) -> None:
        sources = list(sources)
        compiled = {id(source): source for source in sources if isinstance(source, Stylesheet)}
        if len(compiled) > 1:
            raise ValueError("each Stylesheet has its own settings, so give at most one, and the others by their paths")
        style = next(iter(compiled.values()), None)
        self.modules = [it._recipe.principal() if isinstance(it, Stylesheet) else module(it) for it in sources]
        self.settings = _settings.checked(settings, style._compiled.settings if style else None)
        self.warn = _reports.warner(settings, style._recipe.settings() if style else {})
        self.xslt1 = bool(style and style._recipe.xslt1)
        self.packages = list(style._recipe.packages) if style else []
        self.static_params = style._recipe.static_params.params if style and style._recipe.static_params else {}

    def files(self) -> list[str]:
        return [file for it in self.modules for file in file_of(it)]

    def scope(
        self, imports: list[Module], packages: Iterable[Xml], namespaces: Namespaces | None, params: Params | None
    ) -> "_core.Scope":
        return {
            "imports": imports,
            "packages": [*self.packages, *map(module, packages)],
            "namespaces": prefixes(namespaces),
            "params": {**self.static_params, **(params or {})},
        }


def file_of(stylesheet: Module) -> list[str]:
    """The one that it is read from, if any."""
    return [it for it in [stylesheet.place if stylesheet.text is None else stylesheet.origin] if it]


def function_parts(function: Function | str) -> tuple[StylesheetSource, str]:
    """The stylesheet and the name, also from the command's `FILE.xsl#NAME`."""
    if isinstance(function, Function):
        return function.stylesheet, function.name
    if not isinstance(function, str):
        raise TypeError(f"function: expected what Stylesheet.function gives, or 'FILE.xsl#NAME', not {function!r}")
    # The namespace in Q{uri}local may hold a # of its own.
    mark = function.find("#Q{") if "#Q{" in function else function.rfind("#")
    if not 0 < mark < len(function) - 1:
        raise ValueError(f"function: expected a file and a name, as in 'score.xsl#my:score', not {function!r}")
    return function[:mark], function[mark + 1 :]
