"""The Python interface loads, runs and solves scenarios, and passes errors on to its caller."""

import json
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_scenarios import three_of_four
from scipy import stats
from support import assert_near, exponential, frame_row

import netsim

HARMONIC = 1 / 4 + 1 / 3  # the mean life of 3 of 4 parts with rate 1


def test_a_file_and_a_dict_give_the_same_numbers(tmp_path):
    (path := tmp_path / "study.yaml").write_text(json.dumps(three_of_four()))
    results = netsim.run(path, seed=7)
    assert results.frame.equals(netsim.run(netsim.load(three_of_four()), seed=np.int64(7), workers=1).frame)
    assert_near(frame_row(results), HARMONIC)
    assert frame_row(netsim.run(path, replications=50)).replications == 50
    assert frame_row(netsim.solve(netsim.load(path, {"criterion.memories": 4}))).value == pytest.approx(1 / 4)


def test_swept_paths_are_columns():
    frame = netsim.solve(three_of_four(sweep={"criterion.memories": np.arange(3, 5)})).frame
    assert frame.set_index("criterion.memories")["value"].to_dict() == pytest.approx({3: HARMONIC, 4: 1 / 4})


def test_results_are_drawn_shown_saved_and_read(tmp_path):
    results = netsim.solve(three_of_four(measures=["mttf", "reliability"], times=[0, 1, 2], name="<b>Ours</b>"))
    (axes,) = results.plot("reliability").axes
    assert axes.lines[0].get_ydata() == pytest.approx(results.frame["value"][1:].tolist())
    assert "mttf" in results._repr_html_()
    results.save(tmp_path / "out")
    assert netsim.read_results(tmp_path / "out").frame.equals(results.frame)
    assert pd.read_csv(tmp_path / "out/results.csv")["value"].tolist() == pytest.approx(results.frame["value"].tolist())
    assert "<b>Ours" not in (tmp_path / "out/report.html").read_text("utf-8")


def test_what_cannot_be_solved_is_a_warning():
    with pytest.warns(UserWarning, match="work_exceeds"):
        results = netsim.solve(three_of_four(measures=["mttf", {"work_exceeds": 1}], times=1))
    assert list(results.frame.measure) == ["mttf"]
    assert "work_exceeds" in results.warnings[0]


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        ({"topology": {"type": "omega", "sise": 4}}, {}, "topology.sise: unknown key"),
        ({"topology": object()}, {}, "NetworkX graph"),
        ({"times": math.nan}, {}, "times"),
        ({"measures": [len]}, {}, "netsim.Reward"),
        ({"components": {"memory": {"lifetime": stats.norm(1, 1)}}}, {}, "negative with a probability of 0.16"),
        ({"components": {"memory": {"lifetime": stats.pareto(1.5)}}}, {}, "finite mean and variance"),
        ({"components": {"memory": {"lifetime": stats.poisson(3)}}}, {}, "continuous"),
        ({"components": {"memory": {"lifetime": stats.lognorm}}}, {}, "frozen"),
        (
            {"criterion": lambda state: len(state.failed) != 1, "measures": "reliability"},
            {},
            "turns true when more parts fail",
        ),
        ({"criterion": lambda state: not state.failed}, {"workers": 2}, "must be 1"),
        ({"measures": [netsim.Reward("a", len), netsim.Reward("a", abs)]}, {}, "two measures"),
        ({"measures": [netsim.Reward("a", len)], "times": 1}, {"engine": "compiled"}, "SimPy engine"),
        ({"processes": [netsim.Process(iter, "memry")]}, {}, "did you mean 'memory'"),
        ({"processes": [netsim.Process(iter, "memory")], "measures": "steady_availability"}, {}, "steady state"),
        ({"processes": ["storm"]}, {}, "only Python can give"),
        ({}, {"engine": "fast"}, "the choices are"),
    ],
)
def test_bad_input_is_refused(change, options, cause):
    with pytest.raises(netsim.Refusal, match=cause):
        netsim.run(three_of_four(**change), **options)


def test_a_graph_has_the_polynomial_of_the_bridge():
    bridge = nx.Graph(["sa", "sb", "ab", "at", "bt"])
    scenario = {
        "topology": bridge,
        "components": {"link": {"up_probability": 0.9}},
        "criterion": {"type": "terminals", "nodes": ["node/s", "node/t"]},
        "measures": "reliability",
    }
    assert netsim.reliability_polynomial(scenario) == [0, 0, 2, 2, -5, 2]
    assert_near(frame_row(netsim.run(scenario)), 0.97848)


def test_attributes_of_a_graph_are_columns():
    line = nx.grid_2d_graph(1, 3)
    nx.set_edge_attributes(line, dict(zip(line.edges, np.array([2.0, 3.0]), strict=True)), "km")
    components = {"link": {"lifetime": exponential({"column": "km", "unit": "0.1/h"})}}
    scenario = {"topology": line, "components": components, "criterion": "full_access", "measures": "mttf"}
    assert frame_row(netsim.solve(scenario)).value == pytest.approx(2)


def trespass(controls):
    yield controls.env.timeout(0)
    controls.fail("processor")


@pytest.mark.parametrize(
    ("change", "error", "cause"),
    [
        ({"criterion": lambda state: state.working("memry") > 2}, ValueError, "did you mean 'memory'"),
        ({"criterion": lambda state: None}, TypeError, "True or False"),
        ({"measures": netsim.Reward("r", lambda state: 1 / len(state.failed))}, ZeroDivisionError, "zero"),
        ({"measures": netsim.Collector("c", lambda history: math.inf)}, ValueError, "finite"),
        ({"processes": netsim.Process(trespass, "memory")}, ValueError, "not among the `components`"),
    ],
)
def test_errors_in_users_code_come_out_as_they_are(change, error, cause):
    with pytest.raises(error, match=cause):
        netsim.run(three_of_four(**change), replications=20)
