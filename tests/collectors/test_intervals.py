"""Intervals hold the truth as often as they claim."""

import math

import numpy as np
import pytest
from scipy import stats
from support import exponential, fixed, row, simulate, strength

from netsim.collectors.stats.means import Range, means, ratios
from netsim.collectors.stats.proportions import proportions
from netsim.collectors.stats.quantiles import mission_times
from netsim.study.execution.batch import run_batch
from netsim.study.execution.stopping import Accumulated
from netsim.study.results.estimates import build_rows

RUNS = strength(200, 400)
pytestmark = pytest.mark.statistical


def assert_coverage(scenario, replications, truths, confidence=0.95):
    """Over runs that take different replications. Returns the share of each measure's intervals that hold."""
    scenario = scenario | {"run": scenario.get("run", {}) | {"confidence": confidence}}
    case_results, rows, shares = simulate(scenario, "compiled", 1).case_results, [], {}
    for first in range(0, RUNS * replications, replications):
        outcomes = [run_batch(each.plan, range(first, first + replications)) for each in case_results]
        tallies = zip(case_results, (Accumulated(replications, outcome) for outcome in outcomes), strict=True)
        rows += build_rows([each._replace(accumulated=tally) for each, tally in tallies])[0]
    for measure, truth in truths.items():
        held = [each.low <= truth <= each.high for each in rows if each.measure == measure]
        assert len(held) == RUNS
        shares[measure] = np.mean(held)
        assert shares[measure] >= confidence - 3.5 * math.sqrt(confidence * (1 - confidence) / RUNS), measure
    return shares


def one_switch(failure, repair, time):
    """A 2x2 crossbar that delivers 1.5 while its switch works, and the true value of each measure."""
    total = failure + repair
    available = (repair + failure * math.exp(-total * time)) / total
    uptime = repair * time / total - failure * math.expm1(-total * time) / total**2
    truths = {
        "mttf": 1 / failure,
        "reliability": math.exp(-failure * time),
        "mission_time": -math.log(0.7) / failure,
        "availability": available,
        "interval_availability": uptime / time,
        "outages": failure * uptime,
        "downtime": time - uptime,
        "bandwidth": 1.5 * available,
        "accumulated_work": 1.5 * uptime,
        "work_to_failure": 1.5 / failure,
        "work_to_failure_exceeds": math.exp(-1),
    }
    levels = {"mission_time": 0.7, "work_to_failure_exceeds": 1.5 / failure}
    scenario = {
        "topology": {"type": "crossbar", "size": 2},
        "components": {"switch": {"lifetime": exponential(failure), "repair": exponential(repair)}},
        "criterion": "any_access",
        "measures": [{name: levels[name]} if name in levels else name for name in truths],
        "times": [time],
    }
    return scenario, truths


@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_common_failures_give_intervals_that_are_neither_narrow_nor_wide(confidence):
    scenario, truths = one_switch(0.2, 0.3, 10)
    shares = assert_coverage(scenario, 2_000, truths, confidence)
    assert max(shares.values()) <= confidence + 4.5 * math.sqrt(confidence * (1 - confidence) / RUNS)


@pytest.mark.parametrize(
    ("failure", "repair", "replications"), [(0.2, 0.3, 20), (1e-4, 0.5, 500), (1e-3, 0.5, 500), (1e-3, 0, 200)]
)
def test_few_replications_or_few_failures(failure, repair, replications):
    scenario, truths = one_switch(failure, repair, 10)
    assert_coverage(scenario, replications, truths)


def test_sampled_bandwidth():
    scenario, truths = one_switch(0.2, 0.3, 10)
    scenario |= {"workload": {"bandwidth": "sampled", "cycles": 30}, "measures": [*scenario["measures"], "acceptance"]}
    assert_coverage(scenario, 200, truths | {"acceptance": 0.75})


@pytest.mark.parametrize(("level", "truth"), [(14.9, math.exp(-0.01 * 14.9 / 1.5)), (15.05, 0)])
def test_sampling_noise_beside_the_work_of_a_run_without_faults(level, truth):
    """Nine replications in ten do a work of 15, and noise scatters them to both sides of the level."""
    scenario, _ = one_switch(0.01, 0, 10)
    scenario |= {"workload": {"bandwidth": "sampled", "cycles": 30}, "measures": [{"work_exceeds": level}]}
    assert_coverage(scenario, 200, {"work_exceeds": truth})
    assert "raise workload.cycles" in simulate(scenario, "compiled", 2_000).warnings[0]


PAIR = {"topology": {"type": "crossbar", "size": 2}, "criterion": "any_access", "times": [1000]}
FLICKERING = {"lifetime": exponential(0.05), "repair": fixed(0.001)}
HELD = [{"time": 1, "fail": "memory/0"}, {"time": 501, "repair": "memory/0"}]


@pytest.mark.parametrize(
    ("scenario", "measure", "truth"),
    [
        # After one rare failure, every failure of the other memory is an outage.
        ({"components": {"memory/0": {"lifetime": exponential(5e-6)}, "memory/1": FLICKERING}}, "outages", 0.125),
        ({"components": {"memory/0": {"coverage": 0.995, "repair": fixed(0.01)}}, "events": HELD}, "downtime", 2.5),
        ({"workload": {"request_rate": 0.01, "bandwidth": "sampled"}}, "acceptance", (1 - 0.995**2) / 0.01),
        (
            {"workload": {"request_rate": 2.5e-4, "bandwidth": "every_cycle", "cycle_time": 100}},
            "requests_served",
            20 * (1 - (1 - 1.25e-4) ** 2),
        ),
        (
            {
                "components": {
                    "switch": {"lifetime": {"type": "uniform", "low": 999, "high": 1001}},
                    "memory/0": {"lifetime": exponential(5e-6), "coverage": 0},
                }
            },
            "mttf",
            -math.expm1(-5e-3) / 5e-6,
        ),
    ],
)
def test_an_event_that_most_runs_never_see(scenario, measure, truth):
    assert_coverage(PAIR | scenario | {"measures": measure}, 100, {measure: truth})


@pytest.mark.parametrize("replications", [60, 2_000])
def test_ratios_use_the_pairing_of_the_cases(replications):
    """The sturdy case lacks one rare cause of failure, and otherwise sees the same histories."""
    scenario, _ = one_switch(1, 0, 1)
    frail = {"components": {"link/0/0": {"lifetime": exponential(0.02), "coverage": 0}}}
    scenario |= {"compare": {"frail": frail, "sturdy": {}}, "baseline": "frail", "times": None}
    scenario["measures"] = ["mttf", {"mission_time": 0.5}, {"work_to_failure_exceeds": 1.5}]
    truths = {"mttf_ratio": 1.02, "mission_time_ratio": 1.02, "work_to_failure_exceeds_ratio": math.exp(0.02)}
    assert_coverage(scenario, replications, truths)
    results = simulate(scenario, "compiled", 20_000)
    alone, ratio = row(results, "mttf", case="sturdy"), row(results, "mttf_ratio")
    assert ratio.stderr < 0.3 * alone.stderr / alone.value


def test_no_failure_seen_leaves_an_interval_of_the_exact_binomial_width():
    scenario, _ = one_switch(1e-12, 0, 10)
    results = simulate(scenario | {"measures": ["reliability", "unreliability"]}, "compiled", 100)
    assert row(results, "reliability").low == pytest.approx(0.025**0.01)
    assert row(results, "unreliability").high == pytest.approx(1 - 0.025**0.01)
    assert row(results, "unreliability").stderr > 0


def test_what_cannot_be_told_is_null_with_a_warning():
    scenario, _ = one_switch(1, 0, 1000)
    results = simulate(scenario | {"measures": ["mttf", "acceptance", {"mission_time": 0.01}]}, "compiled", 1)
    mttf, acceptance, mission_time = results.rows
    assert mttf.stderr is mttf.low is acceptance.value is mission_time.value is mission_time.high is None
    assert len(results.warnings) == 3


SAMPLE = np.random.default_rng(1).gamma(2, size=(3_000, 2))
PIECES = np.split(SAMPLE, [1, 700, 2_000])


def merged(summaries):
    first, *rest = summaries
    for summary in rest:
        first = first.merge(summary)
    return first


def test_merged_moments_are_those_of_the_whole_sample():
    summary = merged(means(1e9 + piece, Range(math.inf, 0.0)) for piece in PIECES)
    assert summary.moments.cubes / len(SAMPLE) == pytest.approx(stats.moment(SAMPLE, 3), rel=1e-5)
    assert [each.stderr for each in summary.estimates(0.95)] == pytest.approx(stats.sem(SAMPLE), rel=1e-6)


def test_a_ratio_has_the_standard_error_of_the_delta_method():
    parts, wholes = SAMPLE[:, :1], SAMPLE.sum(axis=1, keepdims=True)
    summary = merged(ratios(piece[:, :1], piece.sum(axis=1, keepdims=True), Range(1.0, 0.0)) for piece in PIECES)
    (estimate,) = summary.estimates(0.95)
    ratio = parts.sum() / wholes.sum()
    assert estimate.value == pytest.approx(ratio)
    assert estimate.stderr == pytest.approx(stats.sem(parts - ratio * wholes)[0] / wholes.mean(), rel=1e-3)


def test_proportions_match_scipy():
    estimate, _ = merged(proportions(piece > 5) for piece in PIECES).estimates(0.9)
    exact = stats.binomtest(int((SAMPLE[:, 0] > 5).sum()), len(SAMPLE)).proportion_ci(0.9)
    assert (estimate.low, estimate.high) == pytest.approx(exact)


def test_mission_times_match_the_order_statistics_within_a_bin():
    (estimate,) = merged(mission_times(piece[:, 0], [0.7]) for piece in PIECES).estimates(0.95)
    exact = stats.quantile_test(SAMPLE[:, 0], p=0.3).confidence_interval(0.95)
    assert estimate.value == pytest.approx(np.sort(SAMPLE[:, 0])[899], rel=1e-3)
    assert exact.low * 0.999 <= estimate.low <= exact.low
    assert exact.high <= estimate.high <= exact.high * 1.001
