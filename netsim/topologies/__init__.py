"""The kinds of network. A new one is a file here and an entry in `AnyTopology`."""

from typing import Annotated

from pydantic import Field

from netsim.scenario.fields import Typed
from netsim.topologies.crossbar import Crossbar
from netsim.topologies.omega import Omega
from netsim.topologies.star import Star

AnyTopology = Annotated[Crossbar | Omega | Star, Field(discriminator="type"), Typed]
