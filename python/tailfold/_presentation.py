"""What the engine reports on its work, in the forms that the command writes: text, JSON and a page."""

import dataclasses
import html
import json
import os
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple, TypeVar

from . import _core

_Totals = TypeVar("_Totals", bound="Totals")
_Record = TypeVar("_Record", bound=NamedTuple)


class Report:
    """It prints as the command's text, shows its page in a notebook, and pickles."""

    # Of the page in a notebook, in pixels.
    _height: ClassVar[int] = 640

    def __init__(self, text: str, json: str, html: str | None = None) -> None:
        self._text, self._json, self._html = text, json, html

    def to_text(self) -> str:
        """What the command prints. Its layout may change."""
        return self._text

    def to_json(self) -> str:
        """The command's JSON."""
        return self._json

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON, parsed."""
        data: dict[str, Any] = json.loads(self._json)
        return data

    def to_html(self) -> str:
        """The command's page, which fetches nothing. Where the command has none, it shows the text."""
        return self._html or f'<!DOCTYPE html>\n<meta charset="utf-8"/>\n{self._preformatted()}\n'

    def write(self, path: str | os.PathLike[str]) -> None:
        """Saves the page to a file named `.html`, the JSON to one named `.json`, and otherwise the text."""
        extension = os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]
        form = {".html": self.to_html, ".htm": self.to_html, ".json": self.to_json}.get(extension, self.to_text)
        _core.save(path, form(), [])

    def __repr__(self) -> str:
        return self._text.removesuffix("\n")

    def _repr_html_(self) -> str:
        return self._preformatted() if self._html is None else framed(self._html, self._height)

    def _preformatted(self) -> str:
        return f"<pre>{html.escape(self._text)}</pre>"


@dataclasses.dataclass(frozen=True)
class Totals:
    """What a run on files adds up to. It shows the review page in a notebook, if that was asked for."""

    # They are no fields, so that a list of totals makes a table of figures.
    _page = None
    _result = None

    def to_dict(self) -> dict[str, Any]:
        """Each figure, by its name."""
        return dataclasses.asdict(self)

    def to_html(self) -> str:
        """The review page."""
        if self._page is None:
            raise ValueError("the review page is made during the run: ask for it with html=True")
        return self._page

    def _with(self: _Totals, page: str, result: str | bytes | None = None) -> _Totals:
        vars(self).update(_page=page or None, _result=result)
        return self

    def _repr_html_(self) -> str | None:
        return None if self._page is None else framed(self._page, 800)


def framed(page: str, height: int) -> str:
    """A page within a notebook's. The frame keeps their styles apart, and its scripts from the notebook."""
    style = (
        f"width: 100%; height: {height}px; border: 0; resize: vertical; background: Canvas; color-scheme: light dark"
    )
    return f'<iframe title="Tailfold" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def record(kind: type[_Record], data: Mapping[str, Any], /, **others: object) -> _Record:
    """The fields of `kind` from an object of the command's JSON. One that it lacks does not apply, and is None."""
    return kind._make(others[name] if name in others else data.get(name) for name in kind._fields)
