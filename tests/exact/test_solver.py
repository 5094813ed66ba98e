"""Solved values against closed forms, plain chains and the papers."""

import itertools
import json
import math
from pathlib import Path

import networkx as nx
import pytest
from oracles import repair_shop
from scipy import integrate, stats
from support import ROOT, assert_near, errors, exponential, fixed, memories, read, row, simulate, solved
from test_rare_events import cube
from test_steady_state import LIVES, independent, outage_measures

from netsim.core.errors import Refusal
from netsim.exact.ctmc import gth as elimination
from netsim.exact.ctmc import uniformisation as transient
from netsim.exact.ctmc.solver import CtmcSolver
from netsim.exact.instance import ProblemInstance
from netsim.scenario.case import case_model
from netsim.study.polynomial import polynomial_coefficients

CMMP = (ROOT / "scenarios/cmmp.yaml").read_bytes()


def exactly(truth):
    return pytest.approx(truth, rel=1e-9, abs=0)


def value(scenario, **more):
    (found,) = solved(scenario | more).rows
    assert found.method == "exact"
    return found.value


@pytest.mark.parametrize(
    ("law", "frozen"),
    [
        ({"type": "weibull", "shape": 0.3, "scale": 5}, stats.weibull_min(0.3, scale=5)),
        ({"type": "weibull", "shape": 40, "scale": 5}, stats.weibull_min(40, scale=5)),
        ({"type": "gamma", "shape": 3, "scale": 2}, stats.gamma(3, scale=2)),
        ({"type": "lognormal", "mean": math.exp(0.5), "sd": math.sqrt(math.e**2 - math.e)}, stats.lognorm(1)),
        ({"type": "uniform", "low": 2, "high": 9}, stats.uniform(2, 7)),
    ],
)
def test_two_of_three_with_any_lifetime(law, frozen):
    measures = ["mttf", "unreliability", {"mission_time": 0.5}]
    early = float(frozen.ppf(1e-5))
    results = solved(memories(3, 2, law, measures=measures, times=early, sensitivity=["mttf", "unreliability"]))
    mttf = integrate.quad(lambda u: 6 * u * (1 - u) * frozen.ppf(u), 0, 1, epsabs=0, epsrel=1e-11, limit=500)[0]
    assert row(results, "mttf", wrt=None).value == exactly(mttf) == -row(results, "mttf", wrt="memory").value
    assert row(results, "unreliability", wrt=None).value == exactly(3e-10 - 2e-15)
    assert row(results, "unreliability", wrt="memory").value == exactly(6 * (1e-5 - 1e-10) * early * frozen.pdf(early))
    assert row(results, "mission_time").value == exactly(frozen.median())


def test_listed_lifetimes():
    scenario = memories(2, 1, {"type": "empirical", "values": [1, 4]})
    assert value(scenario, measures="mttf") == exactly(3.25)
    assert value(scenario, measures=[{"mission_time": 0.75}]) == exactly(1)
    assert value(scenario, measures="reliability", times=1) == exactly(0.75)


def test_the_reliability_polynomial_of_a_cube():
    graph, truth = nx.hypercube_graph(3), [0] * 13
    for count in range(6):
        whole = sum(
            nx.is_connected(nx.restricted_view(graph, [], cut)) for cut in itertools.combinations(graph.edges, count)
        )
        for more in range(count + 1):
            truth[12 - count + more] += whole * (-1) ** more * math.comb(count, more)
    assert (
        polynomial_coefficients(read(cube(3, link={"up_probability": 0.5}) | {"measures": "reliability"}).cases[0])
        == truth
    )


def test_the_polynomial_of_the_16x16_sen_plus():
    """From tracing both routes of all 256 pairs; Blake's equation 5.14 counts 108 fatal pairs in place of 76."""
    scenario = {"topology": {"type": "sen+", "size": 16}, "components": {"switch": {"up_probability": 0.5}}}
    (case,) = read(scenario | {"criterion": "full_access", "measures": "reliability"}).cases
    assert polynomial_coefficients(case) == [0] * 28 + [2, 0, 0, 0, 12, -8, 16, -48, 50, -104, 152, -88, 17]


@pytest.mark.parametrize(
    ("scenario", "truth"),
    [
        (cube(4, link={"up_probability": 1 - 2**-30}), 16 * 2.0**-120),
        (cube(5, node={"up_probability": 1 - 2**-40}) | {"criterion": "subnetwork"}, 16 * 2.0**-80),
        (memories(30, 1, None) | {"components": {"memory": {"up_probability": 0.9}}}, 1e-30),
    ],
)
def test_tiny_chances_keep_their_digits(scenario, truth):
    assert value(scenario, measures="unreliability") == pytest.approx(truth, rel=1e-6, abs=0)


@pytest.mark.parametrize("count", [0, 3, 4, 5, 17, 18, 32])
def test_counted_faults(count):
    """With under six links down, only the four of one node part the cube. With 17 down, the rest must be a tree."""
    scenario = cube(4) | {"random_faults": {"count": count, "kinds": "link"}, "measures": "reliability"}
    trees = 42_467_328 / math.comb(32, 17)
    truth = {4: 1 - 16 / math.comb(32, 4), 5: 1 - 16 * 28 / math.comb(32, 5), 17: trees}.get(count, count < 4)
    assert value(scenario) == exactly(truth * 1.0)


def test_the_long_run_of_independent_parts():
    truths = independent(3, 2, 10, 3)
    results = solved(memories(3, 2, LIVES["long tail"], fixed(2), maintenance={"delay": 1}, measures=list(truths)))
    assert {each.measure: each.value for each in results.rows} == exactly(truths)


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("failure", [0.2, 1e-7])
def test_a_repair_shop_however_stiff(failure, is_large, monkeypatch):
    if is_large:
        monkeypatch.setattr(transient, "_SQUARED", 0)
        monkeypatch.setattr(elimination, "_LARGE", 0)
    shop, is_up = repair_shop(6, failure, 1, 2), lambda down: down <= 3
    scenario = memories(6, 3, exponential(failure), exponential(1), maintenance={"crews": 2})
    mttf = value(scenario, measures="mttf")
    assert mttf == exactly(shop.mttf(is_up))
    assert value(scenario, measures="unreliability", times=0.01) == exactly(shop.unreliability(is_up, 0.01))
    assert value(scenario, measures="unreliability", times=50) == exactly(shop.unreliability(is_up, 50))
    weights = [math.prod((6 - j) * failure / min(j + 1, 2) for j in range(down)) for down in range(7)]
    truths = outage_measures(sum(weights[:4]) / sum(weights), 2 * weights[4] / sum(weights))
    assert value(scenario, measures="mtbf") == exactly(truths["mtbf"])
    assert value(scenario, measures="downtime_per_year") == exactly(8760 * sum(weights[4:]) / sum(weights))
    if failure < 0.1:  # the time to failure is all but exponential
        assert value(scenario, measures="reliability", times=mttf) == exactly(math.exp(-1))
        assert value(scenario, measures=[{"mission_time": 0.9}]) == exactly(-mttf * math.log(0.9))


def test_a_chain_of_many_states():
    """With a crew for every part, the chain must give what the product form does."""
    part = {"lifetime": exponential(0.1), "repair": exponential(0.1)}
    scenario = {"topology": {"type": "crossbar", "size": 30}, "components": {"processor": part, "memory": part}}
    (case,) = read(scenario | {"criterion": {"type": "at_least", "processors": 3}, "measures": "availability"}).cases
    chain = CtmcSolver(ProblemInstance(case_model(case), case.criterion, 1))
    assert chain.steady("down")[0] == exactly(-math.expm1(2 * stats.binom.logsf(2, 30, 0.5)))
    assert list(chain.used) == ["Markov chain of 961 states"]


def test_blakes_omega_lumps_to_under_4000_states():
    (case,) = read(CMMP, "sweep={criterion.processors: [4]}").cases[2:]
    chain = CtmcSolver(ProblemInstance(case_model(case), case.criterion, 1))
    assert chain.to_failure("up")[0] == pytest.approx(6574.9, abs=0.06)
    assert len(chain.chain(True).exits) <= 4_000


def test_the_distribution_of_work():
    """Two memories deliver 1, and then one delivers 0.5. Both stages do an exponential work of mean 0.5."""
    assert value(memories(2, 1, exponential(1), measures=[{"work_to_failure_exceeds": 3}])) == exactly(7 * math.exp(-6))


def test_sensitivities_to_lifetimes_repairs_and_shocks(engine):
    """The MTTF of one part with a standby is known in closed form."""

    def mttf(failure=0.3, repair=1.0, shock=0.05):
        return (3 * failure + repair + shock) / (
            (2 * failure + shock) * (failure + repair + shock) - 2 * failure * repair
        )

    scenario = memories(2, 1, exponential(0.3), exponential(1), shocks={"rate": 0.05, "components": "memory"})
    scenario |= {"measures": "mttf", "sensitivity": "mttf"}
    exact, simulated = solved(scenario), simulate(scenario, engine, {"compiled": 200_000, "simpy": 50}[engine])
    for name, key, rate in ("memory", "failure", 0.3), ("memory.repair", "repair", 1), ("shocks.0", "shock", 0.05):
        truth, estimate = mttf(**{key: rate * (1 + 1e-20j)}).imag * 1e20, row(simulated, "mttf", wrt=name)
        assert row(exact, "mttf", wrt=name).value == exactly(truth)
        if engine == "compiled":
            assert_near(estimate, truth)
        else:
            assert estimate.value == pytest.approx(row(simulate(scenario, "compiled", 50), "mttf", wrt=name).value)


def test_intervals_of_sensitivities_cover():
    scenario = memories(2, 1, {"type": "weibull", "shape": 2, "scale": 1}, times=1, measures=["reliability", "mttf"])
    scenario |= {"sensitivity": ["reliability", "mttf"], "sweep": {"run.seed": list(range(100))}}
    truths = {"reliability": -4 * (1 - 1 / math.e) / math.e, "mttf": -math.gamma(1.5) * (2 - 0.5**0.5)}
    rows = [each for each in simulate(scenario, "compiled", 2_000).rows if each.wrt]
    for measure, truth in truths.items():
        assert sum(each.low <= truth <= each.high for each in rows if each.measure == measure) >= 88


def test_blakes_table_8_2_names_the_bottlenecks():
    results = solved(CMMP, "sensitivity=[mttf]", "measures=[mttf]", "sweep={criterion.processors: [12]}")
    scaled = [each for each in results.rows if each.measure == "mttf_cost_scaled"]
    assert [1e5 * each.value for each in scaled[:3]] == pytest.approx([-21.3, -1462.8, -4625.2], abs=0.3)
    assert [each.wrt for each in scaled if each.detail == "bottleneck"] == ["switch", "memory", "memory"]


def test_cost_scaling_takes_the_rate_of_gates_in_series():
    """The least of g uniform lifetimes has the mean 1 / (g + 1)."""
    switch = {"lifetime": {"type": "uniform", "low": 0, "high": 1}, "per_gate": True}
    scenario = {"topology": {"type": "omega", "size": 4}, "components": {"switch": switch}, "criterion": "full_access"}
    results = solved(scenario | {"measures": ["mttf", "gates"], "sensitivity": "mttf"})
    gates, slope = row(results, "gates").value / 4, row(results, "mttf", wrt="switch").value
    assert row(results, "mttf_cost_scaled").value == exactly(slope * (gates + 1) / 4)


@pytest.mark.parametrize("repair", [None, exponential(1)])
def test_shares_of_failure_modes_may_miss_one_by_rounding(repair):
    modes = dict.fromkeys(("dead", "stuck_straight", "stuck_exchanged"), 0.3333331)
    scenario = {
        "topology": {"type": "omega", "size": 2},
        "components": {"switch": {"lifetime": exponential(1), "repair": repair, "failure_mode": modes}},
        "criterion": {"type": "terminals", "nodes": ["processor/0", "memory/0"]},
    }
    down = -math.expm1(-2) / 2 if repair else -math.expm1(-1)
    assert value(scenario, measures="availability", times=1) == exactly(1 - down * 2 / 3)


@pytest.mark.parametrize("repair", [None, exponential(2)])
def test_criticality(engine, repair):
    """The processor is in series with two memories in parallel."""
    scenario = memories(2, 1, exponential(1), repair, measures="criticality")
    scenario["components"]["processor"] = {"lifetime": exponential(0.5)}
    mu = 2 if repair else 0
    memory = 1 / (2.5 * (1.5 + mu) - 2 * mu)
    truths = {"processor/0": 1 - 2 * memory, "memory/0": memory, "memory/1": memory}
    assert {each.detail: each.value for each in solved(scenario).rows} == pytest.approx(truths | {"no single part": 0})
    for each in simulate(scenario, engine).rows[:3]:
        assert_near(each, truths[each.detail])


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"sensitivity": "mtff"}, "did you mean 'mttf'"),
        ({"sensitivity": "bandwidth"}, "must also be among the `measures`"),
        ({"components": {"memory": {"lifetime": fixed(1)}}}, "fixed or listed"),
    ],
)
def test_bad_sensitivities(more, cause):
    (problem,) = errors(memories(2, 1, exponential(1), measures="mttf", sensitivity="mttf") | more)
    assert cause in problem.cause


def test_a_limit_is_named_and_effort_raises_it():
    scenario = memories(300, 1, exponential(1e-3), exponential(1e-3), measures="mttf")
    with pytest.raises(Refusal, match=r"passes the limit of [0-9,]+ .* Raise --effort, or simulate"):
        solved(scenario, effort=0.01)
    assert solved(scenario).rows[0].formula == "Markov chain of 300 states"


def test_an_approximate_reward_is_named():
    scenario = memories(
        2, 1, exponential(1), measures=["mttf", "work_to_failure"], workload={"bandwidth": "bhandarkar"}
    )
    assert ["approximation" in each.formula for each in solved(scenario).rows] == [False, True]


def test_the_command_solves_what_it_can_and_names_the_rest(netsim):
    scenario = memories(
        3, 2, LIVES["wear-out"], fixed(2), measures=["steady_availability", "mttf", "latency"], times=[1]
    )
    Path("my study.yaml").write_text(json.dumps(scenario))
    done = netsim("solve", "my study.yaml", "--set", "topology.memories=4", status=2)
    assert "steady_availability, by product form" in done.stdout
    assert "mttf cannot be solved" in done.stderr
    assert "latency cannot be solved, as it needs request cycles" in done.stderr
    assert "netsim run 'my study.yaml' --set=topology.memories=4" in done.stderr
    stored = json.loads(Path("reports/my study/results.json").read_text())
    assert not stored["complete"]
    assert stored["results"][0]["value"] == exactly(independent(4, 2, 10, 2)["steady_availability"])
