"""The measures of what becomes of requests."""

import numpy as np

from netsim.collectors.measures.base import Batch, Measure, mean_of, ratio_of, registrar
from netsim.collectors.saturation import SaturationLoad
from netsim.collectors.stats.estimate import Sample
from netsim.collectors.stats.latency_quantiles import latency_quantiles
from netsim.collectors.stats.means import Range, ratios
from netsim.core.jit import Floats
from netsim.model.model import Need
from netsim.traffic.counters import ACCEPTED, BINS, CAUSES, DELAY, IN_FLIGHT, ISSUED, LOSSES, OFFERED
from netsim.traffic.utilisation import usage_of

TRAFFIC_MEASURES: dict[str, Measure] = {}
_measure = registrar(TRAFFIC_MEASURES)

_FLOW = Need.TIMES | Need.AFTERMATH | Need.FLOW
_LEDGER = _FLOW | Need.CYCLES
_TOTALS = Need.TIMES | Need.AFTERMATH | Need.WORK


def _section(batch: Batch, start: int, width: int) -> Floats:
    return batch.records.sheets[:, :, start : start + width]


def _by_detail(values: Floats, within: Range) -> Sample:
    """From an array by replication, time point and detail."""
    _, points, details = values.shape
    ceiling, jump = (np.tile(np.broadcast_to(each, points), details) for each in within[:2])
    return mean_of(values.transpose(0, 2, 1).reshape(len(values), -1), Range(ceiling, jump))


def _requests(totals: Floats, within: Range, batch: Batch) -> Sample:
    assert batch.cycle_time
    return _by_detail(
        totals / batch.cycle_time, Range(within.ceiling / batch.cycle_time, within.jump / batch.cycle_time)
    )


@_measure(_FLOW, "requests/cycle")
def bandwidth(batch: Batch) -> Sample:
    return mean_of(batch.records.points.accepted, batch.ranges.bandwidth)


@_measure(_FLOW)
def acceptance(batch: Batch) -> Sample:
    return ratio_of(batch.records.points.accepted, batch.records.points.issued, batch.ranges.acceptance)


@_measure(_FLOW, "requests/cycle")
def issued(batch: Batch) -> Sample:
    return mean_of(batch.records.points.issued, batch.ranges.issued)


@_measure(_LEDGER, "requests/cycle", details=lambda _: CAUSES)
def losses(batch: Batch) -> Sample:
    return _by_detail(batch.records.sheets[:, :, LOSSES], batch.ranges.issued)


@_measure(_LEDGER, "requests")
def in_flight(batch: Batch) -> Sample:
    return mean_of(batch.records.sheets[:, :, IN_FLIGHT], batch.ranges.in_flight)


@_measure(_LEDGER, "cycles")
def latency(batch: Batch) -> Sample:
    return ratio_of(batch.records.sheets[:, :, DELAY], batch.records.sheets[:, :, ACCEPTED], batch.ranges.latency)


@_measure(_LEDGER | Need.LATENCIES, "cycles", level="probability")
def latency_quantile(batch: Batch) -> Sample:
    histograms = _section(batch, batch.records.ledger.latencies, BINS)
    summary = latency_quantiles(histograms, batch.levels, batch.ranges.acceptance)
    return Sample(summary, lambda: np.ones((len(histograms), len(batch.levels))))  # it counts as showing no pairing


@_measure(_LEDGER | Need.USAGE, details=lambda model: usage_of(model.network).names)
def utilisation(batch: Batch) -> Sample:
    weights = usage_of(batch.model.network).weights
    counts = _section(batch, batch.records.ledger.sent, weights.shape[1])
    shares = (weights @ counts.reshape(-1, weights.shape[1]).T).T
    return _by_detail(shares.reshape(*counts.shape[:2], -1), batch.ranges.utilisation)


@_measure(_LEDGER | Need.FLOOD)
def saturation_load(batch: Batch) -> Sample:
    sheets, ledger, sources = batch.records.sheets, batch.records.ledger, batch.model.network.count_ends()[0]
    overall = ratio_of(sheets[:, :, ACCEPTED], sheets[:, :, OFFERED], batch.ranges.saturation)
    shares = (_section(batch, start, sources).reshape(len(sheets), -1) for start in (ledger.answers, ledger.offers))
    return Sample(
        SaturationLoad(overall.summary, ratios(next(shares), next(shares), Range(np.inf, 0.0))), overall.outcomes
    )


@_measure(_TOTALS, "requests", accumulates=True)
def requests_served(batch: Batch) -> Sample:
    return _requests(batch.records.points.work[:, :, None], batch.ranges.work, batch)


@_measure(_TOTALS | Need.CYCLES, "requests", accumulates=True)
def requests_issued(batch: Batch) -> Sample:
    return _requests(batch.records.totals[:, :, ISSUED, None], batch.ranges.requests, batch)


@_measure(_TOTALS | Need.CYCLES, "requests", accumulates=True, details=lambda _: CAUSES)
def requests_lost(batch: Batch) -> Sample:
    return _requests(batch.records.totals[:, :, LOSSES], batch.ranges.requests, batch)


BY_A_TIME = "requests_served", "requests_issued", "requests_lost"  # which need the length of a cycle
