"""What the engine may do: the keywords that all its entry points share."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from inspect import Parameter
from typing import Any, Literal, TypedDict, TypeVar

from . import _core

FilePath = str | os.PathLike[str]
Handler = Callable[[str], object]


class RunSettings(TypedDict, total=False):
    """What each run of a stylesheet may set for itself. Times are in seconds, and sizes in bytes."""

    timeout: float | None
    max_memory: int | None
    max_depth: int | None
    max_nesting: int | None
    max_expansion: int | None
    fixed_stack: int | None
    load_external: bool
    external_dtd: bool
    xinclude: bool
    catalogs: FilePath | Sequence[FilePath]
    search_path: FilePath | Sequence[FilePath]
    on_message: Handler | None
    on_warning: Handler | None


class Settings(RunSettings, total=False):
    """Those, and the settings that compiling depends on."""

    sandbox: FilePath | None
    backend: Literal["auto", "evaluator", "plain", "native"]
    tail_calls: bool


_DEFAULTS: dict[str, object] = {
    **dict.fromkeys(Settings.__annotations__),
    "load_external": False,
    "external_dtd": True,
    "xinclude": False,
    "catalogs": (),
    "search_path": (),
    "backend": "auto",
    "tail_calls": True,
}

_Function = TypeVar("_Function", bound=Callable[..., Any])


def lists_settings(function: _Function) -> _Function:
    """Shows each keyword in place of `**settings`, for `help`, notebooks and other readers of signatures."""
    return _listing(function, Settings.__annotations__, _DEFAULTS)


def lists_run_settings(function: _Function) -> _Function:
    """The same where a keyword that is left out, or `None`, keeps the value that was set before."""
    return _listing(function, RunSettings.__annotations__, {})


def _listing(function: _Function, types: Mapping[str, object], defaults: Mapping[str, object]) -> _Function:
    signature = inspect.signature(function)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
    shared = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=defaults.get(name), annotation=annotation)
        for name, annotation in types.items()
        if name not in signature.parameters
    ]
    vars(function)["__signature__"] = signature.replace(parameters=own + shared)
    return function


def checked(settings: Mapping[str, object] | None, base: _core.Settings | None = None) -> _core.Settings:
    """The engine's form of the settings. What they leave out is as in `base`."""
    # The defaults are made anew, since they follow the environment.
    base = base or _core.Settings()
    return base.updated(portable(settings)) if settings else base


def checked_for_run(settings: Mapping[str, object], base: _core.Settings) -> _core.Settings:
    """The same for a run of what was compiled with `base`."""
    if not settings:
        return base
    for name in settings.keys() & Settings.__annotations__.keys() - RunSettings.__annotations__.keys():
        raise TypeError(f"{name} cannot change from run to run: give it when compiling")
    return checked(settings, base)


def portable(settings: Mapping[str, object]) -> dict[str, object]:
    """Those that are set, with paths that mean the same in any working folder."""
    for name in settings.keys() - _DEFAULTS.keys():
        raise TypeError(f"unexpected keyword argument {name!r}: the settings are {', '.join(_DEFAULTS)}")
    given: dict[str, Any] = {name: value for name, value in settings.items() if value is not None}
    if "sandbox" in given:
        given["sandbox"] = _absolute("sandbox", given["sandbox"])
    for name in given.keys() & {"catalogs", "search_path"}:
        paths = given[name] if isinstance(given[name], list | tuple) else [given[name]]
        given[name] = tuple(_absolute(name, path) for path in paths)
    return given


def _absolute(name: str, path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"{name}: expected a path, not {type(path).__name__}")
    if not os.fspath(path):
        raise ValueError(f"{name}: the path is empty")
    # `abspath` would drop `link/..`, which may lead elsewhere.
    return os.path.join(os.getcwd(), path)
