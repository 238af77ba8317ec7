"""What a run list stands on: a wheel, which may be out of date, and today's table and stock."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from elsp.model.errors import InputError
from elsp.model.facts import Facts, Stock
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.policies import one_speed
from elsp.tables.reading.routes import routes_of
from elsp.work import shares
from elsp.work.study import Inputs, Result


@dataclass(frozen=True)
class Basis:
    """The wheel, the table and the stock that a run list is made from.

    `earlier` are the inputs that gave the plan, if today's would give another.

    A line that is too full for any wheel has no `plan`. `guests` are other machines' products, of
    which this one makes a frozen run.
    """

    plan: Plan | None
    inputs: Inputs
    earlier: Inputs | None = None
    facts: Facts = field(default_factory=Facts)
    guests: tuple[str, ...] = ()

    @classmethod
    def of(cls, inputs: Inputs, result: Result) -> "Basis":
        earlier = result.inputs.with_settings(rates=inputs.settings.rates)
        plan = result.plan(one_speed(inputs.settings.rates))
        return cls(plan, inputs, None if result.answers(inputs) else earlier)

    @cached_property
    def _machine(self) -> str:
        return shares.open_machine(self.inputs.table, self.inputs.plant)

    @cached_property
    def _with_guests(self) -> Inputs:
        if not self.guests:
            return self.inputs
        moves = dict.fromkeys(self.guests, self._machine)
        return replace(self.inputs, table=routes_of(self.inputs.table).moved(moves))

    @cached_property
    def today(self) -> Line | None:
        """The line as the table now has it. None while that cannot stand in for the wheel's."""
        try:
            line = self._with_guests.reading.line
        except InputError:
            if not self.plan:
                raise
            return None
        if self.plan and line.units.time_unit != self.plan.line.units.time_unit:
            return None
        if not self.guests:
            return line
        products = tuple(_as_guest(p) if p.name in self.guests else p for p in line.products)
        guests = tuple(product for product in products if not product.demand)
        return replace(line, products=products, launches=(*guests, *line.launches))

    @property
    def line(self) -> Line:
        return self.today or self.wheel_line

    @cached_property
    def names(self) -> list[str]:
        """The products whose stock is this machine's, those with no usual demand too."""
        every = dict.fromkeys(each.name for each in (*self.line.products, *self.line.launches))
        return [name for name in every if name not in self.guests]

    @property
    def inputs_of_line(self) -> Inputs:
        """The inputs that gave `line`."""
        return self._with_guests if self.today else self.earlier or self.inputs

    @property
    def wheel_line(self) -> Line:
        """With the figures that the wheel was designed for."""
        return self.plan.line if self.plan else self.line

    @cached_property
    def counts(self) -> dict[str, Stock]:
        """This machine's stock by product, with where each figure comes from."""
        table, plant = self.inputs.table, self.inputs.plant
        stock = shares.machine_stock(table, plant, self.facts, self._machine)
        own = {*self.names, *self.wheel_line.names} - {*self.guests}
        return {name: each for name, each in stock.items() if name in own}

    @cached_property
    def stock(self) -> dict[str, float | None]:
        """The same as bare figures. One that is not known is None, or is left out."""
        return {name: each.quantity for name, each in self.counts.items()}

    @property
    def unreadable(self) -> list[str]:
        """The reader's message for each stock cell that is needed, and that it cannot read."""
        table, names = self.inputs.table, self.inputs.table.names()
        needed = set(self.names) - self.facts.stock.keys()
        faults = shares.table_stock(table, self.inputs.plant)[1] if needed else ()
        return [f.message for f in faults if f.row is None or names[f.row] in needed]

    @property
    def on_hand(self) -> list[float | None]:
        """The stock in the order of the plan's products."""
        return [self.stock.get(name) for name in self.wheel_line.names]


def _as_guest(product: Product) -> Product:
    """Its demand and its stock stay with its own machine."""
    return replace(product, demand=0.0, make_to_order=True, multiplier=None, first_period=None)
