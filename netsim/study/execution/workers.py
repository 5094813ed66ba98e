"""This module runs batches in pools of threads or processes on this machine."""

import itertools
import math
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import resource_tracker
from typing import Any, NamedTuple, Protocol

import numpy as np

from netsim.collectors.recording.trace_event import Observer
from netsim.core.errors import Refusal
from netsim.core.jit.cancellation import Cancelled, cancelled_when
from netsim.scenario.case import Case, attempt
from netsim.study.execution.batch import BatchResult, run_batch
from netsim.study.planning.plan import Plan

Tracer = Callable[[Case], Observer]

AHEAD = 4  # batches for each worker, so that none waits while the results are merged
ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_BATCH_BYTES = 2**22
_LEAST_SECONDS = 2  # for the first batch of a case, however short its `max_time`

Reply = BatchResult | Refusal | None  # None if the batch was cancelled, or ran out of time
_unwanted: Any = None  # in a worker process: the number of the last job that was cancelled


class Job(Protocol):
    """A job is a batch that was submitted to a pool."""

    def result(self, timeout: float) -> Reply:
        """Wait up to `timeout` seconds for the reply, and raise `TimeoutError` if there is none yet."""

    def cancel(self) -> None:
        """End the batch, also if it has begun. Jobs are cancelled in the order in which they were submitted."""


class Pool(Protocol):
    """A pool runs batches on its workers."""

    @property
    def capacity(self) -> int:
        """Return how many jobs to have under way."""

    def submit(self, plan: Plan, replications: range) -> Job:
        """Queue a batch of a plan's replications."""


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def attempt_batch(
    plan: Plan, replications: range, is_unwanted: Callable[[], bool], observer: Observer | None = None
) -> Reply:
    """Run a batch in a worker. The first is timed here, as only the worker knows when it has started and compiled."""
    max_time = plan.case.run.max_time
    seconds = max(max_time, _LEAST_SECONDS) if max_time and not replications.start else math.inf

    def task() -> BatchResult | None:
        with suppress(Cancelled), cancelled_when(is_unwanted, seconds):
            return run_batch(plan, replications, observer)
        return None

    return None if is_unwanted() else attempt(plan.case, task)


def killed(plan: Plan) -> Refusal:
    """Return the refusal for a case whose workers die."""
    return plan.case.refusal("topology", "its workers keep dying, perhaps for lack of memory")


@contextmanager
def threads(workers: int) -> Iterator[Executor]:
    """Yield an executor of threads, which is not waited for on exit.

    Kernels release the interpreter's lock. Even one worker is a thread, so that the main one notices Ctrl-C.
    """
    executor = ThreadPoolExecutor(workers)
    try:
        yield executor
    finally:
        executor.shutdown(wait=False, cancel_futures=True)


class _ThreadJob(NamedTuple):
    """This job is a batch in a thread, which an event can cancel."""

    future: Future[Reply]
    unwanted: threading.Event

    def result(self, timeout: float) -> Reply:
        """Wait for the thread's reply."""
        return self.future.result(timeout)

    def cancel(self) -> None:
        """Drop the batch if it is queued, and signal it to end if it has begun."""
        self.future.cancel()
        self.unwanted.set()


class ThreadPool:
    """This pool runs batches in threads, and is the only one that can trace them."""

    def __init__(self, executor: Executor, workers: int, trace: Tracer | None) -> None:
        self.executor, self.trace = executor, trace
        self.capacity = 1 if trace else AHEAD * workers  # a trace must hold no batch that is not counted

    def submit(self, plan: Plan, replications: range) -> Job:
        """Queue a batch, with the observer of its case if there is a trace."""
        unwanted, observer = threading.Event(), self.trace and self.trace(plan.case)
        return _ThreadJob(self.executor.submit(attempt_batch, plan, replications, unwanted.is_set, observer), unwanted)


@contextmanager
def thread_pool(workers: int, trace: Tracer | None) -> Iterator[Pool]:
    """Yield a pool of threads."""
    # Once glibc has freed a block this large, it keeps a batch's tables for the next batch (see `man mallopt`).
    np.empty(_BATCH_BYTES, np.uint8)
    with threads(workers) as executor:
        yield ThreadPool(executor, workers, trace)


class ProcessPool:
    """This pool runs batches in processes, because SimPy holds the interpreter's lock.

    A dead worker breaks an executor, which is then replaced.
    """

    def __init__(self, workers: int) -> None:
        self.capacity, self.workers = AHEAD * workers, workers
        self.executors: dict[bool, ProcessPoolExecutor] = {}
        self.spawn, self.numbers = multiprocessing.get_context("spawn"), itertools.count(1)
        self.unwanted = self.spawn.RawValue("q", 0)

    def submit(self, plan: Plan, replications: range) -> Job:
        """Queue a batch, which is retried if its worker dies."""
        return _ProcessJob(self, plan, replications, next(self.numbers))

    def start(self, task: Callable[[], Reply], is_alone: bool) -> Future[Reply]:
        """Submit a task to the shared executor or to the one with a single worker, making it anew if need be."""
        with _signals_blocked():
            try:
                return self.executors[is_alone].submit(task)
            except (KeyError, BrokenExecutor):
                workers, serve = 1 if is_alone else self.workers, partial(_serve_parent, self.unwanted)
                self.executors[is_alone] = ProcessPoolExecutor(workers, self.spawn, serve)
                return self.executors[is_alone].submit(task)


class _ProcessJob:
    """This job runs a lost batch again alone. If that worker dies too, the batch's own case is the cause."""

    def __init__(self, pool: ProcessPool, plan: Plan, replications: range, number: int) -> None:
        self.pool, self.plan, self.number = pool, plan, number
        self.start = partial(pool.start, partial(attempt_batch, plan, replications, partial(_is_unwanted, number)))
        self.future, self.is_alone = self.start(is_alone=False), False

    def result(self, timeout: float) -> Reply:
        """Wait for the reply, and retry once if the executor broke."""
        try:
            return self.future.result(timeout)
        except BrokenExecutor:
            if self.is_alone:
                return killed(self.plan)
            self.future, self.is_alone = self.start(is_alone=True), True
            return self.result(timeout)

    def cancel(self) -> None:
        """Tell the workers that this job, and every earlier one, is cancelled."""
        # Not the future itself, over which an executor of Python 3.11 trips if its workers then die
        self.pool.unwanted.value = self.number


@contextmanager
def process_pool(workers: int) -> Iterator[Pool]:
    """Yield a pool of processes, and kill its workers if the block ends with an exception."""
    others, pool = set(multiprocessing.active_children()), ProcessPool(workers)
    try:
        yield pool
    except BaseException:
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        raise
    finally:
        for executor in pool.executors.values():
            executor.shutdown(cancel_futures=True)


@contextmanager
def _signals_blocked() -> Iterator[None]:
    """Block the ending signals. A worker that starts meanwhile inherits this, so none catches it half started."""
    if os.name != "posix":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, ENDING_SIGNALS)
    try:
        resource_tracker.ensure_running()  # the first worker would start it, and its start unblocks some signals
        signal.pthread_sigmask(signal.SIG_BLOCK, ENDING_SIGNALS)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _is_unwanted(number: int) -> bool:
    return bool(number <= _unwanted.value)


def _serve_parent(unwanted: Any) -> None:
    """Leave Ctrl-C and a closing terminal to the parent, and do not outlive it."""
    global _unwanted
    _unwanted = unwanted
    for number in ENDING_SIGNALS:
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
    if os.name == "posix":  # an executor ends the workers of a broken pool with SIGTERM
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
