"""This package holds the distributions of lifetimes and repair times. A new one is a file and an entry in `_Choice`."""

from typing import Annotated

from pydantic import Field

from netsim.core.input.fields import Typed
from netsim.core.input.user_objects import or_user_object
from netsim.model.failures.distributions.base import scipy_distribution
from netsim.model.failures.distributions.families import (
    Empirical,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Uniform,
    Weibull,
)

_Choice = Exponential | Weibull | Lognormal | Gamma | Uniform | Fixed | Empirical
AnyDistribution = Annotated[_Choice, Field(discriminator="type"), Typed, or_user_object(scipy_distribution)]
