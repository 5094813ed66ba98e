"""What is recorded at the time points."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Floats
from netsim.model.model import Need


class Points(NamedTuple):
    """Each table is by replication and time point. One that no measure needs is empty, as writing them takes time."""

    outages: Floats
    up: Floats
    downtime: Floats
    ended: Floats  # the downtime of past outages
    accepted: Floats
    issued: Floats
    work: Floats
    noise: Floats  # the variance that sampled bandwidth leaves in `work`
    reach: Floats
    pairs: Floats
    labour: Floats
    begun: Floats
    waited: Floats


def points_for(needs: Need, replications: int, times: int) -> Points:
    """A long run has them all, to tell whether it drifts."""

    def tables(count: int, need: Need) -> Floats:
        return np.zeros((count, replications * (need in needs or Need.STEADY in needs), times))

    return Points(
        *tables(1, Need.CRITERION),
        *tables(3, Need.UPTIME),
        *tables(2, Need.FLOW),
        *tables(1, Need.WORK),
        *tables(1, Need.NOISE),
        *tables(2, Need.REACH),
        *tables(3, Need.CREWS),
    )
