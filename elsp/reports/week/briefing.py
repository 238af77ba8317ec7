"""All that is said about a schedule from stock: one source for page, workbook and terminal."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from elsp.analysis.week.capacity import Capacity, capacity
from elsp.analysis.week.changes import OrderChange, order_changes, replaced
from elsp.analysis.week.days import Days
from elsp.analysis.week.drift import Drift, drift
from elsp.analysis.week.risks import Risk, Trouble, is_assumed, risks
from elsp.model.dated import DatedSchedule
from elsp.model.moments import date_text, day_text, time_text
from elsp.model.plan import Plan, one_speed_notes
from elsp.model.records import RunList
from elsp.model.units import count_text, number, shorten
from elsp.reports.plan.run_order import changeover_warning
from elsp.reports.plan.wheel import wheel_phrase
from elsp.reports.rows import Rows
from elsp.reports.week import cautions
from elsp.reports.week.capacity import small_lots_text
from elsp.reports.week.changes import Standing, change_rows, since_text, standing
from elsp.reports.week.cost import cost_figure
from elsp.reports.week.floor import FloorList
from elsp.reports.week.risks import remedy_text, risk_rows, subject
from elsp.reports.week.wheel import occasional_marks
from elsp.scheduling.notes import STOPPED, overload_note
from elsp.scheduling.remedy import ShortageRemedy, remedy
from elsp.work import shares
from elsp.work.basis import Basis
from elsp.work.moved_runs import Offer, offers
from elsp.work.scenario import Scenario


class WeekFigure(NamedTuple):
    """One headline figure of the Run list page."""

    label: str
    value: str
    detail: str


@dataclass(frozen=True)
class Briefing:
    """All that is said about one machine's schedule. `work` has the schedule's machine open."""

    work: Scenario
    schedule: DatedSchedule

    @classmethod
    def of(cls, work: Scenario) -> "Briefing":
        return cls(work, work.schedule)

    @property
    def basis(self) -> Basis:
        return self.work.basis

    @cached_property
    def days(self) -> Days:
        return Days(self.schedule)

    @cached_property
    def floor(self) -> FloorList:
        marks = occasional_marks(plan) if (plan := self._wheel) else {}
        return FloorList(self.schedule, self.basis.inputs_of_line, marks)

    @cached_property
    def risks(self) -> list[Risk]:
        return risks(self.schedule)

    @cached_property
    def changes(self) -> list[OrderChange]:
        return order_changes(self.work, self.schedule)

    @cached_property
    def replaces(self) -> RunList | None:
        """The floor's last list before this one."""
        return replaced(self.work, self.schedule)

    @cached_property
    def standing(self) -> Standing:
        return standing(self.work, self.schedule, self.changes)

    @cached_property
    def capacity(self) -> Capacity:
        return capacity(self.schedule)

    @cached_property
    def remedy(self) -> ShortageRemedy | None:
        """Slow, since it schedules again several times."""
        return remedy(self.schedule, shifts=self.capacity.shifts)

    @property
    def hours(self) -> Capacity:
        """`capacity` with the remedy's shifts, so that one set is offered. As slow as `remedy`."""
        if not (self.remedy and self.remedy.extra_shifts):
            return self.capacity
        return replace(self.capacity, shifts=self.remedy.extra_shifts, unplaced=0.0, tried=True)

    def find_remedy(self, report: Callable[[int, float], object]) -> None:
        """Work out `remedy` now. `report` is told each try and its share done, and may raise."""
        if "remedy" not in vars(self):
            vars(self)["remedy"] = remedy(self.schedule, report, self.capacity.shifts)

    @property
    def knows_its_remedy(self) -> bool:
        return "remedy" in vars(self)

    @cached_property
    def offers(self) -> list[Offer]:
        return list(offers(self.work, self.schedule))

    @cached_property
    def drift(self) -> Drift | None:
        """None for a schedule that follows no wheel."""
        return drift(self._wheel, self.schedule.line, self.schedule.week) if self._wheel else None

    @property
    def _wheel(self) -> Plan | None:
        return self.schedule.plan if self.schedule.follows == "wheel" else None

    @cached_property
    def cautions(self) -> list[str]:
        """The most important first."""
        basis, schedule = self.basis, self.schedule
        drifted = self.drift and self.drift.worth_a_look and not schedule.overload
        said = [
            overload_note(schedule.overload) if schedule.overload else "",
            small_lots_text(self.capacity, bool(schedule.shortages)),
            *cautions.unknown_stock(basis, schedule.line),
            *cautions.age_of_the_count(basis, schedule.line),
            *(cautions.out_of_date(basis, True) if self._wheel or not basis.today else ()),
            *cautions.over_the_cap(schedule),
            changeover_warning(self._wheel) if self._wheel else "",
            "Demand has drifted far from what the wheel was designed for." if drifted else "",
        ]
        return list(filter(None, said))

    @property
    def notes(self) -> list[str]:
        """What the schedule had to assume, where no caution says it already."""
        assumed = (note for note in self.schedule.notes if note not in (*self.cautions, STOPPED))
        return [*one_speed_notes(self.basis.inputs.settings.rates, self.schedule.plan), *assumed]

    @property
    def all_counted(self) -> bool:
        return not cautions.uncounted(self.basis, self.schedule.line)

    @property
    def counted_for_the_start(self) -> bool:
        return cautions.is_fresh(self.basis)

    @property
    def headline(self) -> str:
        schedule, week = self.schedule, self.schedule.week
        start = date_text(week.first_day) + (f" {week.start_time:%H:%M}" if week.start_time else "")
        plan = self._wheel
        wheel = f"on {wheel_phrase(plan)}" if plan else "for the lowest cost, with no wheel"
        checked = (
            "The line can make them, but the stock simulation shows that they fall short."
            if schedule.shortages or schedule.late_orders
            else "The line can make them, but the warehouse cannot hold them."
            if schedule.overflows
            else "They passed the stock simulation."
        )
        return (
            f"{count_text(len(schedule.runs), 'run')} in {count_text(week.weeks, 'week')} from "
            f"{start}, {wheel}. {checked}"
        )

    @property
    def verdict(self) -> str:
        """What is at risk, in one line."""
        return f"{self.at_risk.value}. {self.at_risk.detail}."

    @property
    def figures(self) -> list[WeekFigure]:
        found = [self.at_risk, self._this_week(), self._back_on_the_wheel()]
        return [*found, self._since_last_time(self.replaces)] if self.replaces else found

    def risk_rows(self) -> Rows:
        schedule = self.schedule
        shared = shares.of_machine(self.work.inputs.table, self.work.machine)

        def advice(name: str) -> str:
            own = "This counts only this machine's share of the stock. " * (name in shared)
            return own + remedy_text(schedule, self.remedy, name)

        return risk_rows(schedule, self.risks, advice)

    @cached_property
    def at_risk(self) -> WeekFigure:
        line = self.schedule.line
        counts = Counter(risk.trouble for risk in self.risks)
        late, expiring = counts[Trouble.LATE_ORDER], counts[Trouble.BATCH_EXPIRES]
        details = [
            count_text(late, "late order") * bool(late),
            "the warehouse overflows" * bool(counts[Trouble.OVERFLOW]),
            f"{expiring:,} {'batches expire' if expiring > 1 else 'batch expires'}"
            * bool(expiring),
        ]
        if short := [risk for risk in self.risks if risk.trouble is Trouble.RUNS_OUT]:
            first = min(short, key=lambda risk: risk.start)
            value = f"{count_text(len(short), 'product')} run{'s' * (len(short) == 1)} out"
            soonest = f"{shorten(subject(first), 40)}, {time_text(first.start)}"
            details.insert(0, "First: " * (len(short) > 1) + soonest)
            if all(is_assumed(self.schedule, risk) for risk in short):
                value = f"{count_text(len(short), 'product')} may run out"
                details.append("this is from assumed stock, with no count")
            return WeekFigure("At risk", value, "; ".join(filter(None, details)))
        unknown = len(cautions.uncounted(self.basis, line))
        if unknown and all(held is None for held in self.basis.stock.values()):
            return WeekFigure("At risk", "Not known", "There is no stock count")
        deep = counts[Trouble.BELOW_SAFETY_STOCK]
        dipping = len({dip.product for dip in self.schedule.dips})
        others = {
            "with a lot past its shelf life": counts[Trouble.LOT_TOO_OLD],
            "with stock that outlasts its shelf life": counts[Trouble.STOCK_TOO_OLD],
            "far below safety stock": deep,
            "below safety stock for a while": dipping - deep,
            "not counted": unknown,
        }
        details += [f"{count_text(n, 'product')} {words}" for words, n in others.items() if n]
        detail = "; ".join(filter(None, details))
        detail = detail or f"checked over {count_text(self.schedule.week.weeks, 'week')}"
        value = "Nothing counted runs out" if unknown else "Nothing runs out"
        return WeekFigure("At risk", value, detail[0].upper() + detail[1:])

    def _this_week(self) -> WeekFigure:
        days = self.days
        runs, hours = days.runs_in_week(days.first), days.hours_in_week(days.first)
        made = self.schedule.line.units.quantity_text(round(days.made_in_week(days.first)))
        open_hours, busy, changing = (number(round(each, 1)) for each in hours)
        return WeekFigure(
            f"Week from {day_text(days.first)}",
            count_text(len(runs), "run"),
            f"{made}; busy {busy} of {open_hours} hours, {changing} of them in changeovers",
        )

    def _back_on_the_wheel(self) -> WeekFigure:
        if overload := self.schedule.overload:
            missing = f"{number(overload.hours_a_week, 3)} hours a week are missing"
            return WeekFigure("Overloaded", f"{overload.load:.0%} load", missing)
        if not self._wheel:
            return WeekFigure(*cost_figure(self.schedule))
        label, settled = "Usual pattern resumes", self.schedule.settled
        if settled is None:
            return WeekFigure(label, "Not in these weeks", "Show more weeks to see when")
        if settled <= self.schedule.start.date():
            if any(run.reason == "frozen" for run in self.schedule.runs):
                return WeekFigure(label, "After the frozen runs", "All other runs follow the wheel")
            return WeekFigure(label, "At once", "Every run follows the wheel")
        later = ". Show more weeks to see them all" * (settled >= self.days.after_last)
        off_wheel = any(run.off_wheel for run in self.schedule.runs)
        reason = "Some runs differ from the wheel" if off_wheel else "Stock is being built up"
        return WeekFigure(label, day_text(settled), f"{reason} until then{later}")

    def _since_last_time(self, before: RunList) -> WeekFigure:
        until = self.days.week_span(self.days.first).end
        upsets = [change for change in self.changes if change.upsets]
        soon = sum(change.when < until for change in upsets)
        return WeekFigure(
            since_text(before.start, self.days.first),
            count_text(len(upsets), "change") if upsets else "No change",
            f"{soon:,} in this week" if upsets else "In the weeks that both cover",
        )

    def change_rows(self) -> Rows:
        return change_rows(self.schedule.line, self.changes) if self.replaces else []
