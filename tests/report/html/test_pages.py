"""A report's page stays small, safe and legible, also in a browser."""

import re
import shutil

import pytest
from made_up_results import HOSTILE_NAMES, RELEASED, hostile, made_row, stored_run

from netsim.report.html.render import page, summary
from netsim.report.reader import read


def test_a_summary_styles_only_itself():
    fragment = summary([read(RELEASED)])
    selectors = re.findall(r"([^{}]+)\{", fragment.partition("<style>")[2].partition("</style>")[0])
    assert all(each.strip().startswith(".netsim") for group in selectors for each in group.split(","))
    assert "<body" not in fragment


def test_a_large_sweep_is_cut_and_says_so():
    rows = [
        made_row(c, a + b + (c == "y") * 5, parameters={"a": a, "b": b})
        for c in "xy"
        for a in range(500)
        for b in (0, 1)
    ]
    html = page([stored_run(rows)])
    assert len(html) < 300_000
    for words in "8 of 1,000 lines are shown. Best: y in 1,000", "at most 250 of its points", "of 2,000 numbers":
        assert words in html


def test_later_keys_and_results_with_no_values_are_shown():
    assert "every value is null" in page([stored_run([made_row("a", None) | {"later": 1}], later=2)])
    assert "How to repeat it" in page([stored_run([])])


CLASHES = """() => [...document.querySelectorAll('svg')].flatMap(svg => {
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
    return texts.filter(([, box], n) => box.left < frame.left || box.right > frame.right || box.top < frame.top
        || box.bottom > frame.bottom || texts.slice(0, n).some(([, other]) => meet(box, other))).map(([text]) => text);
})"""


def fifty():
    names = [f"network number {n}" for n in range(50)]
    rows = [made_row(name, 100 + 3 * n) for n, name in enumerate(names)]
    fading = ((name, 0.9 ** (t * (1 + n / 9)), t) for n, name in enumerate(names) for t in range(15))
    return stored_run(rows + [made_row(name, value, 0.01, "reliability", t, unit="") for name, value, t in fading])


def test_in_a_browser_names_stay_text_and_fifty_cases_stay_legible(tmp_path):
    if not (chromium := next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)):
        pytest.skip("there is no Chromium on the PATH; .ci/run installs one")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        offline = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]
        tab = driver.chromium.launch(executable_path=chromium, args=offline).new_context(offline=True).new_page()
        requests = []
        tab.on("request", lambda request: requests.append(request.url))
        files = [tmp_path / "hostile.html", tmp_path / "fifty.html"]
        for file, stored in zip(files, [hostile(), fifty()], strict=True):
            file.write_text(page([stored]), "utf-8")
            tab.goto(file.as_uri())
            assert tab.locator("h2").first.inner_text() == "Comparison"
            assert (tab.locator("script").count(), tab.locator("svg").count()) == (0, 2)
            assert tab.evaluate(CLASHES) == []
            assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
            names = {case.case for case in stored.cases} - {HOSTILE_NAMES[5]}
            for figure in tab.locator("figure").all():
                assert names <= set(figure.locator("text").all_text_contents())
        assert tab.locator(".best").first.inner_text() == "network number 49"
        assert requests == [file.as_uri() for file in files]
