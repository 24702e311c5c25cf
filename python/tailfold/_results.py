"""What a run of a stylesheet gives."""

import os
from pathlib import Path
from typing import NamedTuple

from . import _core
from ._settings import FilePath, checked
from ._traces import Profile, Trace


class Origin(NamedTuple):
    """What a result needs to know of the stylesheets that made it."""

    files: tuple[Path, ...]
    sandbox: str | None


class Result:
    """The results of a run, in memory. `str` gives its text, and `bytes` what a file of it holds. It pickles."""

    encoding: str
    """That of the bytes, which `xsl:output` chooses."""
    documents: dict[str, bytes]
    """Each `xsl:result-document`, by its `href`."""
    messages: list[str]
    """The text of each `xsl:message` and `trace()`."""
    profile: Profile | None
    trace: Trace | None

    def __init__(self, outcome: "_core.Outcome", origin: Origin) -> None:
        self._bytes, self.encoding, self._text, self.documents, self._files, reported = outcome
        self.messages, self.profile, self.trace = reported
        self._origin = origin

    @property
    def text(self) -> str:
        """The principal result. An XML declaration in it names the encoding of the bytes."""
        if self._text is None:
            self._text = self._bytes.decode()
        return self._text

    @property
    def files(self) -> list[Path]:
        """The files that were read, the stylesheet's among them, and the folders that were listed."""
        return sorted({*self._origin.files, *self._files})

    def write(self, path: FilePath) -> None:
        """Writes the principal result to `path`, and the result documents beside it: all of them, or none.

        A result document may neither leave the sandbox nor replace a file that the run has read. If there are only
        result documents, `path` may be their folder.
        """
        settings = checked({"sandbox": self._origin.sandbox})
        _core.write_result(os.fspath(path), self._bytes, self.documents, self.files, settings)

    def __str__(self) -> str:
        return self.text

    def __bytes__(self) -> bytes:
        return self._bytes

    def __repr__(self) -> str:
        return f"<Result of {len(self._bytes)} bytes, {len(self.documents)} documents, {len(self.messages)} messages>"
