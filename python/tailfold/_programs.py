"""Stylesheets for the work that compiles them in its own way."""

import os
from collections.abc import Iterable, Mapping

from . import _core, _settings
from ._recipes import Module, module
from ._xslt import Function, Stylesheet

StylesheetSource = str | bytes | os.PathLike[str] | Stylesheet
"""A path, a `tailfold:` URI, the stylesheet itself as text or bytes, or one that is compiled."""


def program(source: StylesheetSource) -> Module:
    if isinstance(source, Stylesheet) and (source._recipe.static_params or source._recipe.packages):
        raise ValueError("this compiles the Stylesheet again, so give its path, with params= and packages=")
    return _principal(source)


def _principal(source: StylesheetSource) -> Module:
    return source._recipe.principal() if isinstance(source, Stylesheet) else module(source)


def files_of(sources: Iterable[StylesheetSource]) -> list[str]:
    return [place for place, text, _ in map(_principal, sources) if text is None]


def settings_for(sources: Iterable[StylesheetSource], settings: Mapping[str, object]) -> _core.Settings:
    """One that is compiled already brings its own, such as its sandbox and its functions."""
    compiled = {id(source): source for source in sources if isinstance(source, Stylesheet)}
    if len(compiled) > 1:
        raise ValueError("each Stylesheet has its own settings, so give at most one, and the others by their paths")
    return _settings.checked(settings, *(style._compiled.settings for style in compiled.values()))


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
