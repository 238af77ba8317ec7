"""The paper's numerical example, worked through again."""

from dataclasses import dataclass

import numpy as np

from elsp.analysis.plan.figures import product_figures
from elsp.lessons.by_hand import by_the_rule, draft, idle_time, optimum, packed, paper_line
from elsp.model.plan import Plan
from elsp.planning import checked
from elsp.reports.rows import Rows
from elsp.solvers import paper
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import periodic, slowed

# As printed in Tables VI and VII of Chang, Chen and Wong (2015).
PRINTED_MULTIPLIERS = (2, 2, 2, 1, 2)
PRINTED_TRADITIONAL = (8.432, 11.917, 10.925, 29.782, 10.212, 71.268)
PRINTED_FIXED = (8.432, 11.917, 10.925, 22.669, 10.212, 64.154)


@dataclass(frozen=True)
class Reproduction:
    """The plans of the paper's example, as printed and as mended.

    `printed` is the one plan here that fails the simulation. It is kept to show why.
    """

    traditional: Plan
    printed: Plan
    printed_idle: float
    true_idle: float
    mended: Plan
    optimum: Plan
    moved: Plan


def reproduce() -> Reproduction:
    """Work the paper's example through again."""
    line = paper_line()
    problem, levels = Problem.of(line, "fixed"), np.log2(PRINTED_MULTIPLIERS).astype(int)
    traditional = by_the_rule(line, PRINTED_MULTIPLIERS, "full")
    period = traditional.basic_period or 0
    # With k left out, the share that the runs leave free is that of k = 1 for all.
    printed_idle = paper.idle_time(problem.setup_time.sum(), problem.spare, period)
    extra = np.array([0, 0, 0, printed_idle, 0])

    # The same lots and rates. Product 4 opens both periods; 1 and 3 follow, then 2 and 5.
    busy = problem.setup_time + problem.load * 2.0**levels * period + extra
    setups = busy[3] + np.array([0, period, busy[0], -busy[3], period + busy[1]])
    moved = periodic(problem, period, 2**levels, setups + problem.setup_time)
    return Reproduction(
        traditional=traditional,
        printed=packed(line, PRINTED_MULTIPLIERS, period, extra),
        printed_idle=float(printed_idle),
        true_idle=idle_time(traditional),
        mended=by_the_rule(line, PRINTED_MULTIPLIERS, "fixed"),
        optimum=optimum(line, "fixed"),
        moved=checked(
            draft(line, slowed(problem, moved, extra[moved.product]), "staggered", "fixed")
        ),
    )


def costs_by_product(plan: Plan) -> list[float]:
    """And then the total."""
    return [*(figures.cost for figures in product_figures(plan)), plan.cost.total]


def results_rows(again: Reproduction) -> Rows:
    """The paper's printed costs beside ours, as the rows of a table."""
    columns = {
        "Product": [*again.traditional.line.names, "Total"],
        "Top speed: printed": PRINTED_TRADITIONAL,
        "Top speed: ours": costs_by_product(again.traditional),
        "Slowed: printed": PRINTED_FIXED,
        "Slowed: ours, its idle time": costs_by_product(again.printed),
        "Slowed: ours, true idle time": costs_by_product(again.mended),
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
