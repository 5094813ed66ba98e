"""Adaptive integrals over time.

SciPy's routines take one panel or one interval at a time. Here a call costs as much for a thousand points as for one,
so all panels of all intervals are evaluated together.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from netsim.collectors.measures.query import Numbers
from netsim.core.jit import Floats
from netsim.exact.instance import Unsolvable
from netsim.exact.probability import STEP

_TOLERANCE = 1e-11
_PANELS = 500
_ROUNDS = 80
_INSIDE = 1 - 1e-13  # a panel must not see a step at its end


def _clenshaw_curtis(points: int) -> Numbers:
    """Weights for 0..1. The rule has nodes at both ends, so a drop near one cannot go unseen."""
    moments = [1 / (1 - degree**2) if degree % 2 == 0 else 0 for degree in range(points)]
    return np.linalg.solve(chebyshev.chebvander(chebyshev.chebpts2(points), points - 1).T, moments)


_NODES = (1 + chebyshev.chebpts2(33)) / 2
_FINE, _COARSE = _clenshaw_curtis(33), _clenshaw_curtis(17)


def integrals(
    function: Callable[[Floats], Numbers], times: Floats, landmarks: Floats, negligible: float = 1e-280
) -> Numbers:
    """From 0 to each of some times, which are in order. Panels first end at the landmarks."""
    edges = np.union1d(np.append(times, 0), landmarks[landmarks < times[-1]])
    lows, highs, totals = edges[:-1], edges[1:], np.zeros(len(times), np.complex128)
    for _ in range(_ROUNDS):
        if not len(lows):
            return totals.cumsum() if totals.imag.any() else totals.real.cumsum()
        if len(lows) > _PANELS + 4 * len(edges):
            break
        points = np.clip((lows + np.outer(_NODES, highs - lows)), np.maximum(lows, 1e-30 * highs), highs * _INSIDE)
        values = function(points.ravel()).reshape(points.shape) * (highs - lows)
        areas, owners = _FINE @ values, np.searchsorted(times, highs)
        errors, drafts = areas - _COARSE @ values[::2], totals.copy()
        np.add.at(drafts, owners, areas)
        scale = _TOLERANCE * drafts.cumsum()[owners]
        is_done = abs(errors.real) <= abs(scale.real) + negligible
        is_done &= abs(errors.imag) <= abs(scale.imag) + 0.1 * STEP * abs(scale.real) + 1e-280
        np.add.at(totals, owners[is_done], areas[is_done])
        lows, highs = lows[~is_done], highs[~is_done]
        middles = np.where(lows > 0, (lows + highs) / 2, highs / 16)
        lows, highs = np.append(lows, middles), np.append(middles, highs)
    raise Unsolvable("an integral over time does not converge")
