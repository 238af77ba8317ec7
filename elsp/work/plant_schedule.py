"""The schedules of a plant's machines, which share a warehouse and may make each other's runs.

A machine's schedule is the one that was handed over for as long as nothing that it was made from
has changed. Otherwise it is a proposal, which keeps to the last one where it can.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple
from weakref import WeakValueDictionary

from elsp import scheduling
from elsp.model.calendar import Span
from elsp.model.dated import DatedSchedule, Overflow, StockPath
from elsp.model.errors import ElspError, InputError
from elsp.model.line import Line, per_pallet
from elsp.model.plan import Plan
from elsp.model.search import Progress, Watcher
from elsp.model.timeline import Timeline
from elsp.model.week import DatedRun, Issue, Order, WorkingWeek
from elsp.scheduling.warehouse import Warehouse, plant_pallets
from elsp.scheduling.watching import watched
from elsp.work import machines, shares
from elsp.work.digests import digest
from elsp.work.scenario import Scenario

# Any step gives new work, but most steps leave most machines' schedules as they are.
_MADE: WeakValueDictionary[object, DatedSchedule] = WeakValueDictionary()


@dataclass(frozen=True)
class _Task:
    """All that one machine's schedule is made from."""

    plan: Plan | None
    line: Line
    week: WorkingWeek
    stock: Mapping[str, float | None]

    @cached_property
    def basis(self) -> str:
        """A digest of the facts and settings. More weeks or a later record do not change it."""
        week, own = self.week, {*self.line.names, *(each.name for each in self.line.launches)}
        facts = replace(
            week,
            start=week.first_day,
            weeks=WorkingWeek.weeks,
            forecast=tuple(entry for entry in week.forecast if entry.product in own),
            batches=tuple(batch for batch in week.batches if batch.product in own),
            **dict.fromkeys(("orders", "shipped", "last_numbers", "missed"), ()),  # type: ignore[arg-type]
            issued=None,
            previous=None,
            letter="",
        )
        orders = [_totals(each, own) for each in (week.orders, week.shipped)]
        return digest((self.plan and self.plan.runs, self.line, facts, orders, self.stock))

    @property
    def record(self) -> Issue | None:
        """The last schedule, if it was made from just this."""
        last = self.week.issued
        fits = last and last.basis == self.basis and not last.released
        return last if last and fits and last.reaches(self.week.end_day) else None

    def schedule(self, elsewhere: StockPath | None = None) -> DatedSchedule:
        """`elsewhere` are the pallets that the other machines hold."""
        week = replace(self.week, start=self.week.first_day)
        key = self.basis, week.weeks, week.issued, week.previous, elsewhere
        made = _MADE.get(key)
        if made and (made.plan, made.line, made.week) == (self.plan, self.line, week):
            return made
        figures = self.plan, week, self.stock, self.line
        if record := self.record:
            made = scheduling.schedule_of_runs(*figures, replace(record, end=week.end_day))
        else:
            made = scheduling.make_schedule(*figures, pallets_elsewhere=elsewhere)
        _MADE[key] = made = replace(made, record=replace(made.record, basis=self.basis))
        return made


class _Moved(NamedTuple):
    """A run that the `host` makes for another machine. A split product's names its `owner`."""

    run: DatedRun
    host: str
    owner: str | None


def _totals(orders: Iterable[Order], products: Container[str]) -> dict[object, float]:
    totals: dict[object, float] = defaultdict(float)
    for order in orders:
        if order.product in products:
            totals[order.product, order.due, order.extra] += order.quantity
    return totals


@dataclass(frozen=True)
class PlantSchedule:
    """The schedules of all of a plant's machines.

    By machine: its work, and its schedule or the reason why it is `lacking` one.

    `pallets` and `overflows` are the whole warehouse's. `shared_out` says that machines had to
    make room for each other.
    """

    work: dict[str, Scenario]
    machines: dict[str, DatedSchedule]
    lacking: dict[str, ElspError]
    pallets: StockPath | None = None
    overflows: tuple[Overflow, ...] = ()
    limit: float | None = None
    shared_out: bool = False

    def seen_from(self, machine: str) -> DatedSchedule:
        """One machine's schedule, with the plant's warehouse in place of its own pallets."""
        if machine in self.lacking:
            raise self.lacking[machine]
        if not self.limit:
            return self.machines[machine]
        return replace(self.machines[machine], pallets=self.pallets, overflows=self.overflows)


def schedule_of(work: Scenario) -> DatedSchedule:
    """The open machine's schedule. The others are scheduled too only if they bear on it."""
    everyone = machines.at_work(work)
    if len(everyone) > 1 and work.machine in everyone and warehouse(work):
        plant = vars(work)["plant schedule"] = plant_schedule(work)  # kept as long as the work is
        return plant.seen_from(work.machine)
    return alone(work)


def alone(work: Scenario) -> DatedSchedule:
    """The open machine's schedule, if no other machine needed room in the warehouse."""
    return _task(work, _moved_runs(machines.at_work(work), work.machine)).schedule()


def basis_of(work: Scenario) -> str:
    """The digest of what the open machine's schedule is now made from."""
    return _task(work, _moved_runs(machines.at_work(work), work.machine)).basis


def is_in_force(work: Scenario) -> bool:
    """Whether the open machine's schedule is the one handed over, with nothing changed since."""
    return bool(work.given and not work.own.issued and work.given.basis == basis_of(work))


def warehouse(work: Scenario) -> float | None:
    """The pallets that the plant's machines share."""
    return machines.plant_limits(work).get("max_pallets") if machines.names(work) else None


def plant_schedule(
    work: Scenario, progress: Callable[[int, int], object] = lambda done, total: None
) -> PlantSchedule:
    """Schedule every machine. `progress` is told before each one how many are done."""
    everyone, tasks, made, lacking = machines.at_work(work), {}, {}, {}
    moved = _moved_runs(everyone)
    for done, (name, own) in enumerate(everyone.items()):
        progress(done, len(everyone))
        try:
            tasks[name] = _task(own, moved)
            made[name] = tasks[name].schedule()
        except ElspError as error:
            lacking[name] = error
    vars(work)["first schedules"] = list(made.values())  # kept as long as the work is
    limit, shared_out = warehouse(work), False
    if len(everyone) == 1 and made:
        (only,) = made.values()
        return PlantSchedule(everyone, made, lacking, only.pallets, only.overflows)
    standing = sum(_pallets_of(everyone[name]) for name in lacking)
    for name in [name for name in made if limit and not tasks[name].record]:
        # All the weeks that are planned count, so that no run depends on how many are shown.
        in_sight = {machine: schedule.pallets_in_sight for machine, schedule in made.items()}
        if not _is_overfull(list(in_sight.values()), standing, limit):
            break
        others = [path for other, path in in_sight.items() if other != name]
        elsewhere = _together(others, standing, since=made[name].start).pallets
        made[name], shared_out = tasks[name].schedule(elsewhere), True
    if shared_out:
        left = _together([each.pallets_in_sight for each in made.values()], standing, limit)
        made = {name: _knowing(each, left.overflows) for name, each in made.items()}
    pallets, _, overflows = _together([each.pallets for each in made.values()], standing, limit)
    return PlantSchedule(everyone, made, lacking, pallets, overflows, limit, shared_out)


def scheduled(work: Scenario, every_machine: bool, watcher: Watcher) -> object:
    """Make the schedules now, with progress. If stopped, the work keeps the best found so far.

    They are remembered for as long as what this returns is.
    """
    place, count = 0, 1

    def next_machine(done: int, total: int) -> None:
        nonlocal place, count
        place, count = done, total

    def in_all(progress: Progress) -> bool | None:
        step = place * progress.steps + progress.step
        return watcher(replace(progress, step=step, steps=count * progress.steps))

    with watched(in_all), suppress(ElspError):  # which the page gets when it asks for the schedule
        return plant_schedule(work, next_machine) if every_machine else work.schedule
    return None


def forget_stopped(work: Scenario) -> None:
    """So that a schedule whose search was stopped is searched for again."""
    for key in [key for key, schedule in _MADE.items() if schedule.stopped]:
        del _MADE[key]
    for name in ("schedule", "plant schedule", "first schedules"):
        vars(work).pop(name, None)


def _together(
    paths: Sequence[StockPath | None],
    standing: float,
    limit: float | None = None,
    since: dt.datetime | None = None,
) -> Warehouse:
    """These pallets, and those `standing` still. Not known unless all of them are."""
    starts = [*(path.times[0] for path in paths if path), *filter(None, [since])]
    if not (starts and all(paths)):
        return plant_pallets([])
    return plant_pallets([*paths, StockPath((min(starts),), (standing,))], limit)


def _knowing(schedule: DatedSchedule, overflows: Iterable[Overflow]) -> DatedSchedule:
    """With the overflows that are left in the end, so that next week they are not taken as news."""
    if not (premises := schedule.record.premises):
        return schedule
    spells = (*premises.spells, *(("", each.until, each.pallets) for each in overflows))
    record = replace(
        schedule.record, premises=replace(premises, spells=tuple(dict.fromkeys(spells)))
    )
    return replace(schedule, record=record)


def _is_overfull(paths: Sequence[StockPath | None], standing: float, limit: float | None) -> bool:
    """At a time for which every machine is planned."""
    overflows = _together(paths, standing, limit).overflows
    return bool(overflows) and all(overflows[0].start < path.times[-1] for path in paths if path)


def _pallets_of(work: Scenario) -> float:
    """What stands in the warehouse of a machine that has no schedule."""
    try:
        line = work.inputs.reading.line
    except InputError:
        return 0.0
    stock = shares.machine_stock(work.inputs.table, work.inputs.plant, work.facts, work.machine)
    held = (stock[name].quantity or 0.0 if name in stock else 0.0 for name in line.names)
    return sum(max(0.0, q) * size for q, size in zip(held, per_pallet(line), strict=True))


def _task(work: Scenario, moved: Iterable[_Moved] = ()) -> _Task:
    basis, week = work.basis, work.week
    line, guests = basis.line, basis.guests if basis.today else ()
    if limit := warehouse(work):
        line = replace(line, max_pallets=limit)  # its own is only its wheel's share
    arrivals = tuple(_arrivals(work, moved))
    week = replace(week, guests=guests, arrivals=arrivals)
    if guests:
        of_products = ("forecast", "orders", "shipped", "batches")
        kept = {
            n: tuple(e for e in getattr(week, n) if e.product not in guests) for n in of_products
        }
        week = replace(week, **kept)  # type: ignore[arg-type]
    if gone := {run.number for run in arrivals if run.quantity > 0}:
        week = replace(
            week, issued=_without(week.issued, gone), previous=_without(week.previous, gone)
        )
    return _Task(basis.plan, line, week, basis.stock)


def _without(issue: Issue | None, numbers: set[str]) -> Issue | None:
    return issue and replace(issue, runs=tuple(r for r in issue.runs if r.number not in numbers))


def _arrivals(work: Scenario, moved: Iterable[_Moved]) -> Iterator[DatedRun]:
    for run, host, owner in moved:
        if run.product in work.basis.names and owner in (None, work.machine):
            yield run
        elif owner is not None and host == work.machine:
            yield replace(run, quantity=-run.quantity)


def _moved_runs(everyone: Mapping[str, Scenario], but: str | None = None) -> list[_Moved]:
    """A frozen run's time depends on no other machine, so each host can be asked on its own.

    The guests of the machine `but` are left out, since they do not bear on its own schedule.
    """
    found: list[_Moved] = []
    for name, host in everyone.items():
        lent = shares.made_for_others(host.facts, name, host.own.firm)
        if lent or (name != but and shares.guests(host.inputs.table, name, host.own.firm)):
            try:
                schedule = _task(host).schedule()
            except ElspError:  # which that machine's own page reports
                continue
            for run in schedule.record.runs:
                if run.number in lent or run.product in host.basis.guests:
                    parts = _between_breaks(run, schedule.timeline)
                    found += (_Moved(part, name, lent.get(run.number)) for part in parts)
    return found


def _between_breaks(run: DatedRun, timeline: Timeline) -> Iterator[DatedRun]:
    """Its output in parts, since the machine that it is for may work while the host is shut."""
    spans = timeline.stretches(run.start, run.end) or [Span(run.start, run.end)]
    whole = sum((span.end - span.start for span in spans), dt.timedelta())
    for span in spans:
        share = (span.end - span.start) / whole if whole else 1.0
        times = span.start, span.start, span.end
        yield DatedRun(run.product, *times, run.rate, share * run.quantity, number=run.number)
