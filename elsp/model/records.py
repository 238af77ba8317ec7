"""What has left the program: the schedules that were handed over, and the order numbers given.

A record is stored whole and never worked out again, and Undo does not reach it.
"""

import datetime as dt
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from elsp.model import order_numbers
from elsp.model.week import DatedRun, Issue


@dataclass(frozen=True)
class RunList:
    """The production orders that were given out for the weeks from `start` to `end`."""

    start: dt.date
    end: dt.datetime
    runs: tuple[DatedRun, ...]


@dataclass(frozen=True)
class Holder:
    """The floor or the ERP: the list that it has `now`, and the one that this replaced.

    `done` are the orders of earlier lists that were booked as made, or given to a machine whose
    list does not have them yet. They are open again if that is taken back. `arrived` are the orders
    that came to the list from another machine's, each with that machine, and as they were there.
    """

    now: RunList | None = None
    before: RunList | None = None
    done: tuple[DatedRun, ...] = ()
    arrived: tuple[tuple[str, DatedRun], ...] = ()


@dataclass(frozen=True)
class Handover:
    """A schedule that the floor was given. `serial` counts the plant's hand-overs."""

    schedule: Issue
    serial: int


@dataclass(frozen=True)
class MachineRecord:
    """What has been handed over for one machine.

    `handovers` has the last one of each of the latest starts, the earliest first.

    The floor and the ERP hold different lists once a workbook has gone out without its orders.
    """

    handovers: tuple[Handover, ...]
    floor: Holder
    erp: Holder

    def __post_init__(self) -> None:
        if not self.handovers:
            raise ValueError("a machine's record has no schedule")

    @property
    def serial(self) -> int:
        return self.handovers[-1].serial

    @property
    def runs(self) -> Iterable[DatedRun]:
        """Every run that it mentions."""
        lists = (self.floor.now, self.floor.before, self.erp.now, self.erp.before)
        for handover in self.handovers:
            yield from handover.schedule.runs
        for listed in filter(None, lists):
            yield from listed.runs
        yield from (*self.floor.done, *self.erp.done)


@dataclass(frozen=True)
class Records:
    """All that the plant has handed over.

    `last_numbers` has the highest order number of each series that was ever used.
    """

    machines: dict[str, MachineRecord] = field(default_factory=dict)
    last_numbers: tuple[str, ...] = ()
    last_serial: int = 0

    def with_numbers(self, numbers: Iterable[str]) -> "Records":
        return replace(self, last_numbers=order_numbers.highest([*self.last_numbers, *numbers]))

    def renamed(self, machine: str, name: str) -> "Records":
        """For a line that had no name until its table gained a second one."""
        machines = {name if own == machine else own: each for own, each in self.machines.items()}
        return replace(self, machines=machines)

    def counting_on_from(self, other: "Records") -> "Records":
        """So that none of the other's numbers is given again."""
        serial = max(self.last_serial, other.last_serial)
        return replace(self.with_numbers(other.last_numbers), last_serial=serial)

    def joined(self, other: "Records", products: Collection[str]) -> "Records":
        """With the other's later hand-overs, unless they are of a plant with other products."""
        machines = dict(self.machines)
        for name, record in other.machines.items():
            theirs = {run.product for run in record.runs}
            later = name not in machines or record.serial > machines[name].serial
            if later and 2 * len(theirs.intersection(products)) > len(theirs):
                machines[name] = record
        return replace(self.counting_on_from(other), machines=machines)
