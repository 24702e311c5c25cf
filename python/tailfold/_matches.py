"""The result of a linkage."""

from array import array
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, overload

from ._columns import Column

Arrays = Sequence["array[Any]"]
"""The left positions, the right ones and the similarities."""


class Match(NamedTuple):
    """The positions of two records that match, counted from 0, and their similarity."""

    left: int
    right: int
    similarity: float


class Matches(Sequence[Match]):
    """What `link` has found: a sequence of `Match`es, and also the columns `left`, `right` and `similarity`.

    The columns come from the library of the left input: they are lists, PyArrow arrays, or pandas or Polars series.
    """

    def __init__(self, arrays: Arrays, library: str | None = None) -> None:
        self._arrays: dict[str, array[Any]] = dict(zip(Match._fields, arrays, strict=True))
        self._library = library
        self._columns: dict[str, Column] = {}

    @property
    def left(self) -> Column:
        return self._column("left")

    @property
    def right(self) -> Column:
        return self._column("right")

    @property
    def similarity(self) -> Column:
        return self._column("similarity")

    def to_pandas(self) -> Any:
        """A pandas data frame of the three columns."""
        import pandas

        return pandas.DataFrame(self._converted("pandas"))

    def to_polars(self) -> Any:
        """A Polars data frame of the three columns."""
        import polars

        return polars.DataFrame(self._converted("polars"))

    def to_arrow(self) -> Any:
        """A PyArrow table of the three columns."""
        import pyarrow

        return pyarrow.table(self._converted("pyarrow"))

    def __len__(self) -> int:
        return len(self._arrays["left"])

    def __iter__(self) -> Iterator[Match]:
        return map(Match, *self._arrays.values())

    @overload
    def __getitem__(self, index: int) -> Match: ...
    @overload
    def __getitem__(self, index: slice) -> "Matches": ...
    def __getitem__(self, index: int | slice) -> "Match | Matches":
        if isinstance(index, slice):
            return Matches([cells[index] for cells in self._arrays.values()], self._library)
        return Match(*(cells[index] for cells in self._arrays.values()))

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Matches | list) else NotImplemented

    def __repr__(self) -> str:
        shown = [repr(match) for match in self[:5]]
        rest = [f"... and {len(self) - len(shown)} more"] if len(self) > len(shown) else []
        return f"Matches([{', '.join(shown + rest)}])"

    def _column(self, name: str) -> Column:
        # It is kept, so that `matches.left[row]` in a loop takes constant time.
        if name not in self._columns:
            self._columns[name] = _column(self._library, name, self._arrays[name])
        return self._columns[name]

    def _converted(self, library: str) -> dict[str, Column]:
        return {name: _column(library, name, cells) for name, cells in self._arrays.items()}


def _column(library: str | None, name: str, cells: "array[Any]") -> Column:
    are_integers = cells.typecode == "q"
    if library == "pandas":
        import numpy
        import pandas

        return pandas.Series(numpy.array(cells, "int64" if are_integers else "float64"), name=name, copy=False)
    if library == "polars":
        import polars

        return polars.Series(name, cells.tolist(), polars.Int64 if are_integers else polars.Float64)
    if library == "pyarrow":
        import pyarrow

        kind = pyarrow.int64() if are_integers else pyarrow.float64()
        return pyarrow.Array.from_buffers(kind, len(cells), [None, pyarrow.py_buffer(cells)])
    return cells.tolist()
