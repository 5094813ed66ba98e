"""This module estimates sensitivities by central finite differences, with common random numbers."""

import math
from collections.abc import Sequence

import numpy as np

from netsim.collectors.stats.estimate import Sample
from netsim.collectors.stats.means import Means, Range, means

# The five-point rule for a derivative: each multiple of the step, and its weight
STENCIL = {-2: 1 / 12, -1: -2 / 3, 1: 2 / 3, 2: -1 / 12}


def finite_differences(samples: Sequence[Sample], step: float) -> Means:
    """Estimate a derivative from a sample at each point of `STENCIL`, whose points are multiples of `step`."""
    outcomes = (weight * sample.outcomes() for weight, sample in zip(STENCIL.values(), samples, strict=True))
    jump = summary.range.jump if isinstance(summary := samples[0].summary, Means) else 1.0
    within = Range(math.inf, np.multiply(jump, STENCIL[1] / step), floor=-math.inf)
    return means(np.sum(list(outcomes), axis=0) / step, within)
