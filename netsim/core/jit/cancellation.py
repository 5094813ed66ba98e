"""This module ends a batch early. Nothing can stop a kernel from outside, so its long loops watch a flag."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from netsim.core.jit.arrays import SharedArray, scratch
from netsim.core.jit.decorators import backend

NEVER_CANCELLED = SharedArray(scratch(1, np.int64))

_POLL_SECONDS = 0.05
_flag = ContextVar("flag", default=NEVER_CANCELLED)


class Cancelled(Exception):
    """The work of this thread is no longer wanted, and what it recorded is incomplete."""


def cancellation_flag() -> SharedArray:
    """Return the word that becomes 1 when this thread's work is cancelled."""
    return _flag.get()


def check_cancellation() -> None:
    """Raise `Cancelled` if a kernel may have ended early."""
    if _flag.get().words[0]:
        raise Cancelled


@contextmanager
def cancelled_when(is_unwanted: Callable[[], bool], seconds: float) -> Iterator[None]:
    """Cancel the work inside once it is unwanted, or has had so many seconds, not counting those of compiling."""
    flag, ended = SharedArray(scratch(1, np.int64)), threading.Event()

    def watch() -> None:
        left, start = seconds, time.monotonic()
        while not ended.wait(_POLL_SECONDS):
            left -= time.monotonic() - start
            if left < 0 or is_unwanted():
                flag.words[0] = 1
                return
            if left < math.inf:
                backend("compiler").wait_for_compiler()
            start = time.monotonic()

    token = _flag.set(flag)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
        _flag.reset(token)
