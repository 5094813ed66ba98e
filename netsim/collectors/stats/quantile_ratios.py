"""This module gives the interval of a ratio of two mission times, from cases with common random numbers.

The number of lives below a true quantile is binomial, and only these two counts are correlated as the failures are.
They are joined by a normal copula, and each pair of counts places both quantiles between two order statistics. So any
difference in the shape of the two distributions, and any gap in one, shows in the interval.
"""

import math

import numpy as np
import scipy

from netsim.collectors.stats.estimate import Estimate, implied_stderr
from netsim.collectors.stats.paired_ratio import PairedRatio
from netsim.collectors.stats.quantiles import MissionTimes
from netsim.core.jit import Floats

_STEP, _POINTS = 4_181, 6_765  # Fibonacci numbers, for an even lattice in the plane
_SCORES = 1_001
_UNSEEN = 2  # replications in which only one of the cases fails in time, beyond those that were seen


def quantile_ratio(
    paired: PairedRatio, case: MissionTimes, baseline: MissionTimes, column: int, confidence: float, overlap: float
) -> Estimate:
    """Return the ratio of the mission times at one level, which `column` numbers."""
    level, tail = case.levels[column], (1 - confidence) / 2
    numerator, denominator = case.estimate(level, confidence), baseline.estimate(level, confidence)
    plain = paired.ratio(column, numerator, denominator, confidence, overlap)
    if plain.value is None or plain.high is None:
        return plain

    correlation = paired.correlation(column, overlap)
    if correlation > 0:
        correlation = max(correlation - _UNSEEN / (2 * paired.spread(column)), 0.0)
    max_score = 2.5 - float(scipy.special.ndtri(tail))
    shared, apart = max_score * (2 * (np.outer([1, _STEP], np.arange(_POINTS)) / _POINTS % 1) - 1)
    weights = np.exp(-(shared**2 + apart**2) / 2)
    shared, apart = shared * math.sqrt((1 + correlation) / 2), apart * math.sqrt((1 - correlation) / 2)
    grid = np.linspace(-1.5 * max_score, 1.5 * max_score, _SCORES)

    def bounds(times: MissionTimes, scores: Floats) -> tuple[Floats, Floats]:
        (lows, highs), above = times.bounds(level, grid), np.searchsorted(grid, scores)
        return lows[above - 1], highs[above]

    def quantile(numerators: Floats, denominators: Floats, share: float, unknown: float) -> float:
        with np.errstate(all="ignore"):
            ratios = np.nan_to_num(numerators / denominators, nan=unknown, posinf=math.inf)
        return float(np.quantile(ratios, share, method="inverted_cdf", weights=weights))

    (case_lows, case_highs), (lows, highs) = bounds(case, shared + apart), bounds(baseline, shared - apart)
    low = min(quantile(case_lows, highs, tail, 0.0), plain.value)
    high = max(quantile(case_highs, lows, 1 - tail, math.inf), plain.value)
    if high == math.inf:
        return Estimate(plain.value, None, low, None, f"needs more replications to be bounded at {level}")
    return Estimate(plain.value, implied_stderr(low, high, confidence), low, high)
