"""This module measures how often confidence intervals contain the true value."""

import math

import numpy as np
from support import simulate, strength

from netsim.study.execution.batch import run_batch
from netsim.study.execution.stopping import Accumulated
from netsim.study.results.estimates import build_rows

RUNS = strength(200, 400)


def assert_coverage(scenario, replications, truths, confidence=0.95):
    """Check the intervals of runs with different replications, and return the share that cover, by measure."""
    scenario = scenario | {"run": scenario.get("run", {}) | {"confidence": confidence}}
    case_results, rows, shares = simulate(scenario, "compiled", 1).case_results, [], {}
    for first in range(0, RUNS * replications, replications):
        batch_results = [run_batch(each.plan, range(first, first + replications)) for each in case_results]
        pairs = zip(
            case_results, (Accumulated(replications, batch_result) for batch_result in batch_results), strict=True
        )
        rows += build_rows([each._replace(accumulated=accumulated) for each, accumulated in pairs])[0]
    for measure, truth in truths.items():
        covered = [each.low <= truth <= each.high for each in rows if each.measure == measure]
        assert len(covered) == RUNS
        shares[measure] = np.mean(covered)
        assert shares[measure] >= confidence - 3.5 * math.sqrt(confidence * (1 - confidence) / RUNS), measure
    return shares
