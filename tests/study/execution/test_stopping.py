"""A run stops by itself at its precision, its number of replications or its time limit."""

import math

import pytest
from support import assert_near, exponential, memories, numbers, read, row

from netsim.study.simulate import run

PAIR = memories(2, 1, exponential(1), measures="mttf")


def stopping(scenario, workers=1, engine="compiled", **options):
    return run(read(scenario | {"run": options}), engine, workers)


def test_each_case_stops_at_the_precision_on_any_number_of_workers():
    """The MTTF of n components in parallel has the variance of a sum of n exponential times."""
    scenario = PAIR | {"sweep": {"topology.memories": [1, 8]}}
    results = stopping(scenario, precision=0.002)
    assert numbers(stopping(scenario, 5, precision=0.002)) == numbers(results)
    for count, estimate, case_result in zip([1, 8], results.rows, results.case_results, strict=True):
        mean, variance = (sum(1 / k**power for k in range(1, count + 1)) for power in (1, 2))
        needed = variance * (1.96 / 0.002 / mean) ** 2
        assert_near(estimate, mean)
        assert (estimate.high - estimate.low) / 2 <= 0.002 * estimate.value
        assert 0.95 * needed < estimate.replications < 1.05 * needed + case_result.plan.batch
        assert case_result.stop == "precision"
    assert results.warnings == []


@pytest.mark.parametrize("measure", ["reliability", "unreliability", "availability", "interval_availability"])
def test_an_estimate_with_no_failure_in_it_stops_nothing(measure):
    scenario = memories(1, 1, exponential(1e-12), exponential(1), measures=measure, times=1)
    results = stopping(scenario, precision=0.1, replications=200_000)
    assert (results.rows[0].replications, results.case_results[0].stop) == (200_000, "replications")
    assert f"{measure} at 1 h rests on too few events" in results.warnings[0]


def test_a_target_that_was_not_reached_is_named():
    (warning,) = stopping(PAIR, precision=0.001, replications=10_000).warnings
    assert f"not reached in 10,000 replications: mttf is within {196 * math.sqrt(1.25) / 1.5 / 100:.2g}%" in warning


def test_max_time_ends_a_run_that_its_replications_repeat():
    results = stopping(PAIR, 2, precision=1e-6, max_time="200 ms")
    assert results.case_results[0].stop == "max_time"
    assert "Raise run.max_time" in results.warnings[0]
    assert numbers(stopping(PAIR, replications=results.rows[0].replications)) == numbers(results)


def test_a_ratio_between_cases_that_stop_apart():
    scenario = PAIR | {"compare": {"one": {"topology": {"memories": 1}}, "two": {}}, "baseline": "one"}
    results = stopping(scenario, precision=0.003)
    assert row(results, "mttf", case="one").replications > row(results, "mttf", case="two").replications
    assert_near(row(results, "mttf_ratio"), 1.5)


def test_a_rare_event_to_a_precision():
    scenario = memories(4, 1, exponential(1e-3), measures="unreliability", times=1)
    (estimate,) = stopping(scenario, precision=0.01, rare_event=True).rows
    assert_near(estimate, math.expm1(-1e-3) ** 4)
    assert estimate.high - estimate.low <= 0.02 * estimate.value
