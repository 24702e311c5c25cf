"""What the work on files reads and writes, and the keywords that it shares."""

import codecs
import inspect
import io
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol, TypeVar, cast

from . import _core, _records
from ._error import Error
from ._options import Options, checked_threads
from ._results import Result
from ._settings import FilePath, Settings
from ._sources import Xml, is_element, is_tree
from ._xpath import Namespaces, prefixes


class Writable(Protocol):
    """An open file, binary or text."""

    def write(self, data: Any, /) -> object: ...


Output = FilePath | Writable

Source = Xml
"""A document in any of its forms, or a table: at a `pathlib.Path`, in an open file, or as `bytes` or `str`."""


class SharedKeywords(Options, Settings, total=False):
    """How text is compared, and what the engine may do."""


_BLANK = "\ufeff \t\r\n"
_Function = TypeVar("_Function", bound=Callable[..., Any])


def lists_keywords_of(other: Callable[..., Any]) -> Callable[[_Function], _Function]:
    """Shows the keywords of a function to which `**keywords` are passed on, for readers of signatures."""

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        own = {name: it for name, it in signature.parameters.items() if it.kind != it.VAR_KEYWORD}
        passed = inspect.signature(other).parameters.values()
        added = [it for it in passed if it.kind == it.KEYWORD_ONLY and it.name not in own]
        vars(function)["__signature__"] = signature.replace(parameters=[*own.values(), *added])
        return function

    return decorate


def split(keywords: SharedKeywords) -> tuple[Options, dict[str, object]]:
    """The options of comparing, and the settings."""
    for name in keywords.keys() - SharedKeywords.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    options = {name: value for name, value in keywords.items() if name in Options.__annotations__}
    return cast(Options, options), {name: value for name, value in keywords.items() if name not in options}


def for_columns(function: Callable[..., Any], keywords: Mapping[str, Any]) -> Options:
    """The options of comparing. Any other keyword of `function` is for files, and must have its default."""
    for name in keywords.keys() - Options.__annotations__.keys():
        parameter = inspect.signature(function).parameters.get(name)
        if parameter is None:
            raise TypeError(
                f"unexpected keyword argument {name!r}: the options are {', '.join(Options.__annotations__)}"
            )
        if keywords[name] != parameter.default and (name, keywords[name]) != ("html", False):
            raise TypeError(f"{name} is for files, not for columns")
    return cast(Options, {name: value for name, value in keywords.items() if name in Options.__annotations__})


def is_file(source: object) -> bool:
    """Whether it is a source that could not be a column of strings."""
    kinds = (os.PathLike, bytes, bytearray, memoryview, _core.Node, Result)
    return isinstance(source, kinds) or is_tree(source) or is_element(source) or _is_open_file(source)


def _is_open_file(source: object) -> bool:
    return callable(getattr(source, "read", None))


def reading(
    source: Source,
    other: Source | None,
    namespaces: Namespaces | None,
    separator: str | None,
    encoding: str | None,
    threads: int | None,
    stylesheets: Iterable[str] = (),
) -> "_core.Reading":
    """The engine's form of a call's one or two files."""
    return {
        "source": _opened(source, encoding),
        "other": None if other is None else _opened(other, encoding),
        "separator": checked_separator("separator", separator),
        "encoding": encoding,
        "namespaces": prefixes(namespaces),
        "threads": checked_threads(threads),
        "inputs": [*paths_of([source, other]), *stylesheets],
    }


def _opened(source: Any, encoding: str | None) -> object:
    """A name with a binary file or a text, either of which may hold a table, or else the source as it is."""
    if isinstance(source, bytes | bytearray | memoryview):
        return "<bytes>", io.BytesIO(source)
    if _is_open_file(source):
        name = source.name if isinstance(getattr(source, "name", None), str) else "<file>"
        return (name, source) if isinstance(source.read(0), bytes) else _text(name, source.read(), encoding)
    if _records.names_of(source) is not None:
        raise TypeError(
            "expected a document or a table in a file: for a data frame, use tailfold.distance on its columns"
        )
    # A line of plain text is more likely the name of a file than a table, and the reader of XML says so.
    is_content = isinstance(source, str) and ("\n" in source.strip() or source.lstrip(_BLANK)[:1] in "<{")
    return _text("<text>", source, encoding) if is_content else source


def _text(name: str, text: str, encoding: str | None) -> tuple[str, str]:
    if encoding is not None and not text.lstrip(_BLANK).startswith("<"):
        raise ValueError(f"encoding is for bytes, but {name} is decoded already")
    return name, text


def checked_separator(name: str, separator: str | None) -> str | None:
    if separator is not None and separator != "tab" and len(separator) != 1:
        raise ValueError(f"{name} is one character, not {separator!r}")
    return "\t" if separator == "tab" else separator


def paths_of(sources: Iterable[object]) -> list[str]:
    """The files that they are read from."""
    return [os.fspath(path) for path in map(_origin, sources) if isinstance(path, str | os.PathLike)]


def _origin(source: object) -> object:
    if isinstance(source, _core.Node):
        return source.file
    if is_tree(source):
        return getattr(getattr(source, "docinfo", None), "URL", None)
    if _is_open_file(source):
        return getattr(source, "name", None)
    return source if isinstance(source, os.PathLike) else None


def check_apart(inputs: Iterable[FilePath], **outputs: object) -> None:
    """Refuses an output that is an input or another output now, where the engine would after the work."""
    taken = {os.path.realpath(path): path for path in inputs}
    for name, path in outputs.items():
        if isinstance(path, str | os.PathLike):
            if (place := os.path.realpath(path)) in taken:
                raise Error(f"{name}= would write over {os.fspath(taken[place])}", "usage")
            taken[place] = path


def is_text_file(output: object) -> bool:
    # The wrappers of `tempfile` and of notebooks are of no class of `io`, but they have an encoding.
    return isinstance(output, io.TextIOBase) or isinstance(getattr(output, "encoding", None), str)


def target(name: str, output: Output | None) -> object:
    """The engine's form of an output: a path, or what takes bytes. For a text file, they must be UTF-8."""
    if output is None or isinstance(output, str | os.PathLike):
        return output
    if not hasattr(output, "write"):
        raise TypeError(f"{name}: expected a path or an open file, not {type(output).__name__}")
    return _Decoding(output) if is_text_file(output) else output


class _Decoding:
    def __init__(self, file: Writable) -> None:
        self._file, self._decoder = file, codecs.getincrementaldecoder("utf-8")()

    def write(self, data: bytes) -> None:
        self._file.write(self._decoder.decode(data))


def rewritten(document: str | bytes | None, output: Output | None) -> str | bytes | None:
    """Gives a text file the document that was kept for it, since that may be in any encoding."""
    if document is None or output is None:
        return document
    if isinstance(document, bytes):
        raise TypeError("output: Parquet needs a file that is open in binary mode")
    cast(Writable, output).write(document)
    return None
