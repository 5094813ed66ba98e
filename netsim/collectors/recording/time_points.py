"""What is recorded at the time points."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Floats
from netsim.model.model import Requirement


class TimePointTables(NamedTuple):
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
    crew_busy_time: Floats
    begun: Floats
    waited: Floats


def build_time_point_tables(requirements: Requirement, replications: int, times: int) -> TimePointTables:
    """A long run has them all, to tell whether it drifts."""

    def tables(count: int, need: Requirement) -> Floats:
        return np.zeros((count, replications * (need in requirements or Requirement.STEADY in requirements), times))

    return TimePointTables(
        *tables(1, Requirement.CRITERION),
        *tables(3, Requirement.UPTIME),
        *tables(2, Requirement.BANDWIDTH),
        *tables(1, Requirement.WORK),
        *tables(1, Requirement.NOISE),
        *tables(2, Requirement.CONNECTIVITY),
        *tables(3, Requirement.CREWS),
    )
