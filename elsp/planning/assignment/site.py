"""The plant that is to be planned: its machines, what each can make, and where things run today."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from elsp.model.line import Line
from elsp.model.policies import Policy, Rates
from elsp.model.search import Options

# Each product's machine, by their names.
Assignment = Mapping[str, str]


@dataclass(frozen=True)
class Machine:
    """One machine of the plant that is to be planned.

    `line` has every product that the machine can make, at its own speeds and changeovers.
    """

    line: Line
    policy: Policy
    rates: Rates
    options: Options


@dataclass(frozen=True)
class Site:
    """The plant that is to be planned: its machines, and where each product runs today.

    The two limits on stock are the whole plant's, and its machines share them.
    """

    machines: Mapping[str, Machine]
    today: Assignment
    max_pallets: float | None = None
    max_stock_value: float | None = None

    def products_on(self, assignment: Assignment) -> dict[str, frozenset[str]]:
        """By machine. One with no product is left out."""
        found = {
            name: frozenset(product for product, its in assignment.items() if its == name)
            for name in self.machines
        }
        return {name: products for name, products in found.items() if products}

    def machines_for(self, product: str) -> list[str]:
        """Those that can make it."""
        return [name for name, machine in self.machines.items() if product in machine.line.index]

    def load(self, machine: str, product: str) -> float:
        """The share of the machine's time that the product's runs take at top speed."""
        line = self.machines[machine].line
        return line.products[line.index[product]].load

    def capacity(self, machine: str) -> float:
        """The share of its time that runs and changeovers may fill."""
        return self.machines[machine].line.max_load or 1.0

    def moved(self, assignment: Assignment) -> list[str]:
        return [product for product, name in self.today.items() if assignment[product] != name]


def with_stock_limits(line: Line, max_pallets: float | None, max_stock_value: float | None) -> Line:
    """The line with a share of the plant's limits on stock.

    Where the plant has none, the machine's own stays.
    """
    return replace(
        line,
        max_pallets=max_pallets or line.max_pallets,
        max_stock_value=max_stock_value or line.max_stock_value,
    )
