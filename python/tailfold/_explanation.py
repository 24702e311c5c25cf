"""Which calls of a stylesheet are tail calls."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ._presentation import Report, record


class CallSite(NamedTuple):
    """A call as it is written, with why it is a tail call or is not, and what would help."""

    caller: str
    callee: str
    file: str
    line: int
    tail: bool
    reason: str
    recursive: bool
    dropped: bool
    hint: str | None
    portability: str | None


class Routine(NamedTuple):
    """A function, a template, or another declaration that makes calls. Only a function can be `compiled`."""

    name: str
    kind: Literal["function", "template", "other"]
    arity: int
    modes: list[str]
    file: str
    line: int
    summary: str
    compiled: bool | None
    calls: list[CallSite]


class Explanation(Report):
    """The findings of `explain`."""

    def __init__(self, text: str, json: str, ir: str) -> None:
        super().__init__(text, json)
        self.ir = ir
        """The program in the compiler's core language, whose notation may change."""

    @cached_property
    def routines(self) -> list[Routine]:
        """The functions, then the templates, then the others."""
        return [_routine(kinds.removesuffix("s"), it) for kinds, entries in self.to_dict().items() for it in entries]

    @cached_property
    def calls(self) -> list[CallSite]:
        """Those of all the routines."""
        return [call for routine in self.routines for call in routine.calls]


def _routine(kind: str, data: Mapping[str, Any]) -> Routine:
    calls = [record(CallSite, call, caller=data["name"], file=data["file"]) for call in data["calls"]]
    return record(Routine, data, kind=kind, compiled=(data["native"] or {}).get("compiled"), calls=calls)
