"""A weekly wheel of 25 products under each limit on stock, against the same wheel without."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from benchmarks.plants import WEEK, made_up_plant
from benchmarks.report import Row, timed
from elsp import Line, Plan
from elsp.model.policies import POLICY_NAMES, Policy
from elsp.model.search import Options
from elsp.planning import Planner, compile_searches

PRODUCTS, PLANTS = 25, 3
SHARE = 0.97  # of the stock that the wheel holds with no limit
_LIMITS = {"max_pallets": "peak_pallets", "max_stock_value": "mean_stock_value"}


def _solved(line: Line, policy: Policy) -> tuple[float, Plan | None]:
    planner = Planner(line, Options(period=WEEK, tight_bound=False))
    return timed(lambda: planner.find(policy, "fixed"))


def measure() -> Iterator[Row]:
    compile_searches()
    lines = [made_up_plant(PRODUCTS, seed) for seed in range(PLANTS)]
    policies: tuple[Policy, ...] = ("staggered", "time-varying")
    for policy in policies:
        free = [_solved(line, policy) for line in lines]
        for setting, figure in _LIMITS.items():
            ratios, prices = [], []
            for line, (seconds, plan) in zip(lines, free, strict=True):
                assert plan
                limited = replace(line, **{setting: SHARE * getattr(plan, figure)})
                longer, found = _solved(limited, policy)
                ratios.append(longer / seconds)
                prices.append(
                    f"{found.cost.total / plan.cost.total - 1:.1%}" if found else "no plan"
                )
            yield {
                "Policy": POLICY_NAMES[policy],
                "Limit": f"`--{setting.replace('_', '-')}` at {SHARE:.0%}",
                "Time without": f"{median(seconds for seconds, _ in free):.1f} s",
                "Times as long": ", ".join(f"{ratio:.1f}" for ratio in ratios),
                "Dearer by": ", ".join(prices),
            }
