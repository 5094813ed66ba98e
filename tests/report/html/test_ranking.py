"""A report ranks cases only as far as their results allow."""

import pytest
from made_up_results import document, made_row, solved_row, stored_run

from netsim.report.html import ranking
from netsim.report.html.agreement import agreements
from netsim.report.html.render import summary
from netsim.report.reader import Stored
from netsim.report.sections import Study


def rankings(*runs):
    return [ranked for each in ranking.comparisons(Study(runs)) for ranked in each.rankings]


LOWER, UPPER = "lower_bound", "upper_bound"


@pytest.mark.parametrize(
    ("rows", "best", "words"),
    [
        ([made_row("a", 10), made_row("b", 13)], "b", "beyond the noise"),
        ([made_row("a", 10), made_row("b", 11.9)], None, "within the noise"),
        ([made_row("a", 13), made_row("b", 10), made_row("wide", 5, 8)], None, "a and wide are within"),
        ([made_row("a", 10, measure="latency"), made_row("b", 13, measure="latency")], "a", "beyond"),
        ([made_row("a", 10, measure="gates"), made_row("b", 13, measure="gates")], None, "neither direction"),
        ([made_row("a", 10, measure="my_reward"), made_row("b", 13, measure="my_reward")], None, "neither direction"),
        ([made_row("a", 10), made_row("b", 99, None)], None, "no interval"),
        ([made_row("a", 10), made_row("b", None)], None, "no interval"),
        ([made_row("a", 10), made_row("b", None, low=50)], "b", "beyond"),
        ([made_row("a", None, low=40), made_row("b", None, low=50)], None, "only a bound for b and a"),
        ([solved_row("a", 10), solved_row("b", 10.001)], "b", "no noise"),
        ([solved_row("a", 10), solved_row("b", 10 + 1e-9)], None, "tie"),
        ([solved_row("a", 10), solved_row("b", 99, "approximation")], None, "no interval or bound"),
        ([solved_row("a", 10), solved_row("b", 9, LOWER), solved_row("b", 99, UPPER)], None, "bounds overlap"),
        ([solved_row("a", 10, LOWER), solved_row("b", 20, LOWER)], None, "bounds overlap"),
        ([solved_row("a", 10, UPPER), solved_row("b", 5, LOWER), solved_row("b", 11, LOWER)], "b", "bounds"),
        ([solved_row("a", 10), solved_row("a", 99, UPPER), solved_row("b", 11)], "b", "no noise"),
        ([made_row("a", 1, measure="latency", saturated=True), made_row("b", 9, measure="latency")], None, "saturated"),
        ([made_row("default", 5 * n, parameters={"topology.size": n}) for n in (1, 2)], "size = 2", "beyond"),
    ],
)
def test_a_case_is_best_only_when_the_results_show_it(rows, best, words):
    (ranked,) = rankings(stored_run(rows))
    assert ranked.best == best
    assert words in ranked.reason


@pytest.mark.parametrize(("value", "ratio", "best"), [(10.5, 1.05, "b"), (9.5, 0.95, "a"), (10.05, 1.005, None)])
def test_a_paired_ratio_decides_against_the_baseline(value, ratio, best):
    rows = [made_row("a", 10), made_row("b", value), made_row("b", ratio, 0.01, "mttf_ratio", unit="")]
    assert [each.best for each in rankings(stored_run(rows, scenario={"baseline": "a"}))] == [best]
    assert [
        each.best for each in rankings(stored_run([*rows, made_row("unpaired", value)], scenario={"baseline": "a"}))
    ] == [None]


def test_curves_that_cross_and_missing_cases_are_named():
    values = {"early": [90, 50, 10], "late": [60, 50, 40]}
    stored = document([made_row(name, v, 1, "bandwidth", t) for name in values for t, v in enumerate(values[name])])
    stored["cases"].append(stored["cases"][0] | {"case": "broken", "stopped_by": "error", "error": "too hard"})
    (ranked,) = rankings(partial := Stored(stored | {"complete": False, "warnings": ["beware"]}))
    assert (ranked.best, ranked.where) == ("late", "t = 2 h")
    assert ["early is best at 1" in ranked.notes[0], "broken" in ranked.notes[1]] == [True, True]
    for words in "Partial results: 1 of 3", "error: too hard", "warning: beware":
        assert words in summary([partial])


def test_runs_of_one_scenario_are_checked_against_each_other_and_others_are_ranked():
    simulated, exact = (
        stored_run([made_row("a", 10), made_row("b", 20)], "run"),
        stored_run([solved_row("a", 10.5), solved_row("b", 25)], "solve"),
    )
    assert [(each.where, each.best) for each in rankings(simulated, exact)] == [("run", "b"), ("solve", "b")]
    (found,) = agreements(Study([simulated, exact]))
    assert (found.agreeing, found.compared, found.where) == (1, 2, "b")

    other = {"rows": [made_row("default", 30)], "label": "other", "scenario": {"topology": "another"}}
    assert [each.best for each in rankings(simulated, stored_run(**other))] == ["other"]
    assert [each.best for each in rankings(simulated, stored_run(**other, time_unit="d"))] == ["run: b", None]
