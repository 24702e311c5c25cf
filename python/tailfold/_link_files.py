"""Finds the records that match in documents and tables, and in data frames beside them."""

import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, overload

from . import _columns, _core, _endpoints, _records, _settings
from ._endpoints import Output, SharedKeywords, Source
from ._options import Unpack, at_least, checked, lists_options
from ._presentation import Totals
from ._records import Names, Records
from ._xpath import Namespaces

_Field = tuple[str, str]


class Link(NamedTuple):
    """Two records of files that match, by their ids or else their positions from 0, and their similarity."""

    left: int | str
    right: int | str
    similarity: float


@dataclass(frozen=True)
class LinkSummary(Totals):
    """How many records each side has, how many pairs match, and how many left records are in none."""

    left: int
    right: int
    links: int
    unmatched: int


class Links(Sequence[Link]):
    """What `link` has found in files: a sequence of `Link`s, and also the lists `left`, `right` and `similarity`.

    Its tables have the columns of the command's CSV: those three, and each compared field of both records.
    """

    def __init__(self, columns: dict[str, list[Any]], types: dict[str, type], summary: LinkSummary) -> None:
        # Without their types, columns that are empty would make a table of nulls.
        self._columns, self._types = columns, types
        self.left: list[Any] = columns["left"]
        self.right: list[Any] = columns["right"]
        self.similarity: list[float] = columns["similarity"]
        self.summary = summary

    def to_dict(self) -> dict[str, list[Any]]:
        """Each column, by its name."""
        return {name: list(cells) for name, cells in self._columns.items()}

    def to_pandas(self) -> Any:
        """A pandas data frame."""
        import pandas

        return pandas.DataFrame(self._columns).astype(self._types)

    def to_polars(self) -> Any:
        """A Polars data frame."""
        import polars

        return polars.DataFrame(self._columns, self._types)

    def to_arrow(self) -> Any:
        """A PyArrow table."""
        import pyarrow

        types = {int: pyarrow.int64(), float: pyarrow.float64(), str: pyarrow.string()}
        return pyarrow.table(
            self._columns, schema=pyarrow.schema({name: types[it] for name, it in self._types.items()})
        )

    def __len__(self) -> int:
        return len(self.left)

    def __iter__(self) -> Iterator[Link]:
        return map(Link, self.left, self.right, self.similarity)

    @overload
    def __getitem__(self, index: int) -> Link: ...
    @overload
    def __getitem__(self, index: slice) -> "Links": ...
    def __getitem__(self, index: int | slice) -> "Link | Links":
        if isinstance(index, slice):
            return Links({name: cells[index] for name, cells in self._columns.items()}, self._types, self.summary)
        return Link(self.left[index], self.right[index], self.similarity[index])

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Sequence) else NotImplemented

    def __repr__(self) -> str:
        shown = [repr(link) for link in self[:5]]
        rest = [f"... and {len(self) - len(shown)} more"] if len(self) > len(shown) else []
        return f"Links([{', '.join(shown + rest)}])"

    def _repr_html_(self) -> str | None:
        return self.summary._repr_html_()


class FileKeywords(SharedKeywords, total=False):
    id: str | Mapping[str, str] | None
    select: str | None
    select_right: str | None
    unmatched: Output | None
    html: Output | bool | None
    namespaces: Namespaces | None
    separator: str | None
    encoding: str | None
    separator_right: str | None
    encoding_right: str | None


@_settings.lists_settings
@lists_options
def link_files(
    left: Source | Records,
    right: Source | Records | None,
    min_similarity: float,
    *,
    on: Names | None = None,
    block: Names | None = None,
    limit: int | None = None,
    one_to_one: bool = False,
    max: int | None = None,
    threads: int | None = None,
    id: str | Mapping[str, str] | None = None,
    select: str | None = None,
    select_right: str | None = None,
    output: Output | None = None,
    unmatched: Output | None = None,
    html: Output | bool | None = None,
    namespaces: Namespaces | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    separator_right: str | None = None,
    encoding_right: str | None = None,
    **keywords: Unpack[SharedKeywords],
) -> Links | LinkSummary:
    options, settings = _endpoints.split(keywords)
    if right is None and (separator_right, encoding_right) != (None, None):
        raise TypeError("separator_right and encoding_right need a right file")
    has_file = is_source(left) or is_source(right)
    fields, blocks, ids = (_fields(names, has_file) for names in (on, block, id))
    if len(ids) > 1:
        raise ValueError("id is one field")
    if not all(name for field in fields + blocks for name in field):
        raise ValueError("on and block need a field for each side")
    if on is None and not has_file:
        others = {name for name, _ in blocks + ids}
        fields = [(str(name),) * 2 for name in _records.names_of(left) or ["text"] if str(name) not in others]
    if not is_source(left):
        left = _as_json_lines(left, fields, blocks + ids, 0)
    if right is not None and not is_source(right):
        right = _as_json_lines(right, fields, blocks + ids, 1)
    reading = _endpoints.reading(left, right, namespaces, separator, encoding, threads)
    # Unlike that of `annotate`, the result is no new version of an input.
    _endpoints.check_apart(reading["inputs"], output=output, unmatched=unmatched, html=html)
    linking: _core.Linking = {
        "on": fields,
        "block": blocks,
        "id": ids[0] if ids else None,
        "select": select,
        "select_right": select_right,
        "min_similarity": min_similarity,
        "limit": at_least(1, "limit", limit),
        "one_to_one": bool(one_to_one),
        "separator_right": _endpoints.checked_separator("separator_right", separator_right),
        "encoding_right": encoding_right,
    }
    writing: _core.Writing = {
        "output": _endpoints.target("output", output),
        "extra": _endpoints.target("unmatched", unmatched),
        "html": None if isinstance(html, bool) else _endpoints.target("html", html),
        "has_page": html not in (None, False),
    }
    (*found, cells), totals, page = _core.link_files(
        reading, linking, checked(max, options), writing, _settings.checked(settings)
    )
    summary = LinkSummary(*totals)._with(page)
    headings = [
        f"{side}_{name.removeprefix('@')}" for it in fields for side, name in zip(Link._fields, it, strict=False)
    ]
    columns = dict(zip([*Link._fields, *headings], [*found, *cells], strict=True))
    left_type, right_type = (str if name else int for name in linking["id"] or ("", ""))
    types: dict[str, type] = {"left": left_type, "right": right_type, "similarity": float} | dict.fromkeys(
        headings, str
    )
    return Links(columns, types, summary) if output is None else summary


def is_source(side: object) -> bool:
    return isinstance(side, str) or _endpoints.is_file(side)


def _fields(names: Names | None, has_file: bool) -> list[_Field]:
    """Beside a file, a string is in the command's spelling: as an XPath, `a=b` would be a boolean that matches all."""
    if names is None:
        return []
    pairs = [(str(left), str(right)) for left, right in _records.pairs(names)]
    return [_core.split_field(name) for name, _ in pairs] if has_file and not isinstance(names, Mapping) else pairs


def _as_json_lines(records: Records, fields: list[_Field], others: list[_Field], side: int) -> io.BytesIO:
    """The columns that are needed, as a file. A single column stands for the first field."""
    label, names = Link._fields[side], _records.names_of(records)
    if names is None:
        records, names = {field[side]: records for field in fields[:1]}, [field[side] for field in fields[:1]]
    by_text = {str(name): name for name in names}
    wanted = [field[side] for field in fields + others if field[side]]
    columns = {name: _cells(_records.named(records, names, by_text.get(name, name), label)) for name in wanted}
    if len({len(cells) for cells in columns.values()}) > 1:
        raise ValueError(f"the columns of the {label} side have different lengths")
    rows = (json.dumps(dict(zip(columns, row, strict=True))) + "\n" for row in zip(*columns.values(), strict=True))
    # Without a row, only CSV can name the columns.
    file = io.BytesIO(("".join(rows) or ",".join(json.dumps(name, ensure_ascii=False) for name in columns)).encode())
    file.name = f"<{label}>"
    return file


def _cells(column: _columns.Column) -> list[str | None]:
    if _columns.is_lazy(column):
        raise TypeError("a Dask series can be linked only with columns, into a frame: compute() it first")
    text: Any = _records.as_text(column)
    return list(text.to_pylist() if hasattr(text, "to_pylist") else text)
