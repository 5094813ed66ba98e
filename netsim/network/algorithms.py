"""This module applies SciPy's graph algorithms to arcs from `tails` to `heads`.

SciPy is slow to import, so callers import this module only when they need it.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from netsim.core.jit import Floats, Indices, Ints

Vertices = Ints | Indices


def _matrix(size: int, tails: Vertices, heads: Vertices) -> sparse.csr_array:
    return sparse.csr_array(
        (np.ones(len(tails), np.int32), (tails.astype(np.int32), heads.astype(np.int32))), (size, size)
    )


def distances_from(starts: Ints | int, size: int, tails: Vertices, heads: Vertices) -> Floats:
    """Return each vertex's distance in arcs from the nearest start, which is infinite where there is no path."""
    found: Floats = csgraph.dijkstra(_matrix(size, tails, heads), indices=starts, unweighted=True, min_only=True)
    return found


def label_components(size: int, tails: Vertices, heads: Vertices) -> tuple[int, Ints]:
    """Return the number of weakly connected components, and the component of each vertex."""
    count, group = csgraph.connected_components(_matrix(size, tails, heads), directed=False)
    return count, group.astype(np.int64)


def disjoint_paths(size: int, tails: Ints, heads: Ints, source: int, target: int) -> list[list[int]]:
    """Return a largest set of paths that share only their ends, shortest first.

    They come from a maximum flow (Ford and Fulkerson 1956), in which each vertex v is an arc of capacity 1 from v to v
    + `size`.
    """
    every = np.arange(size)
    capacity = _matrix(2 * size, np.concatenate([every, tails + size]), np.concatenate([every + size, heads]))
    flow = csgraph.maximum_flow(capacity, source + size, target).flow.tocoo()
    used = (flow.data > 0) & (flow.row >= size)
    steps = list(zip((flow.row[used] - size).tolist(), flow.col[used].tolist(), strict=True))
    following = dict(steps)
    paths = [[tail, head] for tail, head in steps if tail == source]
    for path in paths:
        while path[-1] != target:
            path.append(following[path[-1]])
    return sorted(paths, key=len)
