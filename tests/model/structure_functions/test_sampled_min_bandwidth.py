"""A threshold on sampled bandwidth caches only the system states that it evaluated in full."""

import math

from example_scenarios import MTTF_STUDY
from support import read, wait_for

from netsim.core.jit import compiled
from netsim.core.jit.cancellation import cancellation_flag, cancelled_when
from netsim.scenario.case import case_model


def test_an_evaluation_that_was_cut_short_is_not_cached():
    """Two of three memories give two thirds of the bandwidth."""
    threshold = {"criterion": {"type": "min_bandwidth", "fraction": 0.5}, "workload": {"bandwidth": "sampled"}}
    (case,) = read(MTTF_STUDY | threshold | {"failed": "memory/0", "measures": "reliability", "times": 1}).cases
    model = case_model(case)
    assert model.structure_function()
    with cancelled_when(lambda: True, math.inf):
        wait_for(lambda: cancellation_flag().words[0])
        compiled(model.system().is_up)()
    assert not model.structure_function().cache.words.any()
    assert compiled(model.system().is_up)()
    assert model.structure_function().cache.words.any()
