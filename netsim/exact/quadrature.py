"""This module integrates over time by adaptive Clenshaw-Curtis quadrature (Clenshaw and Curtis 1960).

SciPy's routines take one panel or one interval at a time. Here a call costs as much for a thousand points as for one,
so all panels of all intervals are evaluated together.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from netsim.collectors.measures.query import Numbers
from netsim.core.jit import Floats
from netsim.exact.instance import Unsolvable
from netsim.exact.probability import COMPLEX_STEP

_TOLERANCE = 1e-11
_MAX_PANELS = 500
_MAX_REFINEMENTS = 80
_INSIDE = 1 - 1e-13  # a panel must not see a step at its end


def _clenshaw_curtis(points: int) -> Numbers:
    """Return the weights on 0..1. The rule has nodes at both ends, so a drop near one cannot go unseen."""
    moments = [1 / (1 - degree**2) if degree % 2 == 0 else 0 for degree in range(points)]
    return np.linalg.solve(chebyshev.chebvander(chebyshev.chebpts2(points), points - 1).T, moments)


_NODES = (1 + chebyshev.chebpts2(33)) / 2
_FINE, _COARSE = _clenshaw_curtis(33), _clenshaw_curtis(17)


def integrals(
    function: Callable[[Floats], Numbers], times: Floats, breakpoints: Floats, negligible: float = 1e-280
) -> Numbers:
    """Integrate a function from 0 to each of some ascending times. The first panels also end at the breakpoints."""
    edges = np.union1d(np.append(times, 0), breakpoints[breakpoints < times[-1]])
    lows, highs, totals = edges[:-1], edges[1:], np.zeros(len(times), np.complex128)
    for _ in range(_MAX_REFINEMENTS):
        if not len(lows):
            return totals.cumsum() if totals.imag.any() else totals.real.cumsum()
        if len(lows) > _MAX_PANELS + 4 * len(edges):
            break
        points = np.clip((lows + np.outer(_NODES, highs - lows)), np.maximum(lows, 1e-30 * highs), highs * _INSIDE)
        values = function(points.ravel()).reshape(points.shape) * (highs - lows)
        areas, intervals = _FINE @ values, np.searchsorted(times, highs)
        errors, estimates = areas - _COARSE @ values[::2], totals.copy()
        np.add.at(estimates, intervals, areas)
        scale = _TOLERANCE * estimates.cumsum()[intervals]
        is_done = abs(errors.real) <= abs(scale.real) + negligible
        is_done &= abs(errors.imag) <= abs(scale.imag) + 0.1 * COMPLEX_STEP * abs(scale.real) + 1e-280
        np.add.at(totals, intervals[is_done], areas[is_done])
        lows, highs = lows[~is_done], highs[~is_done]
        middles = np.where(lows > 0, (lows + highs) / 2, highs / 16)
        lows, highs = np.append(lows, middles), np.append(middles, highs)
    raise Unsolvable("an integral over time does not converge")
