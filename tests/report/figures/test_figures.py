"""A report's figures show the numbers, units, names and networks of the results."""

import io
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from made_up_results import HOSTILE_NAMES, document, hostile, made_row, stored_run

from netsim import Results
from netsim.core.errors import Refusal
from netsim.report.figures.axes import _axis
from netsim.report.figures.catalogue import list_figures
from netsim.report.figures.networks import choose_views
from netsim.report.figures.style import pictures
from netsim.report.html.render import summary
from netsim.report.reader import Stored
from netsim.report.sections import Study
from netsim.scenario.load import load
from netsim.study.results.diagrams import build_diagrams
from netsim.traffic.utilisation import build_utilisation_map


def cases_of(text):
    return load(Path("study.yaml"), text=text + "\nmeasures: nodes").cases


def figures(runs):
    return {each.stem: each.draw() for each in list_figures(Study(runs))}


def texts_of(figure):
    svg = pictures({Path("figure.svg"): figure})[Path("figure.svg")]
    return [each.text for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_figures_hold_the_numbers_and_their_units():
    loads = [
        made_row(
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
    work = [made_row("a", p, 0.1, "work_exceeds", 5, x, unit="") for x, p in ((1, 0.9), (2, None), (3, 0.2))]
    repairs = [
        made_row("a", n, 0, "mine", parameters={"repair.mean": t}) for n, t in enumerate(["8 h", "1 d", "1 week"])
    ]
    drawn = figures([stored_run(loads)]) | figures([stored_run(work)]) | figures([stored_run(repairs)])
    load, distribution, sweep = (figure.axes[0] for figure in drawn.values())
    assert list(drawn) == ["latency-by-load", "work_exceeds-by-level", "mine-by-repair-mean"]
    assert (load.get_xlabel(), load.get_ylabel()) == ("offered load (requests/cycle per source)", "latency (cycles)")
    assert load.lines[0].get_xydata().tolist() == [[0.1, 0.9], [0.4, 3.6], [0.9, 8.1]]
    assert load.lines[-1].get_xydata().tolist() == [[0.9, 8.1]] * 2
    assert load.collections[0].get_datalim(load.transData).intervaly == pytest.approx([0.4, 8.6])
    assert distribution.lines[0].get_ydata() == pytest.approx([0.9, float("nan"), 0.2], nan_ok=True)
    assert (sweep.get_xlabel(), list(sweep.lines[0].get_xdata())) == ("repair.mean (h)", [8, 24, 168])
    with pytest.raises(Refusal, match="did you mean 'latency'"):
        Results(stored_run(loads)).plot("latancy")


def test_panels_share_a_scale_that_holds_them_all():
    rows = [made_row("a", k * t, 1, "mine", t, parameters={"k": k}) for k in (1, 20) for t in (1, 2)]
    (figure,) = figures([stored_run([*rows, made_row("b", 1, 1, "mine", 1, parameters={"k": 1})])]).values()
    ((low, high),) = {axes.get_ylim() for axes in figure.axes}
    assert low < 0
    assert high > 41


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_stay_text_in_figures_and_file_names():
    drawn = figures([hostile()])
    assert list(drawn) == ["script-alert-1-script-by-time", "up"]
    for figure in drawn.values():
        assert set(HOSTILE_NAMES[:5]) <= set(texts_of(figure))
        figure.savefig(io.BytesIO(), format="svg")  # with the user's own settings, which read $ as mathematics
    alike = stored_run([made_row("a", 1, measure=name) for name in ("A b", "a/b", "nul", "?", "网" * 200)])
    assert [each.stem for each in list_figures(Study([alike]))] == ["a-b", "a-b-2", "figure-nul", "figure", "网" * 33]
    assert "<script" not in summary([hostile()])


@pytest.mark.parametrize("topology", ["{type: asen, size: 8}", "{type: star_graph, n: 3}"])
def test_a_diagram_has_every_part_that_has_a_utilisation(topology):
    (case,) = cases_of(f"topology: {topology}")
    (diagram,), _ = build_diagrams([case])
    names = build_utilisation_map(case.topology.build()).names
    assert set(names) <= {node.name for node in diagram.nodes} | {name for link in diagram.links for name in link.names}

    stored = document([made_row("default", t / 4, 0, "utilisation", t, detail=name) for name in names for t in (1, 2)])
    stored["cases"][0]["network"] = 0
    runs = [Stored(json.loads(json.dumps(stored | {"networks": [diagram.model_dump()]})))]
    (view,), _ = choose_views(Study(runs))
    assert (view.cases, view.loads) == ("t = 2 h", dict.fromkeys(names, 0.5))
    assert "utilisation (share of capacity)" in texts_of(list_figures(Study(runs))[-1].draw())


def test_large_and_many_networks_are_left_out():
    diagrams, indices = build_diagrams(
        cases_of("topology: {type: crossbar, size: 2}\nsweep: {topology.size: [4096, 2, 3, 4, 5, 6, 7]}")
    )
    assert indices == [0, 1, 2, 3, 4, 5, None]
    assert (diagrams[0].nodes, diagrams[0].omitted) == ([], "it has over 1,500 parts and wires")


@pytest.mark.parametrize(
    ("key", "values", "unit", "positions"),
    [("afr", ["1%", 0.02, "3%/y"], "(1/y)", [0.01, 0.02, 0.03]), ("mtbf", [1, "2k"], "(h)", [1, 2000])],
)
def test_a_swept_value_has_its_position_on_an_axis(key, values, unit, positions):
    axis = _axis(f"components.link.{key}", values, "h")
    assert (axis.label.split()[1], list(axis.coordinates.values())) == (unit, positions)
