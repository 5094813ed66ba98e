"""The warm-up is long enough for the congestion behind a fault, and one that is too short gets a warning."""

import math

import pytest
from loss_scenarios import BUFFERED
from support import row, simulate

# Long buffers behind an overloaded link take far longer to fill than those of the fault-free network.
SLOW = BUFFERED | {"workload": {"request_rate": 0.42, "buffers": 16}}


def warmup_warnings(results):
    return [each for each in results.warnings if "warmup" in each]


@pytest.mark.long
def test_the_warmup_allows_for_the_congestion_behind_a_fault():
    found = simulate(SLOW, "compiled", 40)
    fault_free, faulty = found.plans[0].evaluation.lengths.warmups
    longer = simulate(SLOW, "compiled", 60, f"workload.warmup={4 * faulty}", "run.seed=2")
    one, other = row(found, "work_loss"), row(longer, "work_loss")
    assert faulty > 2 * fault_free
    assert abs(one.value - other.value) < 4.5 * math.hypot(one.stderr, other.stderr) < 0.3 * other.value
    assert warmup_warnings(found) == warmup_warnings(longer) == []


@pytest.mark.parametrize("configurations", ["sampled", "all"])
def test_a_warmup_that_fills_only_the_fault_free_queues_is_too_short(configurations):
    results = simulate(SLOW, "compiled", 2, "workload.warmup=100", f"run.configurations={configurations}")
    assert "workload.warmup: is too short: the congestion behind a fault" in warmup_warnings(results)[-1]


def test_a_run_notices_queues_that_still_grow_if_the_pilot_run_did_not(monkeypatch):
    monkeypatch.setattr("netsim.study.simulate.needed_warmup", lambda case: 0)
    monkeypatch.setattr("netsim.collectors.saturation.Congestion.is_filling", lambda *_: False)
    (warning,) = warmup_warnings(simulate(SLOW, "compiled", 150, "workload.warmup=100"))
    assert "still filling" in warning


def test_packets_that_only_queue_are_not_counted_as_work_if_the_pilot_run_gives_up(monkeypatch):
    monkeypatch.setattr("netsim.study.planning.settling._SECONDS", 0.01)
    overloaded = {"failed": ["switch/3/0"], "components": None, "workload": {"request_rate": 0.6, "buffers": 5_000}}
    results = simulate(BUFFERED | overloaded, "compiled", 10)
    assert row(results, "work_loss").low > 0.02
    assert "still filling" in warmup_warnings(results)[0]


@pytest.mark.parametrize(("cycle_time", "count"), [(1, 1), ("1 us", 0)])
def test_a_fault_that_ends_before_the_traffic_settles_gets_a_warning(cycle_time, count):
    results = simulate(BUFFERED, "compiled", 2, f"workload.cycle_time={cycle_time}")
    assert sum("a repair take only about 20 cycles" in each for each in results.warnings) == count
    assert results.scenario.warnings == []
