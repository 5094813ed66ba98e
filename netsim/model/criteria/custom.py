"""A user's function of the `State`."""

import ctypes
import functools
from contextlib import suppress
from typing import Any

import numpy as np
from pydantic import PrivateAttr

from netsim.core.errors import LimitExceeded, quote
from netsim.core.input.user_objects import UserObject
from netsim.core.jit import Flags
from netsim.model.criteria.base import Conditions, Criterion, KeyViolations
from netsim.model.criteria.state import State
from netsim.model.structure_functions.callback import Callback, CallbackFunction
from netsim.network.base import Network
from netsim.network.connectivity.structure_function import DOWN, UP, StructureFunction

_REMEMBERED = 2**26  # bytes of configurations
_ORDERS, _STOPS = 8, 32  # of failures, in the search for one that brings the system up


class _Incoherent(LimitExceeded):
    key = "criterion"


class CustomCriterion(Criterion):
    function: Any
    is_user_code = True
    _judges: dict[Network, Any] = PrivateAttr(default_factory=dict)

    def violations(self, network: Network) -> KeyViolations:
        return iter(())

    def structure_function(self, conditions: Conditions) -> StructureFunction:
        network, up, all_failed, _ = conditions
        self.check_coherence(network, _failed(network, up), _failed(network, all_failed))
        judge = self._judges.get(network) or self._judges.setdefault(network, self.judge(network, len(up)))
        return Callback(up.copy(), np.zeros(1, np.int64), ctypes.cast(judge, ctypes.c_void_p).value or 0)

    def describe(self, network: Network) -> str:
        return f"{self.function} is true"

    def verdict(self, state: State) -> bool:
        """No exception can pass through a kernel, so after one the system is down until the caller raises it."""
        if not self.function.error:
            with suppress(BaseException), self.function.watched():
                if not isinstance(answer := self.function.value(state), bool | np.bool_):
                    raise TypeError(f"the criterion {self.function} must return True or False, not {answer!r}")
                return bool(answer)
        return False

    def judge(self, network: Network, vertices: int) -> Any:
        @functools.lru_cache(maxsize=_REMEMBERED // (vertices + 200))
        def holds(flags: bytes) -> bool:
            return self.verdict(State(_failed(network, np.frombuffer(flags, np.bool_)), network))

        def answer(address: int, verdict: Any) -> None:
            try:
                with self.function.watched():
                    verdict[0] = UP if holds(ctypes.string_at(address, vertices)) else DOWN
            except Exception:
                verdict[0] = DOWN

        return CallbackFunction(answer)

    def check_coherence(self, network: Network, first: frozenset[str], last: frozenset[str]) -> None:
        """Runs end at the first outage and the solver never looks past one, so this is tried on some histories."""
        names, random = sorted(last - first), np.random.default_rng(0)
        counts = np.unique(np.geomspace(1, len(names) + 1, _STOPS).round().astype(int)) - 1
        for order in (random.permutation(names).tolist() for _ in range(_ORDERS)):
            verdicts = [self.verdict(State(first.union(order[:count]), network)) for count in counts]
            if verdicts != sorted(verdicts, reverse=True):
                raise _Incoherent(f"{self.function} turns true when more parts fail; no failure may bring a system up")


def _failed(network: Network, up: Flags) -> frozenset[str]:
    parts = network.owners(np.flatnonzero(~up))
    return frozenset(map(network.name, parts.tolist()))


def custom_criterion(own: UserObject) -> CustomCriterion:
    if not callable(own.value):
        raise ValueError(f"must be a mapping or a function of the state, not {quote(own)}")
    return CustomCriterion(function=own)
