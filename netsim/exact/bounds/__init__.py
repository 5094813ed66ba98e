"""Bounds and approximations of the chance that the system is up."""

from collections.abc import Iterator

from netsim.exact.bounds import multistage, paths, subnetworks
from netsim.exact.bounds.rbd import Bound
from netsim.exact.instance import ProblemInstance


def find_bounds(instance: ProblemInstance, topology: object) -> Iterator[Bound]:
    yield from multistage.bounds(instance, topology)
    yield from paths.bounds(instance)
    yield from subnetworks.bounds(instance)
