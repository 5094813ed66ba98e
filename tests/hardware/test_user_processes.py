"""A user's SimPy processes fail and repair components, with the results that theory gives."""

import math

import pytest
from support import assert_near, exponential, frame_row, memories

import netsim


def test_a_process_can_be_the_only_cause_of_failures_and_repairs():
    def flicker(controls):
        while True:
            yield controls.env.timeout(controls.rng.exponential(3))
            controls.fail("memory/0")
            yield controls.env.timeout(controls.rng.exponential(1))
            controls.repair("memory")

    scenario = memories(1, 1, None, measures=["mttf", "availability"], times=[1])
    scenario["processes"] = netsim.Process(flicker, "memory")
    results = netsim.run(scenario, replications=1_500)
    assert_near(frame_row(results, "mttf"), 3)
    assert_near(frame_row(results, "availability"), 3 / 4 + math.exp(-4 / 3) / 4)
    assert results.frame.equals(netsim.run(scenario, replications=1_500).frame)
    with pytest.raises(netsim.Refusal, match="only be simulated"):
        netsim.solve(scenario)


def test_a_process_reacts_to_failures():
    def overload(controls):
        while not controls.state.failed:
            yield controls.changed()
        yield controls.env.timeout(controls.rng.exponential(1 / 4))
        controls.fail("memory")

    scenario = memories(2, 1, exponential(1), measures="mttf", processes=[netsim.Process(overload, ["memory/*"])])
    assert_near(frame_row(netsim.run(scenario, replications=1_500)), 1 / 2 + 1 / 5)
