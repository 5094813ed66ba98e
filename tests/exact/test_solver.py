"""The solver gives closed forms, and names its limits and its approximations."""

import math

import pytest
from support import exact_value, exactly, exponential, memories, solved

from netsim.core.errors import Refusal


def test_the_distribution_of_work():
    """Two memories deliver 1, and then one delivers 0.5. Both stages do an exponential work of mean 0.5."""
    assert exact_value(memories(2, 1, exponential(1), measures=[{"work_to_failure_exceeds": 3}])) == exactly(
        7 * math.exp(-6)
    )


@pytest.mark.parametrize("repair", [None, exponential(1)])
def test_shares_of_failure_modes_may_miss_one_by_rounding(repair):
    modes = dict.fromkeys(("dead", "stuck_straight", "stuck_exchanged"), 0.3333331)
    scenario = {
        "topology": {"type": "omega", "size": 2},
        "components": {"switch": {"lifetime": exponential(1), "repair": repair, "failure_mode": modes}},
        "criterion": {"type": "terminals", "nodes": ["processor/0", "memory/0"]},
    }
    down = -math.expm1(-2) / 2 if repair else -math.expm1(-1)
    assert exact_value(scenario, measures="availability", times=1) == exactly(1 - down * 2 / 3)


def test_a_limit_is_named_and_effort_raises_it():
    scenario = memories(300, 1, exponential(1e-3), exponential(1e-3), measures="mttf")
    with pytest.raises(Refusal, match=r"passes the limit of [0-9,]+ .* Raise --effort, or simulate"):
        solved(scenario, effort=0.01)
    assert solved(scenario).rows[0].formula == "Markov chain of 300 states"


def test_an_approximate_reward_is_named():
    scenario = memories(
        2, 1, exponential(1), measures=["mttf", "work_to_failure"], workload={"bandwidth": "bhandarkar"}
    )
    assert ["approximation" in each.formula for each in solved(scenario).rows] == [False, True]
