"""This module runs batches on a Dask cluster. All that a batch needs travels with its plan, so no disk is shared."""

import functools
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from netsim.core.errors import Origin, refusal
from netsim.core.jit.cache import source_digest
from netsim.study.execution.workers import AHEAD, Job, Pool, Reply, attempt_batch, killed
from netsim.study.planning.plan import Plan

_ORIGIN = Origin("--scheduler")
_RECOUNT = 2  # seconds between looks at the workers
_SAME = "the scheduler and all workers need the same netsim as this machine"


def _work(packed: bytes, digest: str, replications: range) -> Reply:
    """Run a batch on a Dask worker.

    Dask hands a task's result to other workers, so the version is checked in every batch, and before unpacking.
    """
    from distributed import get_worker

    worker = get_worker()
    if digest != source_digest():
        raise ImportError(f"the worker at {worker.address} has another version of netsim")
    task = worker.state.tasks[worker.get_current_task()]
    return attempt_batch(_unpack(packed), replications, lambda: task.state == "cancelled")


@functools.lru_cache(maxsize=4)
def _unpack(packed: bytes) -> Plan:
    """Unpickle a plan, to the same object each time, so that a worker builds each model once."""
    plan: Plan = pickle.loads(packed)
    return plan


class _ClusterJob:
    """This job is a batch that was submitted to a Dask scheduler."""

    def __init__(self, future: Any, plan: Plan) -> None:
        self.future, self.plan = future, plan

    def result(self, timeout: float) -> Reply:
        """Wait for the reply, and turn Dask's errors into refusals."""
        from distributed import KilledWorker

        try:
            reply: Reply = self.future.result(timeout)
        except TimeoutError:
            raise
        except KilledWorker:
            return killed(self.plan)
        except (CancelledError, OSError):
            raise refusal(_ORIGIN, "the connection was lost") from None
        except Exception as error:
            raise refusal(_ORIGIN, f"{str(error).strip().splitlines()[0]}; {_SAME}") from None
        return reply

    def cancel(self) -> None:
        """Release the future, which makes Dask cancel the task."""
        self.future.release()


class Cluster:
    """This pool sends batches to the workers of a Dask scheduler, which may come and go."""

    def __init__(self, client: Any, tell: Callable[[str], None]) -> None:
        self.client, self.tell = client, tell
        self.threads, self.counted = -1, -float("inf")
        self.plan: Plan | None = None
        self.packed: Any = None

    @property
    def capacity(self) -> int:
        """Return how many jobs to have under way, from a recent count of the workers' threads."""
        if self.client.status != "running":
            raise refusal(_ORIGIN, "the connection was lost")
        if time.monotonic() > self.counted + _RECOUNT:
            before, self.counted = self.threads, time.monotonic()
            with suppress(OSError):  # a lost connection shows in the jobs
                self.threads = sum(self.client.nthreads().values())
            if before and not self.threads:
                self.tell("The scheduler has no workers; waiting for some.")
        return AHEAD * max(self.threads, 1)

    def submit(self, plan: Plan, replications: range) -> Job:
        """Submit a batch, and before it the plan if that differs from the last one sent."""
        if plan is not self.plan:
            # A task, so that the plan is sent once and a lost copy can be made again
            self.plan, self.packed = plan, self.client.submit(bytes, pickle.dumps(plan), pure=False)
        return _ClusterJob(self.client.submit(_work, self.packed, source_digest(), replications, pure=False), plan)


@contextmanager
def cluster_pool(address: str, tell: Callable[[str], None]) -> Iterator[Pool]:
    """Connect to the Dask scheduler at an address, and yield its pool."""
    try:
        from distributed import Client
    except ImportError:
        raise refusal(_ORIGIN, "needs Dask; install netsim-performability[cluster]") from None
    for logger in "distributed", "distributed.client":
        logging.getLogger(logger).setLevel(logging.CRITICAL)  # what matters comes back as an error
    try:
        client = Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise refusal(_ORIGIN, f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield Cluster(client, tell)
