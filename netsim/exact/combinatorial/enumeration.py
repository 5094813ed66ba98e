"""Any criterion and any reward of independent parts, from the states in which the system is up.

Parts of a cohort are alike, so all that a state's chance depends on is how many of each cohort are down.
"""

import functools
from typing import NamedTuple

import numpy as np
from scipy import sparse

from netsim.core.jit import Floats, Ints
from netsim.exact.ctmc.state_space import LOST, Space, space_of
from netsim.exact.instance import Subject
from netsim.exact.probability import Chance, Formula, Numbers, binomial


class Table(NamedTuple):
    """A row for each count of faults by cohort with which the system can be up. Its columns are means given that."""

    counts: Ints
    means: dict[str, Numbers]


@functools.lru_cache(maxsize=1)
def _table(subject: Subject) -> Table:
    space = space_of(subject, ends_at_failure=True, repairs=False)
    sizes, kinds = subject.model.faults.ageing.cohorts["size"], subject.model.faults.ageing.cohort
    counts = (space.states != 0).astype(np.int64) @ sparse.eye_array(len(sizes), dtype=np.int64, format="csr")[kinds]
    distinct, rows = np.unique(counts, axis=0, return_inverse=True)
    chances, fatal = _given_counts(space, counts, sizes)
    means = {name: np.bincount(rows, chances * readings) for name, readings in space.readings.items()}

    # Take away one of its faults at random: a state is down if it still is then, or if that fault was fatal.
    numbers = {count: row for row, count in enumerate(map(tuple, distinct.tolist()))}
    fatal_by_row, down = np.zeros(distinct.shape), np.zeros(len(distinct))
    np.add.at(fatal_by_row, rows, fatal)
    down[0] = 1 - means["up"][0]
    for count, row in numbers.items():
        for kind in np.flatnonzero(count).tolist():
            before = numbers[(*count[:kind], count[kind] - 1, *count[kind + 1 :])]
            down[row] += count[kind] / sum(count) * (down[before] + fatal_by_row[before, kind])
    return Table(distinct, means | {"down": down})


def _given_counts(space: Space, counts: Ints, sizes: Ints) -> tuple[Floats, Floats]:
    """By state: its chance given its counts, and that times the chance that one more fault of each cohort is fatal."""
    sources, targets, kinds, shares = space.moves
    shares, faults = shares / (sizes[kinds] - counts[sources, kinds]), counts.sum(axis=1)
    chances, fatal, lives = np.eye(1, len(counts))[0], np.zeros(counts.shape), targets != LOST
    weights = shares * (counts[sources, kinds] + 1) / (faults[sources] + 1)
    onward, level = sparse.csr_array((weights[lives], (targets[lives], sources[lives])), (len(counts),) * 2), chances
    while (level := onward @ level).any():
        chances = chances + level
    np.add.at(fatal, (sources[~lives], kinds[~lives]), (chances[sources] * shares)[~lives])
    return chances, fatal


def formula(subject: Subject, quantity: str) -> Formula:
    table, sizes = _table(subject.fully_covered), subject.model.faults.ageing.cohorts["size"].tolist()

    def evaluate(chances: Chance) -> Chance | Numbers:
        by_faults = [binomial(~chances.of(kind), size) for kind, size in enumerate(sizes)]
        if quantity == "up":
            return Chance(
                *(_mean(table.counts, table.means[side], by_faults, side == "down", chances) for side in ("up", "down"))
            )
        return _mean(table.counts, table.means[quantity], by_faults, False, chances)

    return Formula("enumeration of states", evaluate)


def _mean(counts: Ints, means: Floats, by_faults: list[Numbers], elsewhere: float, chances: Chance) -> Numbers:
    """Cohort by cohort, from the last. `elsewhere` is the mean for the counts that are not listed."""
    values = np.outer(means, 1 + 0 * chances.up[-1])
    for kind in reversed(range(len(by_faults))):
        starts, weights = np.flatnonzero(counts[:, kind] == 0), by_faults[kind]
        beyond = np.vstack([weights[:0:-1].cumsum(axis=0)[::-1], 0 * weights[:1]])
        values = np.add.reduceat(values * weights[counts[:, kind]], starts)
        values += elsewhere * beyond[np.diff(starts, append=len(counts)) - 1]
        counts = counts[starts]
    return values[0]
