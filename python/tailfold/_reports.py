"""Where the engine's messages and warnings go, unless they have a handler."""

import inspect
import sys
import warnings
from collections.abc import Mapping
from typing import Any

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
