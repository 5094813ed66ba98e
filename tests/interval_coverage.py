"""This module measures how often confidence intervals contain the true value."""

import math

import numpy as np
from support import simulate, strength

from netsim.study.execution.batch import run_batch
from netsim.study.execution.stopping import Accumulated
from netsim.study.results.estimates import build_rows

RUNS = strength(200, 400)


def assert_coverage(scenario, replications, truths, confidence=0.95):
    """Over runs that take different replications. Returns the share of each measure's intervals that hold."""
    scenario = scenario | {"run": scenario.get("run", {}) | {"confidence": confidence}}
    case_results, rows, shares = simulate(scenario, "compiled", 1).case_results, [], {}
    for first in range(0, RUNS * replications, replications):
        outcomes = [run_batch(each.plan, range(first, first + replications)) for each in case_results]
        tallies = zip(case_results, (Accumulated(replications, outcome) for outcome in outcomes), strict=True)
        rows += build_rows([each._replace(accumulated=tally) for each, tally in tallies])[0]
    for measure, truth in truths.items():
        held = [each.low <= truth <= each.high for each in rows if each.measure == measure]
        assert len(held) == RUNS
        shares[measure] = np.mean(held)
        assert shares[measure] >= confidence - 3.5 * math.sqrt(confidence * (1 - confidence) / RUNS), measure
    return shares
