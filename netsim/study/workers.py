"""Pools of workers on this machine."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from multiprocessing import resource_tracker
from typing import Protocol

import numpy as np

from netsim.collectors.happenings import Observer
from netsim.errors import Refusal
from netsim.scenario.case import Case, attempt
from netsim.study.batch import Outcome, run_batch
from netsim.study.plan import Plan

Tracer = Callable[[Case], Observer]

AHEAD = 4  # batches for each worker, so that none waits while the results are merged
_BATCH_BYTES = 2**22


class Job(Protocol):
    def result(self, timeout: float) -> Outcome | Refusal:
        """Raises TimeoutError if there is none yet."""

    def cancel(self) -> object: ...


class Pool(Protocol):
    @property
    def capacity(self) -> int:
        """The jobs to have under way."""

    def submit(self, plan: Plan, replications: range) -> Job: ...


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def attempt_batch(plan: Plan, replications: range, observer: Observer | None = None) -> Outcome | Refusal:
    return attempt(plan.case, partial(run_batch, plan, replications, observer))


def killed(plan: Plan) -> Refusal:
    return plan.case.refusal("topology", "its workers keep dying, perhaps for lack of memory")


@contextmanager
def threads(workers: int) -> Iterator[Executor]:
    """Kernels release the interpreter's lock. Even one worker is a thread, so that the main one notices Ctrl-C."""
    executor = ThreadPoolExecutor(workers)
    try:
        yield executor
    finally:
        executor.shutdown(wait=False, cancel_futures=True)


class ThreadPool:
    def __init__(self, executor: Executor, workers: int, trace: Tracer | None) -> None:
        self.executor, self.trace = executor, trace
        self.capacity = 1 if trace else AHEAD * workers  # a trace must hold no batch that is not counted

    def submit(self, plan: Plan, replications: range) -> Job:
        return self.executor.submit(attempt_batch, plan, replications, self.trace and self.trace(plan.case))


@contextmanager
def thread_pool(workers: int, trace: Tracer | None) -> Iterator[Pool]:
    # Once glibc has freed a block this large, it keeps a batch's tables for the next batch (see `man mallopt`).
    np.empty(_BATCH_BYTES, np.uint8)
    with threads(workers) as executor:
        yield ThreadPool(executor, workers, trace)


class ProcessPool:
    """For SimPy, which holds the interpreter's lock. A dead worker breaks an executor, so that is replaced."""

    def __init__(self, workers: int) -> None:
        self.capacity, self.workers = AHEAD * workers, workers
        self.executors: dict[bool, ProcessPoolExecutor] = {}

    def submit(self, plan: Plan, replications: range) -> Job:
        return _Retried(self, plan, replications)

    def start(self, plan: Plan, replications: range, is_alone: bool) -> Future[Outcome | Refusal]:
        with _interrupts_held():
            try:
                return self.executors[is_alone].submit(attempt_batch, plan, replications)
            except (KeyError, BrokenExecutor):
                spawn = multiprocessing.get_context("spawn")
                self.executors[is_alone] = ProcessPoolExecutor(1 if is_alone else self.workers, spawn, _serve_parent)
                return self.executors[is_alone].submit(attempt_batch, plan, replications)


class _Retried:
    """A batch that was lost is run again alone. If that worker dies too, its own case is the cause."""

    def __init__(self, pool: ProcessPool, plan: Plan, replications: range) -> None:
        self.plan, self.start = plan, partial(pool.start, plan, replications)
        self.future, self.is_alone = self.start(is_alone=False), False

    def result(self, timeout: float) -> Outcome | Refusal:
        try:
            return self.future.result(timeout)
        except BrokenExecutor:
            if self.is_alone:
                return killed(self.plan)
            self.future, self.is_alone = self.start(is_alone=True), True
            return self.result(timeout)

    def cancel(self) -> None:
        self.future.cancel()


@contextmanager
def process_pool(workers: int) -> Iterator[Pool]:
    others, pool = set(multiprocessing.active_children()), ProcessPool(workers)
    try:
        yield pool
    except BaseException:
        for child in set(multiprocessing.active_children()) - others:
            child.terminate()
        raise
    finally:
        for executor in pool.executors.values():
            executor.shutdown(cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker that is started meanwhile inherits this, so Ctrl-C cannot catch it half started."""
    if os.name != "posix":
        yield
        return
    resource_tracker.ensure_running()  # the first worker would start it, and its start unblocks the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
