"""The exception for whatever fails in the engine."""

from collections.abc import Sequence


class Error(Exception):
    """A stylesheet, an expression or a document is wrong, or a run has failed or reached a limit.

    `kind` is "static", "dynamic", "input", "output", "limit" or "usage". `code` is the W3C's, if there is one.
    `calls` has the functions and templates that were running, innermost first, each with how often it was nested.
    """

    def __init__(
        self,
        message: str,
        kind: str = "dynamic",
        code: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        calls: Sequence[tuple[str, int]] = (),
    ) -> None:
        super().__init__(message, kind, code, file, line, column, calls)
        self.message, self.kind, self.code, self.calls = message, kind, code, calls
        self.file, self.line, self.column = file, line, column

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}" if self.line else None
        return ": ".join(part for part in (place, self.code, self.message) if part)
