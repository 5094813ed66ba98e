"""A quantile beyond the sample has only a bound, and the interval of a ratio of quantiles covers."""

import math

import numpy as np
import pytest
from interval_coverage import assert_coverage
from scipy import optimize
from support import exponential, fixed, memories, row, simulate, strength

from netsim.collectors.stats.paired_ratio import paired_ratio
from netsim.collectors.stats.quantile_ratios import quantile_ratio
from netsim.collectors.stats.quantiles import mission_times
from netsim.report.formatting import estimate_text


def test_a_mission_time_beyond_the_sample_has_only_a_bound():
    levels = [0.999999, 0.999, 1e-6]
    results = simulate(memories(1, 1, exponential(1), measures={"mission_time": levels}), "compiled", 10_000)
    early, inside, late = results.rows
    assert (early.value, early.stderr, early.low, late.value, late.stderr, late.high) == (None,) * 6
    assert -math.log(0.999999) < early.high < 1e-3
    assert inside.low < -math.log(0.999) < inside.high
    assert 7 < late.low < -math.log(1e-6)
    assert estimate_text(early).startswith("none (below ")
    assert f"at least {math.ceil(math.log(0.025) / math.log(0.999999)):,} replications" in results.warnings[0]


def test_a_ratio_of_such_times_has_no_value():
    scenario = memories(2, 1, exponential(1), measures={"mission_time": 0.99999}, baseline="one")
    results = simulate(scenario | {"compare": {"one": {"topology": {"memories": 1}}, "two": {}}}, "compiled", 1_000)
    assert row(results, "mission_time_ratio").value is None


def test_with_nothing_random_one_replication_gives_every_mission_time():
    (estimate,) = simulate(memories(1, 1, fixed(5), measures={"mission_time": 0.999999}), "compiled", 1).rows
    assert (estimate.low, estimate.value, estimate.high) == (5, 5, 5)


def test_the_longest_latency_seen_is_no_quantile():
    workload = {"blocked": "retry", "request_rate": 0.3, "cycles": 50, "warmup": 20}
    scenario = {"topology": {"type": "crossbar", "size": 4}, "workload": workload}
    usual, extreme = simulate(scenario | {"measures": {"latency_quantile": [0.5, 0.9999999]}}, "compiled", 20).rows
    assert (usual.value, extreme.value, extreme.high) == (1, None, None)
    assert extreme.low > 1


def another_cause(random, count, level):
    lifetimes = random.exponential(1, count)
    return np.minimum(lifetimes, random.exponential(30, count)), lifetimes, 30 / 31


def another_shape(random, count, level):
    lifetimes = random.exponential(1, count)
    return lifetimes**1.1, lifetimes, (-math.log(level)) ** 0.1


def a_gap_at_the_quantile(random, count, level):
    ranks = random.random(count)
    others = np.where(random.random(count) < 0.05, random.random(count), ranks)
    return *(1 + each / 100 + (each > 1.0001 - level) for each in (ranks, others)), 1


def unrelated(random, count, level):
    return random.exponential(2, count), random.exponential(1, count), 2


@pytest.mark.statistical
@pytest.mark.parametrize(
    ("lifetimes", "count", "level"),
    [
        (another_cause, 1_000, 0.99),
        (another_shape, 20_000, 0.9),
        (a_gap_at_the_quantile, 2_000, 0.5),
        (unrelated, 2_000, 0.5),
    ],
)
def test_the_interval_of_a_ratio_of_quantiles_covers(lifetimes, count, level):
    random, runs, covered = np.random.default_rng(1), strength(120, 600), 0
    for _ in range(runs):
        *samples, truth = lifetimes(random, count, level)
        paired = paired_ratio(*(each[:, None] > np.quantile(each, 1 - level, method="lower") for each in samples))
        ratio = quantile_ratio(paired, *(mission_times(each, [level]) for each in samples), 0, 0.95, 1)
        covered += ratio.low <= truth <= ratio.high
    assert covered / runs >= 0.95 - 2.5 * math.sqrt(0.95 * 0.05 / runs)
    assert covered < runs or lifetimes is not unrelated


@pytest.mark.statistical
def test_the_ratio_of_mission_times_of_close_cases_covers_and_is_sharp():
    """With full access the parts are in series, so the mission times are as the inverses of the total rates."""
    cases = {"plain": {}, "frail": {"components": {"processor": {"lifetime": exponential(1 / 3_000)}}}}
    scenario = {
        "topology": {"type": "crossbar", "size": 4},
        "components": {"memory": {"lifetime": exponential(0.01)}},
        "criterion": "full_access",
        "measures": {"mission_time": 0.99},
        "compare": cases,
        "baseline": "plain",
    }
    assert assert_coverage(scenario, 4_000, {"mission_time_ratio": 30 / 31})["mission_time_ratio"] >= 0.95
    results = simulate(scenario, "compiled", 100_000)
    alone = row(results, "mission_time", case="plain")
    assert row(results, "mission_time_ratio").stderr < 0.5 * alone.stderr / alone.value


def test_the_ratio_of_mission_times_of_systems_that_differ_in_shape():
    scenario = memories(2, 1, exponential(1), measures={"mission_time": [0.9, 0.5]}, baseline="series")
    cases = {"series": {"criterion": {"memories": 2}}, "parallel": {}}
    results = simulate(scenario | {"compare": cases, "run": {"confidence": 0.99999}}, "compiled", 20_000)
    for level in 0.9, 0.5:
        parallel = optimize.brentq(lambda time, r=level: 1 - math.expm1(-time) ** 2 - r, 0, 9)
        ratio = row(results, "mission_time_ratio", level=level)
        assert ratio.low < parallel / (-math.log(level) / 2) < ratio.high < 1.3 * ratio.low
