"""The kinds of network. A new one is a file here and an entry in `AnyTopology`."""

from typing import Annotated

from pydantic import Field

from netsim.reading.fields import Typed
from netsim.reading.objects import or_own
from netsim.topologies.asen import Asen
from netsim.topologies.banyans import Baseline, Butterfly, Delta
from netsim.topologies.crossbar import Crossbar, Multibus
from netsim.topologies.files import File
from netsim.topologies.files.graphs import own_graph
from netsim.topologies.grids import Complete, Grid, Line
from netsim.topologies.hypercube import Hypercube
from netsim.topologies.multipath import Benes, Clos, Gamma
from netsim.topologies.omega import Omega, Sen
from netsim.topologies.star_graph import StarGraph
from netsim.topologies.trees import Star, Tree

_Switched = Crossbar | Multibus | Omega | Sen | Asen | Baseline | Butterfly | Delta | Benes | Clos | Gamma
_Direct = Star | Tree | Line | Complete | Grid | Hypercube | StarGraph
AnyTopology = Annotated[_Switched | _Direct | File, Field(discriminator="type"), Typed, or_own(own_graph)]
