"""Each kind of SimPy process behaves by itself as was worked out by hand."""

import math
from types import SimpleNamespace

import pytest
import simpy
from support import exponential, read

from netsim.hardware.component import Component
from netsim.hardware.environment import PriorityEnvironment
from netsim.hardware.network import SimpyNetwork
from netsim.hardware.packet import Packet
from netsim.hardware.spares import SparePool
from netsim.network.failure_modes import DEAD, STUCK_STRAIGHT
from netsim.scenario.case import case_model
from netsim.traffic.counters import build_counters

PART = 7


def start_component(lifetime, *failure_cycles):
    """Start a component whose failures draw these (covered, mode, repair, next lifetime), and return its history."""
    env, history = simpy.Environment(), []
    variates = SimpleNamespace(draw_failure_cycle=lambda index, failures, now: failure_cycles[failures - 1])
    component = Component(0, PART, variates, lambda *change: history.append((env.now, *change)))
    component.start(env, lifetime)
    env.run()
    return component, history


def test_a_component_alternates_and_tells_its_listener():
    _, history = start_component(10, (True, DEAD, 2, 5), (False, STUCK_STRAIGHT, 3, math.inf))
    assert history == [
        (10, PART, False, True, DEAD),
        (12, PART, True, True, DEAD),
        (17, PART, False, False, STUCK_STRAIGHT),
        (20, PART, True, False, STUCK_STRAIGHT),
    ]


def test_a_component_with_no_repair_stays_down_until_the_next_replication():
    component, history = start_component(10, (True, DEAD, math.inf, 5))
    assert (component.up, history) == (False, [(10, PART, False, True, DEAD)])
    component.start(simpy.Environment(), math.inf)
    assert component.up
    assert [change[1:] for change in history[1:]] == [(PART, True, True, DEAD)]


class Bench:
    """A bench clocks a SimPy network whose processors issue the given (cycle, source, target) requests."""

    def __init__(self, folder, topology, requests, key=0, **workload):
        path = folder / "trace.csv"
        path.write_text("cycle,source,target\n" + "".join(f"{c},{s},{t}\n" for c, s, t in requests))
        scenario = {
            "topology": topology,
            "components": {"link": {"lifetime": exponential(1)}},
            "workload": {"pattern": {"type": "trace", "path": str(path), "period": 100}} | workload,
            "measures": "bandwidth",
        }
        model = case_model(read(scenario).cases[0])
        self.parts, self.network = model.network, SimpyNetwork(model, build_counters(), self.observe)
        self.network.reset(key)
        self.network.restart(0)
        self.cycles, self.events = 0, []

    def observe(self, event, vertex, packet):
        self.events.append((event, self.parts.name(vertex), packet))

    def cycle(self):
        """Run the next cycle, and return its (event, part, packet) triples other than issues, sorted."""
        self.events.clear()
        self.network.run_cycle(0, self.cycles)
        self.cycles += 1
        return sorted(each for each in self.events if each[0] != "issue")

    def change(self, name, up):
        self.network.change(int(self.parts.select(name)[0]), up)

    def packets_in(self, prefix):
        """Return the packets in the buffers of the parts whose names start so."""
        router, occupied = self.network.kernels.router, self.network.occupied
        units = (unit for channel, unit in occupied.items() if self.parts.name(router(channel)).startswith(prefix))
        return {packet for unit in units for packet in unit.packets}


SWITCH = {"type": "crossbar", "size": 2}
KEYS = range(8)  # of random streams, enough for each of two packets to win an arbitration


def test_packets_for_different_outputs_both_pass(tmp_path):
    bench = Bench(tmp_path, SWITCH, [(0, 0, 1), (0, 1, 0)])
    assert bench.cycle() == [("accept", "memory/0", Packet(1, 0, 0)), ("accept", "memory/1", Packet(0, 1, 0))]


@pytest.mark.parametrize("blocked", ["drop", "retry"])
def test_of_two_packets_for_one_output_one_is_delivered_and_one_is_blocked(tmp_path, blocked):
    winners = set()
    for key in KEYS:
        bench = Bench(tmp_path, SWITCH, [(0, 0, 1), (0, 1, 1)], key, blocked=blocked)
        first = bench.cycle()
        source = first[0][2].source
        winner, loser = Packet(source, 1, 0), Packet(1 - source, 1, 0)
        assert first == [("accept", "memory/1", winner), ("block", "switch/1/0", loser)]
        assert bench.cycle() == ([("accept", "memory/1", loser)] if blocked == "retry" else [])
        assert bench.cycle() == []
        winners.add(source)
    assert winners == {0, 1}


@pytest.mark.parametrize("key", KEYS)
def test_a_packet_waits_behind_a_full_buffer_and_moves_when_there_is_room(tmp_path, key):
    """Processors 0 and 1 send two packets each, through different first switches, to one output of the second stage."""
    requests = [(cycle, source, 0) for cycle in (0, 1) for source in (0, 1)]
    bench = Bench(tmp_path, {"type": "omega", "size": 4}, requests, key, buffers=1)
    first, second = ([Packet(source, 0, cycle) for source in (0, 1)] for cycle in (0, 1))
    assert bench.cycle() == bench.cycle() == []
    assert (bench.packets_in("switch/1"), bench.packets_in("switch/2")) == (set(second), set(first))

    accepted = []
    for _ in range(4):
        ((event, part, packet),) = bench.cycle()
        assert (event, part) == ("accept", "memory/0")
        accepted.append(packet)
        # A second packet leaves the first stage in the very cycle in which the packet ahead of it leaves the second.
        assert bench.packets_in("switch/1") == {second[each.source] for each in first if each not in accepted}
    assert set(accepted) == {*first, *second}


def test_a_failed_link_loses_its_packets_until_it_is_repaired(tmp_path):
    bench = Bench(tmp_path, SWITCH, [(0, 0, 0), (0, 1, 1), (1, 0, 0)])
    bench.change("link/1/0", False)
    assert bench.cycle() == [("accept", "memory/1", Packet(1, 1, 0)), ("lose", "link/1/0", Packet(0, 0, 0))]
    bench.change("link/1/0", True)
    assert bench.cycle() == [("accept", "memory/0", Packet(0, 0, 1))]


def test_a_memory_accepts_one_request_a_cycle(tmp_path):
    """Three leaves reach the hub of a star by a link each, so they contend only for its memory."""
    bench = Bench(tmp_path, {"type": "star", "leaves": 3}, [(0, leaf, 0) for leaf in (1, 2, 3)], buffers=1)
    cycles = [bench.cycle() for _ in range(5)]
    assert list(map(len, cycles)) == [0, 1, 1, 1, 0]
    assert sorted(event for cycle in cycles for event in cycle) == [
        ("accept", "node/0", Packet(leaf, 0, 0)) for leaf in (1, 2, 3)
    ]


def request_spare(pool, served, time, priority):
    """Start a repair that asks for a spare at this time, and that notes when it gets one."""

    def repair():
        yield pool.env.timeout(time)
        try:
            yield from pool.fetch(priority)
        except simpy.Interrupt:
            return
        served.append((pool.env.now, priority))

    return pool.env.process(repair())


def test_a_spare_pool_serves_by_priority_and_restocks():
    """The three orders arrive at 10, 11 and 12. The last request is more urgent than the one before it."""
    env, served = PriorityEnvironment(), []
    pool = SparePool(env, 1, lambda orders: 10)
    for time, priority in (0, 9), (1, 5), (2, 3):
        request_spare(pool, served, time, priority)
    env.run(11.5)
    assert (served, pool.level) == ([(0, 9), (10, 3), (11, 5)], 0)
    env.run()
    assert (env.now, pool.level, pool.orders) == (12, 1, 3)


def test_the_spare_for_a_cancelled_repair_serves_the_next_with_no_new_order():
    env, served = PriorityEnvironment(), []
    pool = SparePool(env, 0, lambda orders: 10)
    cancelled = request_spare(pool, served, 0, 1)
    request_spare(pool, served, 4, 2)
    env.run(2)
    cancelled.interrupt()
    env.run()
    assert (served, pool.level, pool.orders) == ([(10, 2)], 0, 1)
