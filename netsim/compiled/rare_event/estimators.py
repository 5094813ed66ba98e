"""The measures of `run.rare_event`, by the method that suits the model."""

import math

import numpy as np

from netsim.collectors.measures.base import sample_ratio
from netsim.collectors.stats.estimate import Exact, Sample
from netsim.collectors.stats.importance_weights import ImportanceWeighted
from netsim.collectors.stats.means import Range, means, ratios
from netsim.collectors.stats.transforms import Complement, Inverse
from netsim.compiled.rare_event import failure_biasing as excursions
from netsim.compiled.rare_event import permutation_mc as cuts
from netsim.core.jit import Floats
from netsim.model.model import Model

_TRIALS = range(8)
_TRIAL_CYCLES = 16


def _unreliability(model: Model, time: float, seed: int, replications: range) -> tuple[Floats, int]:
    if not model.faults.has_repairs:
        return cuts.unreliability(model, time, seed, replications)
    probabilities, _, changes = excursions.failures(model, time, seed, replications)
    return probabilities, changes


def _hidden(model: Model, times: list[float]) -> Floats:
    """An easy way to fail, such as an uncovered fault, gives even weights that would hide a cut not yet found."""
    if not model.faults.has_repairs:
        return np.zeros(len(times))
    return np.array([excursions.weight_of_cut(model, time, cuts.smallest_cut(model)) for time in times])


def samples(model: Model, names: list[str], times: Floats, seed: int, replications: range) -> dict[str, Sample]:
    found = {}
    if "mttf" in names:
        probabilities, uptimes, changes = excursions.failures(model, math.inf, seed, replications)
        cycles = probabilities[:, None], uptimes[:, None], Range(math.inf, math.inf)
        hidden = _hidden(model, [math.inf]) * model.faults.failure_rate
        summary = Inverse(ImportanceWeighted(ratios(*cycles), hidden)) if changes else Exact(0.0)
        found["mttf"] = sample_ratio(*cycles)._replace(summary=summary)
    if names != ["mttf"]:
        columns, work = zip(*(_unreliability(model, time, seed, replications) for time in times.tolist()), strict=True)
        values = np.column_stack(columns)
        weighted = ImportanceWeighted(
            means(values, Range(1.0, np.where(work, math.inf, 0.0))), _hidden(model, times.tolist())
        )
        found["unreliability"] = Sample(weighted, lambda: values)
        found["reliability"] = Sample(Complement(weighted), lambda: 1 - values)
    return found


def changes_in(model: Model, names: list[str], times: Floats) -> float:
    """Of one replication, from some trials."""
    changes, rate = 0.0, model.faults.failure_rate
    for time in [math.inf] * ("mttf" in names) + times.tolist() * (names != ["mttf"]):
        tried = min(time, _TRIAL_CYCLES / rate) if model.faults.has_repairs and rate and time < math.inf else time
        changes += _unreliability(model, tried, 0, _TRIALS)[1] * (time / tried if tried < time else 1)
    return changes / len(_TRIALS)
