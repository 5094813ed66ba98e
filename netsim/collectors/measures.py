"""The measures. A new one is a function here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from netsim.collectors.estimate import Summary
from netsim.collectors.means import Range, means, ratios
from netsim.collectors.proportions import exceeding, proportions
from netsim.collectors.quantiles import mission_times
from netsim.collectors.ranges import Ranges
from netsim.collectors.recorder import Recorder
from netsim.model.model import Need


class Batch(NamedTuple):
    """Some replications, with what a measure needs to sum them up."""

    records: Recorder
    ranges: Ranges
    levels: Sequence[float]
    cycle_time: float | None


Collector = Callable[[Batch], Summary]


@dataclass(frozen=True)
class Measure:
    collect: Collector
    needs: Need
    unit: str  # {} stands for the time unit
    level: Literal["reliability", "work"] | None
    accumulates: bool  # over 0..t, so that it means nothing without a t


MEASURES: dict[str, Measure] = {}


def _measure(
    needs: Need,
    unit: str = "",
    level: Literal["reliability", "work"] | None = None,
    accumulates: bool = False,
) -> Callable[[Collector], Collector]:
    def register(collect: Collector) -> Collector:
        MEASURES[collect.__name__] = Measure(collect, needs, unit, level, accumulates)
        return collect

    return register


_LIFE = Need.CRITERION | Need.FAILURE | Need.FINITE_LIFE
_SURVIVAL = Need.CRITERION | Need.TIMES
_STATE = Need.TIMES | Need.AFTERMATH
_WORK_UNIT = "requests/cycle * {}"


@_measure(_LIFE, "{}")
def mttf(batch: Batch) -> Summary:
    return means(batch.records.lives["time"][:, None], batch.ranges.life)


@_measure(_SURVIVAL)
def reliability(batch: Batch) -> Summary:
    return proportions(batch.records.points["outages"] == 0)


@_measure(_SURVIVAL)
def unreliability(batch: Batch) -> Summary:
    return proportions(batch.records.points["outages"] > 0)


@_measure(Need.CRITERION | Need.FAILURE, "{}", level="reliability")
def mission_time(batch: Batch) -> Summary:
    return mission_times(batch.records.lives["time"], batch.levels)


@_measure(_STATE | Need.CRITERION)
def availability(batch: Batch) -> Summary:
    return proportions(batch.records.points["up"] > 0)


@_measure(_STATE | Need.CRITERION)
def interval_availability(batch: Batch) -> Summary:
    points, times = batch.records.points, batch.records.times
    lost = np.divide(points["downtime"], times, out=1 - points["up"], where=times > 0)
    return means(np.maximum(1 - lost, 0), batch.ranges.uptime)


@_measure(_STATE | Need.CRITERION, "outages", accumulates=True)
def outages(batch: Batch) -> Summary:
    return means(batch.records.points["outages"], batch.ranges.outages)


@_measure(_STATE | Need.CRITERION, "{}", accumulates=True)
def downtime(batch: Batch) -> Summary:
    return means(batch.records.points["downtime"], batch.ranges.downtime)


@_measure(_STATE | Need.FLOW, "requests/cycle")
def bandwidth(batch: Batch) -> Summary:
    return means(batch.records.points["accepted"], batch.ranges.bandwidth)


@_measure(_STATE | Need.FLOW)
def acceptance(batch: Batch) -> Summary:
    return ratios(batch.records.points["accepted"], batch.records.points["issued"], batch.ranges.acceptance)


@_measure(_STATE | Need.WORK, _WORK_UNIT, accumulates=True)
def accumulated_work(batch: Batch) -> Summary:
    return means(batch.records.points["work"], batch.ranges.work)


@_measure(_STATE | Need.WORK, "requests", accumulates=True)
def requests_served(batch: Batch) -> Summary:
    assert batch.cycle_time
    within = Range(*(bound / batch.cycle_time for bound in batch.ranges.work))
    return means(batch.records.points["work"] / batch.cycle_time, within)


@_measure(_LIFE | Need.WORK_TO_FAILURE, _WORK_UNIT)
def work_to_failure(batch: Batch) -> Summary:
    return means(batch.records.lives["work"][:, None], batch.ranges.life)


@_measure(_LIFE | Need.WORK_TO_FAILURE, level="work")
def work_to_failure_exceeds(batch: Batch) -> Summary:
    lives = batch.records.lives[:, None]
    return exceeding(lives["work"], lives["noise"], batch.levels, batch.ranges.lumpy)


@_measure(_STATE | Need.WORK, level="work", accumulates=True)
def work_exceeds(batch: Batch) -> Summary:
    points = batch.records.points
    return exceeding(points["work"], points["noise"], batch.levels, batch.ranges.lumpy)


@_measure(_STATE | Need.REACH, "nodes")
def reachable_nodes(batch: Batch) -> Summary:
    return means(batch.records.points["reach"], batch.ranges.nodes)
