"""A distribution is a section of a scenario that yields the parameters which engines and solvers use."""

import math
from abc import abstractmethod
from typing import Any

from netsim.core.errors import quote
from netsim.core.input.fields import Section
from netsim.core.input.user_objects import UserObject
from netsim.model.failures.distributions.params import (
    EXPONENTIAL,
    TABULATED,
    DistributionParams,
)
from netsim.model.failures.distributions.tabulated import tabulate


class Distribution(Section):
    """A subclass declares the keys of one `type` of distribution."""

    @abstractmethod
    def params(self) -> DistributionParams:
        """Return the distribution as numbers. `from_scipy` gives them for any continuous distribution."""


def from_scipy(source: Any) -> DistributionParams:
    """Tabulate a frozen SciPy distribution of positive times, which has a finite mean and variance."""
    mean, sd = float(source.mean()), float(source.std())
    if source.dist.name == "expon" and source.support()[0] == 0:  # which Markov chains and rare events can take
        return DistributionParams(EXPONENTIAL, mean, mean, mean)
    return DistributionParams(TABULATED, mean, sd, 1.0, quantile_table=tabulate(source))


class ScipyDistribution(Distribution):
    """This is a user's own distribution from SciPy, whose times are in the scenario's unit."""

    given: Any

    def params(self) -> DistributionParams:
        """Return the parameters that were tabulated when it was given."""
        params: DistributionParams = self.given
        return params


def scipy_distribution(given: UserObject) -> ScipyDistribution:
    """Check and tabulate a user's object. A ValueError says why it cannot be a distribution of times."""
    source = given.value
    if not hasattr(source, "dist") or not hasattr(source, "logpdf") or not hasattr(source.dist, "logpdf"):
        raise ValueError(f"must be a mapping or a frozen continuous SciPy distribution, not {quote(given)}")
    if not (math.isfinite(source.mean()) and 0 < source.std() < math.inf):
        raise ValueError(f"{given} needs a finite mean and variance, for intervals to hold")
    if (early := source.cdf(0)) > 0:
        raise ValueError(f"{given} is negative with a probability of {early:.2g}; truncate it at 0")
    return ScipyDistribution(given=from_scipy(source))
