"""The work loss and its breakdowns equal closed forms, by every method that finds the bandwidth."""

import math

import pytest
from loss_scenarios import OMEGA, by_cycles
from support import assert_near, errors, exactly, fixed, numbers, read, row, simulate, solved

import netsim

# Each memory takes an equal share of a crossbar's bandwidth, so the loss is the share of them that is down.
CROSSBAR = {
    "topology": {"type": "crossbar", "size": 4},
    "components": {"memory": {"mttf": 90, "mttr": 10}},
    "workload": {"request_rate": 0.8},
    "measures": ["work_loss", "steady_work_loss"],
    "times": [0, 5, 50],
}
METHODS = {
    "formula": ({}, 5_000),
    "sampled": ({"workload": {"request_rate": 0.8, "bandwidth": "sampled"}}, 40),
    "all": ({"workload": {"request_rate": 0.8, "bandwidth": "sampled"}, "run": {"configurations": "all"}}, 300),
    "every_cycle": ({"workload": {"request_rate": 0.8, "bandwidth": "every_cycle", "cycle_time": 0.1}}, 300),
}


def mean_unavailability(time):
    return 0.1 * (1 + math.expm1(-time / 9) * 9 / time)


def test_the_solver_gives_the_mean_unavailability():
    results = solved(CROSSBAR)
    assert [each.value for each in results.rows if each.measure == "work_loss"] == [
        0,
        exactly(mean_unavailability(5)),
        exactly(mean_unavailability(50)),
    ]
    assert row(results, "steady_work_loss").value == exactly(0.1)
    assert row(results, "work_loss_by_cause", detail="degraded", time=50).value == exactly(mean_unavailability(50))
    assert not results.problems


@pytest.mark.parametrize("method", METHODS)
def test_each_method_gives_the_mean_unavailability(method):
    results = simulate(CROSSBAR | METHODS[method][0], "compiled", METHODS[method][1])
    assert_near(row(results, "work_loss", time=50), mean_unavailability(50))
    assert_near(row(results, "work_loss_by_part", detail="memory"), mean_unavailability(50))
    assert_near(row(results, "steady_work_loss"), 0.1)
    start, down = row(results, "work_loss", time=0), row(results, "work_loss_by_cause", detail="down")
    assert abs(start.value) <= 4.5 * start.stderr
    assert (down.value, down.low, down.high) == (0, 0, 0)


@pytest.mark.parametrize("method", ["formula", "sampled"])
def test_failed_parts_count_as_a_loss(method):
    scenario = CROSSBAR | METHODS[method][0] | {"failed": ["memory/2"]}
    results, by_memories = simulate(scenario, "compiled", METHODS[method][1]), 0.75 * mean_unavailability(50)
    assert_near(row(results, "work_loss", time=0), 0.25)
    assert_near(row(results, "work_loss", time=50), 0.25 + by_memories)
    assert_near(row(results, "steady_work_loss"), 0.25 + 0.075)
    assert row(results, "work_loss_by_part", detail="failed").value == pytest.approx(0.25, rel=0.05)
    assert row(solved(scenario), "work_loss", time=50).value == exactly(0.25 + by_memories)


@pytest.mark.parametrize("method", METHODS)
def test_a_network_that_does_not_change_has_a_loss_with_no_time(method):
    counted = {"components": None, "failed": ["memory/2"], "random_faults": {"count": 1, "kinds": ["memory"]}}
    scenario = CROSSBAR | METHODS[method][0] | counted | {"measures": ["work_loss"], "times": None}
    results = simulate(scenario, "compiled", METHODS[method][1])
    assert_near(row(results, "work_loss", time=None), 0.5)
    for detail in "memory", "failed":
        assert row(results, "work_loss_by_part", detail=detail).value == pytest.approx(0.25, rel=0.1)
    assert row(solved(scenario), "work_loss_by_cause", detail="degraded").value == exactly(0.5)


def test_parts_that_fail_together_share_their_outage(engine):
    events = [{"time": 6, "fail": ["processor/0", "processor/1", "memory/0"]}, {"time": 8, "fail": "link/0/3"}]
    more = {"components": None, "events": events, "criterion": "full_access", "measures": "work_loss", "times": [10]}
    values = {each.detail: each.value for each in simulate(CROSSBAR | more, engine, 2).rows}
    assert [values[each] for each in ("processor", "memory", "link/0")] == pytest.approx([0.8 / 3, 0.4 / 3, 0])


def test_a_timeline_is_divided_among_causes_and_parts(engine):
    """A memory is down from 1 to 5, and the switch, without which the system is down, from 4 to 7."""
    events = [{"time": 1, "fail": "memory/0"}, {"time": 4, "fail": "switch/1/0"}, {"time": 5, "repair": "memory/0"}]
    scenario = CROSSBAR | {
        "components": {"switch": {"repair": fixed(3)}},
        "events": events,
        "criterion": {"type": "at_least", "processors": 1},
        "measures": ["work_loss"],
        "times": [2, 10],
    }
    values = {(each.detail, each.time): each.value for each in simulate(scenario, engine, 2).rows}
    truths = {(None, 2): 0.125, (None, 10): 0.375, ("down", 10): 0.3, ("degraded", 10): 0.075}
    assert values == pytest.approx(truths | {("switch/1", 10): 0.3, ("memory", 10): 0.075})


@pytest.mark.parametrize("is_sampled", [False, True])
def test_the_breakdowns_add_up_and_find_the_outages(is_sampled):
    scenario = OMEGA | {"criterion": {"type": "at_least", "processors": 6}, "measures": ["steady_work_loss"]}
    results = simulate(by_cycles(scenario) if is_sampled else scenario, "compiled", 100 if is_sampled else 2_000)
    for ending in "_by_cause", "_by_part":
        parts = [each.value for each in results.rows if each.measure.endswith(ending)]
        assert sum(parts) == pytest.approx(row(results, "steady_work_loss").value)
    down = 1 - solved(scenario | {"measures": "steady_availability"}).rows[0].value
    assert_near(row(results, "steady_work_loss_by_cause", detail="down"), down)


def test_an_outage_that_began_in_the_warmup_is_charged_to_its_cause():
    components = {"processor/0": {"mttf": 1000, "mttr": 100}, "memory/3": {"mttf": 5, "mttr": 0.001}}
    criterion = {"type": "terminals", "nodes": ["processor/0", "memory/0"]}
    more = {"components": components, "criterion": criterion, "measures": "steady_work_loss", "times": None}
    memory = row(simulate(CROSSBAR | more, "compiled", 300), "steady_work_loss_by_part", detail="memory")
    assert memory.value == pytest.approx(0.25 * 0.001 / 5.001 * 10 / 11, rel=0.05)


@pytest.mark.parametrize("method", ["formula", "sampled"])
def test_the_loss_has_a_ratio_at_each_time(method):
    slower = {"components": {"memory": {"mttf": 40}}}
    scenario = CROSSBAR | METHODS[method][0] | {"compare": {"a": {}, "b": slower}, "baseline": "a", "times": [5, 50]}
    truth = 0.2 * (1 + math.expm1(-50 / 8) * 8 / 50) / mean_unavailability(50)
    results, exact = simulate(scenario, "compiled", 2 * METHODS[method][1]), solved(scenario)
    assert_near(row(results, "work_loss_ratio", time=50), truth)
    assert_near(row(results, "steady_work_loss_ratio"), 2)
    assert row(exact, "work_loss_ratio", time=50).value == exactly(truth)
    assert_near(row(results, "work_loss_ratio", time=5), row(exact, "work_loss_ratio", time=5).value)


def test_a_case_by_formula_can_be_the_baseline_of_a_sampled_one():
    compare = {"formula": {}, "cycles": {"workload": {"bandwidth": "sampled"}}}
    results = simulate(CROSSBAR | {"compare": compare, "baseline": "formula", "times": [5_000]}, "compiled", 30)
    assert_near(row(results, "work_loss_ratio"), 1)


def test_a_fault_that_ends_a_congestion_is_a_gain():
    """With the hot memory dead, its requests are lost at once and no longer hold up the others."""
    workload = {"request_rate": 0.5, "buffers": 4, "pattern": {"type": "hot_spot", "fraction": 0.3}, "targets": "live"}
    scenario = {"topology": {"type": "omega", "size": 8}, "workload": workload, "times": [1]}
    rates = [
        simulate(scenario | {"measures": "bandwidth", "failed": failed}, "compiled", 400).rows[0].value
        for failed in ([], ["memory/0"])
    ]
    results = simulate(scenario | {"measures": "work_loss", "failed": ["memory/0"]}, "compiled", 100)
    loss = row(results, "work_loss")
    assert loss.high < 0
    assert loss.value == pytest.approx(1 - rates[1] / rates[0], abs=4.5 * math.hypot(loss.stderr, 0.005))


@pytest.mark.parametrize("method", ["formula", "sampled"])
def test_with_no_traffic_there_is_no_loss_to_give(method):
    scenario = CROSSBAR | METHODS[method][0] | {"measures": ["work_loss"]}
    assert set(numbers(simulate(scenario, "compiled", 3, "workload.request_rate=0"))) == {-1}


def test_a_breakdown_cannot_be_asked_for_by_itself():
    (problem,) = errors(CROSSBAR | {"measures": ["work_loss_by_part"]})
    assert "these rows come with work_loss" in problem.cause


def test_a_released_program_may_name_its_own_measure_so():
    own = netsim.Reward("work_loss", lambda state: 7.0)
    assert (
        netsim.run(CROSSBAR | {"measures": [own], "workload": None}, replications=2).frame["value"].tolist() == [7] * 3
    )


def test_a_measure_that_needs_every_configuration_is_named():
    scenario = by_cycles(CROSSBAR) | {"measures": ["work_loss", {"work_exceeds": [1]}]}
    (warning,) = read(scenario).warnings
    assert "work_exceeds needs every configuration" in warning
    (problem,) = errors(scenario | {"run": {"configurations": "sampled"}})
    assert "cannot be sampled, as work_exceeds needs every configuration" in problem.cause
    (problem,) = errors(CROSSBAR | {"run": {"configurations": "sampled"}})
    assert "bandwidth is found by `formula`" in problem.cause
    varied = {"measures": ["accumulated_work"], "sensitivity": ["accumulated_work"]}
    (problem,) = errors(by_cycles(CROSSBAR, configurations="sampled") | varied)
    assert "`sensitivity` needs every configuration" in problem.cause
