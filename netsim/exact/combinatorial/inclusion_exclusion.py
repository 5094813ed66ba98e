"""This module solves a k-out-of-n block of a few overlapping terminals, such as substars, by inclusion-exclusion."""

import math
from collections import Counter

import mpmath
import numpy as np

from netsim.core import limits
from netsim.core.jit import Ints
from netsim.exact.instance import ENTRIES, PERFECT, ProblemInstance
from netsim.exact.k_out_of_n import k_out_of_n_blocks
from netsim.exact.probability import Formula, StateProbability

_MAX_KINDS = 3  # of parts; with more there are too many distinct terms
_DIGITS = 120  # the terms cancel, and a tiny probability of failure must survive that


def reliability_formula(instance: ProblemInstance) -> Formula | None:
    """Return the formula for the system state, or None unless it is one block with few kinds of parts."""
    blocks = k_out_of_n_blocks(instance)
    if not blocks or len(blocks) > 1:
        return None
    (((size, parts, terminals), needed),) = blocks
    kinds = np.setdiff1d(instance.kinds[parts], PERFECT)
    if not 0 < len(kinds) <= _MAX_KINDS:
        return None
    instance.budget(*ENTRIES).spend(2 ** min(size, 60) * len(kinds))
    parts, numbers = np.unique(parts, return_inverse=True)
    masks = np.bincount(numbers, 2.0**terminals).astype(np.int64)
    unions = [_union_sizes(masks[instance.kinds[parts] == kind], size) for kind in kinds]

    # At least m of the events happen with the probability Σ (−1)^(j−m) C(j−1, m−1) S_j (Feller 1968, IV.5).
    keys = chosen = np.bitwise_count(np.arange(2**size)).astype(np.int64)
    for union in unions:
        _, firsts, keys = np.unique(keys * (len(parts) + 1) + union, return_index=True, return_inverse=True)
    terms = Counter[tuple[int, ...]]()
    for subset, count in zip(firsts.tolist(), np.bincount(keys).tolist(), strict=True):
        if (taken := int(chosen[subset])) >= needed:
            powers = tuple(int(union[subset]) for union in unions)
            terms[powers] += (-1) ** (taken - needed) * math.comb(taken - 1, needed - 1) * count
    instance.budget(limits.TERMS, "terms of inclusion and exclusion").spend(len(terms))
    context = mpmath.MPContext()
    context.dps = _DIGITS

    def at(ups: list[complex], downs: list[complex]) -> tuple[complex, complex]:
        bases = [
            1 - context.convert(q) if abs(q) < 0.5 else context.convert(p) for p, q in zip(ups, downs, strict=True)
        ]
        tables = [
            {n: base**n for n in set(column)} for base, column in zip(bases, zip(*terms, strict=True), strict=True)
        ]
        total = context.fsum(
            count * math.prod(map(dict.__getitem__, tables, powers)) for powers, count in terms.items()
        )
        return complex(total), complex(1 - total)

    def evaluate(probabilities: StateProbability) -> StateProbability:
        found = np.array(list(map(at, *(side[kinds].T.tolist() for side in probabilities)))).T
        return StateProbability(
            *(found if np.iscomplexobj(probabilities.up) else np.where(abs(found) < 1e-100, 0, found.real))
        )

    return Formula("inclusion and exclusion", evaluate)


def _union_sizes(masks: Ints, size: int) -> Ints:
    """Count, for each set of terminals, the parts that cut off any of them."""
    within = np.bincount(masks, minlength=2**size)
    for bit in range(size):
        halves = within.reshape(-1, 2, 2**bit)
        halves[:, 1] += halves[:, 0]
    return len(masks) - within[::-1]
