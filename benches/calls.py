"""calls.py: times one small transformation or query from Python, beside lxml and saxonche.

Each stylesheet is compiled once. A figure is the median of rounds in which the engines take turns.
"""

import statistics
import sys
import time
from collections.abc import Callable

from lxml import etree
from saxonche import PySaxonProcessor

import tailfold

ROUNDS, ROUND_SECONDS = 21, 0.02
HEAD = '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">'
XML = '<xsl:output omit-xml-declaration="yes"/>'
STYLESHEETS = {
    "count": '<xsl:output method="text"/><xsl:template match="/"><xsl:value-of select="count(//item)"/></xsl:template>',
    "copy": XML + '<xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy>'
    "</xsl:template>",
    "list": XML + '<xsl:template match="order"><ul title="{@id}"><xsl:for-each select="item"><xsl:sort select="name"/>'
    "<li><xsl:value-of select=\"concat(name, ': ', @n * price)\"/></li></xsl:for-each></ul></xsl:template>",
}
QUERY = "string(//item[@n = 1]/name)"

Calls = dict[str, Callable[[], object]]
saxon = PySaxonProcessor(license=False)


def order(items: int) -> str:
    rows = (
        f'<item n="{n + 1}"><name>part {n * 7 % 10}{n % 10}</name><price>{n + 3}</price></item>' for n in range(items)
    )
    return f'<order id="A1">{"".join(rows)}</order>'


def transformations(body: str, xml: str) -> dict[str, Calls]:
    text = f"{HEAD}{body}</xsl:stylesheet>"
    ours, libxslt = tailfold.Stylesheet(text), etree.XSLT(etree.XML(text))
    saxons = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_text=text)
    document, tree, node = tailfold.Document(xml), etree.XML(xml), saxon.parse_xml(xml_text=xml)
    from_text: Calls = {
        "lxml": lambda: str(libxslt(etree.XML(xml))),
        "saxonche": lambda: saxons.transform_to_string(xdm_node=saxon.parse_xml(xml_text=xml)),
    }
    parsed: Calls = {"lxml": lambda: str(libxslt(tree)), "saxonche": lambda: saxons.transform_to_string(xdm_node=node)}
    return {
        "transform(text)": {"tailfold": lambda: ours.transform(xml), **from_text},
        "run(text)": {"tailfold": lambda: ours.run(xml).text, **from_text},
        "run(document)": {"tailfold": lambda: ours.run(document).text, **parsed},
    }


def queries(xml: str) -> Calls:
    document, tree, processor = tailfold.Document(xml), etree.XML(xml), saxon.new_xpath_processor()
    processor.set_context(xdm_item=saxon.parse_xml(xml_text=xml))
    return {
        "tailfold": lambda: document.xpath(QUERY),
        "lxml": lambda: tree.xpath(QUERY),
        "saxonche": lambda: processor.evaluate_single(QUERY).string_value,
    }


def seconds_for_each(call: Callable[[], object]) -> float:
    count, start = 0, time.perf_counter()
    while (taken := time.perf_counter() - start) < ROUND_SECONDS:
        for _ in range(20):
            call()
        count += 20
    return taken / count


def report(name: str, calls: Calls) -> None:
    if len({str(call()).strip() for call in calls.values()}) > 1:
        sys.exit(f"{name}: the results differ")
    rounds = [[seconds_for_each(call) for call in calls.values()] for _ in range(ROUNDS)]
    ours, *peers = map(statistics.median, zip(*rounds, strict=True))
    print(f"{name:<36} {ours * 1e6:7.1f} µs", *(f"{peer / ours:8.2f}x" for peer in peers))


print(f"{'':<36} {'tailfold':>10} {'lxml':>9} {'saxonche':>9}")
for items in [1, 20]:
    for name, body in STYLESHEETS.items():
        for form, calls in transformations(body, order(items)).items():
            report(f"{name}, {items} items, {form}", calls)
    report(f"query, {items} items", queries(order(items)))
