"""A plan's runs as they would be made in the order of the table's rows."""

from collections.abc import Iterator
from itertools import groupby

from elsp.model.changeovers import Changeover
from elsp.model.line import Product
from elsp.model.plan import Plan
from elsp.model.turns import changeover_into


def table_order_changeovers(plan: Plan) -> list[tuple[Product, Product, Changeover]]:
    """Each changeover, from and to, if every period's runs followed the table's order."""
    line = plan.line
    order = [place for made in _rounds(plan) for place in sorted(made)]
    return [
        (
            line.products[before],
            line.products[after],
            changeover_into(line, None if clean else before, after),
        )
        for before, after, clean in zip([order[-1], *order], order, plan.after_clean, strict=False)
    ]


def _rounds(plan: Plan) -> Iterator[list[int]]:
    """The products of each period, by table row. With no periods, a repeat starts a round."""
    places = [plan.line.index[run.product] for run in plan.runs]
    if plan.basic_period:
        pairs = zip(plan.periods_of_runs(), places, strict=True)
        for _, period in groupby(pairs, key=lambda pair: pair[0]):
            yield [place for _, place in period]
        return
    made: list[int] = []
    for place in places:
        if place in made:
            yield made
            made = []
        made.append(place)
    yield made
