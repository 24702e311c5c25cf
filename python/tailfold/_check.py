"""The errors and warnings of stylesheets, found without running them."""

import json
from collections.abc import Sequence
from typing import Literal, NamedTuple

from . import _core
from ._callbacks import Functions
from ._options import Unpack
from ._recipes import Params, module, recipe
from ._settings import Settings, lists_settings
from ._sources import Xml


class Diagnostic(NamedTuple):
    """An error or a warning, from `check`. An error has the W3C's code, and a warning one such as `unused-variable`."""

    severity: Literal["error", "warning"]
    code: str | None
    message: str
    file: str
    line: int | None
    column: int | None
    help: str | None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return f"{place}: {self.severity}{f'[{self.code}]' if self.code else ''}: {self.message}"


@lists_settings
def check(
    stylesheet: Xml,
    *others: Xml,
    templates: Sequence[str] = (),
    modes: Sequence[str] = (),
    functions: Functions | None = None,
    static_params: Params | None = None,
    packages: Sequence[Xml] = (),
    xslt1: bool = False,
    **settings: Unpack[Settings],
) -> list[Diagnostic]:
    """All the errors and warnings of some stylesheets, in the order of their text.

    `templates` and `modes` are those that runs start with, which count as used. The rest is as for `Stylesheet`.
    """
    principal = module(stylesheet)
    compilation = recipe(principal, functions, static_params, None, packages, xslt1, settings).compilation()
    # Diagnostics name a file as the caller has.
    compilation = compilation._replace(principal=principal)
    entry_points = [name for names in (templates, modes) for name in ([names] if isinstance(names, str) else names)]
    found = json.loads(_core.check(compilation, list(map(module, others)), entry_points))["diagnostics"]
    return [Diagnostic._make(entry[field] for field in Diagnostic._fields) for entry in found]
