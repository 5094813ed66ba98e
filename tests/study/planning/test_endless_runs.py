"""A run that would never end is refused, and no replication that was cut short is counted."""

import pytest
from example_scenarios import GOOD
from support import simulate

from netsim.core import limits
from netsim.core.errors import Refusal

FLICKER = "components.switch.repair={type: exponential, mean: 1 ns}", "measures=outages", "times=1 y"


@pytest.mark.parametrize(
    ("settings", "hint"),
    [
        (["components.memory.repair={type: exponential, mean: 1 s}"], "Ask for reliability"),
        (["components.memory.repair={type: fixed, value: 1}", "times=1e18", "measures=outages"], "shorter `times`"),
        (["measures=accumulated_work", "workload={bandwidth: every_cycle, cycle_time: 1 ns}"], "bandwidth: auto"),
        (["components.switch={lifetime: {type: weibull, shape: 0.1, mean: 1}, per_gate: true}", *FLICKER], "shorter"),
        (["components.switch.lifetime={type: lognormal, mean: 1e-3, sd: 1e30}", *FLICKER], "shorter"),
        (["run.replications=1e12", "workload.bandwidth=sampled"], "fewer replications"),
    ],
)
def test_an_endless_run_stops_with_a_hint(engine, settings, hint, monkeypatch):
    monkeypatch.setattr(limits, "SECONDS_TO_FAILURE", 0.01)
    with pytest.raises(Refusal, match="practically never end") as refusal:
        simulate(GOOD, engine, None, *settings)
    assert hint in str(refusal.value)


def test_a_replication_cut_short_is_never_counted(engine, monkeypatch):
    monkeypatch.setattr("netsim.study.planning.plan._LEAST_EVENT_LIMIT", 0)
    monkeypatch.setattr("netsim.study.planning.plan._EVENT_LIMIT_FACTOR", 3)
    with pytest.raises(Refusal, match="still up"):
        simulate(GOOD, engine, 300, "components.memory.repair={type: exponential, mean: 50}")


def test_a_time_to_failure_that_is_only_sometimes_finite_has_no_mean(engine):
    """The script brings the system down only if memory/0 has failed by then."""
    settings = (
        "components={memory: {lifetime: null}, memory/0: {lifetime: {type: exponential, rate: 1}}}",
        "criterion.processors=7",
        "events=[{time: 5, fail: memory/1}, {time: 6, repair: memory/1}]",
    )
    with pytest.raises(Refusal, match="never fails"):
        simulate(GOOD, engine, 3_000, *settings)


def test_a_search_beyond_its_limit_is_refused(engine, monkeypatch):
    monkeypatch.setattr(limits, "SEARCH_STEPS", 1)
    with pytest.raises(Refusal, match=r"criterion: the search .* passed its limit"):
        simulate(GOOD.replace("memory", "link"), engine, 100)
