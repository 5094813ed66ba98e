"""Pools of workers that give their results in the order asked."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from netsim.errors import Origin, refusal

T = TypeVar("T")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def in_order(tasks: Iterable[Callable[[], T]], workers: int, processes: bool = False) -> Iterator[Iterator[T]]:
    """Kernels release the interpreter's lock, so only SimPy needs processes.

    Even a single worker is a thread of its own, as the main thread must stay free to notice Ctrl-C.
    """
    others = set(multiprocessing.active_children())
    spawn = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, spawn, _serve_parent) if processes else ThreadPoolExecutor(workers)
    try:
        yield _results(pool, tasks, ahead=4 * workers)
    except BrokenExecutor:
        raise refusal(Origin("--workers"), "a worker died, perhaps for lack of memory; use fewer") from None
    except BaseException:
        for child in set(multiprocessing.active_children()) - others:
            child.terminate()
        pool.shutdown(wait=processes, cancel_futures=True)
        raise
    pool.shutdown()


def _results(pool: Executor, tasks: Iterable[Callable[[], T]], ahead: int) -> Iterator[T]:
    pending: deque[Future[T]] = deque()
    for task in tasks:
        with _interrupts_held():
            pending.append(pool.submit(task))
        if len(pending) >= ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker that is started meanwhile inherits this, so Ctrl-C cannot catch it half started."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT}) if os.name == "posix" else None
    try:
        yield
    finally:
        if before is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
