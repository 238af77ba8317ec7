"""Two speeds in a run: what they save, and the time of their plan over that of the `fixed` one."""

import statistics
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.growth import LINES
from benchmarks.report import Row, timed
from elsp import Changeovers, Line, Plan, example_line, solve
from elsp.model.policies import POLICIES, Policy, Rates
from elsp.planning import compile_searches

_EXAMPLES = {
    "The paper's": lambda: example_line("paper"),
    "Bomberger's, 44%": lambda: example_line("bomberger", 44),
    "Bomberger's, 88%": lambda: example_line("bomberger", 88),
}
_TRIES = 3


def _nudged(line: Line, step: int) -> Line:
    """Bounds and tours are remembered by their figures, so each solve gets figures of its own."""
    more = 1 + step * 1e-12
    products = tuple(replace(p, holding_cost=p.holding_cost * more) for p in line.products)
    if pairs := line.changeovers:
        time, cost = ((more * np.array(table)).tolist() for table in (pairs.time, pairs.cost))
        line = replace(line, changeovers=Changeovers(time, cost))
    return replace(line, products=products)


def _solved(line: Line, policy: Policy, rates: Rates, first_step: int) -> tuple[float, Plan]:
    lines = [_nudged(line, first_step + step) for step in range(_TRIES)]
    found = [timed(lambda each=each: solve(each, policy, rates)) for each in lines]  # type: ignore[misc]
    return statistics.median(seconds for seconds, _ in found), found[0][1]


def measure() -> Iterator[Row]:
    compile_searches()
    solve(example_line("families"), "time-varying", "flexible")  # loads what is compiled
    for name, make in (_EXAMPLES | LINES).items():
        line, row = make(), {"Products": name}
        for at, policy in enumerate(POLICIES):
            before, fixed = _solved(line, policy, "fixed", 2 * at * _TRIES)
            after, flexible = _solved(line, policy, "flexible", (2 * at + 1) * _TRIES)
            saved = 1 - flexible.cost.total / fixed.cost.total
            row[policy] = f"{after:.2f} s, {after / before:.2f} times; {saved:.1%} less"
        yield row
