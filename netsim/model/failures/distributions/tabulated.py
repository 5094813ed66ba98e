"""This module turns a SciPy distribution into a table that kernels can draw from."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsim.core.jit import Floats, inlined, signed

# Logarithms of the cumulative hazard, for probabilities of failure from 2e-16 to 1 - 1e-13
_FIRST, _STEP, _POINTS = -36.0, 0.0025, 15_760
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class QuantileTable:
    """A quantile table holds a distribution's times at cumulative hazards that are evenly spaced in the logarithm."""

    source: Any  # the frozen distribution
    # Logarithms of times. On these axes a Weibull distribution is a straight line, and most others nearly so.
    table: Floats


def tabulate(source: Any) -> QuantileTable:
    """Build the table of a frozen SciPy distribution. A ValueError says that some quantile is not finite."""
    hazards = np.exp(_FIRST + _STEP * np.arange(_POINTS))
    early, late = hazards[hazards < math.log(2)], hazards[hazards >= math.log(2)]
    with np.errstate(all="ignore"):
        times = np.concatenate([source.ppf(-np.expm1(-early)), source.isf(np.exp(-late))])
    if not np.isfinite(times).all():
        raise ValueError("has a `ppf` or `isf` that is not finite for some probability between 0 and 1")
    return QuantileTable(source, np.log(np.maximum.accumulate(np.maximum(times, _TINY))))


@inlined
def look_up(tables: Floats, first: int, hazard: float) -> float:
    """Interpolate the time at a hazard in the table that starts at `first`. Past its ends the line goes straight on."""
    position = (math.log(min(max(hazard, _TINY), 1 / _TINY)) - _FIRST) / _STEP
    cell = min(max(signed(position), 0), _POINTS - 2)
    low, high = tables[first + cell], tables[first + cell + 1]
    return math.exp(low + (high - low) * (position - cell))
