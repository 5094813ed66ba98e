"""On both engines, request cycles agree with queueing theory and with plain enumeration."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import oracles
import pytest
from interval_coverage import assert_coverage
from support import ROOT, assert_near, exponential, row, simulate


def under_load(engine, topology, measures, *assignments, cycles=150, **workload):
    scenario = {"topology": topology, "workload": workload | {"cycles": cycles}, "measures": measures}
    return simulate(scenario, engine, {"simpy": 6, "compiled": 300}[engine], *assignments)


def crossbar(size, memories=None):
    return {"type": "crossbar", "processors": size, "memories": memories or size}


def replayed(tmp_path, requests, period):
    path = tmp_path / "trace.csv"
    path.write_text("cycle,source,target\n" + "".join(f"{c},{s},{t}\n" for c, s, t in requests))
    return {"type": "trace", "path": str(path), "period": period}


@pytest.mark.parametrize("waiting", [{"buffers": 3}, {"blocked": "retry"}], ids=str)
@pytest.mark.parametrize(("ports", "limit"), [(2, 0.75), (8, 0.6184)])
def test_head_of_line_blocking(engine, waiting, ports, limit):
    results = under_load(engine, crossbar(ports), ["bandwidth", "saturation_load"], **waiting)
    assert_near(row(results, "bandwidth"), ports * limit)
    assert_near(row(results, "saturation_load"), limit)
    assert row(results, "bandwidth").saturated


def test_head_of_line_blocking_in_a_large_switch(engine):
    ports = {"simpy": 64, "compiled": 1024}[engine]
    load = row(
        under_load(engine, crossbar(ports), "saturation_load", cycles=30, warmup=40, buffers=1), "saturation_load"
    )
    assert -4.5 * load.stderr < load.value - (2 - math.sqrt(2)) < 4.5 * load.stderr + 0.5 / ports


def test_a_hot_spot_caps_every_port(engine):
    hot = {"pattern": {"type": "hot_spot", "fraction": 0.5, "target": 3}, "buffers": 4, "blocked": "retry"}
    measures = ["saturation_load", "bandwidth", "utilisation"]
    results = under_load(engine, {"type": "omega", "size": 8}, measures, request_rate=0.6, **hot)
    ceiling, load = 1 / (1 + 0.5 * 7), row(results, "saturation_load")
    assert 0.99 * ceiling - 4.5 * load.stderr < load.value < ceiling + 4.5 * load.stderr
    busiest = sorted((each for each in results.rows if each.detail), key=lambda each: each.value)[-2:]
    assert {each.detail for each in busiest} == {"link/3/3", "memory/3"}


ONE_MEMORY = {"request_rate": 0.2, "buffers": 100}
WAIT = 0.75 * 0.8 / (2 * (1 - 0.8))  # of a slotted queue with binomial arrivals from 4 sources, at a load of 0.8


def test_latency_at_one_memory(engine):
    results = under_load(engine, crossbar(4, 1), ["latency", "utilisation"], cycles=1500, **ONE_MEMORY)
    assert_near(row(results, "latency"), 1 + WAIT)
    assert_near(row(results, "utilisation", detail="switch/1/0"), 0.8)
    assert_near(row(results, "utilisation", detail="link/0/2"), 0.2)
    assert row(results, "latency").saturated is False
    assert results.warnings == []


@pytest.mark.statistical
def test_intervals_of_latency_allow_for_packets_that_delay_each_other():
    scenario = {"topology": crossbar(4, 1), "workload": ONE_MEMORY | {"warmup": 200}, "measures": ["latency"]}
    assert_coverage(scenario, 50, {"latency": 1 + WAIT})


@pytest.mark.parametrize("topology", [{"type": "asen", "size": 8}, {"type": "hypercube", "dimension": 3}], ids=str)
@pytest.mark.parametrize(("buffers", "blocked"), [(2, "drop"), (2, "retry"), (0, "retry")])
def test_littles_law(engine, topology, buffers, blocked):
    measures = ["bandwidth", "latency", "in_flight", "losses"]
    results = under_load(engine, topology, measures, request_rate=0.7, buffers=buffers, blocked=blocked)
    bandwidth, latency, in_flight = (row(results, name).value for name in measures[:3])
    at_sources = row(results, "losses", detail="blocked").value * (blocked == "retry")
    assert_near(row(results, "latency"), (in_flight + at_sources) / bandwidth + (buffers == 0))
    assert latency > 1


def test_queues_are_full_before_cycles_count(engine):
    """Each of two saturated queues holds 40 packets, and passes 0.75 a cycle."""
    results = under_load(engine, crossbar(2), "latency", buffers=40)
    assert_near(row(results, "latency"), 40 / 0.75)
    assert "is that of a saturated network" in results.warnings[0]
    hasty = under_load(engine, crossbar(2), "bandwidth", buffers=400, warmup=0)
    assert "still filling" in hasty.warnings[0]


def test_packets_have_aged_before_cycles_count(engine):
    """One memory serves 32 sources that always wait, so each waits for 32 cycles."""
    assert_near(row(under_load(engine, crossbar(32, 1), "latency", blocked="retry"), "latency"), 32)
    hasty = under_load("compiled", crossbar(32, 1), "latency", blocked="retry", warmup=10)
    assert "still filling" in hasty.warnings[0]


def test_the_warm_up_allows_for_a_bottleneck_that_faults_make():
    """With one of two memories down, the other is a slotted queue at a load of 0.9."""
    workload = {"request_rate": 0.225, "buffers": 20, "targets": "live", "cycles": 20}
    scenario = {"topology": crossbar(4, 2), "workload": workload, "random_faults": {"count": 1, "kinds": "memory"}}
    results = simulate(scenario | {"measures": "latency"}, "compiled", 10_000)
    assert_near(results.rows[0], 1 + 0.75 * 0.9 / (2 * (1 - 0.9)))


def test_with_no_buffers_a_near_request_has_no_edge_over_a_far_one(engine, tmp_path):
    rivals = replayed(tmp_path, [(0, 0, 2), (0, 1, 3)], 1)
    results = under_load(engine, {"type": "chain", "nodes": 4}, "utilisation", pattern=rivals)
    assert_near(row(results, "utilisation", detail="node/2"), 0.5)
    assert_near(row(results, "utilisation", detail="node/3"), 0.5)


@pytest.mark.parametrize("blocked", ["drop", "retry"])
def test_a_ring_with_no_buffers_keeps_delivering(engine, blocked):
    """Each request needs its own link and its successor's, and keeps the first even if the second is taken."""

    def delivered(order):
        taken, count = set(), 0
        for node in order:
            if node not in taken:
                count += (node + 1) % 5 not in taken
                taken |= {node, (node + 1) % 5}
        return count

    two_on = {"type": "permutation", "targets": [2, 3, 4, 0, 1]}
    results = under_load(engine, {"type": "ring", "nodes": 5}, "bandwidth", pattern=two_on, blocked=blocked)
    assert_near(results.rows[0], np.mean(list(map(delivered, itertools.permutations(range(5))))))


@pytest.mark.parametrize(("period", "saturated"), [(3, True), (7, False)])
def test_a_trace_is_saturated_if_its_backlog_grows(engine, tmp_path, period, saturated):
    burst = replayed(tmp_path, [(0, source, 0) for source in (0, 0, 0, 1, 1, 1)], period)
    bandwidth = under_load(engine, crossbar(2), "bandwidth", cycles=10, pattern=burst, blocked="retry").rows[0]
    assert (bandwidth.value, bandwidth.saturated) == (pytest.approx(min(6 / period, 1)), saturated)


def test_a_trace_can_ask_too_much_of_one_source(engine, tmp_path):
    burst = replayed(tmp_path, [(0, 0, 0)] * 4, 2)
    assert under_load(engine, crossbar(2), "bandwidth", pattern=burst, buffers=2).rows[0].saturated


@pytest.mark.parametrize("failed", [[], ["link/0/1"]], ids=str)
@pytest.mark.parametrize("buffers", [1, 3])
@pytest.mark.parametrize("topology", [{"type": "ring", "nodes": 8}, {"type": "torus", "shape": [4, 4]}], ids=str)
def test_saturated_loops_keep_delivering(engine, topology, buffers, failed):
    """A deadlock would be for good, so the last cycles would deliver less than the first, and some link nothing."""

    def after(warmup):
        settings = {
            "buffers": buffers,
            "blocked": "retry",
            "warmup": warmup,
            "cycles": 30 if engine == "simpy" else 100,
        }
        scenario = {
            "topology": topology,
            "failed": failed,
            "workload": settings,
            "measures": ["bandwidth", "utilisation"],
        }
        return simulate(scenario, engine, {"simpy": 3, "compiled": 40}[engine])

    early, late = after(30), after({"simpy": 100, "compiled": 5_000}[engine])
    first, last = row(early, "bandwidth"), row(late, "bandwidth")
    assert last.value > max(1.5, first.value - 4.5 * math.hypot(first.stderr, last.stderr))
    assert {each.detail for each in late.rows if each.value == 0} == ({"link/0/1", "link/1/0"} if failed else set())


def test_requests_that_all_go_round_a_ring_do_not_deadlock(engine):
    """Each needs three of the eight clockwise links, which are then to be busy over three quarters of the time."""
    tornado = {"type": "permutation", "targets": [(node + 3) % 8 for node in range(8)]}
    results = under_load(engine, {"type": "ring", "nodes": 8}, "bandwidth", pattern=tornado, buffers=2)
    assert 2 < row(results, "bandwidth").value <= 8 / 3


def test_a_lone_packet_takes_a_shortest_route_among_working_parts(engine, tmp_path):
    mesh = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4), ordering="sorted")
    working = nx.restricted_view(mesh, [5], [(1, 2)])
    pairs = list(itertools.permutations(working, 2))
    trace = replayed(tmp_path, [(10 * index, *pair) for index, pair in enumerate(pairs)], 10 * len(pairs))
    scenario = {
        "topology": {"type": "mesh", "shape": [3, 4]},
        "failed": ["node/5", "link/1/2"],
        "workload": {"pattern": trace, "buffers": 1, "warmup": 0},
        "measures": ["latency", {"latency_quantile": [0.5, 0.9]}],
    }
    distances = [nx.shortest_path_length(working, *pair) for pair in pairs]
    truths = [np.mean(distances), *np.quantile(distances, [0.5, 0.9], method="inverted_cdf")]
    assert [each.value for each in simulate(scenario, engine, 1).rows] == pytest.approx(truths)


def test_quantiles_of_a_burst(engine, tmp_path):
    """One memory takes 300 requests in as many cycles. Bins are within 1/64."""
    burst = replayed(tmp_path, [(0, source, 0) for source in range(300)], 301)
    workload = {"pattern": burst, "buffers": 1, "warmup": 0}
    scenario = {"topology": crossbar(300, 1), "workload": workload, "measures": {"latency_quantile": [0.1, 0.99]}}
    early, late = simulate(scenario, engine, 1).rows
    assert early.value == 30
    assert late.value == pytest.approx(297, rel=1 / 64)


@pytest.mark.parametrize("working", [3, 2, 0])
def test_buses_limit_the_memories_that_are_served(engine, working):
    failed = f"failed={[f'bus/{bus}' for bus in range(working, 3)]}"
    results = under_load(engine, {"type": "multibus", "size": 5, "buses": 3}, "bandwidth", failed)
    served = [min(len(set(choice)), working) for choice in itertools.product(range(5), repeat=5)]
    assert row(results, "bandwidth").value == pytest.approx(np.mean(served), abs=4.5 * row(results, "bandwidth").stderr)


@pytest.mark.parametrize("failed", [[], ["switch/2/0"], ["link/1/1"], ["switch/2/1", "link/2/0"]], ids=str)
def test_a_sen_plus_goes_straight_unless_that_meets_a_fault(engine, failed):
    def route(processor, memory):
        def by(digit):
            line, parts = f"{processor:02b}", []
            for stage, bit in enumerate(f"{digit}{memory:02b}", 1):
                line = line[1] + bit
                parts += [f"switch/{stage}/{int(line, 2) // 2}", f"link/{stage}/{int(line, 2)}"]
            return parts

        straight, other = by(processor // 2), by(1 - processor // 2)
        return other if set(straight) & set(failed) and not set(other) & set(failed) else straight

    choices = itertools.product(*([route(processor, memory) for memory in range(4)] for processor in range(4)))
    truth = np.mean([oracles.survivors(choice, failed) for choice in choices])
    assert_near(
        row(under_load(engine, {"type": "sen+", "size": 4}, "bandwidth", f"failed={failed}"), "bandwidth"), truth
    )


@pytest.mark.parametrize("copies", ["ab", "b"])
def test_requests_choose_among_the_working_copies(engine, copies):
    def routes(processor):
        for memory, copy in itertools.product(range(4), copies):
            *inner, last = oracles.route({"type": "omega", "size": 4}, processor, memory)[1:]
            yield [*(part + copy for part in inner), last]

    truth = np.mean([oracles.survivors(choice, []) for choice in itertools.product(*map(routes, range(4)))])
    failed = f"failed={['switch/1/0', 'switch/1/1'] * (copies == 'b')}"
    assert_near(
        row(under_load(engine, {"type": "omega", "size": 4, "copies": 2}, "bandwidth", failed), "bandwidth"), truth
    )


def test_a_clos_network_with_one_middle_switch_obeys_patels_recurrence(engine):
    busy = 1 - (1 - (1 - 0.5**2) / 3) ** 3
    results = under_load(
        engine, {"type": "clos", "n": 2, "m": 1, "r": 3}, "bandwidth", request_rate=0.5, bandwidth="sampled"
    )
    assert_near(row(results, "bandwidth"), 3 * busy)


def asen_cycle(rng, dead):
    """Count the requests that an 8x8 ASEN accepts, with at most a multiplexer or a last-stage switch dead."""
    multiplexers = {}
    for processor in rng.sample(range(8), 8):
        multiplexers[processor ^ 4 * (f"multiplexer/{processor}" == dead)] = rng.randrange(8)
    outputs, sideways = {}, {}
    for multiplexer, memory in rng.sample(list(multiplexers.items()), len(multiplexers)):
        switch, half = multiplexer // 2, memory // 4
        if (switch, half) not in outputs and f"switch/2/{(2 * switch + half) % 4}" != dead:
            outputs[switch, half] = memory
        else:
            sideways.setdefault(switch ^ 1, []).append(memory)
    for switch, memories in sideways.items():
        usable = [memory for memory in memories if f"switch/2/{(2 * switch + memory // 4) % 4}" != dead]
        for memory in rng.sample(usable, min(len(usable), 1)):
            outputs.setdefault((switch, memory // 4), memory)
    last = rng.sample(list(outputs.items()), len(outputs))
    return len(set({((2 * switch + half) % 4, memory // 2): memory for (switch, half), memory in last}.values()))


@pytest.mark.parametrize("dead", [None, "multiplexer/2", "switch/2/1"])
def test_an_asen_takes_its_auxiliary_links_and_second_multiplexers(engine, dead):
    rng = random.Random(1)
    plain = [asen_cycle(rng, dead) for _ in range(10_000)]
    results = under_load(engine, {"type": "asen", "size": 8}, "bandwidth", f"failed={[dead] if dead else []}")
    estimate = row(results, "bandwidth")
    assert abs(estimate.value - np.mean(plain)) < 4.5 * math.hypot(estimate.stderr, np.std(plain) / 100)


def test_each_loss_has_its_cause(engine):
    """Of 4 processors, 2 have a dead first switch. Memory 3 is dead."""
    results = under_load(engine, {"type": "omega", "size": 4}, "losses", "failed=[switch/1/0, memory/3]")
    to_memory = 3 / 8  # from the one working first switch
    assert_near(row(results, "losses", detail="blocked"), 0.5)
    assert_near(row(results, "losses", detail="no_route"), 1.5)
    assert_near(row(results, "losses", detail="dead_target"), 0.5 + to_memory)


@pytest.mark.parametrize("targets", ["all", "live"])
def test_packets_in_a_part_that_fails_are_lost(engine, targets):
    """Two queues of 5 are full when the switch fails."""
    scenario = {
        "topology": crossbar(2, 1),
        "workload": {"buffers": 5, "bandwidth": "every_cycle", "cycle_time": 1, "targets": targets},
        "events": [{"time": 50, "fail": "switch"}, {"time": 60, "repair": "switch"}],
        "measures": ["requests_lost", "requests_served"],
        "times": [70],
    }
    results = simulate(scenario, engine, 20)
    assert row(results, "requests_lost", detail="in_failed_part").value == 10
    assert row(results, "requests_lost", detail="no_route").value == (20 if targets == "all" else 0)
    assert row(results, "requests_served").value == 49 + 9


def test_buffered_bandwidth_as_a_reward(engine):
    """Two processors get 1.5 from a saturated switch, and one gets 1."""
    scenario = {
        "topology": crossbar(2),
        "components": {"processor": {"lifetime": exponential(1)}},
        "workload": {"buffers": 2, "cycles": 10},
        "measures": "accumulated_work",
        "times": [1],
    }
    both, each = -math.expm1(-2) / 2, -math.expm1(-1)
    results = simulate(scenario, engine, {"simpy": 60, "compiled": 20_000}[engine])
    assert_near(results.rows[0], 1.5 * both + 2 * (each - both))
    assert results.plans[0].method == "sampled"


@pytest.mark.parametrize(("fraction", "life"), [(0.75, 115 / 66), (0.6, 53 / 22)])
def test_a_threshold_on_sampled_bandwidth(engine, fraction, life):
    """Blake (1987), Table 7.3, with cycles in place of the formula."""
    study = (ROOT / "scenarios/min_bandwidth.yaml").read_bytes()
    settings = "sweep=null", "measures=mttf", f"criterion.fraction={fraction}", "workload.bandwidth=sampled"
    assert_near(simulate(study, engine, 1_500, *settings).rows[0], life)


def test_a_bandwidth_that_equals_the_threshold_widens_the_interval():
    """One of two processors gets exactly half of what both do. Sampling cannot show that, so both MTTFs are covered."""
    scenario = {
        "topology": crossbar(2),
        "components": {"processor": {"lifetime": exponential(1)}},
        "criterion": {"type": "min_bandwidth", "fraction": 0.5},
        "workload": {"pattern": "bit_complement", "request_rate": 0.5},
        "measures": "mttf",
    }
    results = simulate(scenario, "compiled", 5_000)
    assert_near(results.rows[0]._replace(stderr=math.sqrt(1.25 / 5_000)), 1.5)
    assert results.rows[0].low < 0.52
    assert "cannot be told from the threshold" in results.warnings[0]
