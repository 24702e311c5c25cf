"""Warnings of values that no parameter takes. XSLT ignores them, so a slip would go unnoticed."""

from collections.abc import Mapping, Set

from ._fuzzy import closest
from ._settings import Handler


def warn_of_unused(
    params: Mapping[str, object], usable: Set[str], warn: Handler, others: Set[str] = frozenset(), why: str = ""
) -> None:
    """The `others` are declared too, and `why` says why they are not `usable`."""
    for name in map(str, dict(params)):
        expanded = (f"Q{name}" if name.startswith("{") else name).removeprefix("Q{}")
        if expanded not in usable:
            reason = why if expanded in others else _undeclared(expanded, usable | others)
            warn(f"the value of {name} is not used: {reason}")


def _undeclared(name: str, declared: Set[str]) -> str:
    near = closest(name, sorted(declared), max=(len(name) + 1) // 3, metric="osa", ignore_case=True)
    return "the stylesheet declares no such parameter" + (f"; did you mean {near[0].word}?" if near else "")
