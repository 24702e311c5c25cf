"""Where the engine's messages and warnings go."""

import sys
import warnings


def message(text: str) -> None:
    print(text, file=sys.stderr)


def warning(text: str) -> None:
    warnings.warn(text, RuntimeWarning, stacklevel=3)
