"""A report's figures and files, and its page in a browser."""

import io
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import ROOT
from test_ranking import document, row, run

from netsim import Results
from netsim.cli.commands.report import rebuild
from netsim.cli.commands.solve import solve_scenario
from netsim.core.errors import Refusal
from netsim.report.figures.catalogue import list_figures
from netsim.report.figures.networks import choose_views
from netsim.report.figures.style import pictures
from netsim.report.html.render import page, summary
from netsim.report.reader import Stored, read
from netsim.report.sections import Study
from netsim.scenario.load import load
from netsim.study.results.diagrams import build_diagrams
from netsim.traffic.utilisation import build_utilisation_map

RELEASED = ROOT / "tests/stored/released.results-1.json"
NAMES = ["<script>alert(1)</script>", "$x^$ & $y$", "_hidden", "网络 λ", "../../up", '"\x1b</svg>\ud800']


def cases_of(text):
    return load(Path("study.yaml"), text=text + "\nmeasures: nodes").cases


def figures(runs):
    return {each.stem: each.draw() for each in list_figures(Study(runs))}


def texts_of(figure):
    svg = pictures({Path("figure.svg"): figure})[Path("figure.svg")]
    return [each.text for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_figures_hold_the_numbers_and_their_units():
    loads = [
        row(
            name,
            9 * rate,
            0.5,
            "latency",
            unit="cycles",
            parameters={"workload.request_rate": rate},
            saturated=rate > 0.5,
        )
        for name in "ab"
        for rate in (0.9, 0.1, 0.4)
    ]
    work = [row("a", p, 0.1, "work_exceeds", 5, x, unit="") for x, p in ((1, 0.9), (2, None), (3, 0.2))]
    repairs = [row("a", n, 0, "mine", parameters={"repair.mean": t}) for n, t in enumerate(["8 h", "1 d", "1 week"])]
    drawn = figures([run(loads)]) | figures([run(work)]) | figures([run(repairs)])
    load, distribution, sweep = (figure.axes[0] for figure in drawn.values())
    assert list(drawn) == ["latency-by-load", "work_exceeds-by-level", "mine-by-repair-mean"]
    assert (load.get_xlabel(), load.get_ylabel()) == ("offered load (requests/cycle per source)", "latency (cycles)")
    assert load.lines[0].get_xydata().tolist() == [[0.1, 0.9], [0.4, 3.6], [0.9, 8.1]]
    assert load.lines[-1].get_xydata().tolist() == [[0.9, 8.1]] * 2
    assert load.collections[0].get_datalim(load.transData).intervaly == pytest.approx([0.4, 8.6])
    assert distribution.lines[0].get_ydata() == pytest.approx([0.9, float("nan"), 0.2], nan_ok=True)
    assert (sweep.get_xlabel(), list(sweep.lines[0].get_xdata())) == ("repair.mean (h)", [8, 24, 168])
    with pytest.raises(Refusal, match="did you mean 'latency'"):
        Results(run(loads)).plot("latancy")


def test_panels_share_a_scale_that_holds_them_all():
    rows = [row("a", k * t, 1, "mine", t, parameters={"k": k}) for k in (1, 20) for t in (1, 2)]
    (figure,) = figures([run([*rows, row("b", 1, 1, "mine", 1, parameters={"k": 1})])]).values()
    ((low, high),) = {axes.get_ylim() for axes in figure.axes}
    assert low < 0
    assert high > 41


def hostile():
    rows = [row(name, n + t, 0.2, NAMES[0], t, unit="$") for n, name in enumerate(NAMES) for t in (1, 2)]
    rows += [row(name, n, 0.2, NAMES[4]) for n, name in enumerate(NAMES)]
    return run(rows, scenario={"name": NAMES[0], "description": NAMES[5]}, warnings=NAMES)


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_stay_text_in_figures_and_file_names():
    drawn = figures([hostile()])
    assert list(drawn) == ["script-alert-1-script-by-time", "up"]
    for figure in drawn.values():
        assert set(NAMES[:5]) <= set(texts_of(figure))
        figure.savefig(io.BytesIO(), format="svg")  # with the user's own settings, which read $ as mathematics
    alike = run([row("a", 1, measure=name) for name in ("A b", "a/b", "nul", "?", "网" * 200)])
    assert [each.stem for each in list_figures(Study([alike]))] == ["a-b", "a-b-2", "figure-nul", "figure", "网" * 33]
    assert "<script" not in summary([hostile()])


def test_a_summary_styles_only_itself():
    fragment = summary([read(RELEASED)])
    selectors = re.findall(r"([^{}]+)\{", fragment.partition("<style>")[2].partition("</style>")[0])
    assert all(each.strip().startswith(".netsim") for group in selectors for each in group.split(","))
    assert "<body" not in fragment


def test_a_large_sweep_is_cut_and_says_so():
    rows = [
        row(c, a + b + (c == "y") * 5, parameters={"a": a, "b": b}) for c in "xy" for a in range(500) for b in (0, 1)
    ]
    html = page([run(rows)])
    assert len(html) < 300_000
    for words in "8 of 1,000 lines are shown. Best: y in 1,000", "at most 250 of its points", "of 2,000 numbers":
        assert words in html


@pytest.mark.parametrize("topology", ["{type: asen, size: 8}", "{type: star_graph, n: 3}"])
def test_a_sketch_has_every_part_that_has_a_utilisation(topology):
    (case,) = cases_of(f"topology: {topology}")
    (sketch,), _ = build_diagrams([case])
    names = build_utilisation_map(case.topology.build()).names
    assert set(names) <= {node.name for node in sketch.nodes} | {name for link in sketch.links for name in link.names}

    stored = document([row("default", t / 4, 0, "utilisation", t, detail=name) for name in names for t in (1, 2)])
    stored["cases"][0]["network"] = 0
    runs = [Stored(json.loads(json.dumps(stored | {"networks": [sketch.model_dump()]})))]
    (view,), _ = choose_views(Study(runs))
    assert (view.cases, view.loads) == ("t = 2 h", dict.fromkeys(names, 0.5))
    assert "utilisation (share of capacity)" in texts_of(list_figures(Study(runs))[-1].draw())


def test_large_and_many_networks_are_left_out():
    sketches, places = build_diagrams(
        cases_of("topology: {type: crossbar, size: 2}\nsweep: {topology.size: [4096, 2, 3, 4, 5, 6, 7]}")
    )
    assert places == [0, 1, 2, 3, 4, 5, None]
    assert (sketches[0].nodes, sketches[0].omitted) == ([], "it has over 1,500 parts and wires")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "has no results.json"),
        ('{"format": 1, "res', "is damaged"),
        ("[]", "holds no results"),
        (json.dumps(document([], format=2)), "upgrade netsim"),
        (json.dumps(document([row("a", 1) | {"value": "many"}])), "damaged at results.0.value"),
        (json.dumps(document([row("a", float("nan"))])), "damaged at results.0.value"),
        (json.dumps(document([], networks=[{"description": ""}])), "damaged at networks.0"),
    ],
    ids=range(7),
)
def test_what_is_not_results_is_refused(tmp_path, content, words):
    if content:
        (tmp_path / "results.json").write_text(content)
    with pytest.raises(Refusal, match=words):
        read(tmp_path)
    with pytest.raises(Refusal, match="No such file"):
        read(tmp_path / "absent")


def test_later_keys_and_results_with_no_values_are_shown():
    assert "every value is null" in page([run([row("a", None) | {"later": 1}], later=2)])
    assert "How to repeat it" in page([run([])])


def test_the_command_opens_released_results_without_numba(tmp_path):
    shutil.copy(RELEASED, tmp_path / "results.json")
    command = [sys.executable, "-X", "importtime", "-m", "netsim", "report", tmp_path, "--figures=pdf"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "numba" not in done.stderr
    assert "the results hold no sketch" in (tmp_path / "report.html").read_text("utf-8")
    assert {path.name: path.read_bytes()[:4] for path in tmp_path.glob("figures/*")} == {"mttf.pdf": b"%PDF"}
    with pytest.raises(Refusal, match="given twice"):
        rebuild([tmp_path, tmp_path / "results.json"], None, None)


def test_failing_to_draw_costs_no_results_and_leaves_no_earlier_report(tmp_path, monkeypatch, capfd):
    file, out = tmp_path / "study.yaml", tmp_path / "out"
    file.write_text("topology: {type: crossbar, size: 2}\nmeasures: nodes")

    def solve(form="table", folder=out, figures=None):
        solve_scenario(file, load(file), [], False, 1, form, folder, figures)

    solve(figures="png")
    assert (out / "figures/nodes.png").read_bytes().startswith(b"\x89PNG")
    monkeypatch.setattr("netsim.report.html.render.page", lambda runs: "")
    solve()
    assert "not from this run: network.png and nodes.png" in capfd.readouterr().err
    (out / "results.json").unlink()
    monkeypatch.setattr("netsim.report.html.render.page", lambda runs: 1 / 0)
    solve()
    assert "drawing them failed" in capfd.readouterr().err
    assert read(out).rows
    assert not (out / "report.html").exists()
    with pytest.raises(Refusal, match="drawing them failed"):
        solve(figures="svg")
    with pytest.raises(Refusal, match="needs --out"):
        solve("json", None, "svg")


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
    rows = [row(name, 100 + 3 * n) for n, name in enumerate(names)]
    fading = ((name, 0.9 ** (t * (1 + n / 9)), t) for n, name in enumerate(names) for t in range(15))
    return run(rows + [row(name, value, 0.01, "reliability", t, unit="") for name, value, t in fading])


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
            names = {case.case for case in stored.cases} - {NAMES[5]}
            for figure in tab.locator("figure").all():
                assert names <= set(figure.locator("text").all_text_contents())
        assert tab.locator(".best").first.inner_text() == "network number 49"
        assert requests == [file.as_uri() for file in files]
