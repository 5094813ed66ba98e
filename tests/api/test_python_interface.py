"""The Python interface, and users' own code held to theory."""

import json
import math

import jsonschema
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from ruamel.yaml import YAML
from scipy import stats
from support import ROOT, assert_near, exponential, memories

import netsim
from netsim.scenario.json_schema import json_schema

HARMONIC = 1 / 4 + 1 / 3  # the mean life of 3 of 4 parts with rate 1


def one(results, measure=None, **fields):
    wanted = fields | ({"measure": measure} if measure else {})
    (found,) = (row for row in results.frame.itertuples() if all(getattr(row, k) == v for k, v in wanted.items()))
    return found


def three_of_four(**more):
    return memories(4, 3, exponential(1), measures=["mttf"]) | more


def test_a_file_and_a_dict_give_the_same_numbers(tmp_path):
    (path := tmp_path / "study.yaml").write_text(json.dumps(three_of_four()))
    results = netsim.run(path, seed=7)
    assert results.frame.equals(netsim.run(netsim.load(three_of_four()), seed=np.int64(7), workers=1).frame)
    assert_near(one(results), HARMONIC)
    assert one(netsim.run(path, replications=50)).replications == 50
    assert one(netsim.solve(netsim.load(path, {"criterion.memories": 4}))).value == pytest.approx(1 / 4)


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
        ({"components": {"memory": {"lifetime": stats.norm(1, 1)}}}, {}, "negative with a chance of 0.16"),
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
    assert_near(one(netsim.run(scenario)), 0.97848)


def test_attributes_of_a_graph_are_columns():
    line = nx.grid_2d_graph(1, 3)
    nx.set_edge_attributes(line, dict(zip(line.edges, np.array([2.0, 3.0]), strict=True)), "km")
    components = {"link": {"lifetime": exponential({"column": "km", "unit": "0.1/h"})}}
    scenario = {"topology": line, "components": components, "criterion": "full_access", "measures": "mttf"}
    assert one(netsim.solve(scenario)).value == pytest.approx(2)


LAWS = stats.invgauss(0.5, scale=4), stats.triang(0.2, 1, 3), stats.fisk(5, scale=2), stats.expon(1, 2)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.dist.name)
def test_scipy_lifetimes(law):
    time = law.ppf(0.3)
    scenario = memories(1, 1, law, measures=["mttf", "reliability"], times=[time], sensitivity=["mttf"])
    exact, simulated = netsim.solve(scenario), netsim.run(scenario, replications=40_000)
    for results in exact, simulated:
        mttf, reliability = results.frame.query("wrt.isna()").itertuples()
        if results is exact:
            assert (mttf.value, reliability.value) == pytest.approx((law.mean(), 0.7), rel=1e-8)
        else:
            assert_near(mttf, law.mean())
            assert_near(reliability, 0.7)
    assert_near(one(simulated, "mttf_cost_scaled"), one(exact, "mttf_cost_scaled").value)


def test_scipy_repairs_and_rare_events(engine):
    repaired = memories(1, 1, stats.expon(scale=6), LAWS[0], measures="steady_availability")
    assert_near(one(netsim.run(repaired, replications=100, engine=engine)), 6 / (6 + 2))
    rare = memories(2, 1, LAWS[2], measures="unreliability", times=[0.2], run={"rare_event": True})
    assert one(netsim.run(rare)).value == pytest.approx(LAWS[2].cdf(0.2) ** 2, rel=1e-4)


def test_own_criterion_on_every_method():
    def first_and_another(state):  # which no symmetry of the network may lump
        return "memory/0" not in state.failed and state.working("memory") >= 2

    truth = 3 / 2 - 3 / 3 + 1 / 4  # the integral of p (1 - (1 - p)^3), with p = exp(-t)
    scenario = netsim.load(three_of_four(criterion=first_and_another))
    assert one(netsim.solve(scenario)).value == pytest.approx(truth)
    simpy, compiled = (one(netsim.run(scenario, replications=2_000, engine=each)) for each in ("simpy", "compiled"))
    assert_near(compiled, truth)
    assert simpy.value == pytest.approx(compiled.value)
    rare = three_of_four(criterion=first_and_another, measures="unreliability", times=1e-9, run={"rare_event": True})
    assert_near(one(netsim.run(rare)), 1e-9)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_between_a_kernel_and_a_criterion_ends_the_solution(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    scenario = netsim.load(three_of_four(criterion=lambda state: state.working("memory") >= 2))
    monkeypatch.setattr("ctypes.string_at", interrupt)
    with pytest.raises(KeyboardInterrupt):
        netsim.solve(scenario)


def test_rewards_and_collectors():
    def first_outage(history):
        return next((span.start for span in history if not span.up), history[-1].end)

    def working(state):
        return state.working("memory")

    measures = [
        netsim.Reward("debt", lambda state: -working(state), "W"),
        netsim.Reward("energy", working, "W", accumulated=True),
        netsim.Collector("latency_to_fail", first_outage, "h"),
        netsim.Collector("requests_for_repair", lambda history: len(history[-1].state.failed)),
    ]
    scenario = memories(3, 2, exponential(1), measures=measures, times=[0, 2], failed="memory/2")
    results = netsim.run(scenario, replications=2_000)
    both = math.exp(-4)  # still up, which the system needs
    truths = {"debt": -2 * both, "energy": 1 - both}
    truths |= {"latency_to_fail": (1 - both) / 2, "requests_for_repair": 3 - 2 * math.exp(-2)}  # no traffic in these
    for name, truth in truths.items():
        found = one(results, name, time=2)
        assert abs(found.value - truth) < 4.5 * found.stderr < 0.1
    assert one(results, "debt", time=0)[7:12] == (-2, "W", 0, -2, -2)
    assert one(results, "energy", time=2).unit == "W * h"


def test_a_process_can_be_the_only_cause_of_failures_and_repairs():
    def flicker(machine):
        while True:
            yield machine.env.timeout(machine.rng.exponential(3))
            machine.fail("memory/0")
            yield machine.env.timeout(machine.rng.exponential(1))
            machine.repair("memory")

    scenario = memories(1, 1, None, measures=["mttf", "availability"], times=[1])
    scenario["processes"] = netsim.Process(flicker, "memory")
    results = netsim.run(scenario, replications=1_500)
    assert_near(one(results, "mttf"), 3)
    assert_near(one(results, "availability"), 3 / 4 + math.exp(-4 / 3) / 4)
    assert results.frame.equals(netsim.run(scenario, replications=1_500).frame)
    with pytest.raises(netsim.Refusal, match="only be simulated"):
        netsim.solve(scenario)


def test_a_process_reacts_to_failures():
    def overload(machine):
        while not machine.state.failed:
            yield machine.changed()
        yield machine.env.timeout(machine.rng.exponential(1 / 4))
        machine.fail("memory")

    scenario = memories(2, 1, exponential(1), measures="mttf", processes=[netsim.Process(overload, ["memory/*"])])
    assert_near(one(netsim.run(scenario, replications=1_500)), 1 / 2 + 1 / 5)


def trespass(machine):
    yield machine.env.timeout(0)
    machine.fail("processor")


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


def test_the_published_schema_takes_the_examples_and_finds_mistakes():
    schema = json.loads((ROOT / "docs/scenario.schema.json").read_text())
    assert schema == json_schema(), "run: netsim schema > docs/scenario.schema.json"
    validator = jsonschema.Draft202012Validator(schema)
    for path in ROOT.glob("scenarios/**/*.yaml"):
        validator.validate(YAML(typ="safe").load(path))
    for mistake in {"topology": "omeag"}, {"measures": ["mtff"]}, {"run": {"seeds": 1}}, {"compare": {"a": {"x": 1}}}:
        assert not validator.is_valid(three_of_four(**mistake))
