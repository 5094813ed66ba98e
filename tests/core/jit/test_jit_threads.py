"""Workers get their own state, run side by side, and can be cancelled."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace
from typing import NamedTuple

import numba
import numpy as np
import pytest
from jit_support import empty_cache  # noqa: F401
from numba.core.compiler_lock import global_compiler_lock

from netsim.core.jit import (
    SharedArray,
    cancellation,
    compilable,
    compiled,
    compiler,
    copy_for_worker,
    frozen,
    holds_gil,
    indices,
    kernel,
    scratch,
)
from netsim.core.jit.cancellation import (
    NEVER_CANCELLED,
    Cancelled,
    cancellation_flag,
    cancelled_when,
    check_cancellation,
)

# Numba compiles a call of this to a plain C call, so it tells whether the kernel itself holds the GIL.
gil_is_held = numba.types.ExternalFunction("PyGILState_Check", numba.types.intc())


class Pair(NamedTuple):
    left: object
    right: object


@pytest.mark.parametrize("dtype", [bool, np.int64, np.dtype("u1,f8")])
@pytest.mark.parametrize("shape", [0, 1, (3, 5), (2, 0)])
def test_scratch_is_like_zeros(shape, dtype):
    actual, expected = scratch(shape, dtype), np.zeros(shape, dtype)
    assert (actual.shape, actual.dtype, actual.tolist()) == (expected.shape, expected.dtype, expected.tolist())
    assert (actual.flags.c_contiguous, actual.flags.writeable, actual.flags.aligned) == (True, True, True)


def test_scratch_arrays_share_no_cache_line():
    arrays = [scratch(1) for _ in range(100)]
    assert len({each.ctypes.data // 128 for each in arrays}) == len(arrays)


def test_indices_are_frozen_contiguous_and_unsigned():
    table = indices(np.arange(6)[::2])
    assert (table.tolist(), table.dtype) == ([0, 2, 4], np.uint32)
    assert (table.flags.c_contiguous, table.flags.writeable) == (True, False)


def test_a_worker_gets_its_own_copy_of_each_writeable_array():
    state = np.arange(6).reshape(2, 3)
    copy = copy_for_worker(Pair(state, Pair(state, 2.5)))
    assert copy.left.tolist() == state.tolist()
    assert not np.shares_memory(copy.left, state)
    assert copy.right.left is copy.left
    assert (type(copy.right), copy.right.right) == (Pair, 2.5)


def test_workers_share_frozen_and_shared_arrays():
    original = Pair(frozen(np.arange(3)), SharedArray(np.zeros(1, np.int64)))
    copy = copy_for_worker(original)
    assert copy.left is original.left
    assert copy.right is original.right


def test_a_swap_replaces_only_its_own_shared_array():
    old, new, other = (SharedArray(np.zeros(1, np.int64)) for _ in range(3))
    copy = copy_for_worker(Pair(other, Pair(old, 0)), (old, new))
    assert copy.left is other
    assert copy.right.left is new


def test_a_call_releases_the_gil_unless_the_method_holds_it():
    @compilable
    class Probe(NamedTuple):
        unused: int

        @holds_gil
        def holding(self) -> int:
            return gil_is_held()

        def releasing(self) -> int:
            return gil_is_held()

    assert compiled(Probe(0).holding)() == 1
    assert compiled(Probe(0).releasing)() == 0
    assert kernel(lambda probe: probe.holding())(Probe(0)) == 0  # only the call from Python counts


def wait_for_flag():
    flag = cancellation_flag()
    while not flag.words[0]:
        time.sleep(0.001)


def test_a_kernel_that_watches_the_flag_ends_when_its_work_is_unwanted():
    @kernel
    def spin(flag, steps):
        """The store is needed, as LLVM reads the flag only once in a loop that writes to no array."""
        while not flag.words[0] and steps[0] < 10**11:
            steps[0] += 1

    steps = np.zeros(1, np.int64)
    with cancelled_when(lambda: steps[0] > 0, math.inf):
        check_cancellation()
        spin(cancellation_flag(), steps)
        with pytest.raises(Cancelled):
            check_cancellation()
    assert 0 < steps[0] < 10**11


def test_a_time_limit_cancels_only_its_own_thread_and_block():
    with cancelled_when(lambda: False, 0), ThreadPoolExecutor(1) as pool:
        wait_for_flag()
        assert pool.submit(cancellation_flag).result() is NEVER_CANCELLED
    assert cancellation_flag() is NEVER_CANCELLED
    check_cancellation()


def test_time_spent_compiling_does_not_count(monkeypatch):
    """The clock is a fake, and an hour passes on it while the watcher waits for the compiler."""
    now, polls, waiting = [0.0], threading.Semaphore(0), threading.Event()
    wait_for_compiler = compiler.wait_for_compiler
    monkeypatch.setattr(cancellation, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(compiler, "wait_for_compiler", lambda: (waiting.set(), wait_for_compiler()))
    with ExitStack() as stack:
        with global_compiler_lock:
            stack.enter_context(cancelled_when(polls.release, 60))
            assert waiting.wait(30)
            now[0] += 3600
        assert all(polls.acquire(timeout=30) for _ in range(3))
        check_cancellation()
        while not cancellation_flag().words[0]:
            now[0] += 1
            time.sleep(0.001)
