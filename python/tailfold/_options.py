"""How text is compared: the keywords that all the functions on strings share."""

import sys
from typing import Literal, TypedDict

from . import _core

if sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
else:
    from typing_extensions import Unpack as Unpack

Metric = Literal["levenshtein", "osa", "indel", "jaro-winkler", "token-sort", "token-set"]


class TextOptions(TypedDict, total=False):
    """What an edit is, and what it costs to insert, to delete and to substitute."""

    weights: tuple[int, int, int]
    unit: Literal["char", "grapheme", "word"]
    ignore_case: bool
    ignore_accents: bool
    normalize: bool
    normalize_space: bool


class Options(TextOptions, total=False):
    metric: Metric


def checked(max: int | None, options: Options) -> _core.Options:
    """The engine's form of the options. It supplies the defaults, and refuses a keyword that it does not know."""
    if "weights" in options:
        insert, delete, substitute = options["weights"]
        if min(insert, delete, substitute) < 0:
            raise ValueError("weights cannot be negative")
        options = {**options, "weights": (insert, delete, substitute)}
    return _core.Options(at_least(0, "max", max), **options)


def checked_threads(threads: int | None) -> int | None:
    return at_least(1, "threads", threads)


def at_least(least: int, name: str, number: int | None) -> int | None:
    if number is not None and number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number
