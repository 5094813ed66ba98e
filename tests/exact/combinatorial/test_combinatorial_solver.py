"""With independent components, the solver agrees with closed forms and with enumeration."""

import itertools
import math

import networkx as nx
import pytest
from example_scenarios import LIFETIMES, cube
from oracles import independent_measures
from scipy import integrate, stats
from support import exact_value, exactly, fixed, memories, read, row, solved

from netsim.study.polynomial import polynomial_coefficients


@pytest.mark.parametrize(
    ("distribution", "frozen"),
    [
        ({"type": "weibull", "shape": 0.3, "scale": 5}, stats.weibull_min(0.3, scale=5)),
        ({"type": "weibull", "shape": 40, "scale": 5}, stats.weibull_min(40, scale=5)),
        ({"type": "gamma", "shape": 3, "scale": 2}, stats.gamma(3, scale=2)),
        ({"type": "lognormal", "mean": math.exp(0.5), "sd": math.sqrt(math.e**2 - math.e)}, stats.lognorm(1)),
        ({"type": "uniform", "low": 2, "high": 9}, stats.uniform(2, 7)),
    ],
)
def test_two_of_three_with_any_lifetime(distribution, frozen):
    measures = ["mttf", "unreliability", {"mission_time": 0.5}]
    early = float(frozen.ppf(1e-5))
    results = solved(
        memories(3, 2, distribution, measures=measures, times=early, sensitivity=["mttf", "unreliability"])
    )
    mttf = integrate.quad(lambda u: 6 * u * (1 - u) * frozen.ppf(u), 0, 1, epsabs=0, epsrel=1e-11, limit=500)[0]
    assert row(results, "mttf", wrt=None).value == exactly(mttf) == -row(results, "mttf", wrt="memory").value
    assert row(results, "unreliability", wrt=None).value == exactly(3e-10 - 2e-15)
    assert row(results, "unreliability", wrt="memory").value == exactly(6 * (1e-5 - 1e-10) * early * frozen.pdf(early))
    assert row(results, "mission_time").value == exactly(frozen.median())


def test_listed_lifetimes():
    scenario = memories(2, 1, {"type": "empirical", "values": [1, 4]})
    assert exact_value(scenario, measures="mttf") == exactly(3.25)
    assert exact_value(scenario, measures=[{"mission_time": 0.75}]) == exactly(1)
    assert exact_value(scenario, measures="reliability", times=1) == exactly(0.75)


def test_the_reliability_polynomial_of_a_cube():
    graph, truth = nx.hypercube_graph(3), [0] * 13
    for count in range(6):
        connected = sum(
            nx.is_connected(nx.restricted_view(graph, [], cut)) for cut in itertools.combinations(graph.edges, count)
        )
        for more in range(count + 1):
            truth[12 - count + more] += connected * (-1) ** more * math.comb(count, more)
    assert (
        polynomial_coefficients(read(cube(3, link={"up_probability": 0.5}) | {"measures": "reliability"}).cases[0])
        == truth
    )


def test_the_polynomial_of_the_16x16_sen_plus():
    """It comes from tracing both routes of all 256 pairs; Blake's equation 5.14 counts 108 fatal pairs, not 76."""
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
def test_tiny_probabilities_keep_their_digits(scenario, truth):
    assert exact_value(scenario, measures="unreliability") == pytest.approx(truth, rel=1e-6, abs=0)


@pytest.mark.parametrize("count", [0, 3, 4, 5, 17, 18, 32])
def test_counted_faults(count):
    """With under six links down, only the four of one node part the cube. With 17 down, the rest must be a tree."""
    scenario = cube(4) | {"random_faults": {"count": count, "kinds": "link"}, "measures": "reliability"}
    trees = 42_467_328 / math.comb(32, 17)
    truth = {4: 1 - 16 / math.comb(32, 4), 5: 1 - 16 * 28 / math.comb(32, 5), 17: trees}.get(count, count < 4)
    assert exact_value(scenario) == exactly(truth * 1.0)


def test_the_steady_state_of_independent_components():
    truths = independent_measures(3, 2, 10, 3)
    results = solved(memories(3, 2, LIFETIMES["long tail"], fixed(2), maintenance={"delay": 1}, measures=list(truths)))
    assert {each.measure: each.value for each in results.rows} == exactly(truths)
