"""`maintenance` and `shocks` as a scenario states them. docs/reference/maintenance.md gives the rules."""

import functools
from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from netsim.core import limits
from netsim.core.input.fields import Count, Duration, Names, OneOrMore, Rate, Section, Time, whole
from netsim.core.jit import Ints
from netsim.model.failures.distributions import AnyDistribution
from netsim.model.failures.distributions.base import Distribution
from netsim.model.failures.distributions.params import INFINITE, DistributionParams, empirical
from netsim.network.base import Network

_Parts = Annotated[Names, Field(min_length=1)]
_Wait = Annotated[
    Annotated[AnyDistribution, Tag("law")] | Annotated[Time, Tag("time")],
    Discriminator(lambda value: "law" if isinstance(value, dict) else "time"),
]
_Groups = Annotated[
    Annotated[list[_Parts], Tag("listed")] | Annotated[Literal["loops"], Tag("word")],
    Discriminator(lambda value: "word" if isinstance(value, str) else "listed"),
]


class Shock(Section):
    rate: Rate
    components: _Parts


class Spares(Section):
    components: _Parts
    stock: Annotated[int, whole(0, limits.SPARES)]
    lead_time: _Wait | None = None


class Replacement(Section):
    components: _Parts
    every: Duration


class Maintenance(Section):
    crews: Annotated[Count, whole(1, limits.PARTS)] | None = None
    priority: Annotated[list[_Parts], Field(max_length=limits.PRIORITIES), OneOrMore] = []  # noqa: RUF012
    delay: _Wait = 0.0
    spares: Annotated[list[Spares], OneOrMore] = []  # noqa: RUF012
    replacements: Annotated[list[Replacement], OneOrMore] = []  # noqa: RUF012
    groups: _Groups = []  # noqa: RUF012

    @functools.cached_property
    def waits(self) -> list[DistributionParams]:
        """The delay, and then the lead time of each stock."""
        return [_law(self.delay), *(_law(spares.lead_time) for spares in self.spares)]

    @property
    def can_wait(self) -> bool:
        return bool(self.crews or self.delay or self.spares)

    @property
    def couples_parts(self) -> bool:
        """Whether one part's failure can change when another is repaired."""
        return bool(self.crews or self.spares or self.groups)

    def grouped(self, network: Network) -> list[Ints]:
        return list(network.loops) if self.groups == "loops" else [network.select(*names) for names in self.groups]


NO_MAINTENANCE = Maintenance.model_construct()


def _law(wait: Distribution | float | None) -> DistributionParams:
    return INFINITE if wait is None else wait.params() if isinstance(wait, Distribution) else empirical([wait])
