"""What the measures ask of a method."""

from abc import ABC, abstractmethod

import numpy as np

from netsim.collectors.measures.query import Numbers
from netsim.core.jit import Floats
from netsim.exact.instance import ProblemInstance, Unsolvable
from netsim.exact.probability import StateProbability
from netsim.model.failures.rates import RateParameter


class Solver(ABC):
    """The quantities are `up`, `down`, `accepted`, `issued`, `reach`, `root_pairs`, `pairs`, `busy` and `waiting`,
    and the rates of `failures` of the system and of repairs `begun`.
    """

    def __init__(self, instance: ProblemInstance, perturbed_rate: RateParameter | None = None) -> None:
        self.instance, self.faults = instance, instance.model.faults
        self.perturbed_rate = perturbed_rate  # the rate that takes the complex step
        self.used: dict[str, None] = {}  # the names of the methods

    def with_complex_step(self, rate: RateParameter) -> "Solver":
        raise Unsolvable("it has no derivative")

    @abstractmethod
    def survival(self, times: Floats) -> StateProbability:
        """Of no system failure by each time."""

    @abstractmethod
    def to_failure(self, quantity: str) -> Numbers:
        """The mean integral up to the first system failure."""

    def at(self, quantity: str, times: Floats) -> Numbers:
        raise Unsolvable("only reliability can be found this way")

    def until(self, quantity: str, times: Floats) -> Numbers:
        """The mean integral from 0."""
        return self.at(quantity, times)

    def steady(self, quantity: str) -> Numbers:
        return self.at(quantity, np.zeros(1))

    def work_beyond(self, levels: Floats) -> Numbers:
        """The chance that the work to failure is above each level."""
        raise Unsolvable("the distribution of work needs a Markov chain")

    def criticality(self) -> Numbers:
        """By member, and then for none of them: the chance that it alone causes the first system failure."""
        raise Unsolvable("it does not tell parts apart")
