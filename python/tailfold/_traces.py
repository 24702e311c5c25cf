"""What one run did: each of its calls, or their totals."""

from functools import cached_property
from typing import NamedTuple

from ._presentation import Report, record


class Call(NamedTuple):
    """One call in a `Trace`. Its arguments and its result are strings, abridged."""

    id: int
    parent: int | None
    name: str
    arguments: list[str]
    result: str | None
    tail: bool
    cached: bool
    depth: int
    parameters: list[str]
    repeats: int | None
    error: str | None


class Trace(Report):
    """The calls of a run. It prints as a tree, and its page steps through them."""

    _height = 960

    beside: "Trace | None" = None
    """That of a second expression, which the text and the page also show."""

    @cached_property
    def calls(self) -> list[Call]:
        """In the order of calling."""
        return [record(Call, call) for call in self.to_dict()["calls"]]

    @cached_property
    def truncated(self) -> bool:
        """Whether the run made more calls than were recorded."""
        return bool(self.to_dict()["truncated"])

    @cached_property
    def result(self) -> str | None:
        """Abridged. A run that failed has none."""
        result: str | None = self.to_dict()["result"]
        return result

    @cached_property
    def error(self) -> str | None:
        """The code and the message of what ended the run, if it failed."""
        error = self.to_dict()["error"]
        return None if error is None else ": ".join(filter(None, [error["code"], error["message"]]))


class Usage(NamedTuple):
    """What a function, a template or a whole run took, in a `Profile`."""

    name: str
    file: str | None
    line: int | None
    calls: int
    tail_calls: int
    loop_turns: int
    depth: int
    self_seconds: float | None
    total_seconds: float | None
    stack_bytes: int
    memory_bytes: int


class Profile(Report):
    """The calls, depth and time of each function and template in a run."""

    def __init__(self, text: str, json: str, folded: str) -> None:
        super().__init__(text, json)
        self._folded = folded

    @cached_property
    def total(self) -> Usage:
        """The figures of the whole run."""
        return record(Usage, self.to_dict())

    @cached_property
    def routines(self) -> list[Usage]:
        """Those that were called, the greatest self time first."""
        return [record(Usage, routine) for routine in self.to_dict()["routines"]]

    def to_folded(self) -> str:
        """Folded stacks, from which flame graphs are drawn."""
        return self._folded
