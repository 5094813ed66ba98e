"""The validation report's scenarios load, and its quick tables come out as printed."""

import functools
import shlex
import sys
from collections import Counter

import pytest
from support import ROOT, solved

from netsim.scenario.load import load

sys.path.append(str(ROOT / "validation"))
import agreement
import figures

SLOW_TO_LOAD = "kim_partitions", "wu_narrow_containers", "wu_star_containers"  # graphs of up to millions of nodes


def solve_here(command):
    """Stand in for the command line, which is slow to start. Nothing is simulated."""
    verb, path, *_ = shlex.split(command)
    rows = solved((ROOT / path).read_bytes()).rows if verb == "solve" else []
    return [row._asdict() | row.parameters for row in rows]


def first_grid(paper, title):
    return next(section["grids"][0] for section in figures.read(paper)["sections"] if section["title"] == title)


def test_every_scenario_is_used_and_loads():
    used = {ROOT / shlex.split(command)[1] for commands in figures.STUDIES.values() for command in commands}
    assert all(path.exists() for path in used)
    for path in ROOT.glob("scenarios/papers/*.yaml"):
        assert path in used
        if path.stem not in SLOW_TO_LOAD:
            assert load(path, []).warnings == []


@pytest.mark.parametrize(
    ("paper", "title", "statuses"),
    [
        ("blake", "Table 7.2", {"agree": 18}),
        ("kozlowska", "Table 4", {"agree": 65, "misprint": 1}),
        ("kim", "Table I", {"agree": 27, "misprint": 1}),
    ],
)
def test_solved_tables_match_the_print(paper, title, statuses, monkeypatch):
    monkeypatch.setattr(figures, "rows_of", functools.cache(solve_here))
    assert Counter(each.verdict for each in figures.figures(first_grid(paper, title)) if each.printed) == statuses


@pytest.mark.parametrize(
    ("printed", "value", "status"),
    [("0.50", 0.504, "agree"), ("0.50", 0.506, "last digit"), ("7.33E-04", 7.334e-4, "agree"), ("1/3", 1 / 3, "agree")],
)
def test_a_figure_is_compared_to_its_printed_digits(printed, value, status):
    assert figures.Figure("", "", printed, None, {"exact": value}, None, None).verdict == status


@pytest.mark.parametrize(("printed", "solved"), [("0.50", {"exact": 0.52}), ("1/3", {"exact": 0.3333}), ("1", {})])
def test_a_difference_needs_a_note(printed, solved):
    with pytest.raises(ValueError, match="no note"):
        _ = figures.Figure("", "", printed, None, solved, None, None).verdict


@pytest.mark.parametrize(
    ("method", "value", "fails"),
    [("exact", 1.03, False), ("exact", 1.1, True), ("lower_bound", 0.5, False), ("upper_bound", 0.5, True)],
)
def test_a_simulation_far_from_the_solver_is_caught(method, value, fails, monkeypatch):
    question = dict.fromkeys(["case", "parameters", "measure", "time", "level", "wrt", "formula"])
    run = question | {"method": "compiled", "value": 1, "stderr": 0.01, "low": 0.98, "high": 1.02}
    monkeypatch.setattr(agreement, "study_rows", lambda study: [run, question | {"method": method, "value": value}])
    assert [check.fails for check in agreement.checks("")] == [fails]
