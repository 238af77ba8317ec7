import pytest

from elsp import example_line, solve
from elsp.analysis.comparison.policies import compare
from elsp.model.policies import POLICIES
from elsp.model.search import Options

# The bound, then each policy. The last two are the best of an independent search.
KNOWN = {
    ("paper", "full"): (69.737, 79.745, 71.268, 70.580, 70.193),
    ("paper", "fixed"): (54.555, 64.997, 67.198, 61.872, 60.094),
    ("bomberger", "full"): (31.621, 41.166, 36.689, 32.071, 31.986),
    ("bomberger", "fixed"): (30.813, 40.575, 36.689, 31.798, 31.606),
}


@pytest.fixture(scope="module")
def plans(paper_plans):
    entries = compare(example_line("bomberger", 88), Options())
    return {"paper": paper_plans, "bomberger": {(e.policy, e.rates): e.plan for e in entries}}


@pytest.mark.parametrize(("table", "rates"), KNOWN)
def test_known_values(plans, table, rates):
    bound, *known = KNOWN[table, rates]
    found = [plans[table][policy, rates] for policy in POLICIES]
    costs = [round(plan.cost.total, 3) for plan in found]
    assert bound <= round(found[0].lower_bound, 3) <= costs[3]
    assert costs[:2] == known[:2]
    assert costs[2] <= known[2]
    assert costs[3] <= known[3]
    assert [plan.proven for plan in found] == [True, False, False, False]


def test_the_papers_plans(paper_plans):
    full, fixed = paper_plans["basic-period", "full"], paper_plans["basic-period", "fixed"]
    assert (full.multipliers, round(full.basic_period, 5)) == ((2, 2, 2, 1, 2), 1.68379)
    assert (fixed.multipliers, round(fixed.basic_period, 3)) == ((1, 1, 1, 1, 1), 2.508)


@pytest.mark.parametrize("seed", range(4))
def test_a_nearly_full_line_is_packed_well(seed):
    assert solve(example_line("bomberger", 99), "staggered", "full", seed=seed).cost.total < 160.96
