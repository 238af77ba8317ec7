"""All that is said about a schedule from stock: one source for page, workbook and terminal."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from elsp.analysis.week.changes import Change, changes
from elsp.analysis.week.days import Days
from elsp.analysis.week.drift import Drift, drift
from elsp.model.dated import DatedSchedule
from elsp.model.units import listing, number, shorten
from elsp.model.week import WorkingWeek
from elsp.reports.plan.run_order import changeover_warning
from elsp.reports.plan.summary import Rows
from elsp.reports.week.moments import count_text, date_text, day_text, time_text
from elsp.reports.week.risks import Risk, risk_rows, risks
from elsp.scheduling import make_schedule
from elsp.scheduling.remedy import Remedy, remedy
from elsp.work.basis import Basis

_NO_REMEDY = "Neither extra shifts nor more stock at the start was found to be enough."


class Figure(NamedTuple):
    label: str
    value: str
    detail: str


@dataclass(frozen=True)
class Briefing:
    basis: Basis
    schedule: DatedSchedule

    @classmethod
    def of(cls, basis: Basis, week: WorkingWeek) -> "Briefing":
        stock = basis.stock | week.standing_in(basis.stock)
        return cls(basis, make_schedule(basis.plan, week, stock, basis.today))

    @cached_property
    def _days(self) -> Days:
        return Days(self.schedule)

    @cached_property
    def risks(self) -> list[Risk]:
        return risks(self.schedule)

    @cached_property
    def changes(self) -> list[Change]:
        return changes(self.schedule)

    @cached_property
    def remedy(self) -> Remedy | None:
        """Slow, since it schedules again several times."""
        return remedy(self.schedule) if self.schedule.shortages else None

    @cached_property
    def drift(self) -> Drift:
        return drift(self.schedule.plan, self.schedule.line, self.schedule.week)

    @property
    def cautions(self) -> list[str]:
        said = self.basis.cautions(follows_today=True) + list(self._about_the_count())
        said += [*self._over_the_cap(), *filter(None, [changeover_warning(self.schedule.plan)])]
        if self.drift.worth_a_look:
            said.append("Demand has drifted far from what the wheel was designed for.")
        return said

    def _hours_in_week(self, first: dt.date) -> tuple[float, float, float]:
        """Busy, changing over, and open."""
        days = self._days
        span, runs = days.week_span(first), days.runs_in_week(first)
        busy = sum(days.hours_within(span, run.setup_start, run.end) for run in runs)
        setups = sum(days.hours_within(span, run.setup_start, run.start) for run in runs)
        return busy, setups, days.hours_within(span, span.start, span.end)

    def _over_the_cap(self) -> list[str]:
        """The maximum load is kept in hand for just such weeks, but its use must be known."""
        if not (most := self.schedule.line.max_load):
            return []
        full = []
        for first in self._days.week_starts():
            busy, _, hours = self._hours_in_week(first)
            if hours and round(100 * busy / hours) > round(100 * most):
                full.append(f"{day_text(first)} ({busy / hours:.0%})")
        weeks = f"week{'s' * (len(full) > 1)} from {listing(full)}"
        said = f"The schedule goes above the maximum load of {most:.0%} in the {weeks}."
        return [said] if full else []

    def _about_the_count(self) -> Iterator[str]:
        line, week, stock = self.schedule.line, self.schedule.week, self.basis.stock
        counted = [p for p in line.products if stock.get(p.name) is not None]
        expected, old = week.standing_in(stock), dict(week.not_recounted)
        give = f"Give the count for {date_text(week.first_day)} before you hand this schedule over."
        if not counted:
            yield "There is no stock count yet. Give one to see what is at risk."
        elif all(p.name in expected for p in counted):
            yield f"The stock is what the last schedule should have left. {give}"
        elif week.previous and week.previous.count == self.schedule.record.count:
            yield f"The stock is still the count of {date_text(week.previous.start)}. {give}"
        else:
            guessed = [p for p in counted if p.name in expected]
            if named := [f"{p.title} ({line.units.amount(expected[p.name])})" for p in guessed]:
                whom = listing(named, len(named))
                yield f"Not counted, so taken as the last schedule should have left it: {whom}."
            left_out = (p for p in counted if p not in guessed and stock[p.name] == old.get(p.name))
            if named := [p.title for p in left_out]:
                whom = listing(named, len(named))
                yield f"The last count left out {whom}: the old figure is used."

    def warnings(self) -> list[str]:
        """The cautions, risks and notes as sentences, for where there is no room for a table."""
        units, sentences = self.schedule.line.units, []
        for risk, row in zip(self.risks, self.risk_rows(), strict=True):
            short = f", by up to {units.amount(risk.quantity)}" if risk.quantity else ""
            sentences.append(
                f"{risk.product.title}: {risk.kind.lower()} from {time_text(risk.start)}{short}. "
                f"To prevent it: {row['What would prevent it']}"
            )
        return [*self.cautions, *sentences, *self.schedule.notes]

    @property
    def headline(self) -> str:
        schedule, plan = self.schedule, self.schedule.plan
        return (
            f"{count_text(len(schedule.runs), 'run')} from {date_text(schedule.week.first_day)}, "
            f"over {count_text(schedule.week.weeks, 'week')}, on the wheel “{plan.title}”, which "
            f"repeats every {plan.line.units.span(plan.cycle_length)}. "
            "A separate stock replay has checked this schedule."
        )

    @property
    def figures(self) -> list[Figure]:
        found = [self._at_risk(), self._this_week(), self._back_on_the_wheel()]
        return [*found, self._since_last_week()] if self.schedule.week.previous else found

    def risk_rows(self) -> Rows:
        return risk_rows(
            self.schedule, lambda p: self.remedy.words(p) if self.remedy else _NO_REMEDY
        )

    def _at_risk(self) -> Figure:
        line, horizon = self.schedule.line, count_text(self.schedule.week.weeks, "week")
        if short := [risk for risk in self.risks if risk.kind == "Runs out"]:
            first = min(short, key=lambda risk: risk.start)
            value = f"{count_text(len(short), 'product')} run{'s' * (len(short) == 1)} out"
            name = shorten(first.product.title, 40)
            return Figure(
                "At risk", value, "First " * (len(short) > 1) + f"{name}, {time_text(first.start)}"
            )
        unknown = len(self.basis.uncounted(line))
        if unknown == len(line.products):
            return Figure("At risk", "Not known", "There is no stock count")
        low = sum(risk.kind == "Below safety stock" for risk in self.risks)
        details = (
            f"{low:,} below safety stock for a time" * bool(low),
            f"{len(self.risks) - low:,} past shelf life" * (len(self.risks) > low),
            f"{unknown:,} not counted" * bool(unknown),
        )
        value = "Nothing counted runs out" if unknown else "Nothing runs out"
        return Figure("At risk", value, "; ".join(filter(None, details)) or f"In {horizon}")

    def _this_week(self) -> Figure:
        schedule, days = self.schedule, self._days
        runs = days.runs_in_week(days.first)
        busy, setups, open_hours = self._hours_in_week(days.first)
        hours = (number(round(h, 1)) for h in (busy, open_hours))
        made = schedule.line.units.amount(sum(run.quantity for run in runs))
        return Figure(
            f"Week from {day_text(days.first)}",
            count_text(len(runs), "run"),
            f"{made}; {' of '.join(hours)} hours, {number(round(setups, 1))} changing over",
        )

    def _back_on_the_wheel(self) -> Figure:
        label, settled, first = "Back on the wheel", self.schedule.settled, self.schedule.start
        if settled is None:
            return Figure(label, "Not in sight", "Show more weeks to see when")
        if settled <= first.date():
            return Figure(label, "From the start", "Every run is on the wheel")
        later = ", after the weeks shown" * (settled >= self._days.after_last)
        return Figure(label, day_text(settled), f"Safety stock is whole by then{later}")

    def _since_last_week(self) -> Figure:
        days, previous = self._days, self.schedule.week.previous
        assert previous is not None
        until = days.week_span(days.first).end
        soon = sum(change.when < until for change in self.changes)
        return Figure(
            f"Since the schedule of {day_text(previous.start)}",
            count_text(len(self.changes), "change") if self.changes else "No change",
            f"{soon:,} in this week" if self.changes else "In the weeks that both cover",
        )

    def change_rows(self) -> Rows:
        line = self.schedule.line
        titles, amount = {p.name: p.title for p in line.products}, line.units.amount
        return [
            {
                "Product": titles.get(change.product, change.product),
                "Change": change.kind.capitalize().replace("Quantity", "New quantity"),
                "Was": change.before and change.before.start,
                "Now": change.after and change.after.start,
                amount.title("Was"): change.before and change.before.quantity,
                amount.title("Now"): change.after and change.after.quantity,
            }
            for change in self.changes
        ]
