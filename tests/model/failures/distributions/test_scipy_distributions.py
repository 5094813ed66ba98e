"""A frozen SciPy distribution serves as a lifetime or a repair time under every method."""

import pytest
from scipy import stats
from support import assert_near, frame_row, memories

import netsim

DISTRIBUTIONS = stats.invgauss(0.5, scale=4), stats.triang(0.2, 1, 3), stats.fisk(5, scale=2), stats.expon(1, 2)


@pytest.mark.parametrize("distribution", DISTRIBUTIONS, ids=lambda distribution: distribution.dist.name)
def test_scipy_lifetimes(distribution):
    time = distribution.ppf(0.3)
    scenario = memories(1, 1, distribution, measures=["mttf", "reliability"], times=[time], sensitivity=["mttf"])
    exact, simulated = netsim.solve(scenario), netsim.run(scenario, replications=40_000)
    for results in exact, simulated:
        mttf, reliability = results.frame.query("wrt.isna()").itertuples()
        if results is exact:
            assert (mttf.value, reliability.value) == pytest.approx((distribution.mean(), 0.7), rel=1e-8)
        else:
            assert_near(mttf, distribution.mean())
            assert_near(reliability, 0.7)
    assert_near(frame_row(simulated, "mttf_cost_scaled"), frame_row(exact, "mttf_cost_scaled").value)


def test_scipy_repairs_and_rare_events(engine):
    repaired = memories(1, 1, stats.expon(scale=6), DISTRIBUTIONS[0], measures="steady_availability")
    assert_near(frame_row(netsim.run(repaired, replications=100, engine=engine)), 6 / (6 + 2))
    rare = memories(2, 1, DISTRIBUTIONS[2], measures="unreliability", times=[0.2], run={"rare_event": True})
    assert frame_row(netsim.run(rare)).value == pytest.approx(DISTRIBUTIONS[2].cdf(0.2) ** 2, rel=1e-4)
