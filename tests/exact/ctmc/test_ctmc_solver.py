"""The CTMC solver stays accurate on chains that are stiff, large or lumped."""

import math

import pytest
from example_scenarios import CMMP
from oracles import machine_repair_ctmc, outage_measures
from scipy import stats
from support import exact_value, exactly, exponential, memories, read

from netsim.exact.ctmc import gth, uniformisation
from netsim.exact.ctmc.solver import CtmcSolver
from netsim.exact.instance import ProblemInstance
from netsim.scenario.case import case_model


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("failure", [0.2, 1e-7])
def test_the_machine_repair_model_however_stiff(failure, is_large, monkeypatch):
    if is_large:
        monkeypatch.setattr(uniformisation, "_SQUARED", 0)
        monkeypatch.setattr(gth, "_LARGE", 0)
    ctmc, is_up = machine_repair_ctmc(6, failure, 1, 2), lambda down: down <= 3
    scenario = memories(6, 3, exponential(failure), exponential(1), maintenance={"crews": 2})
    mttf = exact_value(scenario, measures="mttf")
    assert mttf == exactly(ctmc.mttf(is_up))
    assert exact_value(scenario, measures="unreliability", times=0.01) == exactly(ctmc.unreliability(is_up, 0.01))
    assert exact_value(scenario, measures="unreliability", times=50) == exactly(ctmc.unreliability(is_up, 50))
    weights = [math.prod((6 - j) * failure / min(j + 1, 2) for j in range(down)) for down in range(7)]
    truths = outage_measures(sum(weights[:4]) / sum(weights), 2 * weights[4] / sum(weights))
    assert exact_value(scenario, measures="mtbf") == exactly(truths["mtbf"])
    assert exact_value(scenario, measures="downtime_per_year") == exactly(8760 * sum(weights[4:]) / sum(weights))
    if failure < 0.1:  # the time to failure is all but exponential
        assert exact_value(scenario, measures="reliability", times=mttf) == exactly(math.exp(-1))
        assert exact_value(scenario, measures=[{"mission_time": 0.9}]) == exactly(-mttf * math.log(0.9))


def test_a_ctmc_of_many_states():
    """With a crew for every component, the CTMC must give what the product form does."""
    part = {"lifetime": exponential(0.1), "repair": exponential(0.1)}
    scenario = {"topology": {"type": "crossbar", "size": 30}, "components": {"processor": part, "memory": part}}
    (case,) = read(scenario | {"criterion": {"type": "at_least", "processors": 3}, "measures": "availability"}).cases
    ctmc = CtmcSolver(ProblemInstance(case_model(case), case.criterion, 1))
    assert ctmc.steady("down")[0] == exactly(-math.expm1(2 * stats.binom.logsf(2, 30, 0.5)))
    assert list(ctmc.used) == ["Markov chain of 961 states"]


def test_blakes_omega_lumps_to_under_4000_states():
    (case,) = read(CMMP, "sweep={criterion.processors: [4]}").cases[2:]
    ctmc = CtmcSolver(ProblemInstance(case_model(case), case.criterion, 1))
    assert ctmc.to_failure("up")[0] == pytest.approx(6574.9, abs=0.06)
    assert len(ctmc.ctmc(True).exits) <= 4_000
