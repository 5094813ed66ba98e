"""Crews, spares, replacements, groups and shocks agree with Markov chains and with histories worked out by hand."""

import math

import pytest
from oracles import Ctmc, machine_repair_ctmc
from support import assert_near, down_times, exponential, fixed, memories, row, simulate


def long_run(engine, scenario, *measures):
    return simulate(scenario | {"measures": list(measures)}, engine, {"simpy": 40, "compiled": 3_000}[engine])


@pytest.mark.parametrize("crews", [1, 2])
def test_the_machine_repair_model(engine, crews):
    ctmc, scenario = machine_repair_ctmc(5, 0.3, 1, crews), memories(5, 3, exponential(0.3), exponential(1))
    measures = "steady_availability", "steady_crew_utilisation", "steady_waiting_time"
    results = long_run(engine, scenario | {"maintenance": {"crews": crews}}, *measures)
    busy = ctmc.steady(lambda down: min(down, crews))
    truths = ctmc.steady(lambda down: down <= 2), busy / crews, ctmc.steady(lambda down: max(down - crews, 0)) / busy
    for estimate, truth in zip(results.rows, truths, strict=True):
        assert_near(estimate, truth)
    assert results.warnings == []


@pytest.mark.parametrize("priority", [[], ["memory/0"], [["memory/1", "memory/2"]]], ids=str)
def test_the_order_of_the_queue(engine, priority):
    """The state is the queue, and the first in it is under repair. The system needs memory 0."""
    rank = {"[]": [0, 0, 0], "['memory/0']": [0, 1, 1]}.get(str(priority), [1, 0, 0])

    def transitions(queue):
        for component in {0, 1, 2} - set(queue):
            yield 0.8, (*queue[:1], *sorted([*queue[1:], component], key=rank.__getitem__))
        yield 1.0, queue[1:]

    scenario = memories(3, 1, exponential(0.8), exponential(1), maintenance={"crews": 1, "priority": priority})
    scenario["criterion"] = {"type": "terminals", "nodes": ["processor/0", "memory/0"]}
    assert_near(
        long_run(engine, scenario, "steady_availability").rows[0], Ctmc((), transitions).steady(lambda q: 0 not in q)
    )


def test_spares_with_a_lead_time(engine):
    """The state is the components that are down, and the spares on order. Those beyond the stock are waited for."""

    def transitions(state):
        down, ordered = state
        yield (3 - down) * 0.5, (down + 1, ordered + 1)
        yield ordered * 0.4, (down, ordered - 1)
        yield (down - max(ordered - 2, 0)) * 2, (down - 1, ordered)

    spares = {"components": "memory", "stock": 2, "lead_time": exponential(0.4)}
    scenario = memories(3, 2, exponential(0.5), exponential(2), maintenance={"spares": [spares]})
    truth = Ctmc((0, 0), transitions).steady(lambda state: state[0] <= 1)
    assert_near(long_run(engine, scenario, "steady_availability").rows[0], truth)


def test_a_delay_adds_to_the_repair_and_holds_no_crew(engine):
    maintenance = {"crews": 1, "delay": {"type": "uniform", "low": 1, "high": 5}}
    scenario = memories(1, 1, exponential(0.1), fixed(2), maintenance=maintenance)
    results = long_run(engine, scenario, "steady_availability", "steady_crew_utilisation", "steady_waiting_time")
    for estimate, truth in zip(results.rows, (10 / 15, 2 / 15, 3), strict=True):
        assert_near(estimate, truth)


def test_periodic_replacement_against_wear_out(engine):
    wears = {"type": "weibull", "shape": 2, "scale": 10}
    scenario = memories(1, 1, wears, maintenance={"replacements": {"components": "memory", "every": 4}})
    uptime = 10 * math.sqrt(math.pi) / 2 * math.erf(0.4)
    assert_near(long_run(engine, scenario, "steady_availability").rows[0], uptime / 4)
    results = simulate(scenario | {"measures": ["reliability", "mttf"], "times": 10}, engine)
    assert_near(results.rows[0], math.exp(-2 * 0.16 - 0.04))
    assert_near(results.rows[1], uptime / -math.expm1(-0.16))


def test_the_loops_of_an_asen_are_repaired_whole(engine):
    """Blake (1987), Figure 5.22: switches 0 and 1 are a loop, and 0 and 2 stand in for each other."""

    def transitions(down):
        yield from ((1.0, down | {switch}) for switch in range(4))
        yield from ((6.0, down - loop) for loop in ({0, 1}, {2, 3}))

    scenario = {
        "topology": {"type": "asen", "size": 8},
        "components": {"switch/1/*": {"lifetime": exponential(1), "repair": exponential(6)}},
        "maintenance": {"groups": "loops"},
        "criterion": "full_access",
        "measures": "mttf",
    }
    truth = Ctmc(frozenset(), transitions).mttf(lambda down: not down >= {0, 2} and not down >= {1, 3})
    assert_near(simulate(scenario, engine).rows[0], truth)


def test_shocks_among_repairs(engine):
    def transitions(down):
        return [((3 - down) * 0.2, down + 1), (min(down, 1), down - 1), (0.1, 3)]

    more = {"maintenance": {"crews": 1}, "shocks": [{"rate": 0.1, "components": "memory"}]}
    results = long_run(engine, memories(3, 2, exponential(0.2), exponential(1), **more), "steady_availability")
    assert_near(results.rows[0], Ctmc(0, transitions).steady(lambda down: down <= 1))


def test_shocks_fail_components_that_have_no_lifetime(engine):
    shocks = [{"rate": 0.5, "components": "memory/[01]"}, {"rate": 2, "components": "memory/[12]"}]
    results = simulate(memories(3, 1, None, shocks=shocks, measures="mttf"), engine)
    assert_near(results.rows[0], 1 / 0.5 + 1 / 2 - 1 / 2.5)


def test_a_failure_at_the_instant_of_a_repair_competes_for_the_crew(engine):
    assert down_times(engine, [8, 9, 10], 2, {"crews": 1}, until=16) == [[8, 9], [9, 10, 11], [10, 11, 12, 13]]
    urgent = {"crews": 1, "priority": "memory/2"}
    assert down_times(engine, [8, 9, 10], 2, urgent, until=16) == [[8, 9], [9, 10, 11, 12, 13], [10, 11]]


def test_failures_at_one_instant_go_by_priority(engine):
    assert down_times(engine, [8, 8], 2, {"crews": 1, "priority": "memory/1"}, until=16) == [[8, 9, 10, 11], [8, 9]]


def test_a_shock_leaves_alone_the_components_that_are_down_or_queued(engine):
    """Shocks come at once, so both components are always down, and the crew never rests or starts again."""
    more = {"maintenance": {"crews": 1}, "shocks": {"rate": 200, "components": "memory"}}
    scenario = memories(2, 1, None, fixed(1), measures=["outages", "waiting_time"], times=[5.5], **more)
    outages, waiting = simulate(scenario, engine, 10).rows
    assert outages.value == 6
    assert waiting.value == pytest.approx(5 / 6, abs=4.5 / 200)


def test_a_replacement_skips_a_component_in_repair_and_renews_the_others(engine):
    every = {"crews": 1, "replacements": {"components": "memory", "every": 6}}
    assert down_times(engine, [5, 7], 3, every) == [[5, 6, 7, 17, 18, 19], []]
    assert down_times(engine, [4, 5], 3, every, until=12) == [[4, 5, 6, 11], [5, 6, 7, 8, 9]]


def test_a_group_has_one_repair_that_renews_all(engine):
    assert down_times(engine, [5, 6, 9], 3, {"groups": [["memory"]]}, until=17) == [
        [5, 6, 7, 13, 14, 15],
        [6, 7, 14, 15],
        [],
    ]


def test_spares_run_out_and_arrive(engine):
    spares = {"components": "memory", "stock": 1}
    assert down_times(engine, [3], 1, {"spares": spares}, until=10) == [[3, 7, 8, 9]]
    assert down_times(engine, [3], 1, {"spares": spares | {"lead_time": 6}}, until=13) == [[3, 7, 8, 9]]


def test_a_scripted_repair_frees_the_crew_and_the_place_in_the_queue(engine):
    events = [{"time": 9, "repair": "memory/1"}, {"time": 10, "repair": "memory/0"}]
    assert down_times(engine, [7, 8, 9], 5, {"crews": 1}, events, until=16) == [[7, 8, 9], [8], [9, 10, 11, 12, 13, 14]]


def test_crew_measures_by_a_time(engine):
    scenario = memories(2, 1, fixed(4), fixed(2), maintenance={"crews": 1, "delay": 1}, times=[6, 9])
    results = simulate(scenario | {"measures": ["crew_utilisation", "waiting_time"]}, engine, 2)
    assert [each.value for each in results.rows] == pytest.approx([1 / 6, 4 / 9, 1, 2])
    assert row(results, "waiting_time", time=9).unit == "h"
