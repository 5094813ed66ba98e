"""The measures of a case are taken in up to four passes, each with replications of its own kind."""

from enum import Enum, auto

from netsim.collectors.measures.dependability import MEASURES
from netsim.model.failures.fault_model import Faults
from netsim.model.model import Need
from netsim.scenario.case import Case, model_for, needs_of


class Pass(Enum):
    PLAIN = auto()
    FLOODED = auto()  # at a request rate of 1
    STEADY = auto()  # in a window after a warm-up
    RARE = auto()  # with failures made likely, and weighted back


def can_be_rare(measure: str, faults: Faults) -> bool:
    """With no repairs every replication ends in a failure, so the MTTF needs no help."""
    return measure in ("reliability", "unreliability") or (measure == "mttf" and faults.has_repairs)


def pass_of(case: Case, measure: str) -> Pass:
    needs = MEASURES[measure].needs
    if Need.STEADY in needs:
        return Pass.STEADY
    if case.run.rare_event and can_be_rare(measure, model_for(case).faults):
        return Pass.RARE
    return Pass.FLOODED if Need.FLOOD in needs and case.workload.request_rate < 1 else Pass.PLAIN


def names_in(case: Case, kind: Pass) -> list[str]:
    return [asked.name for asked in case.measures if pass_of(case, asked.name) == kind]


def needs_in(case: Case, *passes: Pass) -> Need:
    return needs_of((asked for asked in case.measures if pass_of(case, asked.name) in passes), case.criterion)


def plain_needs(case: Case) -> Need:
    return needs_in(case, Pass.PLAIN, Pass.FLOODED)
