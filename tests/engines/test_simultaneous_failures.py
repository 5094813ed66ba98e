"""Components that fail together queue for repair in a stated order, on both engines and in the solver."""

import json
from pathlib import Path

import pytest
from oracles import Ctmc
from support import assert_near, down_times, exponential, fixed, memories, simulate, solved

REPAIRS = {"a": 1.0, "b": 0.05}


def shocked(kinds, order, needed, **maintenance):
    """Each memory has the repair rate of its kind. They also fail by themselves, so a shock can find some down."""
    components = {
        f"memory/{n}": {"lifetime": exponential(0.02), "repair": exponential(REPAIRS[kind])}
        for n, kind in reversed(list(enumerate(kinds)))
    }
    shocks = {"rate": 0.03, "components": [f"memory/{n}" for n in order]}
    more = {"components": components, "shocks": shocks, "maintenance": maintenance, "measures": "steady_availability"}
    return memories(len(kinds), needed, None) | more


def assert_everywhere(engine, scenario, truth):
    assert solved(scenario).rows[0].value == pytest.approx(truth, rel=1e-9)
    assert_near(simulate(scenario, engine, {"simpy": 10, "compiled": 300}[engine]).rows[0], truth)


@pytest.mark.parametrize(
    ("kinds", "order"), [("ab", (0, 1)), ("ab", (1, 0)), ("aab", (0, 2, 1)), ("aabb", (3, 2, 0, 1))], ids=str
)
def test_a_shocks_components_queue_in_the_order_of_its_list(engine, kinds, order):
    def transitions(queue):
        yield from ((0.02, (*queue, component)) for component in order if component not in queue)
        yield 0.03, (*queue, *(component for component in order if component not in queue))
        yield REPAIRS[kinds[queue[0]]] if queue else 0, queue[1:]

    truth = Ctmc((), transitions).steady(lambda queue: len(queue) < len(kinds))
    assert_everywhere(engine, shocked(kinds, order, 1, crews=1), truth)


def test_check_says_that_a_shocks_components_queue_in_its_order(netsim):
    Path("study.yaml").write_text(json.dumps(shocked("ab", (1, 0), 1, crews=1)))
    assert "(memory/1, memory/0), which queue in that order" in " ".join(netsim("check", "study.yaml").stdout.split())


def test_the_first_of_a_group_in_a_shocks_list_opens_its_job(engine):
    """The two groups are alike but for that. A group's state is its members that are down, in order of failure."""
    kinds, order = "abab", (0, 1, 3, 2)

    def failing(state, failed):
        return tuple((*down, *(p for p in failed if p // 2 == n and p not in down)) for n, down in enumerate(state))

    def transitions(state):
        yield from ((0.02, failing(state, [component])) for component in order)
        yield 0.03, failing(state, order)
        for n, down in enumerate(state):
            yield REPAIRS[kinds[down[0]]] if down else 0, (*state[:n], (), *state[n + 1 :])

    truth = Ctmc(((), ()), transitions).steady(lambda state: sum(map(len, state)) < 2)
    assert_everywhere(engine, shocked(kinds, order, 3, groups=["memory/[01]", "memory/[23]"]), truth)


def test_a_component_that_a_shock_names_twice_keeps_its_first_position():
    scenario = shocked("aab", (2, 0, 1), 1, crews=1)
    twice = scenario | {"shocks": {"rate": 0.03, "components": ["memory/2", "memory"]}}
    assert solved(twice).rows[0].value == pytest.approx(solved(scenario).rows[0].value)


def test_other_failures_at_one_time_queue_by_the_parts_numbers(engine):
    """Memories 0 and 2 are alike, and are written first."""
    scenario = {"components": {"memory": {"lifetime": fixed(3), "repair": fixed(1)}, "memory/1": {"repair": fixed(2)}}}
    cases = {n: {"criterion": {"type": "terminals", "nodes": ["processor/0", f"memory/{n}"]}} for n in range(3)}
    scenario |= {"compare": cases, "maintenance": {"crews": 1}, "measures": "downtime", "times": 7}
    assert [each.value for each in simulate(memories(3, 1, None) | scenario, engine, 2).rows] == [1, 3, 4]
    assert down_times(engine, [4, 4], 2, {"crews": 1}, until=9) == [[4, 5], [4, 5, 6, 7]]
