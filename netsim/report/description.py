"""What a scenario would run, in plain words."""

import math
from collections.abc import Iterator

from netsim.model.ageing import Cohort
from netsim.model.distributions import Law
from netsim.model.model import Model, Need
from netsim.scenario.schema import Case, Scenario, model_for
from netsim.traffic.files import Trace

_CASES_SHOWN = 12
_COHORTS_SHOWN = 12


def describe(scenario: Scenario) -> Iterator[str]:
    cases = scenario.cases
    yield f"{scenario.name}: valid, with {_count(len(cases), 'case')}"
    if scenario.description:
        yield from scenario.description.splitlines()
    for case in cases[:_CASES_SHOWN]:
        yield ""
        if case.label:
            yield f"Case {case.label}"
        yield from (f"  {line}" for line in _describe_case(case, model_for(case), scenario.time_unit))
    if len(cases) > _CASES_SHOWN:
        yield from ("", f"And {_count(len(cases) - _CASES_SHOWN, 'more case')}.")
    yield from ("", "Whether the run would end in practice is found by trial replications, when it starts.")


def _describe_case(case: Case, model: Model, unit: str) -> Iterator[str]:
    network, faults = model.network, model.faults
    yield f"The network is {case.topology.describe()}."
    for cohort in faults.cohorts[:_COHORTS_SHOWN]:
        yield _describe_cohort(cohort, unit)
    if len(faults.cohorts) > _COHORTS_SHOWN:
        yield f"There are {_count(len(faults.cohorts) - _COHORTS_SHOWN, 'more group')} of parts that fail."
    if faults.is_snapshot:
        yield "This is a snapshot, with no clock."
    yield "No other failure can change a measure." if faults.cohorts else "No part fails during the run."
    if case.failed:
        yield f"Down from the start: {_count(len(faults.failed), 'part')}."
    if len(faults.script):
        last = faults.script[-1]["time"]
        yield f"The script makes {_count(len(faults.script), 'change')}, the last at {last:g} {unit}."
    yield (
        f"The system is up while {case.criterion.describe(network)}." if case.criterion else "The system is never down."
    )
    if model.method:
        yield from _describe_traffic(model, unit)

    names = (name + (f" {list(levels)}" if levels else "") for name, levels, _ in case.measures)
    yield f"Measures: {', '.join(names)}."
    if Need.TIMES in case.needs and case.times and not faults.is_snapshot:
        first, last = case.times[0], case.times[-1]
        yield (
            f"Times: {len(case.times):,} from {first:g} to {last:g} {unit}."
            if first < last
            else f"Time: {last:g} {unit}."
        )
    elif Need.TIMES in case.needs and faults.changes:
        yield "Times: chosen by the run, to show the system's life."
    if case.baseline:
        yield f"Single values are also divided by those of case {case.baseline.name}."
    run = case.run
    yield f"{_count(run.replications, 'replication')}, seed {run.seed}, confidence {run.confidence}."


def _describe_cohort(cohort: Cohort, unit: str) -> str:
    def law(law: Law) -> str:
        return f"{law.family}, mean {law.mean:.6g} {unit}"

    others = len(cohort.parts) - 1
    facts = [f"lifetime {law(cohort.lifetime)}" if cohort.ages else "fails only by the script"]
    if cohort.is_snapshot:
        chance = f"up with chance {math.exp(-cohort.lifetime.a):.10g}"
        facts = [f"exactly {cohort.faults:,} down" if cohort.faults else chance]
    if cohort.gates > 1:
        facts[0] += f" for each of {cohort.gates:,} gates"
    if not cohort.is_snapshot:
        facts.append(f"repair {law(cohort.repair)}" if cohort.is_repaired else "no repair")
    if cohort.modes[0] < 1:
        facts.append("dead {:g}, stuck straight {:g}, stuck exchanged {:g}".format(*cohort.modes))
    if cohort.coverage < 1:
        facts.append(f"coverage {cohort.coverage}")
    return f"{cohort.name}{f' and {others:,} like it' if others else ''}: {'; '.join(facts)}."


def _describe_traffic(model: Model, unit: str) -> Iterator[str]:
    workload = model.workload
    live = workload.targets == "live" or model.method == "bhandarkar"
    finds_warmup = workload.has_history and "warmup" not in workload.model_fields_set
    warmup = "a warm-up that the run finds" if finds_warmup else f"{workload.warmup:,} warm-up"
    how = {
        "formula": "an exact formula",
        "bhandarkar": "Bhandarkar's formula",
        "sampled": f"{warmup} and {workload.counted_cycles:,} counted cycles per configuration",
        "every_cycle": f"every cycle of {model.tick:g} {unit}",
    }[model.method or "formula"]
    rate = "" if isinstance(workload.pattern, Trace) else f", at {workload.request_rate:g} a cycle from each source"
    yield f"Requests go {workload.pattern.describe()}{rate}{', but only to those that can be reached' * live}."
    buffers = f"Each input holds {_count(workload.buffers, 'packet')}" if workload.buffers else "There are no buffers"
    yield f"{buffers}, and a blocked request is {'dropped' if workload.blocked == 'drop' else 'repeated'}."
    yield f"Bandwidth is from {how}."


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
