"""Compile the searches for a wheel ahead of their first use."""

from dataclasses import replace

import numpy as np

from elsp.examples.made_up import made_up_line
from elsp.model.changeovers import Changeovers
from elsp.model.search import GeneticSettings, Options
from elsp.planning.cycle import Planner
from elsp.planning.stage_order import solver_of

_PRODUCTS = 3
_NEARLY_FULL = 0.98  # such a line needs one kernel more
_OPTIONS = Options(genetic=GeneticSettings(generations=1), tight_bound=False)


def compile_searches() -> None:
    """Plan small lines that between them call every kernel, unless all are compiled already.

    The result is kept on disk, so this is worth doing in a process of its own.
    """
    from elsp.solvers import kernels

    for policy in ("staggered", "time-varying"):
        solver_of(policy)
    if kernels.all_compiled("elsp.solvers"):
        return
    plain = made_up_line(_PRODUCTS, load=_NEARLY_FULL)
    steps = 1.0 + np.arange(_PRODUCTS**2).reshape(_PRODUCTS, _PRODUCTS)
    ordered = replace(plain, changeovers=Changeovers((steps / 10).tolist(), (steps * 10).tolist()))
    for line in (ordered, plain):
        Planner(line, _OPTIONS).find("staggered", "fixed")
    Planner(plain, _OPTIONS).find("time-varying", "full")
