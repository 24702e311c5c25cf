from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any, Literal, TypedDict, TypeVar, final, overload

from ._callbacks import Functions
from ._options import Unpack
from ._recipes import Compilation, Module, Params
from ._settings import Settings as Keywords
from ._sources import Xml
from ._traces import Profile, Trace
from ._xpath import Namespaces

Links = tuple[bytes, bytes, bytes]

class Options:
    def __init__(self, max: int | None, *options: object) -> None: ...
    def has_distance(self) -> bool: ...

class Register:
    def __init__(
        self,
        columns: list[object],
        fields: int,
        options: Options,
        min_similarity: float,
        limit: int | None,
        threads: int | None,
    ) -> None: ...
    def link(self, left: list[object] | None) -> Links: ...

class Settings:
    is_default: bool
    def updated(self, changes: dict[str, object]) -> Settings: ...
    def for_compiling(self) -> tuple[str, int | None]: ...

class Callbacks:
    def __init__(self, declarations: Sequence[object], settings: Settings) -> None: ...

Probes = tuple[bool, int | None]
Outcome = tuple[bytes, str, str | None, dict[str, bytes], list[Path], tuple[list[str], Profile | None, Trace | None]]

class Stylesheet:
    settings: Settings
    prerequisites: set[Path]
    def __init__(self, compilation: Compilation, files: dict[str, bytes], probes: Probes) -> None: ...
    def files(self) -> dict[str, bytes]: ...
    def parameters(self) -> tuple[set[str], set[str]]: ...
    def transform(self, request: tuple[object, ...], settings: Settings | None) -> str: ...
    def run(
        self, request: tuple[object, ...], settings: Settings | None, base_output: str | None, probes: Probes
    ) -> Outcome: ...
    def signatures(self, name: str) -> list[list[str]]: ...
    def call(
        self,
        name: str,
        arguments: Sequence[object],
        parameters: Params | None,
        settings: Settings,
        as_list: bool,
        as_cell: bool,
    ) -> Any: ...
    def apply(self, name: str, left: object, right: object, threads: int | None) -> list[Any]: ...

class Expression:
    def __init__(
        self,
        text: str,
        folder: str,
        namespaces: Sequence[tuple[str, str]],
        settings: Settings,
        callbacks: Callbacks | None,
        stylesheet: Stylesheet | None,
    ) -> None: ...
    def check_syntax(self, settings: Settings) -> None: ...
    def evaluate(
        self,
        xml: object,
        syntax: tuple[str | None, str | None],
        values: tuple[Params | None, Params | None],
        settings: Settings,
        as_list: bool,
        may_give_text: bool,
    ) -> Any: ...

_Default = TypeVar("_Default")

class Node:
    """A node of a `Document`, or of a tree that a run has made. It never changes, and keeps its whole tree alive."""

    @property
    def _settings(self) -> Settings: ...
    @property
    def kind(
        self,
    ) -> Literal["document", "element", "attribute", "text", "comment", "processing-instruction", "namespace"]: ...
    @property
    def name(self) -> str:
        """As it is written, with any prefix. That of a document, a text or a comment is empty."""
    @property
    def local_name(self) -> str: ...
    @property
    def namespace(self) -> str | None: ...
    @property
    def text(self) -> str:
        """Its string value: all the text within an element or a document, and the value of any other node."""
    @property
    def attributes(self) -> dict[str, str]: ...
    @property
    def namespaces(self) -> dict[str, str]: ...
    @property
    def parent(self) -> Node | None: ...
    @property
    def children(self) -> list[Node]:
        """Its elements, texts, comments and processing instructions."""
    @property
    def elements(self) -> list[Node]:
        """Those of its children that are elements."""
    @property
    def document(self) -> Document | None: ...
    @property
    def path(self) -> str: ...
    @property
    def file(self) -> str | None: ...
    @property
    def line(self) -> int | None: ...
    @property
    def base_uri(self) -> str | None: ...
    @overload
    def get(self, name: str) -> str | None: ...
    @overload
    def get(self, name: str, default: _Default) -> str | _Default: ...
    def serialize(self) -> str: ...
    def xpath(
        self,
        expression: str,
        variables: Params | None = None,
        *,
        namespaces: Namespaces | None = None,
        as_list: bool = False,
        functions: Functions | None = None,
        **settings: Unpack[Keywords],
    ) -> Any: ...
    def __lt__(self, other: Node, /) -> bool: ...
    def __le__(self, other: Node, /) -> bool: ...
    def __gt__(self, other: Node, /) -> bool: ...
    def __ge__(self, other: Node, /) -> bool: ...

@final
class Document(Node):
    """A document, parsed once: an input, a parameter or the context of an expression."""

    def __new__(
        cls,
        source: Xml,
        *,
        input_format: Literal["xml", "html"] | None = None,
        encoding: str | None = None,
        **settings: Unpack[Keywords],
    ) -> Document: ...
    @property
    def root(self) -> Node:
        """The outermost element."""

def check(compilation: Compilation, others: list[Module], entry_points: list[str]) -> str: ...
def write_result(
    path: str, principal: bytes, documents: dict[str, bytes], inputs: list[Path], settings: Settings
) -> None: ...
def command(arguments: list[str]) -> int: ...
def is_missing(value: object) -> bool: ...
def distance(left: str, right: str, options: Options) -> int | None: ...
def distances(left: object, right: object, options: Options, threads: int | None, as_list: bool) -> Any: ...
def similarity(left: str, right: str, options: Options) -> float | None: ...
def similarities(left: object, right: object, options: Options, threads: int | None, as_list: bool) -> Any: ...
def diff(left: str, right: str, options: Options) -> list[tuple[str, str | None, str | None]] | None: ...
def closest(words: object, dictionary: object, options: Options, limit: int | None) -> list[list[tuple[str, Any]]]: ...
def cluster(strings: object, threshold: str, options: Options, threads: int | None, as_list: bool) -> Any: ...
def one_to_one(found: Links, is_one_list: bool) -> Links: ...

# The work on files. These dicts are Rust's structs.

Field = tuple[str, str]

class Reading(TypedDict):
    source: object
    other: object
    separator: str | None
    encoding: str | None
    namespaces: tuple[tuple[str, str], ...]
    threads: int | None
    inputs: list[str]

class Writing(TypedDict):
    output: object
    extra: object
    html: object
    has_page: bool

class Annotating(TypedDict):
    strategy: str | None
    function: tuple[Stylesheet, str] | None
    select: str | None
    left: str | None
    right: str | None
    key: str | None
    measures: list[str] | None
    names: list[str] | None

class Grouping(TypedDict):
    on: str
    threshold: str
    select: str | None
    name: str | None

class Linking(TypedDict):
    on: list[Field]
    block: list[Field]
    id: Field | None
    select: str | None
    select_right: str | None
    min_similarity: float
    limit: int | None
    one_to_one: bool
    separator_right: str | None
    encoding_right: str | None

def annotate(
    reading: Reading, annotating: Annotating, options: Options, writing: Writing, settings: Settings
) -> tuple[str | bytes | None, str, str]: ...
def cluster_file(
    reading: Reading, grouping: Grouping, options: Options, output: object, settings: Settings
) -> str | bytes | None: ...
def link_files(
    reading: Reading, linking: Linking, options: Options, writing: Writing, settings: Settings
) -> tuple[tuple[list[Any], list[Any], list[float], list[list[str]]], list[int], str]: ...
def split_field(text: str) -> Field: ...
def save(target: object, text: str, inputs: list[str]) -> None: ...

# The laboratory.

Forms = tuple[str, str, str]

class Scope(TypedDict):
    imports: list[Module]
    packages: list[Module]
    namespaces: tuple[tuple[str, str], ...]
    params: dict[str, Any]

class Study(TypedDict):
    designs: list[tuple[str, str]]
    templates: list[str]
    input: str | None
    budget: timedelta | None

class Comparing(TypedDict):
    strategies: list[str]
    functions: list[tuple[Module, str]]
    sizes: list[int] | None
    xml: object
    encoding: str | None
    select: str | None
    left: str | None
    right: str | None

class Tracing(TypedDict):
    expressions: list[str]
    limit: int | None
    xml: object
    input_format: str | None
    encoding: str | None

def declared(scope: Scope, settings: Settings) -> set[str] | None: ...
def compare(study: Study, scope: Scope, comparing: Comparing, settings: Settings) -> tuple[Forms, str | None]: ...
def depth(
    study: Study, scope: Scope, shapes: list[str], depths: list[int] | None, fixed_stack: int | None, settings: Settings
) -> tuple[Forms, str | None]: ...
def trace(tracing: Tracing, scope: Scope, settings: Settings) -> list[Forms]: ...
def explain(program: Module, scope: Scope, xslt1: bool, settings: Settings) -> Forms: ...
