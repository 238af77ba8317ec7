"""A line with only some of its products."""

from collections.abc import Collection
from dataclasses import replace

from elsp.model.changeovers import Changeovers
from elsp.model.line import Line


def with_only(line: Line, names: Collection[str]) -> Line:
    """The line with just these of its products, in the table's order, and no other launches.

    It keeps its service level only if the demand for one of them varies.
    """
    places = [place for place, name in enumerate(line.names) if name in names]
    products = tuple(line.products[place] for place in places)
    launches = tuple(launch for launch in line.launches if launch in products)
    if (products, launches) == (line.products, line.launches):
        return line
    changeovers = line.changeovers and Changeovers(
        *(
            tuple(tuple(matrix[before][after] for after in places) for before in places)
            for matrix in (line.changeovers.time, line.changeovers.cost)
        )
    )
    varies = any(product.demand_sd is not None for product in products)
    level = line.service_level if varies else None
    return replace(
        line, products=products, changeovers=changeovers, service_level=level, launches=launches
    )
