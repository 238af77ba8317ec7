"""A tiny lot is taken over by the product's other lots, unless something would run short."""

import numpy as np
import pytest

from elsp import Line, Product
from elsp.model.units import Units
from elsp.scheduling.folding import folded
from elsp.scheduling.objective import evaluate
from elsp.scheduling.problem import FEWEST_WEEKS, ScheduleProblem
from elsp.scheduling.search_data import FROZEN, LOT, NEVER, OFF_WHEEL
from elsp.scheduling.tabulating import opening_state, search_data
from tests.scheduling.cases import HOURS, week

PRODUCTS = tuple(Product(name, 25, 250, 500, 1, 0.0005, max_lot=3_000) for name in "AB")
LINE = Line(PRODUCTS, Units(HOURS, 5))


def after_folding(quantities, stock=1_000, frozen=None):
    """The lots of A. `frozen` has the hour at which a lot must start, by its place from 1."""
    work = week(follow="cost", on_line="A")
    problem = ScheduleProblem(None, LINE, work, {"A": stock, "B": 1e6}, FEWEST_WEEKS, None)
    data, lots = search_data(problem), np.zeros(len(quantities), LOT)
    lots["quantity"], lots["turn"], lots["aim"] = quantities, OFF_WHEEL, NEVER
    lots = np.concatenate([opening_state(problem, data), lots])
    for place, hour in (frozen or {}).items():
        lots["firm"][place], lots["release"][place], lots["rate"][place] = FROZEN, hour, 250
    evaluate(data, lots)
    return folded(data, lots)["quantity"][1:].tolist()


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ([1_990, 3_000, 10, 3_000], [2_000, 3_000, 3_000]),
        ([3_000, 10, 3_000, 2_995, 2_995], [3_000] * 4),
        ([3_000, 10, 3_000], [3_000, 10, 3_000]),
    ],
)
def test_a_tiny_lot_goes_to_the_lots_that_have_room(given, wanted):
    assert after_folding(given) == wanted


@pytest.mark.parametrize(("stock", "wanted"), [(1_000, [690, 2_010]), (490, [10, 690, 2_000])])
def test_a_tiny_lot_stays_if_stock_would_not_last_until_the_frozen_run(stock, wanted):
    assert after_folding([10, 690, 2_000], stock, frozen={2: 20}) == wanted


def test_a_frozen_lot_stays_however_tiny():
    assert after_folding([10, 2_000], frozen={1: 20}) == [10, 2_000]
