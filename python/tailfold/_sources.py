"""The forms in which a document may be given."""

import copy
import os
import sys
from typing import Any, Literal, Protocol

InputFormat = Literal["xml", "html", "json"]


class Readable(Protocol):
    """An open file."""

    def read(self) -> str | bytes: ...


class Element(Protocol):
    """An element of lxml or of ElementTree."""

    @property
    def tag(self) -> Any: ...
    def itertext(self) -> Any: ...


class Tree(Protocol):
    """A tree of lxml or of ElementTree."""

    def getroot(self) -> Any: ...


Xml = str | bytes | bytearray | memoryview | os.PathLike[str] | Readable | Element | Tree


def content(source: Any) -> tuple[str | bytes, str | None]:
    """The text or bytes of a source that the engine cannot read itself, and the path or URI that it came from."""
    lxml, etree = sys.modules.get("lxml.etree"), sys.modules.get("xml.etree.ElementTree")
    if lxml and isinstance(source, lxml._ElementTree):
        return _lxml_tree(lxml, source), source.docinfo.URL
    if lxml and isinstance(source, lxml._Element):
        return lxml.tostring(source, encoding="unicode", with_tail=False), source.getroottree().docinfo.URL
    if etree and isinstance(source, etree.ElementTree | etree.Element):
        root = copy.copy(source if isinstance(source, etree.Element) else source.getroot())
        root.tail = None
        # ElementTree leaves a carriage return in text as it is, and a parser would make it a line feed.
        return etree.tostring(root, encoding="unicode").replace("\r", "&#13;"), None
    if isinstance(source, bytearray | memoryview):
        return bytes(source), None
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        return source.read(), name if isinstance(name, str) and os.path.isfile(name) else None
    raise TypeError(
        "expected XML as str or bytes, a pathlib.Path, an open file, a Document, or a tree of lxml or ElementTree, "
        f"not {type(source).__name__}"
    )


def _lxml_tree(lxml: Any, tree: Any) -> str:
    """With its DOCTYPE only if that declares something itself: lxml has already read as much of a DTD as was wanted."""
    root, subset = tree.getroot(), tree.docinfo.internalDTD
    if subset is not None and (subset.entities() or subset.elements()):
        return str(lxml.tostring(tree, encoding="unicode"))
    nodes = [*reversed([*root.itersiblings(preceding=True)]), root, *root.itersiblings()]
    return "".join(lxml.tostring(node, encoding="unicode", with_tail=False) for node in nodes)
