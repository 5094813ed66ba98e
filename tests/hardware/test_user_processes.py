"""A user's SimPy processes fail and repair components, with the results that theory gives."""

import math

import pytest
from support import assert_near, exponential, frame_row, memories

import netsim


def test_a_process_can_be_the_only_cause_of_failures_and_repairs():
    def flicker(machine):
        while True:
            yield machine.env.timeout(machine.rng.exponential(3))
            machine.fail("memory/0")
            yield machine.env.timeout(machine.rng.exponential(1))
            machine.repair("memory")

    scenario = memories(1, 1, None, measures=["mttf", "availability"], times=[1])
    scenario["processes"] = netsim.Process(flicker, "memory")
    results = netsim.run(scenario, replications=1_500)
    assert_near(frame_row(results, "mttf"), 3)
    assert_near(frame_row(results, "availability"), 3 / 4 + math.exp(-4 / 3) / 4)
    assert results.frame.equals(netsim.run(scenario, replications=1_500).frame)
    with pytest.raises(netsim.Refusal, match="only be simulated"):
        netsim.solve(scenario)


def test_a_process_reacts_to_failures():
    def overload(machine):
        while not machine.state.failed:
            yield machine.changed()
        yield machine.env.timeout(machine.rng.exponential(1 / 4))
        machine.fail("memory")

    scenario = memories(2, 1, exponential(1), measures="mttf", processes=[netsim.Process(overload, ["memory/*"])])
    assert_near(frame_row(netsim.run(scenario, replications=1_500)), 1 / 2 + 1 / 5)
