"""How full each line or machine of a table is, before any plan is made."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

from elsp.model.changeovers import Changeovers
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.units import number, shorten
from elsp.planning.order import quickest_cycle
from elsp.tables.reading.line import machine_lines
from elsp.tables.reading.machines import machine_names
from elsp.work.machines import machine_work
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs

Card = tuple[str, str, str]


@dataclass(frozen=True)
class Load:
    """`line` is None, and `problem` says why, if the machine's rows cannot be read."""

    name: str
    line: Line | None
    epei: float = math.inf
    problem: str = ""

    @property
    def share(self) -> str:
        return f"{number(100 * round(self.line.load, 3), 6)}%" if self.line else ""

    @property
    def cycle(self) -> tuple[str, str]:
        """The EPEI in the unit that suits it, and a line of detail."""
        assert self.line
        if self.line.load >= 1:
            return "None", "demand alone fills the line"
        if self.epei == math.inf:
            return "None", "no allowed order makes each product once"
        if not self.epei:
            return "Any", "changeovers take no time"
        hours, _, longer = self.line.units.span(self.epei).removesuffix(")").partition(" (")
        return longer or hours, f"{hours} to make all once" if longer else "to make all once"

    @property
    def summary(self) -> str:
        return f"load {self.share}, EPEI {self.cycle[0].lower()}" if self.line else "cannot be read"


@dataclass(frozen=True)
class _Setups:
    """Stands for every line with these changeovers."""

    own: tuple[float, ...]
    between: Changeovers | None
    line: Line = field(compare=False)


@lru_cache(maxsize=8)
def _round_time(setups: _Setups) -> float:
    """Finding the order takes seconds on a large line, and most edits do not bear on it."""
    return quickest_cycle(setups.line) * (1 - setups.line.load)


def load_of(line: Line, name: str = "") -> Load:
    if line.load >= 1:
        return Load(name, line)
    setups = _Setups(tuple(p.setup_time for p in line.products), line.changeovers, line)
    return Load(name, line, _round_time(setups) / (1 - line.load))


def machine_loads(inputs: Inputs) -> list[Load]:
    """Empty unless the table has several machines."""
    if len(machine_names(inputs.table)) < 2:
        return []
    return [
        load_of(each.line, each.name) if each.line else Load(each.name, None, problem=each.problem)
        for each in machine_lines(inputs.table, inputs.plant)
    ]


def plant_loads(work: Scenario) -> list[Load]:
    """Each machine under its own settings. Empty unless the table has several machines."""
    loads = []
    for name, own in machine_work(work).items():
        try:
            loads.append(load_of(own.inputs.reading.line, name))
        except InputError as error:
            loads.append(Load(name, None, problem=error.faults[0].message))
    return loads


def planned_load(inputs: Inputs, machines: list[Load]) -> Load | None:
    """That of the line to be planned. None while the table cannot be read."""
    try:
        line = inputs.reading.line
    except InputError:
        return None
    same = next((each for each in machines if each.line == line), None)
    return same or load_of(line, "All on one line" if machines else "")


def rows_left_out(inputs: Inputs, planned: Load, machines: list[Load]) -> int:
    """Another machine's products are not missed, so they do not count."""
    others = [each.line for each in machines if each.line and each is not planned]
    elsewhere = {name for line in others for name in line.names}
    return sum(row.product not in elsewhere for row in inputs.reading.left_out_rows)


def cards(load: Load, left_out: int) -> list[Card]:
    line = load.line
    assert line
    units, families = line.units, {product.family for product in line.products} - {""}
    about = [f"in {len(families):,} families"] * (len(families) > 1)
    about += [f"{left_out:,} {'row' if left_out == 1 else 'rows'} left out"] * bool(left_out)
    whole = shorten(load.name, 30) or "every row"
    found = [("Products read", f"{len(line.products):,}", ", ".join(about) or whole)]
    if units.hours_per_week:
        days = f", in {number(units.days_per_week)} days" if units.days_per_week else ""
        found.append(("Working time", f"{number(units.hours_per_week)} hours", f"a week{days}"))
    spare = units.share(abs(1 - line.load))
    if not units.hours_per_week:  # to the same digit as the load, so that the two add up
        spare = f"{number(abs(100 - 100 * round(line.load, 3)), 6)}% of the time"
    rest = f"leaves {spare} for changeovers" if line.load < 1 else f"{spare} too much"
    return [*found, ("Load at top speed", load.share, rest), ("Shortest cycle (EPEI)", *load.cycle)]
