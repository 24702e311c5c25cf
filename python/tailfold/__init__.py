"""XSLT 3.0, XPath 3.1 and string distances, for lists, data frames and Dask."""

from ._annotate import Summary, annotate
from ._cluster import cluster
from ._error import Error
from ._explanation import CallSite, Explanation, Routine
from ._findings import Comparison, DepthStudy, Growth, Measurement, Reach
from ._fuzzy import Edit, SimilarWord, Suggestion, closest, diff, distance, similarity
from ._laboratory import compare, depth, explain, trace
from ._link import link
from ._link_files import Link, Links, LinkSummary
from ._matches import Match, Matches
from ._traces import Call, Profile, Trace, Usage
from ._xslt import Function, Stylesheet, apply, xpath

__all__ = [
    "Call",
    "CallSite",
    "Comparison",
    "DepthStudy",
    "Edit",
    "Error",
    "Explanation",
    "Function",
    "Growth",
    "Link",
    "LinkSummary",
    "Links",
    "Match",
    "Matches",
    "Measurement",
    "Profile",
    "Reach",
    "Routine",
    "SimilarWord",
    "Stylesheet",
    "Suggestion",
    "Summary",
    "Trace",
    "Usage",
    "annotate",
    "apply",
    "closest",
    "cluster",
    "compare",
    "depth",
    "diff",
    "distance",
    "explain",
    "link",
    "similarity",
    "trace",
    "xpath",
]
