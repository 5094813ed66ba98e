"""The measures of what becomes of requests."""

import numpy as np

from netsim.collectors.measures.base import OVER_TIME, Batch, measure, sample_mean, sample_ratio
from netsim.collectors.measures.query import quotient
from netsim.collectors.saturation import SaturationLoad
from netsim.collectors.stats.estimate import Sample
from netsim.collectors.stats.latency_quantiles import latency_quantiles
from netsim.collectors.stats.means import Range, ratios
from netsim.core.jit import Floats
from netsim.model.model import Requirement
from netsim.traffic.counters import ACCEPTED, BINS, CAUSES, DELAY, IN_FLIGHT, ISSUED, LOSSES, OFFERED
from netsim.traffic.utilisation import build_utilisation_map

_BANDWIDTH = OVER_TIME | Requirement.BANDWIDTH
_COUNTERS = _BANDWIDTH | Requirement.CYCLES
_TOTALS = OVER_TIME | Requirement.WORK


def _section(batch: Batch, start: int, width: int) -> Floats:
    return batch.records.counts[:, :, start : start + width]


def _by_detail(values: Floats, within: Range) -> Sample:
    """From an array by replication, time point and detail."""
    _, points, details = values.shape
    ceiling, jump = (np.tile(np.broadcast_to(each, points), details) for each in within[:2])
    return sample_mean(values.transpose(0, 2, 1).reshape(len(values), -1), Range(ceiling, jump))


def _requests(totals: Floats, within: Range, batch: Batch) -> Sample:
    assert batch.cycle_time
    return _by_detail(
        totals / batch.cycle_time, Range(within.ceiling / batch.cycle_time, within.jump / batch.cycle_time)
    )


@measure(_BANDWIDTH, "requests/cycle", better="higher", has_sensitivity=True, exact=lambda query: query.at("accepted"))
def bandwidth(batch: Batch) -> Sample:
    return sample_mean(batch.records.points.accepted, batch.ranges.bandwidth)


@measure(
    _BANDWIDTH,
    better="higher",
    may_not_exist=True,
    exact=lambda query: quotient(query.at("accepted"), query.at("issued")),
)
def acceptance(batch: Batch) -> Sample:
    return sample_ratio(batch.records.points.accepted, batch.records.points.issued, batch.ranges.acceptance)


@measure(_BANDWIDTH, "requests/cycle", exact=lambda query: query.at("issued"))
def issued(batch: Batch) -> Sample:
    return sample_mean(batch.records.points.issued, batch.ranges.issued)


@measure(_COUNTERS, "requests/cycle", details=lambda _: CAUSES)
def losses(batch: Batch) -> Sample:
    return _by_detail(batch.records.counts[:, :, LOSSES], batch.ranges.issued)


@measure(_COUNTERS, "requests")
def in_flight(batch: Batch) -> Sample:
    return sample_mean(batch.records.counts[:, :, IN_FLIGHT], batch.ranges.in_flight)


@measure(_COUNTERS, "cycles", better="lower")
def latency(batch: Batch) -> Sample:
    return sample_ratio(batch.records.counts[:, :, DELAY], batch.records.counts[:, :, ACCEPTED], batch.ranges.latency)


@measure(_COUNTERS | Requirement.LATENCIES, "cycles", level="probability", better="lower")
def latency_quantile(batch: Batch) -> Sample:
    histograms = _section(batch, batch.records.counters.latencies, BINS)
    summary = latency_quantiles(histograms, batch.levels, batch.ranges.acceptance)
    return Sample(summary, lambda: np.ones((len(histograms), len(batch.levels))))  # it counts as showing no pairing


@measure(_COUNTERS | Requirement.UTILISATION, details=lambda model: build_utilisation_map(model.network).names)
def utilisation(batch: Batch) -> Sample:
    weights = build_utilisation_map(batch.model.network).weights
    counts = _section(batch, batch.records.counters.sent, weights.shape[1])
    shares = (weights @ counts.reshape(-1, weights.shape[1]).T).T
    return _by_detail(shares.reshape(*counts.shape[:2], -1), batch.ranges.utilisation)


@measure(_COUNTERS | Requirement.FULL_LOAD, better="higher")
def saturation_load(batch: Batch) -> Sample:
    counts, counters, sources = batch.records.counts, batch.records.counters, batch.model.network.count_terminals()[0]
    overall = sample_ratio(counts[:, :, ACCEPTED], counts[:, :, OFFERED], batch.ranges.saturation)
    shares = (_section(batch, start, sources).reshape(len(counts), -1) for start in (counters.answers, counters.offers))
    return Sample(
        SaturationLoad(overall.summary, ratios(next(shares), next(shares), Range(np.inf, 0.0))), overall.outcomes
    )


@measure(
    _TOTALS,
    "requests",
    accumulates=True,
    better="higher",
    needs_cycle_time=True,
    has_sensitivity=True,
    exact=lambda query: query.until("accepted") / (query.model.workload.cycle_time or 1),
)
def requests_served(batch: Batch) -> Sample:
    return _requests(batch.records.points.work[:, :, None], batch.ranges.work, batch)


@measure(_TOTALS | Requirement.CYCLES, "requests", accumulates=True, needs_cycle_time=True)
def requests_issued(batch: Batch) -> Sample:
    return _requests(batch.records.totals[:, :, ISSUED, None], batch.ranges.requests, batch)


@measure(_TOTALS | Requirement.CYCLES, "requests", accumulates=True, details=lambda _: CAUSES, needs_cycle_time=True)
def requests_lost(batch: Batch) -> Sample:
    return _requests(batch.records.totals[:, :, LOSSES], batch.ranges.requests, batch)
