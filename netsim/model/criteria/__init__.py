"""A criterion says when the system is up. A new one is a class in a file here and an entry in `_Choice`."""

from typing import Annotated, get_args

from pydantic import Field

from netsim.core.input.fields import Typed
from netsim.core.input.user_objects import or_user_object
from netsim.model.criteria.access import AnyAccess, AtLeast, ConnectedNodes, FullAccess
from netsim.model.criteria.custom import custom_criterion
from netsim.model.criteria.min_bandwidth import MinBandwidth
from netsim.model.criteria.paths import Container, ShortestPath
from netsim.model.criteria.subnetwork import Subnetwork
from netsim.model.criteria.terminals import Broadcast, Terminals

_Choice = (
    FullAccess
    | AnyAccess
    | AtLeast
    | MinBandwidth
    | Terminals
    | Broadcast
    | ConnectedNodes
    | ShortestPath
    | Container
    | Subnetwork
)
AnyCriterion = Annotated[_Choice, Field(discriminator="type"), Typed, or_user_object(custom_criterion)]
CRITERIA = [get_args(each.model_fields["type"].annotation)[0] for each in get_args(_Choice)]
