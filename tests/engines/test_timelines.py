"""Both engines follow histories that have nothing random in them, and were worked out by hand."""

import pytest
from support import fixed, row, simulate


def timeline(engine, components, events, measure, times, **more):
    scenario = {
        "topology": {"type": "crossbar", "size": 2},
        "components": components,
        "events": events,
        "criterion": "full_access",
        "measures": [measure],
        "times": times,
    }
    return [each.value for each in simulate(scenario | more, engine, 3).rows]


def test_a_change_counts_from_its_own_instant(engine):
    switch = {"switch": {"lifetime": fixed(10), "repair": fixed(2)}}
    times = [0, 9, 10, 12, 22, 23]
    assert timeline(engine, switch, [], "availability", times) == [1, 1, 0, 1, 0, 0]
    assert timeline(engine, switch, [], "reliability", times) == [1, 1, 0, 0, 0, 0]
    assert timeline(engine, switch, [], "outages", times) == [0, 0, 1, 1, 2, 2]
    assert timeline(engine, switch, [], "downtime", times) == [0, 0, 0, 2, 2, 3]
    assert timeline(engine, switch, [], "accumulated_work", times) == [0, 13.5, 15, 15, 30, 30]
    assert timeline(engine, switch, [], "interval_availability", [0, 12]) == pytest.approx([1, 10 / 12])


def test_a_repair_and_a_failure_at_one_instant_make_no_outage(engine):
    events = [{"time": 5, "fail": "memory/1"}, {"time": 1, "fail": "memory/0"}, {"time": 5, "repair": "memory/0"}]
    assert timeline(engine, {}, events, "outages", [9], criterion="any_access") == [0]


@pytest.mark.parametrize("unit", ["h", "min", "d"])
def test_times_that_differ_only_by_rounding_are_one_instant(engine, unit):
    memory = {"memory": {"repair": fixed("0.1 h")}}
    events = [{"time": "1.1 h", "fail": "memory/0"}, {"time": "1.2 h", "fail": "memory/1"}]
    assert timeline(engine, memory, events, "outages", ["1 d"], criterion="any_access", time_unit=unit) == [0]
    switch = {"switch": {"lifetime": fixed("0.1 h"), "repair": fixed("0.2 h")}}
    assert timeline(engine, switch, [], "availability", ["0.3 h", "0.9 h", "1 h", "30 h"], time_unit=unit) == [
        1,
        1,
        0,
        1,
    ]


def test_components_age_while_the_system_is_down(engine):
    memory = {"memory/0": {"lifetime": fixed(10)}}
    events = [{"time": 2, "fail": "switch"}, {"time": 9, "repair": "switch"}]
    assert timeline(engine, memory, events, "availability", [1, 8, 9, 10]) == [1, 0, 1, 0]


def test_a_scripted_failure_waits_for_the_scripts_repair_if_there_is_one(engine):
    switch = {"switch": {"repair": fixed(1)}}
    events = [{"time": 2, "fail": "switch"}, {"time": 7, "repair": "switch"}, {"time": 10, "fail": "switch"}]
    assert timeline(engine, switch, events, "downtime", [9, 20]) == [5, 6]


def test_a_scripted_event_can_force_down_a_component_that_is_down_already(engine):
    switch = {"switch": {"lifetime": fixed(10), "repair": fixed(3)}}
    events = [{"time": 11, "fail": "switch"}, {"time": 20, "repair": "switch"}]
    assert timeline(engine, switch, events, "availability", [14, 20, 29, 30]) == [0, 1, 1, 0]


def test_a_scripted_repair_renews_only_a_component_that_is_down(engine):
    switch = {"switch": {"lifetime": fixed(10), "repair": fixed(50)}}
    events = [{"time": 5, "repair": "switch"}, {"time": 12, "repair": "switch"}]
    assert timeline(engine, switch, events, "availability", [10, 12, 21, 22, 61, 72]) == [0, 1, 1, 0, 0, 1]


def test_an_uncovered_failure_holds_the_system_down_until_its_repair(engine):
    memory = {"memory/0": {"lifetime": fixed(4), "repair": fixed(3), "coverage": 0}}
    assert timeline(engine, memory, [], "availability", [3, 4, 6, 7], criterion="any_access") == [1, 0, 0, 1]


def test_with_no_criterion_the_system_is_never_down(engine):
    memory = {"memory/0": {"lifetime": fixed(4), "coverage": 0}}
    assert timeline(engine, memory, [], "bandwidth", [3, 5], criterion=None) == [1.5, 0.75]


def test_failed_parts_are_never_repaired(engine):
    memory = {"memory": {"lifetime": fixed(10), "repair": fixed(1)}}
    more = {"criterion": "any_access", "failed": ["memory/0"]}
    assert timeline(engine, memory, [], "bandwidth", [0, 10, 11], **more) == [0.75, 0, 0.75]


def test_a_failure_takes_a_part_out_of_the_traffic_at_once(engine):
    """One processor and one memory complete a request in every cycle."""
    scenario = {
        "topology": {"type": "crossbar", "size": 1},
        "workload": {"bandwidth": "every_cycle", "cycle_time": 0.1},
        "events": [{"time": 0.35, "fail": "link/1/0"}, {"time": 0.8, "repair": "link/1/0"}],
        "measures": ["requests_served", "bandwidth"],
        "times": [0.36, 1],
    }
    results = simulate(scenario, engine, 2)
    assert [each.value for each in results.rows] == pytest.approx([3.5, 5.5, 0, 1])


def test_bandwidth_alone_needs_only_the_cycles_at_its_time_points(engine):
    scenario = {
        "topology": {"type": "crossbar", "size": 1},
        "workload": {"bandwidth": "every_cycle", "cycle_time": "1 ns"},
        "events": [{"time": "1 y", "fail": "memory"}],
        "measures": ["bandwidth"],
        "times": ["6 months", "11 months", "2 y"],
    }
    assert [each.value for each in simulate(scenario, engine, 2).rows] == [1, 1, 0]


def test_down_from_the_start_is_reliability_zero_and_a_warning(engine):
    scenario = {
        "topology": {"type": "omega", "size": 4},
        "failed": ["switch/2/1"],
        "criterion": {"type": "at_least", "processors": 3},
        "measures": ["reliability", "mttf"],
    }
    results = simulate(scenario, engine, 5)
    assert row(results, "reliability").value == row(results, "mttf").value == 0
    (warning,) = results.scenario.warnings
    assert "down from the start" in warning
    assert "switch/2/1" in warning
