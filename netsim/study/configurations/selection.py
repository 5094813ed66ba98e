"""This module picks the configurations to evaluate from a log, in proportion to their time and likely loss.

The picks are consistent: two times or cases that see similar histories mostly pick the same configuration, and so share
its evaluation. A signature is picked by an exponential race (the Gumbel-max trick), in which each has one random number
whatever its weight. The parts are then drawn afresh from their blocks, with random numbers that follow from it.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from netsim.collectors.recording.attribution import Attribution, Strata, build_attribution
from netsim.collectors.recording.configuration_log import ConfigurationLog
from netsim.core.jit import Floats, Ints, Records, compiled, kernel
from netsim.core.rng import child, uniform
from netsim.model.model import Model
from netsim.study.configurations.blocks import build_blocks
from netsim.study.configurations.evaluation import Configuration

_TRIES = 16  # to draw a configuration in which the system is up, before the one that was visited serves
_LEAST_CAP = 0.25
_ENTRY = np.dtype([("key", "i8"), ("weight", "f8"), ("clock", "f8"), ("visit", "i8")])
_CLOCKS, _VISITS, _PARTS = range(3)  # random streams


class Pick(NamedTuple):
    """A pick is a configuration with its importance weight, which is the time or the probability that it stands for."""

    column: int
    configuration: Configuration
    weight: float


class FaultEffects(NamedTuple):
    """These are the shares of the bandwidth that one fault of each stratum costs, as far as a pilot run can tell.

    All are positive. An error in them widens the interval of a loss, and does not bias it.
    """

    strata: Strata
    weights: Floats  # for the likely loss and the attribution
    importances: Floats  # for sampling; none is far below the others

    @property
    def cap(self) -> float:
        """Return the most that faults are taken to cost together.

        Large losses do not add up. Configurations at the cap are sampled by their time alone, so that the traffic of a
        badly damaged network is not found as a small difference from the fault-free one.
        """
        size = len(self.weights) - self.strata.has_failed
        return float(self.weights[:size].max(initial=_LEAST_CAP) + self.weights[size:].sum())

    def costs(self, configuration: Configuration, by_stratum: Floats) -> Floats:
        """Return the sum of the weights or the importances of a configuration's faults, for each stratum."""
        return by_stratum * self.strata.counts([part for part, _ in configuration])

    def attribution(self, replications: int) -> Attribution:
        """Build an empty attribution with these weights."""
        return build_attribution(self.strata, self.weights, replications)


class Selector:
    """A selector picks configurations for one worker."""

    def __init__(self, model: Model, effects: FaultEffects) -> None:
        self.effects, self.blocks, self.is_up = effects, build_blocks(model.network, model.faults), _system_test(model)

    def importance(self, configuration: Configuration) -> float:
        """Return the sum of the importances of a configuration's faults."""
        return float(self.effects.costs(configuration, self.effects.importances).sum())

    def picks(self, log: ConfigurationLog, key: int, columns: Ints) -> Iterator[Pick]:
        """Yield a pick for each of these columns of a log that has any weight.

        The pick of an interval's column stands for all the time up to its end.
        """
        visits, next_key = log.listed_visits(), compiled(child)
        winners, totals = np.full(2 * log.points, -1), log.totals("weight")
        table = np.zeros(1 << (2 * len(visits)).bit_length(), _ENTRY)
        _race(visits, np.argsort(visits["column"], kind="stable"), log.points, key, table, winners)
        drawn: dict[int, Configuration | None] = {}
        for column in columns[winners[columns] >= 0].tolist():
            signature, first, stop = visits[["signature", "first", "stop"]][winners[column]].item()
            if signature not in drawn:
                stream = random.Random(next_key(next_key(key, _PARTS), signature))
                drawn[signature] = self.redraw(_replay(log.changes[first:stop]), stream)
            if (configuration := drawn[signature]) is None:
                configuration = _replay(log.changes[first:stop])
            yield Pick(column, configuration, totals[column] / min(self.importance(configuration), log.cap))

    def redraw(self, visited: Configuration, stream: random.Random) -> Configuration | None:
        """Draw a configuration with the same signature in which the system is up, or return None if none is found.

        Its probability is in proportion to its likely loss. One part is drawn in proportion to its importance and the
        others uniformly, which gives the sum of the importances (Midzuno 1951), and rejection does the rest.
        """
        slots = sorted((int(self.blocks.of_part[part]), mode) for part, mode in visited)
        members = {label: self.blocks.members(label) for label, _ in slots}
        if all(len(each) == 1 for each in members.values()):
            return visited
        strata, _, importances = self.effects
        sums = {label: importances[strata.of_part[each]].cumsum() for label, each in members.items()}
        by_slot = np.cumsum([*(sums[label][-1] / len(sums[label]) for label, _ in slots), self.importance(())])
        for _ in range(_TRIES):
            modes, first = dict[int, int](), _invert(by_slot, stream)
            if first < len(slots):  # and otherwise the `failed` parts were drawn
                label, mode = slots[first]
                modes[int(members[label][_invert(sums[label], stream)])] = mode
            for label, mode in slots[:first] + slots[first + 1 :]:
                draws = (int(members[label][int(stream.random() * len(members[label]))]) for _ in itertools.count())
                modes[next(part for part in draws if part not in modes)] = mode
            importance = self.importance(configuration := tuple(sorted(modes.items())))
            if stream.random() * importance < self.effects.cap and self.is_up(configuration):
                return configuration
        return None


def _invert(sums: Floats, stream: random.Random) -> int:
    """Draw an index with a probability in proportion to its term of the cumulative sums."""
    return int(np.searchsorted(sums, stream.random() * sums[-1], side="right"))


def _replay(changes: Records) -> Configuration:
    """Return the configuration that some changes lead to."""
    latest = changes[::-1][np.unique(changes["part"][::-1], return_index=True)[1]]
    return tuple(latest[["part", "mode"]][~latest["up"]].tolist())


def _system_test(model: Model) -> Callable[[Configuration], bool]:
    """Return a function that says whether the system is up in a configuration whose faults are all covered."""
    system = model.system()
    change, evaluate = compiled(system.on_state_change), compiled(system.is_up)

    def is_up(configuration: Configuration) -> bool:
        for part, mode in configuration:
            change(part, False, True, mode)
        found = evaluate()
        for part, mode in configuration:
            change(part, True, True, mode)
        return found

    return is_up


@kernel
def _race(visits: Records, order: Ints, points: int, key: int, table: Records, winners: Ints) -> None:
    """Find the winning visit of each column that has any.

    `table` is a hash table of the weight of each signature, and of one of its visits (reservoir sampling). That
    whose exponential clock is least for its weight wins. Weights add up over the columns of the intervals.
    """
    position, best, winner = 0, math.inf, 0
    for column in range(2 * points):
        if column >= points:
            best = math.inf
        while position < len(order) and visits[order[position]]["column"] == column:
            visit = visits[order[position]]
            entry_key = child(visit["signature"], column if column >= points else 0)
            slot = entry_key & (len(table) - 1)
            while table[slot]["weight"] and table[slot]["key"] != entry_key:
                slot = (slot + 1) & (len(table) - 1)
            entry = table[slot]
            if not entry["weight"]:
                entry["key"], entry["clock"] = entry_key, -math.log(uniform(child(key, _CLOCKS), visit["signature"]))
            entry["weight"] += visit["weight"]
            if uniform(child(key, _VISITS), position) * entry["weight"] < visit["weight"]:
                entry["visit"] = order[position]
            if entry["clock"] / entry["weight"] < best:
                best, winner = entry["clock"] / entry["weight"], slot
            position += 1
        if best < math.inf:
            winners[column] = table[winner]["visit"]
