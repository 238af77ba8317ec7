"""Two speeds in a run: what they save, and the time of their plan over that of the `fixed` one."""

import statistics
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.growth import LINES
from benchmarks.report import Row
from elsp import Changeovers, Line, Plan, example_line, solve
from elsp.model.policies import POLICIES, POLICY_NAMES, Policy, Rates
from elsp.planning import compile_searches

_EXAMPLES = {
    "The paper's": lambda: example_line("paper"),
    "Bomberger's, 44%": lambda: example_line("bomberger", 44),
}
_TRIES = 3


def _nudged(line: Line, step: int) -> Line:
    """Bounds and tours are remembered by their figures, so each solve gets figures of its own."""
    more = 1 + step * 1e-12
    products = tuple(replace(p, holding_cost=p.holding_cost * more) for p in line.products)
    if pairs := line.changeovers:
        times, costs = ((more * np.array(table)).tolist() for table in (pairs.time, pairs.cost))
        line = replace(line, changeovers=Changeovers(times, costs))
    return replace(line, products=products)


def _solved(line: Line, policy: Policy, rates: Rates, first_step: int) -> tuple[float, Plan]:
    """The median processor time, which a busy machine does not stretch, and the plan."""
    seconds = []
    for step in range(first_step, first_step + _TRIES):
        nudged, began = _nudged(line, step), time.process_time()
        plan = solve(nudged, policy, rates)
        seconds.append(time.process_time() - began)
    return statistics.median(seconds), plan


def measure() -> Iterator[Row]:
    compile_searches()
    solve(example_line("families"), "time-varying", "flexible")  # loads what is compiled
    lines = {name: LINES[name] for name in ("100", "25 in 5 families")}
    for name, make in (_EXAMPLES | lines).items():
        line, row = make(), {"Products": name}
        for at, policy in enumerate(POLICIES):
            before, fixed = _solved(line, policy, "fixed", 2 * at * _TRIES)
            after, flexible = _solved(line, policy, "flexible", (2 * at + 1) * _TRIES)
            saved = 1 - flexible.cost.total / fixed.cost.total
            row[POLICY_NAMES[policy]] = f"{after / before:.2f}×, {saved:.1%}"
        yield row
