"""All that it takes to compile a stylesheet, in a form that pickles."""

import copy
import os
import pickle
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from . import _core
from ._callbacks import Callback, Functions, callbacks
from ._settings import checked, portable
from ._sources import Xml, content

Params = Mapping[str, object]
OutputParams = Mapping[str, str | int | bool]


class Module(NamedTuple):
    """A file or a `tailfold:` URI; or a text, the working folder, and where the text came from."""

    place: str
    text: str | bytes | None = None
    origin: str | None = None

    def absolute(self) -> "Module":
        """The same in any working folder."""
        origin = os.path.abspath(self.origin) if self.origin and os.path.isfile(self.origin) else self.origin
        return Module(
            self.place if self.place.startswith("tailfold:") else os.path.abspath(self.place), self.text, origin
        )


def module(source: Xml) -> Module:
    if isinstance(source, bytes) or (isinstance(source, str) and source.lstrip("\ufeff \t\r\n").startswith("<")):
        return Module(os.getcwd(), source)
    if isinstance(source, str | os.PathLike):
        return Module(os.fspath(source))
    return Module(os.getcwd(), *content(source))


class Compilation(NamedTuple):
    """The engine's form of a recipe."""

    principal: Module
    packages: tuple[Module, ...]
    static_params: Params
    output_params: tuple[tuple[str, str], ...]
    xslt1: bool
    settings: _core.Settings
    callbacks: _core.Callbacks


class _Values:
    """Parameters as part of a key. Unlike in a dict, 1, 1.0 and True differ."""

    def __init__(self, params: Params) -> None:
        self.params = copy.deepcopy(dict(params))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Values) and pickle.dumps(self.params) == pickle.dumps(other.params)

    def __hash__(self) -> int:
        return hash(tuple(self.params))


class Recipe(NamedTuple):
    """A field is added last and with a default, so that earlier pickles still open."""

    place: str
    text: str | bytes | None
    # The settings that the first release had: timeout, max_memory and load_external.
    limits: tuple[object, object, object]
    files: tuple[tuple[str, bytes], ...] = ()
    xslt1: bool = False
    origin: str | None = None
    other_settings: tuple[tuple[str, object], ...] = ()
    functions: tuple[tuple[str, Callback], ...] = ()
    static_params: _Values | None = None
    output_params: tuple[tuple[str, str], ...] = ()
    packages: tuple[Module, ...] = ()

    def principal(self) -> Module:
        return Module(self.place, self.text, self.origin)

    def settings(self) -> dict[str, object]:
        """Those that are set."""
        settings = (*zip(_LIMITS, self.limits, strict=True), *self.other_settings)
        return {name: value for name, value in settings if value is not None}

    def compilation(self) -> Compilation:
        settings = checked(self.settings())
        functions = callbacks(dict(self.functions), settings)
        static_params = self.static_params.params if self.static_params else {}
        return Compilation(
            self.principal(), self.packages, static_params, self.output_params, self.xslt1, settings, functions
        )

    def compile(self, profile: bool = False, trace: bool = False) -> _core.Stylesheet:
        return _core.Stylesheet(self.compilation(), dict(self.files), (profile, 0 if trace else None))


_LIMITS = ("timeout", "max_memory", "load_external")


def recipe(
    principal: Module,
    functions: Functions | None,
    static_params: Params | None,
    output_params: OutputParams | None,
    packages: Sequence[Xml],
    xslt1: bool,
    settings: Mapping[str, object],
) -> Recipe:
    if not isinstance(packages, list | tuple):
        raise TypeError(f"packages: expected a list, not {type(packages).__name__}")
    (place, text, origin), others = principal.absolute(), portable(settings)
    return Recipe(
        place,
        text,
        (others.pop("timeout", None), others.pop("max_memory", None), others.pop("load_external", None)),
        xslt1=bool(xslt1),
        origin=origin,
        other_settings=tuple(others.items()),
        functions=tuple((functions or {}).items()),
        static_params=_Values(static_params) if static_params else None,
        output_params=tuple((name, _spelled(value)) for name, value in (output_params or {}).items()),
        packages=tuple(module(package).absolute() for package in packages),
    )


def _spelled(value: str | int | bool) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)
