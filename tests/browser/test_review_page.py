"""Reviews pairs on the page of `tailfold annotate` and `tailfold link`."""

import csv
import random

import pytest
from selenium.webdriver import ActionChains, Keys

TYPOS = [
    ("the cat sat", "the cart sat"),
    ("Béla Bartók", "Bela Bartok"),
    ("kitten", "sitting"),
    ("same", "same"),
    ("left", "quite other"),
    ("also same", "also same"),
]
PEOPLE = [("a", "Ann Leeson", "York"), ("b", "Bob Ray", ""), ("c", "Cyril Young", "Leeds"), ("d", "Di Fox", "Bath")]
ORDERS = [("x", "Bob Rey", "Hull"), ("y", "Anne Leeson", "York"), ("z", "Cyril Young", "Leeds")]
FUNCTION = """<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my">
  <xsl:function name="my:f"><xsl:param name="a"/><xsl:param name="b"/><xsl:sequence select="%s"/></xsl:function>
</xsl:stylesheet>"""


@pytest.fixture
def table(tmp_path):
    def write(rows, header=("typed", "meant"), name="pairs.csv"):
        with (tmp_path / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows([header, *rows])
        return tmp_path / name

    return write


@pytest.fixture
def link(table):
    left, right = table(PEOPLE, ("id", "name", "town"), "l.csv"), table(ORDERS, ("id", "name", "town"), "r.csv")
    return ["link", left, right, "--on", "name", "--on", "town", "--id", "id"]


def texts(page, selector):
    return page.execute_script("return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector)


def counts(page):
    """The threshold, and how many pairs fail it and pass it."""
    threshold = float(page.find_element("id", "handle").get_attribute("aria-valuenow"))
    return threshold, *(int(count.replace(",", "")) for count in texts(page, "#split strong"))


def scores(page):
    return [float(score) for score in texts(page, ".score bdi")]


def place_of(page, label):
    """Where the plot has the tick with this label."""
    tick, plot = page.find_element("xpath", f"//*[@id='ticks']/*[.='{label}']").rect, page.find_element("id", "plot")
    return plot, round(tick["x"] + tick["width"] / 2 - plot.rect["x"] - plot.rect["width"] / 2), 0


def type_into(page, name, text):
    page.find_element("id", name).send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.BACKSPACE, text, Keys.ENTER)


def test_links_start_with_the_most_doubtful_and_show_their_changes(open_page, link):
    page = open_page(*link, "--min-similarity", "0.8")
    assert texts(page, "#totals div") == ["Left records4", "Right records3", "Links3", "Matched3", "Unmatched1"]
    assert scores(page) == [0.8571, 0.9545, 1]
    assert texts(page, ".names div") == ["b", "x", "a", "y", "c", "z"]
    assert texts(page, "tbody tr:first-child .field > div") == ["Bob Ray", "Bob Rey", "missing", "Hull"]
    assert texts(page, "tbody mark") == ["Ray", "Rey", "Ann", "Anne"]
    assert (texts(page, "tbody del"), texts(page, "tbody ins")) == (["a"], ["e", "e"])
    assert not page.find_element("id", "sample").is_displayed()


def test_the_mouse_drags_the_threshold(open_page, link):
    page = open_page(*link, "--min-similarity", "0.8")
    assert counts(page) == (0.8, 0, 3)
    handle = page.find_element("css selector", "#handle span")
    ActionChains(page).click_and_hold(handle).move_to_element_with_offset(*place_of(page, "0.94")).perform()
    assert counts(page) == (0.94, 1, 2)
    ActionChains(page).release().move_by_offset(-100, 0).perform()
    assert counts(page) == (0.94, 1, 2)
    assert scores(page) == [0.9545, 1, 0.8571]
    assert texts(page, "#advice code") == ["--min-similarity 0.94"]
    assert texts(page, ".failing .score") == ["0.8571below"]


def test_a_finger_drags_the_threshold(open_page, link):
    page = open_page(*link, "--min-similarity", "0.8", width=390)
    plot = page.find_element("id", "plot").rect
    for kind, share in [("Start", 0.1), ("Move", 0.3), ("Move", 0.6), ("Move", 1), ("End", None)]:
        points = [{"x": plot["x"] + share * plot["width"], "y": plot["y"] + 50}] if share else []
        page.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    assert counts(page) == (1, 2, 1)


def test_keys_move_the_threshold_and_a_number_sets_it(open_page, table):
    page = open_page("annotate", table(TYPOS))
    assert (counts(page), scores(page)) == ((9, 0, 6), [9, 3, 2, 1, 0, 0])
    for keys, expected in [([Keys.LEFT], (8, 1, 5)), ([Keys.HOME], (0, 4, 2)), ([Keys.RIGHT] * 2, (2, 2, 4))]:
        page.find_element("id", "handle").send_keys(*keys)
        assert counts(page) == expected
    assert texts(page, "#advice code") == ["--max 2"]
    type_into(page, "threshold", "1.5")
    assert counts(page) == (1, 3, 3)


def test_no_threshold_is_offered_below_that_of_the_run(open_page, link):
    page = open_page(*link)
    type_into(page, "threshold", "0.5")
    assert counts(page) == (0.85, 0, 3)


def test_sorting_searching_and_sides(open_page, table):
    page = open_page("annotate", table(TYPOS))
    score, place, text = page.find_elements("css selector", "th button")
    clicks = [(score, [0, 0, 1, 2, 3, 9]), (score, [9, 3, 2, 1, 0, 0]), (place, [1, 2, 3, 0, 9, 0])]
    for heading, expected in [*clicks, (text, [0, 2, 3, 9, 0, 1])]:
        heading.click()
        assert scores(page) == expected
    page.find_element("xpath", "//option[.='Highest first']").click()
    for query, expected in [
        ("BARTOK béla", [2]),
        ("cart", [1]),
        ("same", [0, 0]),
        (".*", []),
        ("", [9, 3, 2, 1, 0, 0]),
    ]:
        type_into(page, "search", query)
        assert scores(page) == expected
    type_into(page, "threshold", "2")
    page.find_element("xpath", "//option[.='Above 2']").click()
    assert (scores(page), texts(page, "#status")) == ([9, 3], ["Showing 2 of 2 pairs."])


def test_many_pairs_are_a_stated_sample_but_are_all_counted(open_page, table, tmp_path):
    chance = random.Random(1)
    rows = [["".join(chance.choices("ab", k=chance.randint(5, 40))) for _ in range(2)] for _ in range(30_000)]
    page = open_page("annotate", table(rows), "--measure", "similarity", "-o", tmp_path / "out.csv")
    with (tmp_path / "out.csv").open() as file:
        written = sorted(float(row["similarity"]) for row in csv.DictReader(file))
    assert "a sample of 5,000 of the 30,000 pairs: the 1,000 with the lowest" in page.find_element("id", "sample").text
    assert scores(page) == written[:50]
    assert counts(page)[1:] == (0, 30_000)
    page.find_element("id", "more").click()
    assert (scores(page), texts(page, "#status")) == (written[:100], ["Showing 100 of 5,000 pairs in the sample."])
    for threshold in [0.2, 0.5, 0.57, 0.6667, 0.8]:
        type_into(page, "threshold", str(threshold))
        failing = sum(score < threshold for score in written)
        assert counts(page) == (threshold, failing, 30_000 - failing)
        assert abs(scores(page)[0] - threshold) < 0.005


@pytest.mark.parametrize("command", ["annotate", "link"])
def test_markup_shows_as_typed(open_page, table, command):
    typed = "</script><!--<script><img src=x onerror=alert(1)>&amp;]]>\\u003c\"'"
    file = table([(typed, f"{typed}!"), (typed, typed)], ("<b>&lt;", "<i>"), "<b>&amp;\u202e.csv")
    page = open_page(command, file, *(["--on", "<b>&lt;", "--id", "<i>"] if command == "link" else []))
    assert texts(page, ".field .left")[0] == typed
    assert texts(page, ".field .right" if command == "annotate" else ".names div")[0] == f"{typed}!"
    assert texts(page, "th")[2].startswith("<b>&lt;")
    assert texts(page, "h1")[0].endswith("<b>&amp;U+202E.csv")
    assert page.title.endswith("<b>&amp;[U+202E].csv")
    assert page.find_elements("css selector", "b, i, img") == []
    assert page.execute_script("return performance.getEntriesByType('resource').length") == 0


def test_characters_that_cannot_be_seen_are_named(open_page, table):
    page = open_page("annotate", table([("a\x1b\u202eb c d", "a\x1b\u202eb\u00a0c d\u200b")]))
    assert texts(page, ".field > div") == ["aU+001BU+202Eb c d", "aU+001BU+202EbU+00A0c dU+200B"]


def test_long_unchanged_text_unfolds(open_page, table):
    text = "lorem ipsum " * 100
    page = open_page("annotate", table([(f"{text}cat", f"{text}cut")]))
    assert len(texts(page, ".field .left")[0]) < 200
    page.find_element("css selector", ".left .fold").click()
    assert texts(page, ".field .left") == [f"{text}cat"]


@pytest.mark.parametrize(
    ("value", "in_the_histogram"),
    [
        ("$a", 0),
        ("$a = $b", 6),
        ("0", 6),
        ("string-length($a) * -1e300", 6),
        ("1e0 div (string-length($a) - 4)", 4),
        ("2000 + string-length($a) div 3", 6),
    ],
)
def test_a_function_may_give_any_value(open_page, table, tmp_path, value, in_the_histogram):
    (tmp_path / "my.xsl").write_text(FUNCTION % value)
    page = open_page("annotate", table(TYPOS), "--function", f"{tmp_path}/my.xsl#f")
    assert len(texts(page, ".score")) == 6
    assert sum(int(count) for count in texts(page, "#passing strong")) == in_the_histogram
    assert page.find_element("id", "sample").is_displayed() == (in_the_histogram < 6)


def test_without_pairs_it_says_why(open_page, table, link):
    for arguments, reason in [
        (["annotate", table([])], "There are no pairs"),
        (["annotate", table(TYPOS[:2], name="far.csv"), "--max", "0"], "2 pairs have no score"),
        ([*link[:2], "--on", "name"], "the nearest pair has a similarity of"),
    ]:
        page = open_page(*arguments)
        assert reason in page.find_element("id", "empty").text
        assert not page.find_element("id", "scores").is_displayed()


@pytest.mark.parametrize(("width", "scheme"), [(320, "dark"), (800, "light"), (1300, "dark")])
def test_it_fits_and_follows_the_scheme(open_page, table, width, scheme):
    fields = [f"field{number}" for number in range(7)]
    file = table([["x" * 300 + end] * 7 for end in "ab"], fields, "a" * 100 + ".csv")
    link = ["link", file, "--id", fields[0], *(f"--on={field}" for field in fields)]
    for arguments in [link, ["annotate", file, "--left", fields[0], "--right", fields[1], "--measure", "error-rate"]]:
        page = open_page(*arguments, width=width, scheme=scheme)
        assert page.execute_script("return document.documentElement.scrollWidth") <= width
        lightness = page.execute_script("return +getComputedStyle(document.body).color.match(/\\d+/)[0]")
        assert (lightness > 128) == (scheme == "dark")
