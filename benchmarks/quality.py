"""Each example under each policy, over five seeds."""

import time
from collections.abc import Iterator
from statistics import median

from benchmarks.report import Row
from elsp import Line, Plan, example_line
from elsp.model.policies import POLICIES, Policy
from elsp.model.search import Options
from elsp.planning import Planner

SEEDS = 5


def _one_seed(line: Line, seed: int) -> dict[Policy, tuple[Plan, Plan, float]]:
    """A policy rests on the searches before it, so its time runs from the start of the first."""
    began, planner = time.perf_counter(), Planner(line, Options(seed))
    return {
        policy: (
            planner.plan(policy, "full"),
            planner.plan(policy, "fixed"),
            time.perf_counter() - began,
        )
        for policy in POLICIES
    }


def _columns(name: str, plans: tuple[Plan, ...]) -> Row:
    ranked = sorted(plans, key=lambda plan: plan.cost.total)
    middle = ranked[len(ranked) // 2]
    return {
        f"{name}: cost": middle.line.units.cost_figure(middle.cost.total),
        f"{name}: gap": f"{middle.gap_percent}%",
        f"{name}: spread": f"{ranked[-1].cost.total / ranked[0].cost.total - 1:.2%}",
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
        by_seed = [_one_seed(line, seed) for seed in range(SEEDS)]
        for policy in POLICIES:
            full, fixed, seconds = zip(*(found[policy] for found in by_seed), strict=True)
            yield {
                "Example": name,
                "Policy": policy,
                **_columns("Top speed", full),
                **_columns("Slowed", fixed),
                "Time": f"{median(seconds):.2f} s",
            }
