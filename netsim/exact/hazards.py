"""The cumulative hazard of each law, which `time_at` inverts."""

import math

import numpy as np
from scipy import special

from netsim.core.jit import Floats
from netsim.exact.probability import STEP, Numbers
from netsim.exact.quadrature import integrals
from netsim.model.failures import distributions as laws
from netsim.model.failures.distributions import Law
from netsim.model.failures.sampler import Cohort, end_of_instant

_CERTAIN = 700.0  # a hazard that spares nothing


@np.errstate(all="ignore")  # a hazard is infinite where no part survives
def hazard_by(law: Law, times: Floats, is_tilted: bool = False) -> Numbers:
    """`is_tilted` runs the law's clock faster by the complex step."""
    hazard, growth = (np.broadcast_to(each, times.shape) for each in _hazard(law, times))
    capped = np.minimum(hazard, _CERTAIN)
    return capped + 1j * STEP * np.where((hazard > 0) & (hazard < _CERTAIN), growth, 0) if is_tilted else capped


def _hazard(law: Law, times: Floats) -> tuple[Numbers | float, Numbers | float]:
    """And its derivative by the logarithm of time."""
    a, b = law.a, law.b
    match law.kind:
        case laws.EXPONENTIAL:
            return times / a, times / a
        case laws.WEIBULL:
            return (times / a) ** b, b * (times / a) ** b
        case laws.LOGNORMAL:
            score = (np.log(times) - a) / b
            hazard = -special.log_ndtr(-score)
            return hazard, np.exp(hazard - score**2 / 2) / b / math.sqrt(2 * math.pi)
        case laws.GAMMA:
            failed = special.gammainc(b, times / a)
            hazard = np.where(failed < 0.5, -np.log1p(-failed), -np.log(special.gammaincc(b, times / a)))
            return hazard, np.exp(hazard + b * np.log(times / a) - times / a - special.gammaln(b))
        case laws.TABULATED if law.curve:  # from the distribution itself, and not from its table
            hazard = -law.curve.source.logsf(times / a)
            return hazard, times / a * np.exp(hazard + law.curve.source.logpdf(times / a))
        case laws.UNIFORM if a < b:
            return -np.log1p(-np.clip((times - a) / (b - a), 0, 1)), times / (b - times)
        case laws.UNIFORM | laws.EMPIRICAL:
            values = np.array(law.values or [a])
            return -np.log1p(-np.searchsorted(values, times * end_of_instant(1.0), "right") / len(values)), 0.0
    return a, 0.0  # a snapshot's, or 0 for a life that never ends


def landmarks(cohorts: tuple[Cohort, ...]) -> Floats:
    """Times that span all the failures, with those at which a law has a step or a kink."""
    ageing = [cohort for cohort in cohorts if cohort.ages]
    grid, parts = np.geomspace(1e-280, 1e280, 561), sum(len(cohort.parts) * cohort.gates for cohort in ageing)
    hazards = np.array([hazard_by(law, grid) for law in {cohort.lifetime for cohort in ageing}] or [grid])
    first = np.searchsorted(hazards.max(axis=0) * max(parts, 1), 1e-6) - 1
    last = np.searchsorted(hazards.min(axis=0), _CERTAIN / 2) + 1
    return np.unique(np.concatenate([grid[max(first, 0) : last], *(_kinks(each.lifetime) for each in ageing)]))


def _kinks(law: Law) -> tuple[float, ...]:
    if law.curve:  # quantiles too, as nothing else says where its mass lies
        times = law.a * np.append(law.curve.source.support(), law.curve.source.ppf(np.arange(1, 16) / 16))
        return tuple(times[(times > 0) & np.isfinite(times)])
    return (law.a, law.b) if law.kind == laws.UNIFORM else law.values


def mean_life(cohort: Cohort) -> float:
    """To more digits than `Cohort.mean_life`."""
    if cohort.gates == 1 or cohort.lifetime.kind == laws.EXPONENTIAL:
        return cohort.lifetime.mean / cohort.gates
    marks = landmarks((cohort,))
    return float(
        integrals(lambda times: np.exp(-cohort.gates * hazard_by(cohort.lifetime, times)), 2 * marks[-1:], marks)[0]
    )
