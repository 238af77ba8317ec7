"""How full each line or machine of a table is, before any plan is made."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

from elsp.model.changeovers import Changeovers
from elsp.model.errors import InputError
from elsp.model.line import Line, is_overloaded
from elsp.planning.order import quickest_cycle
from elsp.work.machines import machine_work
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs


@dataclass(frozen=True)
class Load:
    """How full one machine is.

    `line` is None, and `problem` says why, if the machine's rows cannot be read.
    """

    name: str
    line: Line | None
    epei: float = math.inf
    problem: str = ""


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
    """How full a line is, with its shortest cycle."""
    if is_overloaded(line):
        return Load(name, line)
    setups = _Setups(tuple(p.setup_time for p in line.products), line.changeovers, line)
    return Load(name, line, _round_time(setups) / (1 - line.load))


def plant_loads(work: Scenario) -> list[Load]:
    """Each machine's load, under its own settings. Empty unless the table has several machines."""
    loads = []
    for name, own in machine_work(work).items():
        try:
            loads.append(load_of(own.inputs.reading.line, name))
        except InputError as error:
            loads.append(Load(name, None, problem=error.faults[0].message))
    return loads


def planned_load(inputs: Inputs, machines: list[Load]) -> Load | None:
    """The load of the line to be planned. None while the table cannot be read."""
    try:
        line = inputs.reading.line
    except InputError:
        return None
    same = next((each for each in machines if each.line == line), None)
    return same or load_of(line, "All on one line" if machines else "")


def rows_left_out(inputs: Inputs, planned: Load, machines: list[Load]) -> int:
    """How many rows of the table the plan leaves out.

    Another machine's products are not missed, so they do not count.
    """
    others = [each.line for each in machines if each.line and each is not planned]
    elsewhere = {name for line in others for name in line.names}
    return sum(row.product not in elsewhere for row in inputs.reading.left_out_rows)
