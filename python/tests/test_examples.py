import doctest
import re
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_examples_of_the_manual(tmp_path, monkeypatch):
    page = PAGE.read_text()
    (tmp_path / "rules.xsl").write_text(re.findall(r"```xml\n(.*?)```", page, re.DOTALL)[0])
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(page.replace("```", ""), {}, PAGE.name, str(PAGE), 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert failed == 0 and attempted > 20
