"""Each example under each policy, over five seeds."""

from collections.abc import Iterator

from benchmarks.report import Row
from elsp import Line, Plan, example_line
from elsp.model.policies import ONE_SPEED_RATES, POLICIES, POLICY_NAMES, Policy, Rates
from elsp.model.search import Options
from elsp.planning import Planner

SEEDS = 5


def _row(name: str, line: Line) -> Row:
    planners = [Planner(line, Options(seed)) for seed in range(SEEDS)]
    middle: dict[tuple[Policy, Rates], Plan] = {}
    spreads = []
    for policy in POLICIES:
        for rates in ONE_SPEED_RATES:
            plans = (planner.plan(policy, rates) for planner in planners)
            ranked = sorted(plans, key=lambda plan: plan.cost.total)
            middle[policy, rates] = ranked[SEEDS // 2]
            spreads.append(ranked[-1].cost.total / ranked[0].cost.total - 1)
    costs = {stage: line.units.cost_figure(plan.cost.total) for stage, plan in middle.items()}
    gaps = (f"{middle['time-varying', rates].gap_percent}%" for rates in ONE_SPEED_RATES)
    return {
        "Example": name,
        **{
            POLICY_NAMES[each]: f"{costs[each, 'full']}; {costs[each, 'fixed']}"
            for each in POLICIES
        },
        "Its gap": "; ".join(gaps),
        "Widest spread": f"{max(spreads):.2%}",
    }


def measure() -> Iterator[Row]:
    lines = {
        "paper": example_line("paper"),
        "axsater": example_line("axsater"),
        "bomberger, 44%": example_line("bomberger", 44),
        "bomberger, 88%": example_line("bomberger", 88),
        "plant": example_line("plant"),
        "families": example_line("families"),
        "line-30": example_line("line-30"),
    }
    for name, line in lines.items():
        yield _row(name, line)
