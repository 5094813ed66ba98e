"""With the planned warm-up and window, long-run measures agree with renewal theory and Markov chains."""

import math

import numpy as np
import pytest
from example_scenarios import LIFETIMES
from interval_coverage import assert_coverage
from oracles import independent_measures, machine_repair_ctmc, outage_measures
from support import assert_near, exponential, fixed, memories, row, simulate


@pytest.mark.parametrize("life", LIFETIMES)
def test_the_warm_up_is_long_enough_for_any_lifetime(life):
    truths = independent_measures(3, 2, 10, 2)
    results = simulate(memories(3, 2, LIFETIMES[life], fixed(2), measures=list(truths)), "compiled", 3_000)
    for measure, truth in truths.items():
        assert_near(row(results, measure), truth)
    assert results.warnings == []


def test_steady_bandwidth(engine):
    """One processor is served whenever the memory that it draws works."""
    scenario = memories(3, 1, LIFETIMES["wear-out"], exponential(0.5), measures="steady_bandwidth")
    assert_near(simulate(scenario, engine, 40).rows[0], 10 / 12)
    assert_near(simulate(scenario | {"workload": {"bandwidth": "sampled", "cycles": 1}}, engine, 10).rows[0], 10 / 12)


def test_a_periodic_model_is_met_in_every_phase(engine):
    scenario = memories(1, 1, fixed(7), fixed(3), measures=list(truths := independent_measures(1, 1, 7, 3)))
    results = simulate(scenario | {"run": {"horizon": 14}}, engine)
    for measure, truth in truths.items():
        assert_near(row(results, measure), truth)


def replaced(*periods):
    every = [{"components": f"memory/{n}", "every": period} for n, period in enumerate(periods)]
    return memories(
        len(periods), 1, exponential(0.005), maintenance={"replacements": every}, measures="downtime_per_year"
    )


@pytest.mark.parametrize(
    ("periods", "common"), [((100, 99.9), 99_900), ((100, 101, 102), 515_100), ((100, 150), 300)], ids=str
)
def test_replacements_that_drift_apart_are_met_in_all_their_phases(engine, periods, common):
    """The components are down independently at any one time, which is averaged over the common period."""
    times = (np.arange(1_000_003) + 0.5) * common / 1_000_003
    truth = 8760 * np.prod([-np.expm1(-0.005 * (times % period)) for period in periods], axis=0).mean()
    results = simulate(replaced(*periods), engine, {"simpy": 200, "compiled": 20_000}[engine])
    assert_near(results.rows[0], truth)
    assert results.warnings == []


@pytest.mark.statistical
def test_intervals_cover_replacements_that_take_for_ever_to_drift_apart():
    down = 1 + 2 * math.expm1(-0.5)
    assert_coverage(replaced(100, 100.00001), 100, {"downtime_per_year": 8760 * down**2})


@pytest.mark.parametrize("second", ["fixed", "listed", "replaced"])
def test_parts_with_fixed_times_that_drift_apart_are_met_in_all_their_phases(second):
    """The first is down for 10 of 100 hours, and the second for a share of its own, in a period of 101 or 202."""
    scenario = memories(2, 1, fixed(90), fixed(10), measures="downtime_per_year")
    scenario["components"]["memory/1"] = {"lifetime": fixed(91)}
    share = 10 / 101
    if second == "listed":
        scenario["components"]["memory/1"] = {"lifetime": {"type": "empirical", "values": [91, 192]}}
        share = 10 / 151.5
    elif second == "replaced":
        scenario["components"]["memory/1"]["repair"] = None
        scenario["maintenance"] = {"replacements": {"components": "memory/1", "every": 101}}
    results = simulate(scenario, "compiled", 5_000)
    assert_near(results.rows[0], 8760 * 0.1 * share)
    assert results.warnings == []


def test_fixed_times_that_drift_too_slowly_to_follow_get_a_warning():
    scenario = memories(2, 1, fixed(90), fixed(10), measures="downtime_per_year")
    scenario["components"]["memory/1"] = {"lifetime": fixed(90.0001)}
    assert "repeat together only after 1e+08 h" in simulate(scenario, "compiled", 2).warnings[0]


def test_times_from_a_list_are_periodic_too():
    scenario = memories(1, 1, fixed(168), {"type": "empirical", "values": [168, 504]}, measures="mtbf")
    assert_near(simulate(scenario, "compiled", 10_000).rows[0], 168)


@pytest.mark.parametrize(
    ("more", "away"),
    [
        ({"maintenance": {"spares": {"components": "memory", "stock": 0, "lead_time": LIFETIMES["in step"]}}}, 20),
        ({"shocks": {"rate": 1e-4, "components": "memory/0"}}, 10),
    ],
)
def test_the_warm_up_lasts_until_regular_parts_are_out_of_step(more, away):
    scenario = memories(2, 1, fixed(100), fixed(10), measures="steady_availability", **more)
    assert_near(
        simulate(scenario, "compiled", 50).rows[0], independent_measures(2, 1, 100, away)["steady_availability"]
    )


@pytest.mark.parametrize(("failure", "crews"), [(0.05, 1), (0.25, 1), (0.6, 2)])
@pytest.mark.statistical
def test_intervals_cover_the_machine_repair_model(failure, crews):
    ctmc = machine_repair_ctmc(4, failure, 1, crews)
    truths = outage_measures(ctmc.steady(lambda down: down <= 1), ctmc.frequency(lambda down: down <= 1))
    truths["steady_crew_utilisation"] = busy = ctmc.steady(lambda down: min(down, crews)) / crews
    truths["steady_waiting_time"] = ctmc.steady(lambda down: max(down - crews, 0)) / (busy * crews)
    scenario = memories(4, 3, exponential(failure), exponential(1), maintenance={"crews": crews}, measures=list(truths))
    assert max(assert_coverage(scenario, 20, truths).values()) < 1


@pytest.mark.statistical
def test_intervals_cover_a_system_that_is_seldom_down():
    truths = {"steady_availability": independent_measures(3, 1, 10, 0.2)["steady_availability"]}
    assert_coverage(memories(3, 1, LIFETIMES["wear-out"], exponential(5), measures=list(truths)), 20, truths)


def test_a_warm_up_that_is_too_short_gets_a_warning():
    scenario = memories(3, 2, LIFETIMES["wear-out"], fixed(2), measures="steady_availability")
    assert "raise run.warmup" in simulate(scenario | {"run": {"warmup": 0, "horizon": 12}}, "compiled", 500).warnings[0]


def test_with_no_outage_seen_the_mtbf_has_only_a_lower_bound():
    results = simulate(memories(3, 1, exponential(1e-3), exponential(1), measures="mtbf"), "compiled", 50)
    assert (results.rows[0].value, results.rows[0].high) == (None, None)
    assert 0 < results.rows[0].low < independent_measures(3, 1, 1e3, 1)["mtbf"]
    assert "too few failures" in results.warnings[0]


def test_a_year_follows_the_time_unit():
    scenario = memories(1, 1, exponential(1), exponential(3), measures="downtime_per_year", time_unit="d")
    assert_near(simulate(scenario, "compiled", 500).rows[0], 365 / 4)
