"""A report's verdicts, on results made up for the purpose."""

import pytest

from netsim.collectors.measures import MEASURES
from netsim.collectors.row import Row
from netsim.report.html import ranking as verdicts
from netsim.report.html.agreement import agreements
from netsim.report.html.render import summary
from netsim.report.reader import Stored
from netsim.report.sections import Study


def row(case, value, half=1, measure="mttf", time=None, level=None, **fields):
    known = {"low": value - half, "high": value + half} if None not in (value, half) else {}
    fields = {"parameters": {}, "unit": "h", "method": "compiled", "replications": 100} | known | fields
    return Row(case=case, measure=measure, time=time, level=level, value=value, **fields)._asdict()


def solved(case, value, method="exact", **fields):
    return row(case, value, 0 if method == "exact" else None, method=method, formula="f", replications=None, **fields)


def document(rows, **keys):
    points = {(each["case"], repr(each["parameters"])): each["parameters"] for each in rows}
    cases = [{"case": name, "parameters": at, "seed": 7, "confidence": 0.95} for (name, _), at in points.items()]
    head = {"format": 1, "version": "0.1.0", "seed": 7, "time_unit": "h", "scenario": {}, "warnings": []}
    return head | {"cases": cases, "results": rows} | keys


def run(rows, label="", **keys):
    return Stored(document(rows, **keys), label)


def judged(*runs):
    return [verdict for each in verdicts.comparisons(Study(runs)) for verdict in each.verdicts]


LOWER, UPPER = "lower_bound", "upper_bound"


@pytest.mark.parametrize(
    ("rows", "best", "words"),
    [
        ([row("a", 10), row("b", 13)], "b", "beyond the noise"),
        ([row("a", 10), row("b", 11.9)], None, "within the noise"),
        ([row("a", 13), row("b", 10), row("wide", 5, 8)], None, "a and wide are within"),
        ([row("a", 10, measure="latency"), row("b", 13, measure="latency")], "a", "beyond"),
        ([row("a", 10, measure="gates"), row("b", 13, measure="gates")], None, "neither direction"),
        ([row("a", 10, measure="my_reward"), row("b", 13, measure="my_reward")], None, "neither direction"),
        ([row("a", 10), row("b", 99, None)], None, "no interval"),
        ([row("a", 10), row("b", None)], None, "no interval"),
        ([row("a", 10), row("b", None, low=50)], "b", "beyond"),
        ([row("a", None, low=40), row("b", None, low=50)], None, "only a bound for b and a"),
        ([solved("a", 10), solved("b", 10.001)], "b", "no noise"),
        ([solved("a", 10), solved("b", 10 + 1e-9)], None, "tie"),
        ([solved("a", 10), solved("b", 99, "approximation")], None, "no interval or bound"),
        ([solved("a", 10), solved("b", 9, LOWER), solved("b", 99, UPPER)], None, "bounds overlap"),
        ([solved("a", 10, LOWER), solved("b", 20, LOWER)], None, "bounds overlap"),
        ([solved("a", 10, UPPER), solved("b", 5, LOWER), solved("b", 11, LOWER)], "b", "bounds"),
        ([solved("a", 10), solved("a", 99, UPPER), solved("b", 11)], "b", "no noise"),
        ([row("a", 1, measure="latency", saturated=True), row("b", 9, measure="latency")], None, "saturated"),
        ([row("default", 5 * n, parameters={"topology.size": n}) for n in (1, 2)], "size = 2", "beyond"),
    ],
)
def test_a_case_is_best_only_when_the_results_show_it(rows, best, words):
    (verdict,) = judged(run(rows))
    assert verdict.best == best
    assert words in verdict.reason


@pytest.mark.parametrize(("value", "ratio", "best"), [(10.5, 1.05, "b"), (9.5, 0.95, "a"), (10.05, 1.005, None)])
def test_a_paired_ratio_decides_against_the_baseline(value, ratio, best):
    rows = [row("a", 10), row("b", value), row("b", ratio, 0.01, "mttf_ratio", unit="")]
    assert [each.best for each in judged(run(rows, scenario={"baseline": "a"}))] == [best]
    assert [each.best for each in judged(run([*rows, row("unpaired", value)], scenario={"baseline": "a"}))] == [None]


def test_curves_that_cross_and_missing_cases_are_named():
    values = {"early": [90, 50, 10], "late": [60, 50, 40]}
    stored = document([row(name, v, 1, "bandwidth", t) for name in values for t, v in enumerate(values[name])])
    stored["cases"].append(stored["cases"][0] | {"case": "broken", "stopped_by": "error", "error": "too hard"})
    (verdict,) = judged(partial := Stored(stored | {"complete": False, "warnings": ["beware"]}))
    assert (verdict.best, verdict.where) == ("late", "t = 2 h")
    assert ["early is best at 1" in verdict.notes[0], "broken" in verdict.notes[1]] == [True, True]
    for words in "Partial results: 1 of 3", "error: too hard", "warning: beware":
        assert words in summary([partial])


def test_runs_of_one_scenario_are_checked_against_each_other_and_others_are_ranked():
    simulated, exact = run([row("a", 10), row("b", 20)], "run"), run([solved("a", 10.5), solved("b", 25)], "solve")
    assert [(each.where, each.best) for each in judged(simulated, exact)] == [("run", "b"), ("solve", "b")]
    (found,) = agreements(Study([simulated, exact]))
    assert (found.agreeing, found.compared, found.where) == (1, 2, "b")

    other = {"rows": [row("default", 30)], "label": "other", "scenario": {"topology": "another"}}
    assert [each.best for each in judged(simulated, run(**other))] == ["other"]
    assert [each.best for each in judged(simulated, run(**other, time_unit="d"))] == ["run: b", None]


def test_a_measure_that_has_bounds_says_which_side_is_better():
    assert all(measure.better and measure.exact for measure in MEASURES.values() if measure.has_bounds)
