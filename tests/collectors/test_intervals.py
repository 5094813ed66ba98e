"""Confidence intervals contain the true value as often as they claim."""

import math

import pytest
from interval_coverage import RUNS, assert_coverage
from support import exponential, fixed, row, simulate

pytestmark = pytest.mark.statistical


def one_switch(failure, repair, time):
    """Return a 2x2 crossbar that delivers 1.5 while its switch works, and the true value of each measure."""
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
FORCED_DOWN = [{"time": 1, "fail": "memory/0"}, {"time": 501, "repair": "memory/0"}]


@pytest.mark.parametrize(
    ("scenario", "measure", "truth"),
    [
        # After one rare failure, every failure of the other memory is an outage.
        ({"components": {"memory/0": {"lifetime": exponential(5e-6)}, "memory/1": FLICKERING}}, "outages", 0.125),
        (
            {"components": {"memory/0": {"coverage": 0.995, "repair": fixed(0.01)}}, "events": FORCED_DOWN},
            "downtime",
            2.5,
        ),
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
def test_ratios_use_common_random_numbers(replications):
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


def test_what_cannot_be_estimated_is_null_with_a_warning():
    scenario, _ = one_switch(1, 0, 1000)
    results = simulate(scenario | {"measures": ["mttf", "acceptance", {"mission_time": 0.01}]}, "compiled", 1)
    mttf, acceptance, mission_time = results.rows
    assert mttf.stderr is mttf.low is acceptance.value is mission_time.value is mission_time.high is None
    assert len(results.warnings) == 3
