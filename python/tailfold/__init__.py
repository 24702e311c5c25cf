"""XSLT 3.0, XPath 3.1 and string distances, for lists, data frames and Dask."""

from ._error import Error
from ._fuzzy import Edit, SimilarWord, Suggestion, closest, cluster, diff, distance, similarity
from ._link import link
from ._matches import Match, Matches
from ._traces import Call, Profile, Trace, Usage
from ._xslt import Function, Stylesheet, apply, xpath

__all__ = [
    "Call",
    "Edit",
    "Error",
    "Function",
    "Match",
    "Matches",
    "Profile",
    "SimilarWord",
    "Stylesheet",
    "Suggestion",
    "Trace",
    "Usage",
    "apply",
    "closest",
    "cluster",
    "diff",
    "distance",
    "link",
    "similarity",
    "xpath",
]
