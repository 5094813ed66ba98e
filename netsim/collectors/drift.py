"""A run has reached no steady state if the two halves of its window differ, or if its queues grow."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from netsim.collectors.recording.recorder import Recorder
from netsim.collectors.stats.means import Moments, Range, means
from netsim.core.jit import Floats

_FALSE_ALARMS = 1e-4
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Drift:
    """A drift summarises quantities whose mean is 0 in a steady state."""

    moments: Moments

    def merge(self, other: "Drift") -> "Drift":
        """Return the drift over the replications of both."""
        return Drift(self.moments.merge(other.moments))

    def is_evident(self, upward: bool = False) -> bool:
        """Return whether Student's t-test finds that any mean is not 0, or with `upward` that it is above 0."""
        count = self.moments.weight[0]
        if count < 2:
            return False
        margin = -scipy.special.stdtrit(count - 1, _FALSE_ALARMS / 2) * np.sqrt(
            self.moments.squares / count / (count - 1)
        )
        return bool(((self.moments.mean if upward else abs(self.moments.mean)) > margin + _ROUNDING).any())


def drift(recorder: Recorder) -> Drift:
    """Summarise how much more the downtime, work, crews' busy time and waiting grow in the window's second half."""
    points = recorder.points
    totals = np.stack([points.downtime, points.work, points.crew_busy_time, points.waited], axis=2)
    return build_drift(np.diff(totals, 2, axis=1)[:, 0] / recorder.windows[:, -1:])


def build_drift(values: Floats) -> Drift:
    """Summarise an array by replication and quantity."""
    return Drift(means(values, Range(math.inf, 0.0)).moments)
