"""Worker processes get all that a case needs, and a batch leaves no garbage behind."""

import gc

import pytest
from support import ROOT, numbers, simulate

from netsim.study.execution.batch import run_batch


def test_worker_processes_get_a_topology_file_and_a_baseline(monkeypatch):
    monkeypatch.setattr("netsim.study.simulate._WORTH_PROCESSES", 0)
    study = (ROOT / "scenarios/backbone.yaml").read_text("utf-8").replace("../", f"{ROOT}/")
    settings = "measures=[mttf]", "baseline=all sites"
    in_processes = simulate(study, "simpy", 20, *settings, workers=2)
    assert numbers(in_processes) == pytest.approx(numbers(simulate(study, "compiled", 20, *settings)), rel=1e-9)


@pytest.mark.parametrize("name", ["cmmp", "repair"])
def test_a_batch_leaves_nothing_to_the_garbage_collector(name):
    """It seldom runs beside compiled code, so the arrays of many batches would pile up."""
    plan = simulate((ROOT / f"scenarios/{name}.yaml").read_bytes(), "compiled", 2).plans[0]
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        run_batch(plan, range(2))
        gc.collect()
        assert not [each for each in gc.garbage if "netsim" in str(getattr(each, "__module__", ""))]
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
