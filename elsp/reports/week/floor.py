"""What the floor is handed: every run by day and shift, among the stops and closed dates."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from elsp.analysis.week.days import ONE_DAY, Dated, Days
from elsp.model.line import Line, Product, title_of
from elsp.model.timeline import Shift
from elsp.model.week import DatedRun
from elsp.reports.plan.summary import Rows
from elsp.reports.week.moments import time_text

_SLOWED_BELOW = 0.995  # of top speed: anything faster would be printed as 100%


class Entry(NamedTuple):
    """A run, or else a `notice`: a stop, a closed date, an extra shift, a run that goes on."""

    day: dt.date
    start: dt.datetime
    shift: str = ""
    run: DatedRun | None = None
    notice: str = ""


def _hours(start: dt.datetime, end: dt.datetime) -> str:
    return f"{start:%H:%M}–{end:%H:%M}"


def _shift_at(shifts: Sequence[Shift], moment: dt.datetime) -> str:
    return next((_hours(s.start, s.end) for s in shifts if s.start <= moment < s.end), "")


def _notices(days: Days, shifts: Sequence[Shift], until: dt.datetime) -> Iterator[Entry]:
    timeline = days.dated.timeline
    for day in sorted(timeline.closed):
        if days.is_closed(day) and day >= days.first and days.begins(day) < until:
            yield Entry(day, days.begins(day), notice="Closed")
    for stop in timeline.stops(until):
        notice = f"Stop {_hours(stop.start, stop.end)}"
        yield Entry(days.of(stop.start), stop.start, _shift_at(shifts, stop.start), notice=notice)
    for shift in shifts:
        if shift.extra:
            hours = _hours(shift.start, shift.end)
            yield Entry(days.of(shift.start), shift.start, hours, notice=f"Extra shift {hours}")


def _still_running(days: Days, shifts: Sequence[Shift]) -> Iterator[Entry]:
    """A day must say what is on the line as it begins, if that began on an earlier one."""
    line = days.dated.line
    for run in days.dated.runs:
        title, seen = title_of(line, run.product), days.of(run.setup_start)
        for day, span in days.worked(run.setup_start, run.end):
            if day > seen:
                notice = f"Still on the line: {title}, until {time_text(run.end)}"
                yield Entry(day, span.start, _shift_at(shifts, span.start), notice=notice)
            seen = day


def entries(dated: Dated) -> list[Entry]:
    """In the order of time. A run stands at the day and shift in which its changeover begins."""
    days = Days(dated)
    last = max([days.after_last - ONE_DAY, *(days.of(run.end) for run in dated.runs[-1:])])
    until = days.begins(last + ONE_DAY)
    shifts = dated.timeline.shifts(until)
    runs = (
        Entry(days.of(run.setup_start), run.setup_start, _shift_at(shifts, run.setup_start), run)
        for run in dated.runs
    )
    notices = *_notices(days, shifts, until), *_still_running(days, shifts)
    return sorted([*notices, *runs], key=lambda entry: entry.start)


def is_slowed(run: DatedRun, product: Product) -> bool:
    return run.rate < _SLOWED_BELOW * product.production_rate


def run_note(run: DatedRun, product: Product) -> str:
    share = run.rate / product.production_rate
    notes = (
        run.reason * (run.reason != "on the wheel"),
        f"slowed to {share:.0%}" * is_slowed(run, product),
        "outlasts its shelf life" * run.outlasts,
    )
    return "; ".join(filter(None, notes)).capitalize()


def run_rows(line: Line, runs: Sequence[DatedRun]) -> Rows:
    """Tanks, pallets and descriptions get a column only if the table has them."""
    units, products = line.units, line.products
    absent = {
        "Description": not any(product.description for product in products),
        "Tanks": not any(product.lot_multiple for product in products),
        "Pallets": not any(product.pallet_size for product in products),
    }
    rows: Rows = []
    for run in runs:
        product = products[line.index[run.product]]
        tank, pallet = product.lot_multiple, product.pallet_size
        row = {
            "Changeover at": run.setup_start if run.changeover_time else None,
            "Changeover (min)": round(60 * run.changeover_time, 1),
            "After": run.after,
            "Product": product.name,
            "Description": product.description,
            "Start": run.start,
            "End": run.end,
            units.amount.title("Quantity"): run.quantity,
            "Tanks": round(run.quantity / tank, 2) if tank else None,
            "Pallets": round(run.quantity / pallet, 1) if pallet else None,
            units.speed.title("Speed"): run.rate,
            "Note": run_note(run, product),
        }
        rows.append({header: value for header, value in row.items() if not absent.get(header)})
    return rows


def floor_rows(dated: Dated) -> Rows:
    """One row for each run, and one with only a note for each notice."""
    runs = run_rows(dated.line, dated.runs)
    blank, by_run = dict.fromkeys(runs[0] if runs else ()), dict(zip(dated.runs, runs, strict=True))
    return [
        {"Day": entry.day, "Shift": entry.shift}
        | (by_run[entry.run] if entry.run else blank | {"Note": entry.notice})
        for entry in entries(dated)
    ]
