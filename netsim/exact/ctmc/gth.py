"""This module finds a CTMC's reward until absorption by GTH elimination (Grassmann, Taksar and Heyman 1985).

Nothing is subtracted, so the result is accurate however stiff the CTMC is.
"""

from contextlib import suppress

import numpy as np
from scipy import sparse

from netsim.collectors.measures.query import Numbers
from netsim.core import limits
from netsim.exact.ctmc.uniformisation import Uniformisation
from netsim.exact.instance import ENTRIES, BudgetExceeded, ProblemInstance, Unsolvable

_DENSE = 0.03  # of the entries, from which on dense arithmetic is faster
_LARGE = 2_000  # states
_FEW = 100  # states


def reward_until_absorption(
    instance: ProblemInstance, rates: sparse.csr_array, exits: Numbers, rewards: Numbers
) -> Numbers:
    """Return the expected reward accumulated from the first state, for each column of reward rates.

    A large CTMC would fill in, but mostly soon becomes quasi-stationary, so uniformisation is tried first.
    """
    if len(exits) > _LARGE:
        with suppress(BudgetExceeded):
            return Uniformisation(instance, rates, exits, rewards.T).until_absorption()[1:]
    table = instance.budget(*ENTRIES)
    work, random = instance.budget(limits.STEPS, "steps of elimination"), np.random.default_rng(0)
    while (count := len(exits)) > _FEW and rates.nnz < _DENSE * count**2:
        rates = rates - sparse.diags_array(rates.diagonal())  # a self-loop changes nothing
        # States that are not adjacent are eliminated together. Each has fewer neighbours than any of its neighbours.
        sources, targets = rates.nonzero()
        fill = np.bincount(sources, minlength=count) * np.bincount(targets, minlength=count) + random.random(count)
        fill[0], stays = np.inf, np.arange(count) == 0
        stays[np.where(fill[sources] > fill[targets], sources, targets)] = True
        stays |= fill > 2 * np.median(fill) + 2
        work.spend(rates.nnz + fill[~stays].sum())
        table.spent = 0
        table.spend(rates.nnz + fill[~stays].sum() / 2)
        kept, eliminated = rates[stays], rates[~stays]
        into = kept[:, ~stays] @ sparse.diags_array(1 / (eliminated.sum(axis=1) + exits[~stays]))
        rates = kept[:, stays] + into @ eliminated[:, stays]
        exits, rewards = exits[stays] + into @ exits[~stays], rewards[stays] + into @ rewards[~stays]
    table.spent = 0
    table.spend(len(exits) ** 2)
    found: Numbers = _dense(rates.toarray(), exits, rewards)[0]
    if not np.isfinite(found).all():
        raise Unsolvable("a mean time in its chain is infinite, or beyond floating point")
    return found


def _dense(rates: Numbers, exits: Numbers, rewards: Numbers) -> Numbers:
    """Return the accumulated rewards from every state, by solving the first half for its exits and eliminating it."""
    if len(exits) == 1:
        return rewards / exits[0]
    half = len(exits) // 2
    onward, rest = rates[:half, half:], len(exits) - half
    first_half = _dense(
        rates[:half, :half], exits[:half] + onward.sum(axis=1), np.c_[onward, exits[:half], rewards[:half]]
    )
    through = np.c_[rates[half:, half:], exits[half:], rewards[half:]] + rates[half:, :half] @ first_half
    later = _dense(through[:, :rest], through[:, rest], through[:, rest + 1 :])
    return np.vstack([first_half[:, rest + 1 :] + first_half[:, :rest] @ later, later])
