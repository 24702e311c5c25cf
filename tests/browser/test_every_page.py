"""What holds for the pages of `trace`, `compare` and `depth` alike."""

import pytest

TYPED = "</script><b>"
DESIGNS = ["--import", "tailfold:gallery/fibonacci.xsl", "--design", TYPED, "fib:naive($n)"]
STRATEGIES = ["--import", "tailfold:naive.xsl", "--import", "tailfold:row.xsl"]
COMMANDS = {
    "trace": ["trace", f"strategy:row('{TYPED}', 'cut')", "--beside", "strategy:naive('a', 'b')", *STRATEGIES],
    "compare": ["compare", *DESIGNS, "--design", "loop", "fib:iterative($n)", "--sizes", "2,4,8"],
    "depth": ["depth", *DESIGNS, "--shape", "row", "--depths", "4,9,16"],
}
LIGHTNESS = "return +getComputedStyle(document.body).color.match(/\\d+/)[0]"
# The page itself, and the tables of a study. The panes of a trace scroll by design.
CLIPPED = """return [document.documentElement, ...document.querySelectorAll('.table')]
    .filter(box => box.scrollWidth > box.clientWidth).length"""


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(("width", "scheme"), [(390, "dark"), (1300, "light")])
def test_it_fits_follows_the_scheme_and_keeps_text_as_text(open_page, command, width, scheme):
    page = open_page(*COMMANDS[command], width=width, scheme=scheme)
    assert page.execute_script(CLIPPED) == 0
    assert (page.execute_script(LIGHTNESS) > 128) == (scheme == "dark")
    assert TYPED in page.find_element("css selector", "h1").text
    assert page.find_elements("css selector", "b") == []
    assert page.execute_script("return performance.getEntriesByType('resource').length") == 0
