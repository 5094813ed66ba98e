"""A user's rewards and collectors give the values that theory does."""

import math

from support import exponential, frame_row, memories

import netsim


def test_rewards_and_collectors():
    def first_outage(history):
        return next((span.start for span in history if not span.up), history[-1].end)

    def working(state):
        return state.working("memory")

    measures = [
        netsim.Reward("debt", lambda state: -working(state), "W"),
        netsim.Reward("energy", working, "W", accumulated=True),
        netsim.Collector("latency_to_fail", first_outage, "h"),
        netsim.Collector("requests_for_repair", lambda history: len(history[-1].state.failed)),
    ]
    scenario = memories(3, 2, exponential(1), measures=measures, times=[0, 2], failed="memory/2")
    results = netsim.run(scenario, replications=2_000)
    both = math.exp(-4)  # still up, which the system needs
    truths = {"debt": -2 * both, "energy": 1 - both}
    truths |= {"latency_to_fail": (1 - both) / 2, "requests_for_repair": 3 - 2 * math.exp(-2)}  # no traffic in these
    for name, truth in truths.items():
        found = frame_row(results, name, time=2)
        assert abs(found.value - truth) < 4.5 * found.stderr < 0.1
    assert frame_row(results, "debt", time=0)[7:12] == (-2, "W", 0, -2, -2)
    assert frame_row(results, "energy", time=2).unit == "W * h"
