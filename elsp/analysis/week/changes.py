"""What a schedule changes, order by order, in the list that the floor or the ERP holds."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from elsp.model.dated import DatedSchedule
from elsp.model.records import Holder, RunList
from elsp.model.week import DatedRun
from elsp.work import machines, shares
from elsp.work.handing_over import holder, with_list
from elsp.work.plant_schedule import plant_schedule
from elsp.work.scenario import Scenario

# A `rest` is what is left of a run that has begun. One that is `cut short` is not finished.
Status = Literal["new", "unchanged", "changed", "cancelled", "rest", "cut short", "moved away"]
_SAME_TIME = dt.timedelta(minutes=15)  # no crew works to a schedule more closely than this


@dataclass(frozen=True)
class OrderChange:
    """What becomes of one production order in the new schedule.

    `made` is what the order has made so far. `machine` is the other one, if it changes machines.

    It `upsets` what was agreed, unless it only adds a later week or goes on as planned.
    """

    status: Status
    before: DatedRun | None
    after: DatedRun | None
    upsets: bool
    made: float = 0.0
    machine: str = ""

    @property
    def run(self) -> DatedRun:
        """As it is now, or else as it was."""
        run = self.after or self.before
        assert run is not None
        return run

    @property
    def when(self) -> dt.datetime:
        return min(run.start for run in (self.before, self.after) if run)


def replaced(work: Scenario, schedule: DatedSchedule, of_erp: bool = False) -> RunList | None:
    """The list that this schedule takes the place of. Handing it over does not change that."""
    return _before(work, with_list(work, schedule, of_erp), of_erp)


def _before(work: Scenario, held: Holder, of_erp: bool) -> RunList | None:
    before, last = held.before, work.own.previous
    if before or of_erp or not last:
        return before
    end = dt.datetime.combine(last.end, dt.time())  # nothing was handed over, but the date moved on
    return RunList(last.start, end, tuple(run for run in last.runs if run.setup_start < end))


def order_changes(
    work: Scenario, schedule: DatedSchedule, of_erp: bool = False, with_news: bool = False
) -> list[OrderChange]:
    """Every order of the schedule in the order of time, and then those that it no longer has.

    For `with_news`, see `with_list`.
    """
    held = with_list(work, schedule, of_erp, with_news)
    before = _before(work, held, of_erp)
    old = {run.number: run for run in before.runs} if before else {}
    now = held.now
    listed = {run.number for run in now.runs} if now else set()
    runs = [run for run in schedule.record.runs if run.number in listed or run.number in old]
    elsewhere = {run.number: (machine, run) for machine, run in held.arrived}
    found = []
    for run in runs:
        made, was = work.facts.made.get(run.number), old.pop(run.number, None)
        if not was and run.number in elsewhere:
            machine, was = elsewhere[run.number]
            found.append(OrderChange("changed", was, run, True, machine=machine))
        elif not was:
            upsets = bool(before and run.setup_start < before.end)
            found.append(OrderChange("new", None, run, upsets))
        elif made and run.reason == "carried over":
            late = abs(run.end - was.end) >= _SAME_TIME
            found.append(OrderChange("rest", was, run, late, made.quantity))
        else:
            moved = max(abs(run.start - was.start), abs(run.end - was.end))
            same = run.quantity == was.quantity and moved < _SAME_TIME
            found.append(OrderChange("unchanged" if same else "changed", was, run, not same))
    return [
        *found,
        *_gone(work, schedule, [*old.values(), *_of_idle_machines(work, schedule, of_erp)]),
    ]


def _of_idle_machines(work: Scenario, schedule: DatedSchedule, of_erp: bool) -> Iterator[DatedRun]:
    """A spare machine that has lost its last run has no list, so the product's own one says so."""
    own = {run.number for run in schedule.record.runs}
    for name in work.records.machines.keys() - machines.at_work(work).keys():
        for run in listed.runs if (listed := holder(work, of_erp, name).now) else ():
            is_gone = run.product in schedule.line.index and run.number not in own
            if is_gone and run.start >= schedule.start:
                yield run


def _gone(work: Scenario, schedule: DatedSchedule, runs: list[DatedRun]) -> Iterator[OrderChange]:
    hosts = {run.number: name for name, each in work.machines.items() for run in each.own.firm}
    only_here = {*work.basis.names} - shares.of_machine(work.inputs.table, work.machine).keys()
    if any(run.product not in only_here for run in runs):  # which may have gone back home
        for name, other in plant_schedule(work).machines.items():
            hosts |= {run.number: name for run in other.record.runs if name != work.machine}
    for run in {run.number: run for run in runs}.values():
        made = work.facts.made.get(run.number)
        if run.number in hosts:
            yield OrderChange("moved away", run, None, True, machine=hosts[run.number])
        elif not made:
            # Before a schedule was handed over, no run was booked by its number for long.
            if holder(work).now or run.number in work.own.missed or run.start >= schedule.start:
                yield OrderChange("cancelled", run, None, True)
        elif made.is_cut_short:
            yield OrderChange("cut short", run, None, True, made.quantity)
