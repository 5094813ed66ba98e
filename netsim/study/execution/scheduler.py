"""This module runs the batches of all cases, and merges them in order until each case stops."""

import itertools
import time
from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial

from netsim.core.errors import Refusal
from netsim.core.terminal import ShowProgress
from netsim.study.execution.checkpoint import Checkpoint
from netsim.study.execution.stopping import Progress, StopReason, precision_reached, stop_reason
from netsim.study.execution.workers import Job, Pool
from netsim.study.planning.plan import Plan

_POLL_SECONDS = 0.5  # between looks at the clock
_NOTE_SPACING = 20  # times as long as it takes to find the precision


class BatchScheduler:
    """A batch scheduler keeps a pool busy, and holds each case's progress, stop reason and error."""

    def __init__(self, plans: Sequence[Plan], checkpoint: Checkpoint | None) -> None:
        self.checkpoint = checkpoint
        self.progress = {plan: checkpoint.progress_of(plan) if checkpoint else Progress() for plan in plans}
        self.stops: dict[Plan, StopReason | None] = {
            plan: stop_reason(plan, each) for plan, each in self.progress.items()
        }
        self.errors: dict[Plan, Refusal] = {}
        self.last_note, self.next_note = "", 0.0

    def seconds_left(self, plan: Plan) -> float:
        """Return the nominal seconds that a case still needs at most."""
        return 0.0 if self.stops[plan] else plan.seconds * (1 - self.progress[plan].replications / plan.replications)

    def is_finished(self, plan: Plan) -> bool:
        """Return whether a case has stopped with an answer."""
        return self.stops[plan] not in (None, "error") and self.progress[plan].latest is not None

    def batches(self) -> Iterator[tuple[Plan, range]]:
        """Yield the batches that are left, case by case, skipping the rest of a case once it has stopped."""
        for plan, progress in list(self.progress.items()):
            for first in range(progress.replications, plan.replications, plan.batch):
                if self.stops[plan]:
                    break
                yield plan, range(first, min(first + plan.batch, plan.replications))

    def run(self, pool: Pool, show: ShowProgress) -> None:
        """Run until every case stops, showing the progress. The checkpoint is written in any event."""
        total, done = sum(map(self.seconds_left, self.progress)), 0.0
        batches, pending, clock = self.batches(), deque[tuple[Plan, range, Job]](), time.monotonic()
        before = dict(self.progress)
        show(0.0, str)
        try:
            while True:
                room = max(pool.capacity - len(pending), 0)
                pending.extend((*batch, pool.submit(*batch)) for batch in itertools.islice(batches, room))
                if not pending:
                    break
                plan, replications, job = pending[0]
                left = self.seconds_left(plan)
                if self.await_batch(plan, replications, job, since=clock):
                    pending.popleft()
                while self.stops[plan] and pending and pending[0][0] is plan:
                    pending.popleft()[2].cancel()
                clock, done = time.monotonic(), done + left - self.seconds_left(plan)
                show(done / total, partial(self.note, plan))
        finally:
            if self.checkpoint:
                # Ctrl-C may have come between taking a batch in and noting it.
                moved = ((plan, each) for plan, each in self.progress.items() if each is not before[plan])
                self.checkpoint.changed.update((plan, each) for plan, each in moved if each.latest)
                self.checkpoint.write(is_finished=all(map(self.is_finished, self.stops)))
            for *_, job in pending:
                job.cancel()

    def note(self, plan: Plan) -> str:
        """Return the precision of a case so far, in words. It is worked out anew only now and then."""
        if (latest := self.progress[plan].latest) and time.monotonic() >= self.next_note:
            start, precision = time.monotonic(), precision_reached(plan, latest.result)
            self.last_note = f"{plan.case.label}: " * bool(plan.case.label) + str(precision) * bool(precision.measure)
            self.next_note = start + max(_POLL_SECONDS, _NOTE_SPACING * (time.monotonic() - start))
        return self.last_note

    def await_batch(self, plan: Plan, replications: range, job: Job, since: float) -> bool:
        """Wait briefly for a job and take in its reply, and return whether that came."""
        progress, has_come = self.progress[plan], True
        try:
            reply = job.result(_POLL_SECONDS)
            if isinstance(reply, Refusal):
                self.errors[plan], self.stops[plan] = reply, "error"
                return True
            if reply is None:
                self.stops[plan] = "max_time"
                return True
            progress = progress.adding(reply, replications, plan.batch)
        except TimeoutError:
            has_come = False
        self.progress[plan] = progress = progress._replace(seconds=progress.seconds + time.monotonic() - since)
        self.stops[plan] = stop_reason(plan, progress)
        if self.checkpoint:
            self.checkpoint.note([(plan, progress)] if progress.latest else [])
        return has_come
