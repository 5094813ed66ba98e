"""These are the built-in families of distributions, with their keys in a scenario."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from netsim.core.input.fields import AnnualRate, Duration, Rate, Time, real
from netsim.model.failures.distributions.base import Distribution
from netsim.model.failures.distributions.params import (
    EXPONENTIAL,
    GAMMA,
    INFINITE,
    LOGNORMAL,
    UNIFORM,
    WEIBULL,
    DistributionParams,
    empirical,
)


class Exponential(Distribution):
    """An exponential distribution is given by its `rate`, its `mean` or its annualised failure rate `afr`."""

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

    def params(self) -> DistributionParams:
        """Return the distribution with its mean as `a`. A rate of 0 gives a time that never ends."""
        rate = self.rate or self.afr
        mean = 1 / rate if rate else self.mean
        return DistributionParams(EXPONENTIAL, mean, mean, mean) if mean else INFINITE


class _Shaped(Distribution):
    """This is the base of the families that have a `shape`, and either a `scale` or a `mean`."""

    shape: Annotated[float, real(0.05, 10_000)]
    scale: Duration | None = None
    mean: Duration | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.require_one_of("scale", "mean")
        return self

    def scaled(self, kind: int, mean: float, variance: float) -> DistributionParams:
        """Return the distribution with its scale as `a` and its shape as `b`, from its mean and variance at scale 1."""
        scale = self.scale or (self.mean or 0) / mean
        return DistributionParams(kind, scale * mean, scale * math.sqrt(variance), scale, self.shape)


class Weibull(_Shaped):
    """A Weibull distribution has a hazard rate that falls with age if `shape` is below 1, and rises if it is above."""

    type: Literal["weibull"]

    def params(self) -> DistributionParams:
        """Return the distribution, whose moments come from the gamma function."""
        mean = math.gamma(1 + 1 / self.shape)
        return self.scaled(WEIBULL, mean, math.gamma(1 + 2 / self.shape) - mean**2)


class Gamma(_Shaped):
    """A gamma distribution with a whole `shape` is the Erlang distribution of so many exponential stages."""

    type: Literal["gamma"]

    def params(self) -> DistributionParams:
        """Return the distribution, whose mean and variance at scale 1 both equal its shape."""
        return self.scaled(GAMMA, self.shape, self.shape)


class Lognormal(Distribution):
    """A lognormal distribution is given by the `mean` and `sd` of the time, and not of its logarithm."""

    type: Literal["lognormal"]
    mean: Duration
    sd: Time

    def params(self) -> DistributionParams:
        """Return the distribution with the mean and standard deviation of the logarithm as `a` and `b`."""
        if not self.sd:
            return empirical([self.mean])
        variance = math.log1p((self.sd / self.mean) ** 2)
        return DistributionParams(
            LOGNORMAL, self.mean, self.sd, math.log(self.mean) - variance / 2, math.sqrt(variance)
        )


class Uniform(Distribution):
    """A uniform distribution makes every time from `low` to `high` equally likely."""

    type: Literal["uniform"]
    low: Time
    high: Duration

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low > self.high:
            raise ValueError("`low` must not be above `high`")
        return self

    def params(self) -> DistributionParams:
        """Return the distribution with its limits as `a` and `b`."""
        return DistributionParams(
            UNIFORM, (self.low + self.high) / 2, (self.high - self.low) / 12**0.5, self.low, self.high
        )


class Fixed(Distribution):
    """A fixed time is always `value`, which makes it a deterministic distribution."""

    type: Literal["fixed"]
    value: Duration

    def params(self) -> DistributionParams:
        """Return an empirical distribution of the one value."""
        return empirical([self.value])


class Empirical(Distribution):
    """An empirical distribution makes each of its `values` equally likely."""

    type: Literal["empirical"]
    values: Annotated[list[Duration], Field(min_length=1)]

    def params(self) -> DistributionParams:
        """Return the distribution with its values in order."""
        return empirical(self.values)
