"""Parts that fail together queue by a stated rule, and no number depends on the order of a mapping's keys."""

import json
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import Chain
from support import assert_near, exponential, fixed, memories, row, simulate, solved, strength
from test_maintenance import down_times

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
def test_a_shocks_parts_queue_in_the_order_of_its_list(engine, kinds, order):
    def moves(queue):
        yield from ((0.02, (*queue, part)) for part in order if part not in queue)
        yield 0.03, (*queue, *(part for part in order if part not in queue))
        yield REPAIRS[kinds[queue[0]]] if queue else 0, queue[1:]

    truth = Chain((), moves).steady(lambda queue: len(queue) < len(kinds))
    assert_everywhere(engine, shocked(kinds, order, 1, crews=1), truth)


def test_check_says_that_a_shocks_parts_queue_in_its_order(netsim):
    Path("study.yaml").write_text(json.dumps(shocked("ab", (1, 0), 1, crews=1)))
    assert "(memory/1, memory/0), which queue in that order" in " ".join(netsim("check", "study.yaml").stdout.split())


def test_the_first_of_a_group_in_a_shocks_list_opens_its_job(engine):
    """The two groups are alike but for that. A group's state is the parts that are down, in order of failure."""
    kinds, order = "abab", (0, 1, 3, 2)

    def failing(state, parts):
        return tuple((*down, *(p for p in parts if p // 2 == n and p not in down)) for n, down in enumerate(state))

    def moves(state):
        yield from ((0.02, failing(state, [part])) for part in order)
        yield 0.03, failing(state, order)
        for n, down in enumerate(state):
            yield REPAIRS[kinds[down[0]]] if down else 0, (*state[:n], (), *state[n + 1 :])

    truth = Chain(((), ()), moves).steady(lambda state: sum(map(len, state)) < 2)
    assert_everywhere(engine, shocked(kinds, order, 3, groups=["memory/[01]", "memory/[23]"]), truth)


def test_a_part_that_a_shock_names_twice_keeps_its_first_place():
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


@st.composite
def scenarios(draw, laws):
    """No two entries of `components` name the same part, as a later one would override."""
    names = [f"{kind}/{number}" for kind in ("processor", "memory") for number in range(2)]
    some, entries = st.lists(st.sampled_from(names), min_size=2, unique=True), st.fixed_dictionaries
    return {
        "topology": {"type": "crossbar", "size": 2},
        "components": {name: draw(entries({"lifetime": laws, "repair": laws})) for name in names},
        "shocks": [{"rate": 0.2, "components": draw(some)}],
        "maintenance": draw(entries({"crews": st.just(1)}, optional={"groups": st.tuples(some), "priority": some})),
        "criterion": {"type": "at_least", "processors": 1, "memories": 1},
        "measures": ["downtime", "outages", "crew_utilisation"],
        "times": [5, 20],
        "compare": {"plain": {}, "small": {"criterion": {"memories": 2}}},
        "sweep": {"shocks.0.rate": [0.2], "maintenance.crews": [1, 2]},
    }


def shuffled(value, random):
    if isinstance(value, dict):
        return {key: shuffled(each, random) for key, each in random.sample(list(value.items()), len(value))}
    return [shuffled(each, random) for each in value] if isinstance(value, list | tuple) else value


def assert_same(results, others):
    assert len(results.rows) == len(others.rows)
    for each in results.rows:
        twin = row(others, each.measure, case=each.case, parameters=each.parameters, time=each.time)
        assert twin.value == pytest.approx(each.value, rel=1e-7)


SHUFFLES = st.integers(0, 999).map(Random)
EXPONENTIAL = st.builds(exponential, st.sampled_from([0.1, 0.5, 2]))


@given(scenarios(EXPONENTIAL | st.builds(fixed, st.integers(1, 3))), SHUFFLES)
@settings(max_examples=strength(12, 80))
def test_a_history_does_not_depend_on_the_order_of_keys(scenario, random):
    results, other = simulate(scenario, "compiled", 4), shuffled(scenario, random)
    for engine in "compiled", "simpy":
        assert_same(results, simulate(other, engine, 4))


@given(scenarios(EXPONENTIAL), SHUFFLES)
@settings(max_examples=strength(10, 60))
def test_a_solution_does_not_depend_on_the_order_of_keys(scenario, random):
    assert_same(solved(scenario), solved(shuffled(scenario, random)))
