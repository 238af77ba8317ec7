"""From the weeks of a version 3 file to the plant's facts and records.

There every machine had its own copy of the demand, the stock was in the table's cells with
corrections beside them, and two machines could use the same order numbers.
"""

import datetime as dt
import json
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from elsp.model import order_numbers
from elsp.model.calendar import Span
from elsp.model.dated import DatedSchedule
from elsp.model.errors import ElspError
from elsp.model.facts import WHOLE_PLANT, Closures, Facts, Made, Stock
from elsp.model.records import Handover, Holder, MachineRecord, Records, RunList
from elsp.model.week import Batch, DatedRun, FirmRun, Forecast, Issue, MachineWeek, Order
from elsp.tables.reading.machines import machine_names, plant_machines
from elsp.work import machines, shares
from elsp.work.plant_schedule import alone, basis_of
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs

Record = dict[str, Any]
_SAME_STOCK = 0.01  # of a lot: a run that meets a stock this close to its own was planned for it


@dataclass(frozen=True)
class _Expected:
    """It stood in for a count on `day`, for as long as the table had the figure `counted`."""

    product: str
    day: dt.date
    counted: float
    quantity: float


@dataclass(frozen=True, kw_only=True)
class _Week(MachineWeek):
    start: dt.date | None = None
    start_time: dt.time | None = None
    weeks: int = 4
    closed: tuple[dt.date, ...] = ()
    closed_hours: tuple[Span, ...] = ()
    forecast: tuple[Forecast, ...] = ()
    orders: tuple[Order, ...] = ()
    batches: tuple[Batch, ...] = ()
    expected: tuple[_Expected, ...] = ()
    counted_on: dt.date | None = None
    not_recounted: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class _Machine:
    week: _Week


@dataclass(frozen=True)
class _Work:
    """Under the same keys as in the file, so that a refusal names the right one."""

    __pydantic_config__ = ConfigDict(strict=True, allow_inf_nan=False, extra="forbid")

    inputs: Inputs
    week: _Week
    machines: dict[str, _Machine] = field(default_factory=dict)


def with_facts_and_records(record: Record) -> Record:
    """Split the weeks of a version 3 record into the plant's facts and records.

    Raises ValidationError for a file that is damaged.
    """
    others = record.get("machines") or {}
    saved = {
        "inputs": record.get("inputs"),
        "week": _without_digests(record.get("week")),
        "machines": _each(others, lambda each: {"week": _without_digests(_get(each, "week"))}),
    }
    old = TypeAdapter(_Work).validate_json(json.dumps(saved))
    opened = shares.open_machine(old.inputs.table, old.inputs.plant)
    weeks = {opened: old.week} | {name: each.week for name, each in old.machines.items()}
    weeks = {name: _numbered(week, name, old.inputs) for name, week in weeks.items()}
    wheels = {name: _products(others.get(name, record)) for name in weeks}
    own = {name: _dumped(_own(week)) for name, week in weeks.items()}
    return record | {
        "week": own[opened],
        "machines": {name: each | {"week": own[name]} for name, each in others.items()},
        "facts": _dumped(_facts(old.inputs, weeks, wheels)),
        "records": _dumped(_records(weeks)),
    }


def _get(record: object, key: str) -> Any:
    return record.get(key) if isinstance(record, dict) else None


def _each(record: object, change: Any) -> object:
    return (
        {name: change(each) for name, each in record.items()}
        if isinstance(record, dict)
        else record
    )


def _dumped(value: Any) -> Any:
    return TypeAdapter(type(value)).dump_python(value, mode="json")


def _without_digests(week: object) -> object:
    """The last serial of a schedule becomes its last number. Its count's digest was never read."""
    if not isinstance(week, dict):
        return week
    week = dict(week)
    for key in ("issued", "previous"):
        if isinstance(issue := week.get(key), dict):
            day, serial = str(issue.get("start")).replace("-", "")[2:], issue.get("last_serial", 0)
            kept = {
                name: each for name, each in issue.items() if name not in ("count", "last_serial")
            }
            week[key] = kept | {"last_numbers": [f"{day}-{serial}"]}
    return week


def _products(holder: object) -> set[str]:
    """Those on a machine's wheel."""
    rows = _get(_get(_get(holder, "result"), "fixed"), "products")
    return {str(_get(row, "product")) for row in rows} if isinstance(rows, list) else set()


def _issues(week: MachineWeek) -> list[Issue]:
    return [issue for issue in (week.previous, week.issued) if issue]


def _numbered(week: _Week, machine: str, inputs: Inputs) -> _Week:
    """Numbers stay as the ERP got them. A run that it never got has one of today's form."""
    issues, plant = _issues(week), plant_machines(inputs.table)
    several = machine in plant and len(machine_names(inputs.table)) > 1
    letter = order_numbers.letter_of(plant.index(machine)) if several else ""
    used = [number for issue in issues for number in issue.last_numbers]
    new = order_numbers.unused(week.start or dt.date.today(), letter, used)
    given = {r.number for issue in issues for r in issue.runs if r.setup_start.date() < issue.end}
    numbers: dict[object, str] = {}

    def number(run: DatedRun | FirmRun) -> str:
        if run.number and (run.number in given or not several):
            return f"{machine}-{run.number}" if several else run.number
        key = run.number or (run.product, run.start)
        return numbers.get(key) or numbers.setdefault(key, next(new))

    def renumbered(issue: Issue | None) -> Issue | None:
        if issue is None:
            return None
        frozen = {(run.product, run.start, run.quantity) for run in week.firm if not run.begun}
        runs = [
            replace(run, number=number(run), reason="frozen" if is_frozen else run.reason)
            for run in issue.runs
            for is_frozen in [(run.product, run.start, run.quantity) in frozen]
        ]
        missed = tuple(number(run) for run in issue.runs if run.number in issue.missed)
        return replace(issue, runs=tuple(runs), missed=missed)

    return replace(
        week,
        previous=renumbered(week.previous),
        issued=renumbered(week.issued),
        firm=tuple(replace(run, number=number(run)) for run in week.firm),
        dropped=tuple(replace(run, number=number(run)) for run in week.dropped),
    )


def _own(week: _Week) -> MachineWeek:
    """A schedule that had been released was no record, and stays the machine's draft."""
    own = MachineWeek(**{each.name: getattr(week, each.name) for each in fields(MachineWeek)})
    draft = week.issued if week.issued and week.issued.released else None
    missed = week.previous.missed if week.previous else ()
    return replace(own, issued=draft, previous=None, missed=missed)


def _records(weeks: dict[str, _Week]) -> Records:
    found, used, serial = {}, list[str](), 0
    for name, week in weeks.items():
        used += [run.number for run in (*week.firm, *week.dropped)]
        used += [n for i in _issues(week) for n in (*i.last_numbers, *(r.number for r in i.runs))]
        if issues := [issue for issue in _issues(week) if not issue.released]:
            handovers = [Handover(replace(i, missed=()), serial := serial + 1) for i in issues]
            *earlier, last = map(_as_given, issues)
            holder = Holder(last, earlier[-1] if earlier else None)
            found[name] = MachineRecord(tuple(handovers), holder, holder)
    return Records(found, order_numbers.highest(used), serial)


def _as_given(issue: Issue) -> RunList:
    end = dt.datetime.combine(issue.end, issue.start_time or dt.time())
    return RunList(issue.start, end, tuple(run for run in issue.runs if run.setup_start < end))


def _facts(inputs: Inputs, weeks: dict[str, _Week], wheels: dict[str, set[str]]) -> Facts:
    first = next(iter(weeks.values()))
    owners = {product: name for name in reversed(weeks) for product in wheels[name]}

    def entries(kind: str) -> tuple[Any, ...]:
        """Only a product's own machine kept its entries up to date."""
        return tuple(
            entry
            for name, week in weeks.items()
            for entry in getattr(week, kind)
            if owners.get(entry.product, next(iter(weeks))) == name
        )

    closed = {name: Closures(week.closed, week.closed_hours) for name, week in weeks.items()}
    everywhere = next(iter(closed.values()))
    for own in closed.values():
        everywhere -= everywhere - own
    closures = {name: own - everywhere for name, own in closed.items()} | {WHOLE_PLANT: everywhere}
    return Facts(
        start=first.start,
        start_time=first.start_time,
        weeks=max(week.weeks for week in weeks.values()),
        stock=_stock(inputs, list(weeks.values()), entries("expected"), entries("batches")),
        forecast=entries("forecast"),
        orders=entries("orders"),
        closures={name: each for name, each in closures.items() if each},
        made=dict(made for week in weeks.values() for made in _made(week)),
    )


def _stock(
    inputs: Inputs, weeks: list[_Week], expected: tuple[_Expected, ...], batches: tuple[Batch, ...]
) -> dict[str, Stock]:
    start, counted_on = weeks[0].start, weeks[0].counted_on
    day = counted_on or min((i.start for week in weeks for i in _issues(week)), default=None)
    if not day:
        return {}
    ahead, stock = {each.product: each for each in expected if each.day == start}, {}
    for name, figure in shares.table_stock(inputs.table, inputs.plant)[0].items():
        if counted_on:  # a count was written whole into each of a product's rows
            figure /= len(shares.of_product(inputs.table, name)) or 1
        own = tuple(batch for batch in batches if batch.product == name)
        # A count from before the start was taken as the stock at the start, if nothing had run.
        as_of = start if counted_on and not weeks[0].previous else day
        stock[name] = Stock(figure, "file" if counted_on else "table", day, as_of, batches=own)
        if name in ahead and ahead[name].counted == figure:
            quantity = ahead[name].quantity
            stock[name] = replace(stock[name], quantity=quantity, as_of=start, carried=True)
    return stock


def _made(week: _Week) -> Iterator[tuple[str, Made]]:
    """The runs that moving on took as made."""
    if week.previous and week.start:
        now = dt.datetime.combine(week.start, week.start_time or dt.time())
        left = {run.number: run.quantity for run in week.firm if run.begun}
        for run in week.previous.runs:
            if run.setup_start < now and run.number not in week.previous.missed:
                rest = left.get(run.number, 0.0)
                yield run.number, Made(max(0.0, run.quantity - rest), rest)


def with_records_in_force(work: Scenario) -> Scenario:
    """Keep an older file's schedules in force.

    Older files do not say what a schedule was made from. One that fits opens as it was.
    """
    for name, own in machines.at_work(work).items():
        if (
            own.has_schedule
            and own.given
            and own.given.now == work.facts.now
            and not own.own.issued
        ):
            work = machines.on_machine(work, name, partial(_in_force, given=own.given))
    return work


def _in_force(work: Scenario, given: Issue) -> Scenario:
    runs = {(run.number, run.quantity) for run in given.runs if run.firm}
    dropped = {run.number for run in work.own.dropped}
    if any((r.number, r.quantity) not in runs for r in work.own.firm) or any(
        run.number in dropped for run in given.runs
    ):
        return work
    record = work.records.machines[work.machine]
    try:
        last = replace(record.handovers[-1], schedule=replace(given, basis=basis_of(work)))
        record = replace(record, handovers=(*record.handovers[:-1], last))
        records = replace(work.records, machines=work.records.machines | {work.machine: record})
        marked = replace(work, records=records)
        return marked if _meets_its_stock(alone(marked)) else work
    except ElspError:
        return work


def _meets_its_stock(schedule: DatedSchedule) -> bool:
    """Whether each run begins on the stock that it was planned for. If not, a fact has changed."""
    clock = schedule.timeline.usual_hours
    hours = {name: [clock(time) for time in path.times] for name, path in schedule.paths.items()}
    for run in (run for run in schedule.runs if run.start < schedule.end and run.product in hours):
        met = np.interp(clock(run.start), hours[run.product], schedule.paths[run.product].stock)
        if abs(met - run.stock_before) > _SAME_STOCK * run.quantity + 2:
            return False
    return True
