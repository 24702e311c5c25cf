"""XSLT 3.0, XPath 3.1 and string distances, for lists, data frames and Dask."""

from ._error import Error
from ._fuzzy import Edit, Suggestion, closest, cluster, diff, distance
from ._xslt import Function, Stylesheet, apply, xpath

__all__ = [
    "Edit",
    "Error",
    "Function",
    "Stylesheet",
    "Suggestion",
    "apply",
    "closest",
    "cluster",
    "diff",
    "distance",
    "xpath",
]
