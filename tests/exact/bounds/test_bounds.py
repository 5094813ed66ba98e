"""Bounds match the papers' figures, and enclose simulations where no exact value is known."""

import math

import pytest
from support import exponential, simulate, solved, strength

GATES = {"lifetime": exponential(0.125), "per_gate": True}


def bounds(scenario):
    """With so little effort, exact methods give up at once."""
    rows = solved(scenario, with_bounds=True, effort=0.05).rows
    return {(each.method, each.formula.partition("(")[2][:-1]): each.value for each in rows if each.method != "exact"}


def multistage(topology, measure="mttf", **fields):
    parts = dict.fromkeys(["switch"] + ["multiplexer"] * (topology["type"] == "asen"), GATES | fields)
    return {"topology": topology, "components": parts, "criterion": "full_access", "measures": measure}


@pytest.mark.parametrize(("size", "lower", "upper"), [(8, 0.10417, 0.11525), (256, 0.00197, 0.00386)])
def test_blakes_table_5_1(size, lower, upper):
    assert list(bounds(multistage({"type": "sen+", "size": size})).values()) == pytest.approx([lower, upper], abs=6e-6)


def test_copies():
    assert bounds(multistage({"type": "omega", "size": 64, "copies": 2}))[
        "lower_bound", "Blake 5.16, 5.26"
    ] == pytest.approx(1.5 / 192)


@pytest.mark.parametrize(
    ("size", "plain", "covered", "repaired"), [(8, 0.1891, 0.1781, 0.6111), (64, 0.0271, 0.0200, 0.1696)]
)
def test_blakes_table_5_6(size, plain, covered, repaired):
    asen, lower = {"type": "asen", "size": size}, ("lower_bound", "Blake 5.34")
    assert bounds(multistage(asen))[lower] == pytest.approx(plain, abs=6e-5)
    assert bounds(multistage(asen, coverage=0.95))["approximation", "Blake 5.39"] == pytest.approx(covered, abs=6e-5)
    scenario = multistage(asen, repair=exponential(500_000)) | {"maintenance": {"groups": "loops"}}
    scenario["components"][f"switch/{int(math.log2(size)) - 1}/*"] = {"repair": None}
    assert bounds(scenario)[lower] == pytest.approx(repaired, abs=2e-4)


def test_blakes_coverage_formula_is_no_bound():
    scenario = multistage({"type": "asen", "size": 8}, "reliability", coverage=0.3) | {"times": 0.2}
    values = {each.method: each.value for each in solved(scenario, with_bounds=True).rows}
    assert values["lower_bound"] < values["exact"] < values["approximation"]


def antipode(n):
    criterion = {"type": "shortest_path", "from": "node/" + "123456789A"[:n], "to": "antipode", "perfect_ends": True}
    parts = {"node": {"up_probability": 0.68}}
    return {
        "topology": {"type": "star_graph", "n": n},
        "components": parts,
        "criterion": criterion,
        "measures": "reliability",
    }


@pytest.mark.parametrize("n", [5, 7])
def test_wus_antipode_bounds(n):
    p, cycles, found = 0.68, n // 2, bounds(antipode(n))
    assert found["lower_bound", "Wu 3.2"] == pytest.approx(1 - (1 - p ** (3 * cycles - 1)) ** (2 * cycles))
    assert found["lower_bound", "Wu 3.2.3"] == pytest.approx(
        1 - (1 - p ** (3 * cycles - 1) * (2 - p * p) ** cycles) ** cycles
    )


def substars(topology, time, **more):
    parts = {"node": {"lifetime": exponential(1e-5)}} | more
    return {
        "topology": topology,
        "components": parts,
        "criterion": "subnetwork",
        "measures": "reliability",
        "times": time,
    }


def test_wus_three_terms_for_the_4_star():
    p = math.exp(-0.4)
    three = 12 * p**6 - 36 * p**10 - 30 * p**12 + 24 * p**13 + 108 * p**14 + 72 * p**16 + 16 * p**18
    assert bounds(substars({"type": "star_graph", "n": 4}, 40_000))["upper_bound", "Kim 3"] == pytest.approx(
        min(three, 1)
    )


def test_kims_table_4():
    """The printed 0.24988 and 0.23128 miscount the intersections."""
    found = bounds(substars({"type": "star_graph", "n": 8, "k": 7}, 100))
    assert [found[key] for key in (("upper_bound", "Kim 3"), ("lower_bound", "Kim 2"))] == pytest.approx(
        [0.25106, 0.24279], abs=1e-5
    )


@pytest.mark.parametrize(
    "scenario",
    [
        multistage({"type": "asen", "size": 32}, "unreliability", coverage=0.9) | {"times": 0.02},
        multistage({"type": "asen", "size": 16}, repair=exponential(strength(12, 40)))
        | {"maintenance": {"groups": "loops"}},
        multistage({"type": "sen+", "size": 64, "radix": 4}),
        multistage({"type": "benes", "size": 16}),
        multistage({"type": "gamma", "size": 16}),
        substars({"type": "star_graph", "n": 6}, 2_500, link={"lifetime": exponential(2e-6)}),
        substars({"type": "hypercube", "dimension": 7}, 2_500, link={"lifetime": exponential(2e-6)}),
        antipode(6),
    ],
)
@pytest.mark.statistical
def test_bounds_enclose_the_simulation(scenario):
    (estimate,), found = simulate(scenario, "compiled", 3_000).rows, bounds(scenario)
    lower, upper = (
        [value for (method, _), value in found.items() if method == side] for side in ("lower_bound", "upper_bound")
    )
    assert max(lower) - 4.5 * estimate.stderr <= estimate.value <= min(upper) + 4.5 * estimate.stderr


def test_bounds_stand_in_when_exact_is_out_of_reach():
    results = solved(multistage({"type": "sen+", "size": 1024}))
    assert [each.method for each in results.rows] == ["lower_bound", "upper_bound"]
    assert results.is_complete
    assert "mttf has only bounds" in results.warnings[0]
