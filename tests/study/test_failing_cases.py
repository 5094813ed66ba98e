"""An error or a crash in one case costs no other case its results."""

import json
from pathlib import Path

import pytest
from example_scenarios import AVAILABILITY_STUDY
from support import RUN, read, simulate, solved, stored, study_fixture

import netsim as api
from netsim.core.errors import Refusal
from netsim.study.execution import batch
from netsim.study.simulate import run
from netsim.study.solve import Solution

study = study_fixture(AVAILABILITY_STUDY)


def test_a_failing_case_does_not_cost_the_others(netsim):
    cases = {"endless": {"times": [1e15]}, "sound": {}}
    Path("study.yaml").write_text(json.dumps(AVAILABILITY_STUDY | {"compare": cases, "run": {"replications": 500}}))
    assert "(case endless)" in netsim(*RUN, status=2).stderr
    assert [(each["stopped_by"], bool(each["error"])) for each in stored()["cases"]] == [
        ("error", True),
        ("replications", False),
    ]
    assert [each["value"] for each in stored()["results"]] == [
        each.value for each in simulate(AVAILABILITY_STUDY, "compiled", 500).rows
    ]


def test_a_fault_in_the_middle_of_a_case_is_that_cases_alone(monkeypatch):
    def failing(plan, replications, observer):
        if plan.case.name == "first" and replications.start:
            raise MemoryError
        return collect(plan, replications, observer)

    collect, scenario = (
        batch._samples,
        read(AVAILABILITY_STUDY | {"compare": {"first": {}, "second": {}}}, "run.replications=60000"),
    )
    monkeypatch.setattr(batch, "_samples", failing)
    results = run(scenario, "compiled", 2)
    assert {each.case for each in results.rows} == {"second"}
    assert "out of memory" in results.problems[0].cause


@pytest.mark.parametrize("verb", ["run", "solve"])
def test_a_crash_is_an_internal_error_and_costs_only_its_own_case(netsim, monkeypatch, verb):
    def crashing(function):
        return lambda one, *more: 1 / 0 if one.case.name == "first" else function(one, *more)

    Path("study.yaml").write_text(json.dumps(AVAILABILITY_STUDY | {"compare": {"first": {}, "second": {}}}))
    monkeypatch.setattr(batch, "_samples", crashing(batch._samples))
    monkeypatch.setattr(Solution, "find", crashing(Solution.find))
    assert "ZeroDivisionError" in netsim(verb, *RUN[1:], status=70).stderr
    assert {each["case"] for each in stored()["results"]} == {"second"}

    with pytest.raises(Refusal) as raised:
        getattr(api, verb)(AVAILABILITY_STUDY | {"compare": {"first": {}}})
    assert isinstance(raised.value, api.InternalError)
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
    with pytest.raises(AssertionError, match="please report this"):
        {"run": simulate, "solve": solved}[verb](Path("study.yaml").read_bytes())


def test_a_crash_outside_any_case_has_the_same_status(netsim, monkeypatch):
    monkeypatch.setattr("netsim.scenario.load.parse", None)
    assert "please report this" in netsim("check", "study.yaml", status=70).stderr
