"""XSLT 3.0, XPath 3.1 and string distances, for lists, data frames and Dask."""

from ._annotate import Summary, annotate
from ._callbacks import Pure
from ._check import Diagnostic, check
from ._cluster import cluster
from ._core import Document, Node
from ._error import Error, InputNode
from ._explanation import CallSite, Explanation, Routine
from ._findings import Comparison, DepthStudy, Growth, Measurement, Reach
from ._functions import Function, apply
from ._fuzzy import Edit, SimilarWord, Suggestion, closest, diff, distance, similarity
from ._laboratory import compare, depth, explain, trace
from ._link import link
from ._link_files import Link, Links, LinkSummary
from ._matches import Match, Matches
from ._results import Result
from ._traces import Call, Profile, Trace, Usage
from ._xpath import XPath, xpath
from ._xslt import Stylesheet

__all__ = [
    "Call",
    "CallSite",
    "Comparison",
    "DepthStudy",
    "Diagnostic",
    "Document",
    "Edit",
    "Error",
    "Explanation",
    "Function",
    "Growth",
    "InputNode",
    "Link",
    "LinkSummary",
    "Links",
    "Match",
    "Matches",
    "Measurement",
    "Node",
    "Profile",
    "Pure",
    "Reach",
    "Result",
    "Routine",
    "SimilarWord",
    "Stylesheet",
    "Suggestion",
    "Summary",
    "Trace",
    "Usage",
    "XPath",
    "annotate",
    "apply",
    "check",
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
