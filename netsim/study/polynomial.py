"""The reliability polynomial."""

from netsim.exact.combinatorial import bdd_builder as circuits
from netsim.exact.combinatorial import frontier
from netsim.exact.instance import Subject, Unsolvable
from netsim.model.model import Need
from netsim.scenario.case import Case, model_for


def polynomial_of(case: Case, effort: float = 1) -> list[int]:
    """The coefficients, from that of p⁰ up, if every part that can fail works with the chance p."""
    model = model_for(case)
    if not case.criterion or not model.needs & Need.CRITERION:
        raise case.refusal(
            "measures", "a reliability polynomial needs a `criterion`, and a measure such as reliability"
        )
    if any(cohort.coverage < 1 or cohort.modes[0] < 1 for cohort in model.faults.cohorts):
        raise case.refusal("components", "a reliability polynomial has no room for `coverage` or `failure_mode`")
    subject = Subject(model, case.criterion, effort)
    try:
        diagram = frontier.diagram_for(subject) or circuits.diagram_for(subject)
    except Unsolvable as objection:
        raise case.refusal("topology", f"has no reliability polynomial, as {objection}") from None
    if not diagram:
        raise case.refusal("criterion", "has no reliability polynomial")
    return diagram.polynomial()
