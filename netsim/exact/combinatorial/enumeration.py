"""Any criterion and any reward of independent parts, from the states in which the system is up.

Parts of a cohort are alike, so all that a state's chance depends on is how many of each cohort are down.
"""

import functools
from typing import NamedTuple

import numpy as np
from scipy import sparse

from netsim.collectors.measures.query import Numbers
from netsim.core.jit import Floats, Ints
from netsim.exact.ctmc.state_space import LOST, StateSpace, build_state_space
from netsim.exact.instance import ProblemInstance
from netsim.exact.probability import Formula, StateProbability, binomial


class ConditionalMeans(NamedTuple):
    """A row for each count of faults by cohort with which the system can be up. Its columns are means given that."""

    counts: Ints
    means: dict[str, Numbers]


@functools.lru_cache(maxsize=1)
def _table(instance: ProblemInstance) -> ConditionalMeans:
    space = build_state_space(instance, ends_at_failure=True, repairs=False)
    sizes, kinds = instance.model.faults.sampler.populations["size"], instance.model.faults.sampler.population
    counts = (space.states != 0).astype(np.int64) @ sparse.eye_array(len(sizes), dtype=np.int64, format="csr")[kinds]
    distinct, rows = np.unique(counts, axis=0, return_inverse=True)
    probabilities, fatal = _given_counts(space, counts, sizes)
    means = {name: np.bincount(rows, probabilities * readings) for name, readings in space.readings.items()}

    # Take away one of its faults at random: a state is down if it still is then, or if that fault was fatal.
    numbers = {count: row for row, count in enumerate(map(tuple, distinct.tolist()))}
    fatal_by_row, down = np.zeros(distinct.shape), np.zeros(len(distinct))
    np.add.at(fatal_by_row, rows, fatal)
    down[0] = 1 - means["up"][0]
    for count, row in numbers.items():
        for kind in np.flatnonzero(count).tolist():
            before = numbers[(*count[:kind], count[kind] - 1, *count[kind + 1 :])]
            down[row] += count[kind] / sum(count) * (down[before] + fatal_by_row[before, kind])
    return ConditionalMeans(distinct, means | {"down": down})


def _given_counts(space: StateSpace, counts: Ints, sizes: Ints) -> tuple[Floats, Floats]:
    """By state: its chance given its counts, and that times the chance that one more fault of each cohort is fatal."""
    sources, targets, kinds, shares = space.moves
    shares, faults = shares / (sizes[kinds] - counts[sources, kinds]), counts.sum(axis=1)
    probabilities, fatal, lives = np.eye(1, len(counts))[0], np.zeros(counts.shape), targets != LOST
    weights = shares * (counts[sources, kinds] + 1) / (faults[sources] + 1)
    onward, level = (
        sparse.csr_array((weights[lives], (targets[lives], sources[lives])), (len(counts),) * 2),
        probabilities,
    )
    while (level := onward @ level).any():
        probabilities = probabilities + level
    np.add.at(fatal, (sources[~lives], kinds[~lives]), (probabilities[sources] * shares)[~lives])
    return probabilities, fatal


def formula(instance: ProblemInstance, quantity: str) -> Formula:
    table, sizes = _table(instance.fully_covered), instance.model.faults.sampler.populations["size"].tolist()

    def evaluate(probabilities: StateProbability) -> StateProbability | Numbers:
        by_faults = [binomial(~probabilities.of(kind), size) for kind, size in enumerate(sizes)]
        if quantity == "up":
            return StateProbability(
                *(
                    _mean(table.counts, table.means[side], by_faults, side == "down", probabilities)
                    for side in ("up", "down")
                )
            )
        return _mean(table.counts, table.means[quantity], by_faults, False, probabilities)

    return Formula("enumeration of states", evaluate)


def _mean(
    counts: Ints, means: Floats, by_faults: list[Numbers], elsewhere: float, probabilities: StateProbability
) -> Numbers:
    """Cohort by cohort, from the last. `elsewhere` is the mean for the counts that are not listed."""
    values = np.outer(means, 1 + 0 * probabilities.up[-1])
    for kind in reversed(range(len(by_faults))):
        starts, weights = np.flatnonzero(counts[:, kind] == 0), by_faults[kind]
        beyond = np.vstack([weights[:0:-1].cumsum(axis=0)[::-1], 0 * weights[:1]])
        values = np.add.reduceat(values * weights[counts[:, kind]], starts)
        values += elsewhere * beyond[np.diff(starts, append=len(counts)) - 1]
        counts = counts[starts]
    return values[0]
