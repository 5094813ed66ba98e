"""This module gives slow and plain answers, which follow the definitions and share no code with netsim."""

import itertools
import math
from collections import defaultdict

import networkx as nx
import numpy as np
from scipy.linalg import expm
from scipy.stats import binom, poisson


def route(topology, processor, memory):
    """Return the names of the parts between a processor and a memory, with both ends."""
    if topology["type"] == "crossbar":
        multiplexed = topology.get("detail") == "multiplexed"
        device = [f"demultiplexer/{processor}", f"multiplexer/{memory}"] if multiplexed else ["switch/1/0"]
        return [f"processor/{processor}", f"link/0/{processor}", *device, f"link/1/{memory}", f"memory/{memory}"]
    radix, size = topology.get("radix", 2), topology["size"]
    stages = round(math.log(size, radix))
    line, address = (np.base_repr(number, radix).zfill(stages) for number in (processor, memory))
    parts = [f"processor/{processor}", f"link/0/{processor}"]
    for stage, digit in enumerate(address, 1):
        line = line[1:] + digit  # rotate left, and the switch sets the last digit
        parts += [f"switch/{stage}/{int(line, radix) // radix}", f"link/{stage}/{int(line, radix)}"]
    return [*parts, f"memory/{memory}"]


def terminals(topology):
    return tuple(range(topology.get(key) or topology["size"]) for key in ("processors", "memories"))


def graph(topology):
    """Build the graph in which every part is a vertex."""
    if topology["type"] == "star":
        paths = (["node/0", f"link/0/{leaf}", f"node/{leaf}"] for leaf in range(1, topology["leaves"] + 1))
        return nx.Graph(edge for path in paths for edge in itertools.pairwise(path))
    routes = (route(topology, *pair) for pair in itertools.product(*terminals(topology)))
    return nx.DiGraph(edge for parts in routes for edge in itertools.pairwise(parts))


def at_least(whole, down, processors, memories):
    working = whole.subgraph(whole.nodes - set(down))
    if not whole.is_directed():
        sizes = (sum(part.startswith("node") for part in component) for component in nx.connected_components(working))
        return max(sizes, default=0) >= max(processors, memories)
    reach = [
        {part for part in nx.descendants(working, source) if part.startswith("memory")}
        for source in working
        if source.startswith("processor")
    ]
    return any(len(set.intersection(*chosen)) >= memories for chosen in itertools.combinations(reach, processors))


def bandwidth(topology, down, rate=1.0, live=False):
    """Return the requests accepted and issued per cycle, from every way in which the processors can choose."""
    processors, memories = terminals(topology)
    choices = []
    for processor in processors:
        routes = [route(topology, processor, memory) for memory in memories]
        routes = [parts for parts in routes if not set(parts if live else parts[:1]) & set(down)]
        options = [(rate / len(routes), [parts]) for parts in routes] + [(1 - rate, [])] * (rate < 1)
        choices.append(options if routes else [(1.0, [])])
    accepted = issued = 0.0
    for choice in itertools.product(*choices):
        probability, requests = (
            math.prod(each for each, _ in choice),
            [parts for _, chosen in choice for parts in chosen],
        )
        accepted += probability * survivors(requests, down)
        issued += probability * len(requests)
    return accepted, issued


def survivors(requests, down):
    """Return the expected number that get through, given what is left of each request's route."""
    if not requests or not requests[0]:
        return len(requests)
    contenders = defaultdict(list)
    for number, (part, *rest) in enumerate(requests):
        if part not in down:
            contenders[number if part.startswith("switch") else part].append(rest)
    outcomes = list(itertools.product(*contenders.values()))
    return sum(survivors(outcome, down) for outcome in outcomes) / len(outcomes)


class IndependentCtmc:
    """This CTMC has every state of some independent components, each given as (failure rate, repair rate, coverage)."""

    def __init__(self, parts, is_up):
        working, covered, uncovered = range(3)
        states = list(itertools.product(*(range(2 + (coverage < 1)) for *_, coverage in parts.values())))
        self.down = [{name for name, each in zip(parts, state, strict=True) if each} for state in states]
        self.up = np.array([uncovered not in s and is_up(d) for s, d in zip(states, self.down, strict=True)], float)
        self.rates = np.zeros((len(states), len(states)))
        index = {state: number for number, state in enumerate(states)}
        for state in states:
            for position, (failure, repair, coverage) in enumerate(parts.values()):
                fails = {covered: failure * coverage, uncovered: failure * (1 - coverage)}
                for after, rate in ({working: repair} if state[position] else fails).items():
                    if rate:
                        self.rates[index[state], index[*state[:position], after, *state[position + 1 :]]] = rate
        self.generator = self.rates - np.diag(self.rates.sum(axis=1))
        self.alive = self.generator[np.ix_(self.up > 0, self.up > 0)]

    def at(self, time, reward):
        return expm(self.generator * time)[0] @ reward

    def by(self, time, reward):
        augmented = np.block([[self.generator, reward[:, None]], [np.zeros((1, len(reward) + 1))]])
        return expm(augmented * time)[0, -1]

    def reliability(self, time):
        return expm(self.alive * time)[0].sum()

    def to_failure(self, reward):
        return np.linalg.solve(-self.alive, reward[self.up > 0])[0]

    def outages(self, time):
        return self.by(time, self.up * (self.rates @ (1 - self.up)))


class Ctmc:
    """This CTMC has the states that `transitions`, which gives (rate, state) pairs, can reach."""

    def __init__(self, start, transitions):
        self.states, arcs = [start], []
        for number, state in enumerate(self.states):
            for rate, after in transitions(state):
                if rate and after not in self.states:
                    self.states.append(after)
                arcs += [(number, self.states.index(after), rate)] if rate else []
        self.rates = np.zeros((len(self.states), len(self.states)))
        for tail, head, rate in arcs:
            self.rates[tail, head] += rate * (tail != head)
        self.generator = self.rates - np.diag(self.rates.sum(axis=1))

    def vector(self, reward):
        return np.array([reward(state) for state in self.states], float)

    def steady(self, reward):
        balance = np.vstack([self.generator.T[1:], np.ones(len(self.states))])
        return np.linalg.solve(balance, np.eye(len(self.states))[-1]) @ self.vector(reward)

    def frequency(self, is_up):
        """Return the steady-state frequency of outages."""
        leaving = dict(zip(self.states, self.vector(is_up) * (self.rates @ (1 - self.vector(is_up))), strict=True))
        return self.steady(leaving.get)

    def mttf(self, is_up):
        """Return the MTTF by eliminating states one by one, which needs no subtraction and so suits rare failures."""
        up = self.vector(is_up) > 0
        rates, exits, times = self.rates[np.ix_(up, up)], self.rates[np.ix_(up, ~up)].sum(axis=1), np.ones(up.sum())
        for last in range(len(rates) - 1, 0, -1):
            shares = rates[:last, last] / (rates[last, :last].sum() + exits[last])
            rates[:last, :last] += np.outer(shares, rates[last, :last])
            exits[:last] += shares * exits[last]
            times[:last] += shares * times[last]
        return times[0] / exits[0]

    def unreliability(self, is_up, time):
        """Return the unreliability by uniformisation, which suits rare failures too."""
        up, fastest = self.vector(is_up), self.rates.sum(axis=1).max()
        step, probabilities, total = np.eye(len(up)) + self.generator * up[:, None] / fastest, np.eye(len(up))[0], 0.0
        for weight in poisson.pmf(np.arange(int(2 * fastest * time) + 60), fastest * time):
            total, probabilities = total + weight * probabilities @ (1 - up), probabilities @ step
        return total


def machine_repair_ctmc(parts, failure, repair, crews):
    """Build the machine-repair model, whose state is the number of components that are down."""
    return Ctmc(0, lambda down: [((parts - down) * failure, down + 1), (min(down, crews) * repair, down - 1)])


def independent_measures(count, needed, life, repair):
    """Return the steady-state measures of a k-out-of-n system. With a crew for each component, only means matter."""
    up = life / (life + repair)
    available, frequency = binom.sf(needed - 1, count, up), binom.pmf(needed, count, up) * needed / life
    return outage_measures(available, frequency)


def outage_measures(available, frequency):
    return {
        "steady_availability": available,
        "downtime_per_year": 8760 * (1 - available),
        "mtbf": available / frequency,
        "outage_length": (1 - available) / frequency,
    }
