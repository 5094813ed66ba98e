"""Both engines agree with closed forms and Markov chains."""

import math

import numpy as np
import oracles
import pytest
from scipy import integrate, stats
from support import ROOT, assert_near, exponential, fixed, row, simulate

ONE_MEMORY = {"topology": {"type": "crossbar", "size": 1}, "criterion": "full_access"}


def test_blakes_study(engine):
    """The MTTFs are the integrals of the reliabilities in Blake (1987), chapter 8, at the scenario's rates."""
    replications = 500 if engine == "simpy" else None
    results = simulate((ROOT / "scenarios/cmmp.yaml").read_bytes(), engine, replications, "times=[0]")
    expected = {"crossbar": (1322.34, 3613.37), "multiplexed": (1537.67, 6707.63), "omega": (1497.04, 6574.89)}
    crossbar = 16 * (1 - (15 / 16) ** 16)
    omega = 16 * (1 - (1 - (1 - 0.75**4) / 4) ** 4)
    for case, mttfs in expected.items():
        for processors, life in zip((12, 4), mttfs, strict=True):
            where = {"case": case, "parameters": {"criterion.processors": processors}}
            assert_near(row(results, "mttf", **where), life)
            assert_near(row(results, "bandwidth", **where), omega if case == "omega" else crossbar)


DISTRIBUTIONS = [
    ({"type": "exponential", "mean": 5}, stats.expon(scale=5)),
    ({"type": "weibull", "shape": 1.5, "scale": 5}, stats.weibull_min(1.5, scale=5)),
    ({"type": "weibull", "shape": 0.7, "mean": 5}, stats.weibull_min(0.7, scale=5 / math.gamma(1 + 1 / 0.7))),
    ({"type": "lognormal", "mean": 5, "sd": 3}, stats.lognorm(math.log(1.36) ** 0.5, scale=5 / 1.36**0.5)),
    ({"type": "gamma", "shape": 2.5, "mean": 5}, stats.gamma(2.5, scale=2)),
    ({"type": "gamma", "shape": 0.6, "scale": 8}, stats.gamma(0.6, scale=8)),
    ({"type": "uniform", "low": 1, "high": 9}, stats.uniform(1, 8)),
    ({"type": "empirical", "values": [9, 2, 4, 4]}, stats.rv_discrete(values=([2, 4, 9], [0.25, 0.5, 0.25]))),
]


@pytest.mark.parametrize(("distribution", "reference"), DISTRIBUTIONS)
def test_three_of_five_with_any_lifetime(engine, distribution, reference):
    scenario = {
        "topology": {"type": "crossbar", "size": 5},
        "components": {"memory": {"lifetime": distribution}},
        "criterion": {"type": "at_least", "processors": 3},
        "measures": ["mttf", "reliability", "unreliability", {"mission_time": [0.8, 0.3]}],
        "times": [3, 5],
    }
    results = simulate(scenario, engine)

    def reliability(time):
        return stats.binom.sf(2, 5, reference.sf(time))

    assert_near(row(results, "mttf"), integrate.quad(reliability, 0, 200, points=[1, 2, 4, 9])[0])
    for time in 3, 5:
        assert_near(row(results, "reliability", time=time), reliability(time))
        assert_near(row(results, "unreliability", time=time), 1 - reliability(time))
    for level in 0.8, 0.3:  # the third failure of five is at a Beta(3, 3) quantile of the lifetime
        assert_near(row(results, "mission_time", level=level), reference.ppf(stats.beta.ppf(1 - level, 3, 3)))


@pytest.mark.parametrize(("distribution", "reference"), DISTRIBUTIONS)
def test_repair_takes_any_distribution(engine, distribution, reference):
    scenario = ONE_MEMORY | {
        "components": {"memory": {"lifetime": fixed(100), "repair": distribution}},
        "measures": ["availability", "downtime"],
        "times": [104.5, 199],
    }
    results = simulate(scenario, engine)
    assert_near(row(results, "availability", time=104.5), reference.cdf(4.5))
    assert_near(row(results, "downtime", time=199), reference.expect(lambda time: np.minimum(time, 99)))


@pytest.mark.parametrize(("distribution", "reference"), DISTRIBUTIONS)
def test_repair_makes_a_component_new(engine, distribution, reference):
    scenario = ONE_MEMORY | {
        "components": {"memory": {"lifetime": distribution, "repair": fixed(1000)}},
        "events": [{"time": 0, "fail": "memory/0"}],
        "measures": ["availability"],
        "times": [1004.5],
    }
    assert_near(row(simulate(scenario, engine), "availability"), reference.sf(4.5))


def test_per_gate_puts_gates_in_series_in_every_life(engine):
    lifetime = {"type": "weibull", "shape": 2, "scale": 100}
    scenario = {
        "topology": {"type": "crossbar", "size": 3},
        "components": {"switch": {"lifetime": lifetime, "per_gate": True, "repair": fixed(500)}},
        "criterion": "any_access",
        "measures": ["mttf", "availability"],
        "times": [520],
    }
    results = simulate(scenario, engine)
    life = stats.weibull_min(2, scale=100 / 24**0.5)  # 4n(n-1) gates
    assert_near(row(results, "mttf"), life.mean())
    second_life = integrate.quad(lambda first: life.pdf(first) * life.sf(20 - first), 0, 20)[0]
    assert_near(row(results, "availability"), second_life)


OMEGA = {"type": "omega", "size": 4}
MULTIPLEXED = {"type": "crossbar", "processors": 3, "memories": 2, "detail": "multiplexed"}
OMEGA_PARTS = {
    "switch/1/0": (0.05, 0.5, 1),
    "switch/2/1": (0.08, 0.3, 0.7),
    "link/1/2": (0.1, 0.4, 1),
    "processor/3": (0.1, 0.2, 0.9),
    "memory/0": (0.07, 0, 1),
}
MULTIPLEXED_PARTS = {
    "demultiplexer/1": (0.1, 0.3, 0.8),
    "link/0/2": (0.15, 0.3, 1),
    "multiplexer/0": (0.1, 0.5, 1),
    "memory/1": (0.05, 0.2, 0.6),
}


@pytest.mark.parametrize(
    ("topology", "parts", "workload"),
    [
        (OMEGA, OMEGA_PARTS, {"bandwidth": "formula"}),
        (OMEGA, OMEGA_PARTS, {"bandwidth": "sampled", "cycles": 1}),
        (OMEGA, OMEGA_PARTS, {"targets": "live", "cycles": 2}),
        (MULTIPLEXED, MULTIPLEXED_PARTS, {"request_rate": 0.6}),
        (MULTIPLEXED, MULTIPLEXED_PARTS, {"request_rate": 0.6, "targets": "live"}),
        (MULTIPLEXED, MULTIPLEXED_PARTS, {"request_rate": 0.6, "targets": "live", "bandwidth": "every_cycle"}),
    ],
)
def test_every_measure_of_a_markov_model(engine, topology, parts, workload):
    components = {
        name: {"lifetime": exponential(failure), "repair": exponential(repair), "coverage": coverage}
        for name, (failure, repair, coverage) in parts.items()
    }
    graph, time = oracles.graph(topology), 8
    ctmc = oracles.IndependentCtmc(parts, lambda down: oracles.at_least(graph, down, 2, 1))
    traffic = workload.get("request_rate", 1), workload.get("targets") == "live"
    bandwidths = {down: oracles.bandwidth(topology, down, *traffic) for down in set(map(frozenset, ctmc.down))}
    accepted, issued = np.array([bandwidths[frozenset(down)] for down in ctmc.down]).T * ctmc.up
    truths = {
        "mttf": ctmc.to_failure(ctmc.up),
        "reliability": ctmc.reliability(time),
        "availability": ctmc.at(time, ctmc.up),
        "interval_availability": ctmc.by(time, ctmc.up) / time,
        "outages": ctmc.outages(time),
        "downtime": ctmc.by(time, 1 - ctmc.up),
        "bandwidth": ctmc.at(time, accepted),
        "acceptance": ctmc.at(time, accepted) / ctmc.at(time, issued),
        "accumulated_work": ctmc.by(time, accepted),
        "requests_served": ctmc.by(time, accepted) / 3,
        "work_to_failure": ctmc.to_failure(accepted),
    }
    scenario = {
        "topology": topology,
        "components": components,
        "criterion": {"type": "at_least", "processors": 2, "memories": 1},
        "workload": workload | {"cycle_time": 3},
        "measures": list(truths),
        "times": [time],
    }
    results = simulate(scenario, engine, 700 if engine == "simpy" else None)
    for measure, truth in truths.items():
        assert_near(row(results, measure), truth)


@pytest.mark.parametrize("workload", [{"bandwidth": "formula"}, {"bandwidth": "sampled", "cycles": 30}])
def test_work_distributions(engine, workload):
    """A 2x2 crossbar delivers 1.5 until its one switch fails."""
    scenario = {
        "topology": {"type": "crossbar", "size": 2},
        "components": {"switch": {"lifetime": exponential(0.1)}},
        "criterion": "any_access",
        "workload": workload,
        "measures": [{"work_to_failure_exceeds": [3, 15]}, {"work_exceeds": [6, 40]}],
        "times": [10],
    }
    results = simulate(scenario, engine, 400 if engine == "simpy" else 5_000)
    assert_near(row(results, "work_to_failure_exceeds", level=3), math.exp(-0.2))
    assert_near(row(results, "work_to_failure_exceeds", level=15), math.exp(-1))
    assert_near(row(results, "work_exceeds", level=6), math.exp(-0.4))
    assert row(results, "work_exceeds", level=40).value == 0


def test_bhandarkars_formula_follows_the_usable_parts(engine):
    scenario = {
        "topology": {"type": "crossbar", "processors": 3, "memories": 5},
        "components": {"processor": {"lifetime": exponential(0.1)}, "memory": {"lifetime": exponential(0.2)}},
        "workload": {"bandwidth": "bhandarkar"},
        "measures": ["bandwidth"],
        "times": [3],
    }
    truth = sum(
        stats.binom.pmf(i, 3, math.exp(-0.3))
        * stats.binom.pmf(j, 5, math.exp(-0.6))
        * max(i, j)
        * (1 - (1 - 1 / max(i, j)) ** min(i, j))
        for i in range(1, 4)
        for j in range(1, 6)
    )
    assert_near(row(simulate(scenario, engine), "bandwidth"), truth)


def test_reachable_nodes_ignore_the_criterion(engine):
    scenario = {
        "topology": {"type": "star", "leaves": 10},
        "components": {
            "node": {"lifetime": exponential(0.1)},
            "node/0": {"lifetime": exponential(0.02)},
            "link": {"lifetime": exponential(0.3), "repair": exponential(0.6)},
        },
        "criterion": "full_access",
        "measures": ["reachable_nodes", "mttf"],
        "times": [4],
    }
    results = simulate(scenario, engine)
    link = 2 / 3 + math.exp(-0.9 * 4) / 3
    assert_near(row(results, "reachable_nodes"), math.exp(-0.08) * (1 + 10 * math.exp(-0.4) * link))
    assert_near(row(results, "mttf"), 1 / (0.02 + 1 + 3))


@pytest.mark.parametrize("method", ["formula", "sampled", "every_cycle"])
def test_one_fault_in_each_stage_of_an_omega_network(engine, method):
    """Blake (1987), Table 7.2, which gives three decimals."""
    scenario = {
        "topology": {"type": "omega", "size": 8},
        "workload": {"bandwidth": method, "cycle_time": "1 us", "warmup": 3},
        "compare": {"0": {}} | {str(stage): {"failed": [f"switch/{stage}/1"]} for stage in (1, 2, 3)},
        "measures": ["bandwidth"],
    }
    results = simulate(scenario, engine, 8 if engine == "simpy" else 2_000)
    for estimate, printed in zip(results.rows, [4.132, 3.480, 3.285, 3.099], strict=True):
        assert estimate.time is None
        assert abs(estimate.value - printed) <= 4.5 * estimate.stderr + 0.0005


@pytest.mark.parametrize(("radix", "stages"), [(2, 5), (3, 3), (5, 2)])
@pytest.mark.parametrize("method", ["formula", "sampled"])
def test_patels_recurrence(engine, method, radix, stages):
    busy = 0.7
    for _ in range(stages):
        busy = 1 - (1 - busy / radix) ** radix
    scenario = {
        "topology": {"type": "omega", "size": radix**stages, "radix": radix},
        "workload": {"bandwidth": method, "request_rate": 0.7, "cycles": 10},
        "measures": ["bandwidth", "acceptance"],
    }
    results = simulate(scenario, engine, 40 if engine == "simpy" else 5_000)
    assert_near(row(results, "bandwidth"), busy * radix**stages)
    assert_near(row(results, "acceptance"), busy / 0.7)
