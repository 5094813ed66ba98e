"""Bounds and approximations of the chance that the system is up."""

from collections.abc import Iterator

from netsim.exact.bounds import multistage, paths, subnetworks
from netsim.exact.bounds.rbd import Bound
from netsim.exact.instance import Subject


def bounds_of(subject: Subject, topology: object) -> Iterator[Bound]:
    yield from multistage.bounds(subject, topology)
    yield from paths.bounds(subject)
    yield from subnetworks.bounds(subject)
