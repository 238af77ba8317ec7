import numpy as np
import pytest

from elsp import Line, Product, solve
from elsp.model.search import Options
from elsp.solvers.assignment.estimate import figures_of, machine_cost


@pytest.mark.parametrize("load", [0.6, 0.9, 0.995])
@pytest.mark.parametrize("setup_cost", [0, 1, 1e6])
def test_a_common_cycle_is_estimated_truly_however_full_the_machine(load, setup_cost):
    products = [Product(f"P{k}", load * 500 * k / 6, 500, setup_cost, 10, 1) for k in (1, 2, 3)]
    line, everything = Line(products), np.zeros(3, int)
    plant = figures_of([line], [Options()], [True], line.names, everything, 0)
    plant = plant._replace(
        jobs=plant.jobs.view(np.recarray), machines=plant.machines.view(np.recarray)
    )
    estimate = machine_cost(plant, 0, everything, np.zeros(4, int), only_overload=False)
    assert estimate == pytest.approx(solve(line, "common-cycle", "full").cost.total, rel=0.01)
