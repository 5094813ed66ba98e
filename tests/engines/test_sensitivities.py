"""Simulated and solved sensitivities and criticalities agree with closed forms and with Blake (1987)."""

import math

import pytest
from example_scenarios import CMMP
from support import assert_near, exactly, exponential, memories, row, simulate, solved


def test_sensitivities_to_lifetimes_repairs_and_shocks(engine):
    """The MTTF of one component with a standby is known in closed form."""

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
    gates, derivative = row(results, "gates").value / 4, row(results, "mttf", wrt="switch").value
    assert row(results, "mttf_cost_scaled").value == exactly(derivative * (gates + 1) / 4)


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
