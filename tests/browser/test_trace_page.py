"""Steps through the page of `tailfold trace`."""

import pytest
from selenium.webdriver import ActionChains, Keys

FIBONACCI = (
    "let $f := function($f, $n) {\n if ($n lt 2) then $n\n else $f($f, $n - 1) + $f($f, $n - 2) }\n return $f($f, %d)"
)
LOOP = "let $f := function($f, $n) { if ($n = 0) then 'done' else $f($f, $n - 1) } return $f($f, %d)"
DEEP = "let $f := function($f, $n) { if ($n = 0) then 0 else 1 + $f($f, $n - 1) } return $f($f, %d)"
OWN_DISTANCE = """let $d := function($a, $b, $d) {
  if ($a = '' or $b = '') then string-length($a || $b)
  else min(($d(substring($a, 2), $b, $d) + 1, $d($a, substring($b, 2), $d) + 1,
            $d(substring($a, 2), substring($b, 2), $d) + number(substring($a, 1, 1) ne substring($b, 1, 1))))
} return $d('ba', 'ca', $d)"""


def texts(page, selector):
    return page.execute_script("return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector)


def press(page, *keys):
    ActionChains(page).send_keys(*keys).perform()


def slide(page, step):
    page.execute_script("slider.value = arguments[0]; slider.dispatchEvent(new Event('input'))", step)


def test_keys_buttons_and_the_slider_step_both_ways(open_page):
    page = open_page("trace", FIBONACCI % 3)
    assert texts(page, "#position") == ["Step 1 of 10"]
    press(page, Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
    assert texts(page, ".now") == ["Call: function(function#2, 1)"]
    assert texts(page, ".stack li") == ["function(function#2, 3)", "function($f, 2)", "function($f, 1)"]
    assert texts(page, ".line.current .number") == ["3"]
    assert texts(page, ".tree .outcome") == []
    page.find_element("id", "forward").click()
    assert texts(page, ".now") == ["Return: function(function#2, 1) = 1"]
    assert texts(page, ".line.current .number, .source mark") == ["2", "$n"]
    press(page, Keys.END)
    assert texts(page, ".tree .outcome") == [" = 2", " = 1", " = 1", " = 0", " = 1"]
    assert texts(page, ".tree .mark") == ["repeated"]
    press(page, Keys.HOME, Keys.ARROW_LEFT)
    assert texts(page, "#position, .tree .outcome") == ["Step 1 of 10"]
    page.find_element("id", "slider").click()
    assert texts(page, "#position")[0] in ("Step 5 of 10", "Step 6 of 10")
    page.find_elements("css selector", ".row")[4].click()
    assert texts(page, "#position") == ["Step 8 of 10"]


def test_one_stack_grows_and_the_other_stays_flat(open_page):
    page = open_page("trace", DEEP % 5, "--beside", LOOP % 5)
    left, right = page.find_elements("css selector", ".pane")
    assert left.location["y"] == right.location["y"]
    for depth in range(1, 7):
        assert [len(pane.find_elements("css selector", ".stack li")) for pane in (left, right)] == [depth, 1]
        assert len(right.find_elements("css selector", ".replaced")) == depth - 1
        press(page, Keys.ARROW_RIGHT)
    press(page, Keys.END)
    assert texts(page, ".now") == ["Return: function(function#2, 5) = 5", 'Return: function(function#2, 0) = "done"']


@pytest.mark.parametrize("strategy", ["naive", "memo", "row", "iterate", "fold", "matrix"])
def test_the_table_fills(open_page, strategy):
    page = open_page("trace", f"strategy:{strategy}('cat', 'cut')", "--import", f"tailfold:{strategy}.xsl")
    assert set(texts(page, ".grid td")) == {""}
    press(page, Keys.END)
    # Naive computes a cell once for each path to it from the last: the Delannoy numbers.
    counts = [13, 5, 1, 5, 3, 1, 1, 1, 1] if strategy == "naive" else [1] * 9
    expected = [f"{value}×{count}" for value, count in zip([0, 1, 2, 1, 1, 2, 2, 2, 1], counts, strict=True)]
    assert texts(page, ".grid tr:nth-child(n + 3) td:nth-child(n + 3)") == expected


def test_a_users_own_design_has_a_table_too(open_page):
    page = open_page("trace", OWN_DISTANCE)
    press(page, Keys.END)
    assert "".join(texts(page, ".grid th")) == "acab"
    assert texts(page, ".grid tr:nth-child(n + 3) td:nth-child(n + 3)") == ["0×3", "1×1", "1×1", "1×1"]
    assert not open_page("trace", LOOP % 2).find_element("css selector", ".cells").is_displayed()


def test_markup_shows_as_typed(open_page):
    typed = "</script><b><!--<script>"
    page = open_page("trace", f"function($s) {{ $s }}('{typed}')")
    press(page, Keys.END)
    for selector in ["h1", "#summaries p", ".now", ".row", ".stack li", ".line"]:
        assert typed in texts(page, selector)[0], selector
    assert page.find_elements("css selector", "b") == []


@pytest.mark.parametrize(
    ("expression", "steps", "in_the_middle"),
    [(DEEP, 200_000, "50,000 deep, and at most 100,000"), (LOOP, 100_001, "1 deep, and at most 1")],
)
def test_a_hundred_thousand_calls(open_page, expression, steps, in_the_middle):
    page = open_page("trace", expression % 99_999, "--limit", "100000", "-o", "-")
    slide(page, 49_999)
    press(page, Keys.ARROW_RIGHT)
    assert texts(page, "#position, .depth span") == [f"Step 50,000 of {steps:,}", in_the_middle]
    assert texts(page, ".row.current .label")[0].endswith("function($f, 50000)")
    assert len(texts(page, ".row")) < 20


def test_a_failed_run_ends_where_it_failed(open_page):
    page = open_page("trace", "function($n) {\n 1 idiv $n }(0)", status=1)
    press(page, Keys.END)
    assert texts(page, ".now, .line.current .number") == ["Return: function(0) fails with FOAR0001", "2"]


def test_a_run_without_calls_says_so(open_page):
    page = open_page("trace", "1 + 1")
    press(page, Keys.ARROW_RIGHT)
    assert texts(page, "#summaries p") == ["The result is 2. It called no function or template of its own."]
