"""The exception for whatever fails in the engine."""

from collections.abc import Sequence
from typing import NamedTuple

from ._traces import Profile, Trace


class InputNode(NamedTuple):
    """The node that a run was at when it failed."""

    path: str
    file: str | None
    line: int | None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return f"{self.path} ({place})" if place else self.path


class Error(Exception):
    """A stylesheet, an expression or a document is wrong, or a run has failed or reached a limit.

    `kind` is "static", "dynamic", "input", "output", "limit" or "usage". `code` is the W3C's, if there is one.
    `calls` has the functions and templates that were running, innermost first, each with how often it was nested.
    `help` says what may mend it. `messages`, `profile` and `trace` are those of a `Stylesheet.run` that has failed.
    """

    messages: Sequence[str] = ()
    profile: Profile | None = None
    trace: Trace | None = None

    def __init__(
        self,
        message: str,
        kind: str = "dynamic",
        code: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        calls: Sequence[tuple[str, int]] = (),
        *,
        help: str | None = None,
        code_namespace: str | None = None,
        source_line: str | None = None,
        node: tuple[str, str | None, int | None] | None = None,
        errors: Sequence["Error"] = (),
    ) -> None:
        super().__init__(message, kind, code, file, line, column, calls)
        self.message, self.kind, self.code, self.calls = message, kind, code, calls
        self.file, self.line, self.column, self.source_line = file, line, column, source_line
        self.help, self.code_namespace, self._errors = help, code_namespace, errors
        self.node = None if node is None else InputNode(*node)
        # Tracebacks show these from Python 3.11 on.
        notes = [self.node and f"at {self.node}", help and f"help: {help}"]
        notes += [f"also: {other}" for other in errors if other.args != self.args]
        if any(notes):
            self.__notes__ = [note for note in notes if note]

    @property
    def errors(self) -> list["Error"]:
        """All the errors of a compilation, in the order of the text. Any other error is alone."""
        return list(self._errors or [self])

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}" if self.line else None
        return ": ".join(part for part in (place, self.code, self.message) if part)

    def _ends_run(self, reported: tuple[list[str], Profile | None, Trace | None], base_output_uri: str) -> None:
        self.messages, self.profile, self.trace = reported
        # The user did not choose that URI, and knows a result document by its href.
        self.message = self.message.replace(base_output_uri, "")
        self.args = (self.message, *self.args[1:])
