"""Lifetimes and repair times: their keys in a scenario, and the one function that draws them all."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from netsim.core.errors import quote
from netsim.core.input.fields import AnnualRate, Duration, Rate, Section, Time, Typed, real
from netsim.core.input.user_objects import Own, or_own
from netsim.core.jit import Floats, Records, inlined, intrinsic, kernel
from netsim.model.failures.distributions.tabulated import Curve, curve_of, look_up

NEVER, EXPONENTIAL, WEIBULL, LOGNORMAL, GAMMA, UNIFORM, EMPIRICAL, SNAPSHOT, TABULATED = range(9)
LAW = np.dtype([("kind", "i8"), ("a", "f8"), ("b", "f8"), ("first", "i8"), ("count", "i8")])

SOONEST = 1e-300  # a part that ages is up at time 0

_ndtri_exp, _gammaincinv, _gammainccinv = map(intrinsic, ["ndtri_exp", "gammaincinv", "gammainccinv"])  # SciPy's


class Law(NamedTuple):
    """A distribution as numbers: two parameters or a sorted table of values, and its first two moments."""

    kind: int
    mean: float
    sd: float
    a: float = 0.0
    b: float = 0.0
    values: tuple[float, ...] = ()
    curve: Curve | None = None  # of a tabulated law, whose times `a` multiplies

    @property
    def family(self) -> str:
        names = "never", "exponential", "Weibull", "lognormal", "gamma", "uniform", "empirical"
        if self.curve:
            return str(self.curve.source.dist.name)
        return "fixed" if len(self.values) == 1 else names[self.kind]

    def faster(self, factor: float) -> "Law":
        """With every time divided by the factor."""
        a = self.a - math.log(factor) if self.kind == LOGNORMAL else self.a / factor
        b, values = self.b / factor if self.kind == UNIFORM else self.b, tuple(each / factor for each in self.values)
        return Law(self.kind, self.mean / factor, self.sd / factor, a, b, values, self.curve)


ENDLESS = Law(NEVER, math.inf, 0.0)


def snapshot(up_probability: float) -> Law:
    """A lifetime that is either 0 or endless. Its parameter is the cumulative hazard at time 0."""
    return Law(SNAPSHOT, math.inf, 0.0, -math.log(up_probability) if up_probability else math.inf)


@inlined
def time_at(law: Any, values: Floats, hazard: float) -> float:
    """The time by which the cumulative hazard reaches `hazard`, for a `LAW` record and its table of values.

    A unit exponential hazard gives a draw from the law.
    """
    if law["kind"] == EXPONENTIAL:
        time: float = law["a"] * hazard  # the limits on rates keep it above SOONEST
        return time
    return _time_at(law, values, hazard)


@kernel
def _time_at(law: Any, values: Floats, hazard: float) -> float:
    kind, a, b = law["kind"], law["a"], law["b"]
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
        time = values[law["first"] + min(int(failed * law["count"]), law["count"] - 1)]
    elif kind == TABULATED:
        time = a * look_up(values, law["first"], hazard)
    elif kind == SNAPSHOT and hazard < a:
        return 0.0
    return max(time, SOONEST)


def table_of(laws: Sequence[Law]) -> tuple[Records, Floats]:
    """A `LAW` record for each, and the values of the empirical and tabulated ones."""
    values: list[float] = []
    offsets: dict[int, int] = {}
    for law in laws:
        if id(law) not in offsets:
            offsets[id(law)] = len(values)
            values.extend(law.curve.table.tolist() if law.curve else law.values)
    records = [(law.kind, law.a, law.b, offsets[id(law)], len(law.values)) for law in laws]
    return np.array(records, LAW), np.array(values, np.float64)


def mean_up_to(law: Law, horizon: float, gates: int = 1) -> float:
    """Roughly the mean of the least of `gates` draws and the horizon."""
    if law.kind == EXPONENTIAL:
        return -law.mean / gates * math.expm1(-horizon * gates / law.mean)
    return _mean_up_to(*table_of([law]), horizon, gates)


@kernel
def _mean_up_to(laws: Any, values: Floats, horizon: float, gates: int) -> float:
    total, step = 0.0, 0.05
    for point in range(-300, 100):  # the logarithm of the hazard, in steps
        hazard = math.exp(point * step)
        total += min(_time_at(laws[0], values, hazard / gates), horizon) * math.exp(-hazard) * hazard * step
    return total


class Distribution(Section):
    @abstractmethod
    def law(self) -> Law: ...


class Exponential(Distribution):
    type: Literal["exponential"]
    rate: Rate | None = None
    mean: Duration | None = None
    afr: AnnualRate | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.afr is None:
            self.require_one_of("rate", "mean")
        else:
            self.require_one_of("afr", "mean" if self.rate is None else "rate")
        return self

    def law(self) -> Law:
        rate = self.rate or self.afr
        mean = 1 / rate if rate else self.mean
        return Law(EXPONENTIAL, mean, mean, mean) if mean else ENDLESS


class _Shaped(Distribution):
    shape: Annotated[float, real(0.05, 10_000)]
    scale: Duration | None = None
    mean: Duration | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.require_one_of("scale", "mean")
        return self

    def scaled(self, kind: int, mean: float, variance: float) -> Law:
        """From the mean and variance at scale 1."""
        scale = self.scale or (self.mean or 0) / mean
        return Law(kind, scale * mean, scale * math.sqrt(variance), scale, self.shape)


class Weibull(_Shaped):
    type: Literal["weibull"]

    def law(self) -> Law:
        mean = math.gamma(1 + 1 / self.shape)
        return self.scaled(WEIBULL, mean, math.gamma(1 + 2 / self.shape) - mean**2)


class Gamma(_Shaped):
    type: Literal["gamma"]

    def law(self) -> Law:
        return self.scaled(GAMMA, self.shape, self.shape)


class Lognormal(Distribution):
    """`mean` and `sd` are those of the time, not of its logarithm."""

    type: Literal["lognormal"]
    mean: Duration
    sd: Time

    def law(self) -> Law:
        if not self.sd:
            return one_of([self.mean])
        variance = math.log1p((self.sd / self.mean) ** 2)
        return Law(LOGNORMAL, self.mean, self.sd, math.log(self.mean) - variance / 2, math.sqrt(variance))


class Uniform(Distribution):
    type: Literal["uniform"]
    low: Time
    high: Duration

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low > self.high:
            raise ValueError("`low` must not be above `high`")
        return self

    def law(self) -> Law:
        return Law(UNIFORM, (self.low + self.high) / 2, (self.high - self.low) / 12**0.5, self.low, self.high)


class Fixed(Distribution):
    type: Literal["fixed"]
    value: Duration

    def law(self) -> Law:
        return one_of([self.value])


class Empirical(Distribution):
    """Each of the values is equally likely."""

    type: Literal["empirical"]
    values: Annotated[list[Duration], Field(min_length=1)]

    def law(self) -> Law:
        return one_of(self.values)


def one_of(values: list[float]) -> Law:
    return Law(EMPIRICAL, float(np.mean(values)), float(np.std(values)), values=tuple(sorted(values)))


class Frozen(Distribution):
    """One of SciPy's, whose times are in the scenario's unit."""

    given: Any

    def law(self) -> Law:
        law: Law = self.given
        return law


def _frozen(own: Own) -> Frozen:
    source = own.thing
    if not hasattr(source, "dist") or not hasattr(source, "logpdf") or not hasattr(source.dist, "logpdf"):
        raise ValueError(f"must be a mapping or a frozen continuous SciPy distribution, not {quote(own)}")
    mean, sd = float(source.mean()), float(source.std())
    if not (math.isfinite(mean) and 0 < sd < math.inf):
        raise ValueError(f"{own} needs a finite mean and variance, for intervals to hold")
    if (early := source.cdf(0)) > 0:
        raise ValueError(f"{own} is negative with a chance of {early:.2g}; truncate it at 0")
    if source.dist.name == "expon" and source.support()[0] == 0:  # which Markov chains and rare events can take
        return Frozen(given=Law(EXPONENTIAL, mean, mean, mean))
    return Frozen(given=Law(TABULATED, mean, sd, 1.0, curve=curve_of(source)))


AnyDistribution = Annotated[
    Exponential | Weibull | Lognormal | Gamma | Uniform | Fixed | Empirical,
    Field(discriminator="type"),
    Typed,
    or_own(_frozen),
]
