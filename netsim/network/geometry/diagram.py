"""A network as places on paper, in inches. Results store it, so that drawing needs no scenario or file."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, model_validator


class DiagramNode(NamedTuple):
    name: str
    kind: str
    x: float
    y: float
    failed: bool


class DiagramLink(NamedTuple):
    names: list[str]  # none for a wire inside a device, and one for each direction in a direct network
    start: int
    end: int
    x: float  # the control point of its curve
    y: float
    failed: bool


class NetworkDiagram(BaseModel, allow_inf_nan=False):
    description: str
    omitted: str | None = None  # why there is nothing to draw
    nodes: list[DiagramNode] = []
    links: list[DiagramLink] = []
    columns: dict[str, float] = {}  # the stages of a switched network

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        ends = (end for link in self.links for end in (link.start, link.end))
        if not (self.nodes or self.omitted) or any(not 0 <= end < len(self.nodes) for end in ends):
            raise ValueError("lacks some of its nodes")
        return self


def median_gap(points: NDArray[np.float64]) -> float:
    """From a point to the nearest other, judged by a sample."""
    sample = points[:: len(points) // 200 + 1]
    gaps = np.linalg.norm(sample[:, None] - points, axis=2)
    return float(np.median(np.partition(gaps, 1)[:, 1])) if len(points) > 1 else 1.0
