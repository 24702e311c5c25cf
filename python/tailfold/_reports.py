"""Where the engine's messages and warnings go, unless they have a handler."""

import inspect
import sys
import warnings
from collections.abc import Mapping, Set
from typing import Any

from ._fuzzy import closest
from ._settings import Handler


def message(text: str) -> None:
    print(text, file=sys.stderr)


def warning(text: str) -> None:
    """It is shown at the caller's own line."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, RuntimeWarning, stacklevel=level)


def warner(*settings: Mapping[str, Any]) -> Handler:
    """The first handler of warnings that one of them has."""
    return next(filter(None, (each.get("on_warning") for each in settings)), warning)


def warn_of_unknown(params: Mapping[str, object], declared: Set[str], warn: Handler) -> None:
    """XSLT ignores a parameter that is not declared, so a slip would go unnoticed."""
    for name in map(str, dict(params)):
        if not {name, f"Q{name}", name.removeprefix("Q{}")} & declared:
            near = closest(name, sorted(declared), max=(len(name) + 1) // 3, metric="osa", ignore_case=True)
            advice = f"; did you mean {near[0].word}?" if near else ""
            warn(f"the value of {name} is not used: the stylesheet declares no such parameter{advice}")
