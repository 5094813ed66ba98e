"""The bandwidth formulas agree with an enumeration of all requests, through failures and repairs."""

import numpy as np
import oracles
import pytest
from example_scenarios import SMALL_NETWORKS
from hypothesis import given, settings
from hypothesis import strategies as st
from support import build

from netsim.core.jit import compiled
from netsim.traffic.analytic import build_formula
from netsim.traffic.workload import Workload


@given(st.sampled_from(SMALL_NETWORKS), st.sampled_from([0.4, 1.0]), st.booleans(), st.randoms(use_true_random=True))
@settings(max_examples=60)
def test_formulas_equal_the_sum_over_all_choices(topology, rate, live, rng):
    network = build(topology)
    live = live and network.is_crossbar
    workload = Workload(request_rate=rate, targets="live" if live else "all")
    parts = rng.sample(range(network.size), 5)
    at_first, later, repaired = parts[: rng.randint(0, 2)], parts[2 : rng.randint(2, 4)], parts[4]
    bandwidth_model, down = build_formula(network, workload, ~np.isin(range(network.size), at_first)), at_first + later
    for part in *later, repaired:
        bandwidth_model.change(part, False)
    compiled(bandwidth_model.bandwidth)(0, True)
    bandwidth_model.change(repaired, True)
    truth = oracles.bandwidth(topology, set(map(network.name, down)), rate, live)
    assert compiled(bandwidth_model.bandwidth)(0, True) == pytest.approx((*truth, 0), rel=1e-12, abs=1e-12)
