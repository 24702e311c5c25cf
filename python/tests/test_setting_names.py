"""Advice names the keywords of Python, and not the flags of the command."""

import inspect
import json
import re
import subprocess
import sys
import traceback
import warnings
from pathlib import Path

import pytest

import tailfold

TABLE = Path(__file__).parents[2] / "src" / "model" / "setting.rs"
FLAG = re.compile(r"(?<![\w!-])--[a-z]")
ENDLESS = "let $f := function($f) { $f($f) } return $f($f)"
DEEP = "let $f := function($f) { 1 + $f($f) } return $f($f)"
FILES = {
    "three.csv": b"a,b,c\nchat,act,x\n",
    "latin.csv": b"a,b\n\xe9,e\n",
    "names.csv": b"id,name\n1,Ann \n1,Robert \n",
    "pairs.xml": b"<pairs><pair><a>x</a><b>y</b><c/></pair></pairs>",
    "latin.xml": b"<a>\xe9</a>",
    "entity.xml": b"<!DOCTYPE a [<!ENTITY e SYSTEM 'e.xml'>]><a>&e;</a>",
    "data.txt": b'{"a": 1}',
    "page.txt": b"<!DOCTYPE html><p>one<p>two",
}


def stylesheet(declarations):
    return (
        f"<xsl:transform version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>{declarations}</xsl:transform>"
    )


def test_each_spelling_of_the_table_exists():
    rows = re.findall(r'^    \w+: (".*");$', TABLE.read_text(), re.MULTILINE)
    spellings = " ".join(json.loads(f"[{row}]")[2] for row in rows)
    functions = [it for it in vars(tailfold).values() if inspect.isfunction(it)]
    functions += [tailfold.Stylesheet, tailfold.Stylesheet.run]
    keywords = {name for function in functions for name in inspect.signature(function).parameters}
    named = set(re.findall(r"(\w+)=", spellings))
    assert len(named) > 30
    assert named - keywords == set()
    for name in re.findall(r"([\w.]+)\(", spellings):
        assert callable(eval(name, vars(tailfold).copy()))


CASES = {
    "raise timeout=": lambda: tailfold.xpath(ENDLESS, timeout=0.01),
    "raise max_depth=": lambda: tailfold.xpath(DEEP, max_depth=10),
    "raise max_memory=": lambda: tailfold.xpath(DEEP, max_memory=50 << 20),
    "raise fixed_stack=": lambda: tailfold.xpath(DEEP, fixed_stack=1 << 20),
    "raise max_nesting=": lambda: tailfold.xpath("(" * 20 + ")" * 20, max_nesting=5),
    "name it with encoding=": lambda: tailfold.Document(Path("latin.xml")),
    "only with load_external=True": lambda: tailfold.Document(Path("entity.xml")),
    'with input_format="json"': lambda: tailfold.xpath(".", Path("data.txt")),
    'with input_format="html"': lambda: tailfold.xpath(".", Path("page.txt")),
    "with params=": lambda: tailfold.Stylesheet(stylesheet("<xsl:param name='p' required='yes'/>")).run("<a/>"),
    "with template=": lambda: tailfold.Stylesheet(stylesheet("<xsl:template name='t'/>")).run(),
    "with packages=": lambda: tailfold.Stylesheet(stylesheet("<xsl:use-package name='urn:p'/>")),
    'with templates=["t"]': lambda: tailfold.check(stylesheet("<xsl:template name='t'/><xsl:template match='/'/>")),
    'with modes=["m"]': lambda: tailfold.check(
        stylesheet("<xsl:template match='a' mode='m'/><xsl:template match='/'/>")
    ),
    "choose two with left= and right=": lambda: tailfold.annotate(Path("three.csv")),
    "the strings with left= and right=": lambda: tailfold.annotate(Path("pairs.xml")),
    "left:1:": lambda: tailfold.annotate(Path("pairs.xml"), left="a["),
    "select= applies to XML": lambda: tailfold.annotate(Path("latin.csv"), select="*"),
    'as in encoding="windows-1252"': lambda: tailfold.annotate(Path("latin.csv"), encoding="utf-8"),
    "another name with name=": lambda: tailfold.annotate(Path("names.csv"), name="id"),
    "no match at min_similarity=0.85;": lambda: tailfold.link(Path("names.csv"), on="name"),
    "a repeated id=": lambda: tailfold.link(Path("names.csv"), on="name", id="id"),
    "without normalize_space=True": lambda: tailfold.cluster(Path("names.csv"), on="name"),
    "from imports=": lambda: tailfold.compare(templates="t"),
    "make two with input=": lambda: tailfold.compare(strategy="row", input="1", sizes=[1]),
}


@pytest.mark.parametrize("advice", CASES)
def test_messages_name_keywords(advice, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_bytes(content)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = CASES[advice]()
            said = [it.help for it in result if isinstance(it, tailfold.Diagnostic)] if type(result) is list else []
        except tailfold.Error as error:
            said = [error, error.help]
    text = "\n".join(map(str, said + [warning.message for warning in caught]))
    assert advice in text
    assert not FLAG.search(text)


@pytest.mark.skipif(sys.version_info < (3, 11), reason="tracebacks have no notes")
def test_a_traceback_shows_the_advice():
    with pytest.raises(tailfold.Error) as raised:
        tailfold.xpath(DEEP, max_depth=10)
    assert "or raise max_depth=\n" in "".join(traceback.format_exception(raised.value))
    assert "raise" not in str(raised.value)


def test_a_review_page_names_a_keyword(tmp_path):
    (tmp_path / "pairs.csv").write_text("a,b\nchat,act\n")
    tailfold.annotate(tmp_path / "pairs.csv", output=tmp_path / "out.csv", html=tmp_path / "page.html")
    assert '"option":"max ="' in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_the_command_of_the_package_names_flags():
    command = [sys.executable, "-m", "tailfold", "xpath", "--timeout=0.01", ENDLESS]
    assert b"or raise --timeout\n" in subprocess.run(command, capture_output=True, check=False).stderr
