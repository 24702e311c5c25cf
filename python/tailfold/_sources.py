"""The forms in which a document may be given."""

import copy
import os
import re
import sys
from typing import Any, Literal, Protocol

from ._core import Node
from ._results import Result

InputFormat = Literal["xml", "html", "json"]

_INTERNAL_SUBSET = re.compile(
    r"""(?: <!-- (?:(?!--).)* --> | <\? (?:(?!\?>).)* \?> )*
        <!DOCTYPE \s (?P<name> \S+ ) \s (?: [A-Z\s] | "[^"]*" | '[^']*' )* (?P<subset> \[.*\] )>""",
    re.DOTALL | re.VERBOSE,
)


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


Xml = str | bytes | bytearray | memoryview | os.PathLike[str] | Readable | Element | Tree | Node | Result
# A dict or a list is JSON that has been parsed.
Context = Xml | dict[Any, Any] | list[Any]


def is_tree(source: object) -> bool:
    return _is_of(source, "lxml.etree", "_ElementTree") or _is_of(source, "xml.etree.ElementTree", "ElementTree")


def is_element(source: object) -> bool:
    return _is_of(source, "lxml.etree", "_Element") or _is_of(source, "xml.etree.ElementTree", "Element")


def _is_of(source: object, module: str, name: str) -> bool:
    """It imports nothing: no object can be of a library that has not been imported."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def content(source: Any, is_html: bool = False) -> tuple[str | bytes, str | None]:
    """The text or bytes of a source that the engine cannot read itself, and the path or URI that it came from."""
    if is_tree(source) and source.getroot() is None:
        raise ValueError("the tree has no element")
    # An HTML parser would misread XML's `<script/>`, and the escapes within a script.
    method = "html" if is_html else "xml"
    if _is_of(source, "lxml.etree", "_ElementTree"):
        return _lxml_tree(source, method), _lxml_base(source.getroot())
    if _is_of(source, "lxml.etree", "_Element"):
        return _lxml_doctype(source) + _lxml_node(source, method), _lxml_base(source)
    if is_tree(source) or is_element(source):
        root = copy.copy(source.getroot() if is_tree(source) else source)
        root.tail = None
        text = sys.modules["xml.etree.ElementTree"].tostring(root, encoding="unicode", method=method)
        # ElementTree leaves a carriage return in text as it is, and a parser would make it a line feed.
        return text if is_html else text.replace("\r", "&#13;"), None
    if isinstance(source, Node):
        return source.serialize(), source.base_uri
    if isinstance(source, Result):
        return source.text, None
    if isinstance(source, bytearray | memoryview):
        return bytes(source), None
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        return source.read(), name if isinstance(name, str) and os.path.isfile(name) else None
    raise TypeError(
        "expected XML as str or bytes, a pathlib.Path, an open file, a Document, or a tree of lxml or ElementTree, "
        f"not {type(source).__name__}"
    )


def _lxml_tree(tree: Any, method: str) -> str:
    """`ElementTree(element)` makes a tree of any element, whose siblings are then no part of it."""
    root = tree.getroot()
    nodes = [root]
    if root.getparent() is None:
        nodes = [*reversed([*root.itersiblings(preceding=True)]), root, *root.itersiblings()]
    return _lxml_doctype(root) + "".join(_lxml_node(node, method) for node in nodes)


def _lxml_doctype(element: Any) -> str:
    """Only what the document declares itself, such as IDs: lxml has already read as much of a DTD as was wanted."""
    tree = element.getroottree()
    if tree.docinfo.internalDTD is None:
        return ""
    # lxml does not list all the declarations, but writes them before any element that is named as the outermost.
    empty = sys.modules["lxml.etree"].ElementTree(element.makeelement(tree.getroot().tag))
    found = _INTERNAL_SUBSET.match(_lxml_node(empty))
    return f"<!DOCTYPE {found['name']} {found['subset']}>" if found else ""


def _lxml_base(element: Any) -> str | None:
    """An `xml:base` above the element is not copied with it."""
    parent = element.getparent()
    base: str | None = element.getroottree().docinfo.URL if parent is None else parent.base
    return base


def _lxml_node(node: Any, method: str = "xml") -> str:
    return str(sys.modules["lxml.etree"].tostring(node, encoding="unicode", method=method, with_tail=False))
