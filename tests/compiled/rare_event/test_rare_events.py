"""Rare-event estimates agree with exact answers."""

import itertools
import math

import networkx as nx
import pytest
from example_scenarios import cube
from interval_coverage import assert_coverage
from oracles import Ctmc, machine_repair_ctmc
from scipy.stats import binom
from support import assert_near, exponential, fixed, memories, row, simulate

from netsim.core.errors import Refusal


def rare(scenario, replications=20_000, **more):
    return simulate(
        {"measures": "unreliability", "run": {"rare_event": True}} | scenario | more, "compiled", replications
    )


@pytest.mark.parametrize("probability", [0.3, 1e-2, 1e-5])
def test_a_cube_against_enumeration(probability):
    graph, truth = nx.hypercube_graph(3), 0.0
    for count in range(13):
        cuts = sum(
            not nx.is_connected(nx.restricted_view(graph, [], cut))
            for cut in itertools.combinations(graph.edges, count)
        )
        truth += cuts * probability**count * (1 - probability) ** (12 - count)
    assert_near(rare(cube(3, link={"up_probability": 1 - probability})).rows[0], truth)


def test_the_smallest_cuts_of_a_large_cube_are_found():
    """Plain permutations would meet one in a billion. The next cuts have 10 links."""
    estimate = rare(cube(6, link={"up_probability": 0.995}), 5_000).rows[0]
    assert_near(estimate, 64 * 0.005**6)
    assert estimate.stderr < 0.06 * estimate.value


def test_a_reliable_component_counts_beside_unreliable_ones():
    scenario = cube(3, link={"lifetime": exponential(1e-5)}) | {"times": 1}
    scenario["components"]["node/000"] = {"lifetime": exponential(8e-15)}
    assert_near(rare(scenario).rows[0], 16e-15)


@pytest.mark.parametrize(("count", "needed"), [(4, 2), (200, 180)])
def test_wear_out_over_time(count, needed):
    scenario = memories(count, needed, {"type": "weibull", "shape": 2, "scale": 10}, times=[0, 1, 3])
    results = rare(scenario, 3_000, measures=["unreliability", "reliability"])
    assert (row(results, "unreliability", time=0).high, row(results, "reliability", time=0).low) == (0, 1)
    for time in 1, 3:
        truth = binom.sf(count - needed, count, -math.expm1(-((time / 10) ** 2)))
        assert_near(row(results, "unreliability", time=time), truth)
        assert_near(row(results, "reliability", time=time), 1 - truth)


def test_coverage_and_shocks_with_no_repair():
    scenario = memories(3, 1, exponential(1e-4), times=1)
    assert_near(rare(scenario, shocks={"rate": 1e-8, "components": "memory/[01]"}).rows[0], 2e-12)
    scenario["components"]["memory"]["coverage"] = 1 - 1e-8
    assert_near(rare(scenario).rows[0], 4 * -math.expm1(-1e-4) * 1e-8)


def test_a_system_that_cannot_fail_yet():
    assert rare(memories(2, 1, fixed(5), times=4), 10).rows[0].high == 0


@pytest.mark.parametrize(("count", "needed", "failure"), [(4, 3, 1e-7), (4, 1, 1e-4), (16, 12, 1e-3), (3, 2, 0.05)])
@pytest.mark.parametrize("crews", [1, 32])
def test_repairable_systems(count, needed, failure, crews):
    ctmc, scenario = (
        machine_repair_ctmc(count, failure, 1, crews),
        memories(count, needed, exponential(failure), exponential(1)),
    )
    results = rare(
        scenario,
        100_000 if count > 4 else 30_000,
        maintenance={"crews": crews},
        measures=["unreliability", "mttf"],
        times=[2, 60],
    )
    for time in 2, 60:
        assert_near(row(results, "unreliability", time=time), ctmc.unreliability(lambda d: d <= count - needed, time))
    assert_near(row(results, "mttf"), ctmc.mttf(lambda down: down <= count - needed))


def test_a_fixed_repair_time():
    """A cycle fails if the other component does within the repair."""
    fatal = -math.expm1(-1e-6 * 3)
    results = rare(memories(2, 1, exponential(1e-6), fixed(3)), measures="mttf")
    assert_near(results.rows[0], (0.5e6 + fatal * 1e6) / fatal)


def test_coverage_and_shocks_with_repair():
    def transitions(down):
        if down <= 2:
            yield (3 - down) * 1e-4 * coverage, down + 1
            yield (3 - down) * 1e-4 * (1 - coverage) + 1e-12, 3
            yield down, max(down - 1, 0)

    coverage, scenario = 1 - 1e-8, memories(3, 1, exponential(1e-4), exponential(1))
    scenario["components"]["memory"]["coverage"] = coverage
    results = rare(scenario, shocks={"rate": 1e-12, "components": "memory"}, measures="mttf")
    assert_near(results.rows[0], Ctmc(0, transitions).mttf(lambda down: down <= 2))


def test_an_easy_way_to_fail_does_not_hide_a_cut():
    """The five links round a node are as likely to fail together as a fault is to be uncovered."""
    link = {"lifetime": exponential(1e-3), "repair": exponential(1), "coverage": 1 - 2e-12}
    (estimate,) = rare(cube(5, link=link), 2_000, measures="mttf").rows
    assert estimate.low < 1 / (80e-3 * 2e-12 + 32 * 5e-15) < estimate.high


def test_a_component_that_is_never_repaired_among_others():
    scenario = memories(2, 1, exponential(1e-6), exponential(1), times=10)
    scenario["components"]["memory/1"] = {"repair": None}
    ctmc = Ctmc((0, 0), lambda down: [(1e-6, (1, down[1])), (1e-6, (down[0], 1)), (1.0, (0, down[1]))])
    assert_near(rare(scenario).rows[0], ctmc.unreliability(lambda down: down != (1, 1), 10))


@pytest.mark.statistical
def test_intervals_cover_rare_failures():
    ctmc, is_up = machine_repair_ctmc(4, 1e-4, 1, 1), lambda down: down <= 2
    scenario = memories(4, 2, exponential(1e-4), exponential(1), maintenance={"crews": 1}, times=20)
    truths = {"unreliability": ctmc.unreliability(is_up, 20), "mttf": ctmc.mttf(is_up)}
    shares = assert_coverage(scenario | {"measures": list(truths), "run": {"rare_event": True}}, 3_000, truths)
    assert max(shares.values()) < 0.995


@pytest.mark.statistical
def test_intervals_cover_a_rare_snapshot():
    scenario = cube(3, link={"up_probability": 1 - 1e-6}) | {"measures": "unreliability", "run": {"rare_event": True}}
    assert assert_coverage(scenario, 100, {"unreliability": 8e-18})["unreliability"] < 0.995


def test_an_estimate_that_rests_on_a_few_weights_is_withheld():
    results = rare(cube(5, link={"lifetime": exponential(1e-6), "repair": exponential(1)}), 200, times=10)
    assert results.rows[0].value is None
    assert "could be far too low" in results.warnings[0]


def test_a_plain_run_suggests_it():
    scenario = memories(3, 1, exponential(1e-4), times=1, measures="reliability")
    assert "rare_event: true" in simulate(scenario, "compiled", 1_000).warnings[0]


def test_simpy_is_refused():
    with pytest.raises(Refusal, match="needs the compiled engine"):
        simulate(memories(3, 1, exponential(1), measures="reliability", run={"rare_event": True}), "simpy")
