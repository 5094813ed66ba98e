"""A case starts afresh if netsim has corrected its results since its checkpoint was written."""

import math
import shutil
from pathlib import Path

import pytest
from example_scenarios import MTTF_STUDY
from oracles import Ctmc
from support import ROOT, assert_near, numbers, row, simulate, study_fixture

from netsim.scenario.load import load
from netsim.scenario.sweep import parse_settings
from netsim.study.execution import batch
from netsim.study.execution.checkpoint import Checkpoint
from netsim.study.planning.evaluation_plan import samples_configurations
from netsim.study.simulate import run

study = study_fixture(MTTF_STUDY)


def test_a_case_that_was_corrected_since_its_checkpoint_starts_afresh(monkeypatch):
    def transitions(queue):
        return [
            (0.01, (*queue, *(part for part in (0, 1) if part not in queue))),
            ([1, 0.01][queue[0]] if queue else 0, queue[1:]),
        ]

    shutil.copytree(ROOT / "tests/stored/corrected", "out")
    scenario, told, started, collect = load(Path("out/study.yaml")), [], set(), batch._samples
    monkeypatch.setattr(batch, "_samples", lambda plan, *more: started.add(plan.case.name) or collect(plan, *more))
    results = run(scenario, "compiled", 1, checkpoint=Checkpoint(Path("out"), scenario, True, told.append))
    assert started == {"shock", "periods"}
    assert [each.split(" starts afresh")[0] for each in told] == ["Case shock", "Case periods"]
    down = 1 + 2 * math.expm1(-0.5)
    truths = Ctmc((), transitions).steady(lambda queue: len(queue) < 2), 1 - down**2, 0.99
    for estimate, truth in zip(results.rows, truths, strict=True):
        assert_near(estimate, truth)

    started.clear()
    assert run(scenario, "compiled", 1, checkpoint=Checkpoint(Path("out"), scenario, True, print)).rows == results.rows
    assert not started


def test_a_case_whose_file_is_read_otherwise_since_its_checkpoint_starts_afresh():
    shutil.copytree(ROOT / "tests/stored/reread", "out")
    scenario, told = load(Path("out/study.yaml")), []
    results = run(scenario, "compiled", 1, checkpoint=Checkpoint(Path("out"), scenario, True, told.append))
    assert [each.split(" starts afresh")[0] for each in told] == ["Case matrix", "Case cable", "Case permutation"]
    for case, truth in {"matrix": 0.8**3 + 3 * 0.8**2 * 0.2, "cable": 0.8, "sound": 0.8**3}.items():
        assert_near(row(results, "reliability", case=case), truth)
    assert row(results, "latency").value == 1  # 0 and 3 are neighbours, and so are 1 and 2


def test_a_case_that_evaluated_all_its_configurations_goes_on_so():
    shutil.copytree(ROOT / "tests/stored/all_configurations", "out")
    scenario = load(Path("out/study.yaml"), parse_settings(["run.replications=12"]))
    assert samples_configurations(scenario.cases[0])
    results = run(scenario, "compiled", 1, checkpoint=Checkpoint(Path("out"), scenario, True, pytest.fail))
    unbroken = simulate(Path("out/study.yaml").read_text(), "compiled", 12, "run.configurations=all")
    assert numbers(results) == pytest.approx(numbers(unbroken))
    assert not results.plans[0].sampling
