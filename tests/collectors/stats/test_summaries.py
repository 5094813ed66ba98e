"""Summaries that are merged from batches give the estimates that SciPy gets from the whole sample."""

import math

import numpy as np
import pytest
from scipy import stats

from netsim.collectors.stats.means import Range, means, ratios
from netsim.collectors.stats.proportions import proportions
from netsim.collectors.stats.quantiles import mission_times

pytestmark = pytest.mark.statistical


SAMPLE = np.random.default_rng(1).gamma(2, size=(3_000, 2))
BATCHES = np.split(SAMPLE, [1, 700, 2_000])


def merged(summaries):
    first, *rest = summaries
    for summary in rest:
        first = first.merge(summary)
    return first


def test_merged_moments_are_those_of_the_whole_sample():
    summary = merged(means(1e9 + batch, Range(math.inf, 0.0)) for batch in BATCHES)
    assert summary.moments.cubes / len(SAMPLE) == pytest.approx(stats.moment(SAMPLE, 3), rel=1e-5)
    assert [each.stderr for each in summary.estimates(0.95)] == pytest.approx(stats.sem(SAMPLE), rel=1e-6)


def test_a_ratio_has_the_standard_error_of_the_delta_method():
    parts, wholes = SAMPLE[:, :1], SAMPLE.sum(axis=1, keepdims=True)
    summary = merged(ratios(batch[:, :1], batch.sum(axis=1, keepdims=True), Range(1.0, 0.0)) for batch in BATCHES)
    (estimate,) = summary.estimates(0.95)
    ratio = parts.sum() / wholes.sum()
    assert estimate.value == pytest.approx(ratio)
    assert estimate.stderr == pytest.approx(stats.sem(parts - ratio * wholes)[0] / wholes.mean(), rel=1e-3)


def test_proportions_match_scipy():
    estimate, _ = merged(proportions(batch > 5) for batch in BATCHES).estimates(0.9)
    exact = stats.binomtest(int((SAMPLE[:, 0] > 5).sum()), len(SAMPLE)).proportion_ci(0.9)
    assert (estimate.low, estimate.high) == pytest.approx(exact)


def test_mission_times_match_the_order_statistics_within_a_bin():
    (estimate,) = merged(mission_times(batch[:, 0], [0.7]) for batch in BATCHES).estimates(0.95)
    exact = stats.quantile_test(SAMPLE[:, 0], p=0.3).confidence_interval(0.95)
    assert estimate.value == pytest.approx(np.sort(SAMPLE[:, 0])[899], rel=1e-3)
    assert exact.low * 0.999 <= estimate.low <= exact.low
    assert exact.high <= estimate.high <= exact.high * 1.001
