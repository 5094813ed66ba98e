"""A distribution of lifetimes or repair times is a few numbers, from which one function draws by inversion."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from netsim.core.jit import Floats, Records, inlined, intrinsic, kernel
from netsim.model.failures.distributions.tabulated import QuantileTable, look_up

NEVER, EXPONENTIAL, WEIBULL, LOGNORMAL, GAMMA, UNIFORM, EMPIRICAL, SNAPSHOT, TABULATED = range(9)
PARAMS = np.dtype([("kind", "i8"), ("a", "f8"), ("b", "f8"), ("first", "i8"), ("count", "i8")])

LEAST_TIME = 1e-300  # a part that ages is up at time 0

_ndtri_exp, _gammaincinv, _gammainccinv = map(intrinsic, ["ndtri_exp", "gammaincinv", "gammainccinv"])  # SciPy's


class DistributionParams(NamedTuple):
    """These numbers stand for a distribution: its first two moments, and two parameters or a table of values."""

    kind: int
    mean: float
    sd: float
    a: float = 0.0
    b: float = 0.0
    values: tuple[float, ...] = ()
    quantile_table: QuantileTable | None = None  # of a tabulated distribution, whose times `a` multiplies

    @property
    def family(self) -> str:
        """Return the name of the family, for messages and descriptions."""
        names = "never", "exponential", "Weibull", "lognormal", "gamma", "uniform", "empirical"
        if self.quantile_table:
            return str(self.quantile_table.source.dist.name)
        return "fixed" if len(self.values) == 1 else names[self.kind]

    def faster(self, factor: float) -> "DistributionParams":
        """Return the distribution with every time divided by the factor."""
        a = self.a - math.log(factor) if self.kind == LOGNORMAL else self.a / factor
        b, values = self.b / factor if self.kind == UNIFORM else self.b, tuple(each / factor for each in self.values)
        return DistributionParams(self.kind, self.mean / factor, self.sd / factor, a, b, values, self.quantile_table)


INFINITE = DistributionParams(NEVER, math.inf, 0.0)


def snapshot(up_probability: float) -> DistributionParams:
    """Return a lifetime that is either 0 or endless. Its parameter is the cumulative hazard at time 0."""
    return DistributionParams(SNAPSHOT, math.inf, 0.0, -math.log(up_probability) if up_probability else math.inf)


@inlined
def inverse_cumulative_hazard(distribution: Any, values: Floats, hazard: float) -> float:
    """Return the time at which the cumulative hazard reaches `hazard`, for a `PARAMS` record and its values.

    A unit exponential hazard gives a draw from the distribution (the inverse-transform method). The inverse of this
    function is `cumulative_hazard` in netsim/exact/hazards.py, so a new kind of distribution goes into both.
    """
    if distribution["kind"] == EXPONENTIAL:
        time: float = distribution["a"] * hazard  # the limits on rates keep it above `LEAST_TIME`
        return time
    return _inverse_cumulative_hazard(distribution, values, hazard)


@kernel
def _inverse_cumulative_hazard(distribution: Any, values: Floats, hazard: float) -> float:
    """Invert the cumulative hazard of every kind but the exponential, which the caller has inline."""
    kind, a, b = distribution["kind"], distribution["a"], distribution["b"]
    failed = -math.expm1(-hazard)
    time = math.inf
    if kind == WEIBULL:
        time = a * hazard ** (1 / b)
    elif kind == LOGNORMAL:
        time = math.exp(a - b * _ndtri_exp(-hazard))
    elif kind == GAMMA:  # invert the smaller tail, which holds the precision
        time = a * (_gammaincinv(b, failed) if failed < 0.5 else _gammainccinv(b, math.exp(-hazard)))
    elif kind == UNIFORM:
        time = a + (b - a) * failed
    elif kind == EMPIRICAL:
        time = values[distribution["first"] + min(int(failed * distribution["count"]), distribution["count"] - 1)]
    elif kind == TABULATED:
        time = a * look_up(values, distribution["first"], hazard)
    elif kind == SNAPSHOT and hazard < a:
        return 0.0
    return max(time, LEAST_TIME)


def pack_distributions(distributions: Sequence[DistributionParams]) -> tuple[Records, Floats]:
    """Return a `PARAMS` record for each distribution, and the values of the empirical and tabulated ones."""
    values: list[float] = []
    offsets: dict[int, int] = {}
    for distribution in distributions:
        if id(distribution) not in offsets:
            offsets[id(distribution)] = len(values)
            values.extend(
                distribution.quantile_table.table.tolist() if distribution.quantile_table else distribution.values
            )
    records = [
        (distribution.kind, distribution.a, distribution.b, offsets[id(distribution)], len(distribution.values))
        for distribution in distributions
    ]
    return np.array(records, PARAMS), np.array(values, np.float64)


def restricted_mean(distribution: DistributionParams, horizon: float, gates: int = 1) -> float:
    """Return roughly the mean of the least of `gates` draws and the horizon."""
    if distribution.kind == EXPONENTIAL:
        return -distribution.mean / gates * math.expm1(-horizon * gates / distribution.mean)
    return _restricted_mean(*pack_distributions([distribution]), horizon, gates)


@kernel
def _restricted_mean(distributions: Any, values: Floats, horizon: float, gates: int) -> float:
    """Integrate the time over a unit exponential hazard, by the rectangle rule on a logarithmic scale."""
    total, step = 0.0, 0.05
    for point in range(-300, 100):  # the logarithm of the hazard, in steps
        hazard = math.exp(point * step)
        total += (
            min(_inverse_cumulative_hazard(distributions[0], values, hazard / gates), horizon)
            * math.exp(-hazard)
            * hazard
            * step
        )
    return total


def empirical(values: list[float]) -> DistributionParams:
    """Return the distribution in which each of the values is equally likely."""
    return DistributionParams(EMPIRICAL, float(np.mean(values)), float(np.std(values)), values=tuple(sorted(values)))


def is_discrete(distribution: DistributionParams) -> bool:
    """Return whether a distribution gives only fixed or listed times."""
    return bool(distribution.values) or not distribution.sd
