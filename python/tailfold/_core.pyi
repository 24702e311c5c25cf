from datetime import timedelta
from typing import Any, TypedDict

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
    def updated(self, changes: dict[str, object]) -> Settings: ...

class Stylesheet:
    def __init__(
        self, place: str, text: str | bytes | None, files: dict[str, bytes], settings: Settings, xslt1: bool
    ) -> None: ...
    def settings(self) -> Settings: ...
    def files(self) -> dict[str, bytes]: ...
    def transform(self, xml: object, parameters: dict[str, Any], template: str | None, mode: str | None) -> str: ...
    def check_function(self, name: str) -> None: ...
    def apply(self, name: str, left: object, right: object, threads: int | None) -> list[Any]: ...

def command(arguments: list[str]) -> int: ...
def xpath(
    expression: str,
    xml: object,
    variables: dict[str, Any],
    namespaces: dict[str, str],
    settings: Settings,
    as_list: bool,
) -> Any: ...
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
    namespaces: list[tuple[str, str]]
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

Program = tuple[str, str | bytes | None]
Forms = tuple[str, str, str]

class Scope(TypedDict):
    imports: list[Program]
    packages: list[Program]
    namespaces: list[tuple[str, str]]
    params: dict[str, Any]

class Study(TypedDict):
    designs: list[tuple[str, str]]
    templates: list[str]
    input: str | None
    budget: timedelta | None

class Comparing(TypedDict):
    strategies: list[str]
    functions: list[tuple[Program, str]]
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

def compare(study: Study, scope: Scope, comparing: Comparing, settings: Settings) -> tuple[Forms, str | None]: ...
def depth(
    study: Study, scope: Scope, shapes: list[str], depths: list[int] | None, fixed_stack: int | None, settings: Settings
) -> tuple[Forms, str | None]: ...
def trace(tracing: Tracing, scope: Scope, settings: Settings) -> list[Forms]: ...
def explain(program: Program, scope: Scope, xslt1: bool, settings: Settings) -> Forms: ...
