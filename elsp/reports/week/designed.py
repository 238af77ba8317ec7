"""All that is said about the wheel as designed: one source for page, workbook and command line."""

import math
from dataclasses import dataclass
from functools import cached_property

from elsp.analysis.plan.figures import product_figures
from elsp.analysis.week.opening_stock import Shortfall, needed_at, shortfalls
from elsp.model.line import named
from elsp.model.moments import time_text
from elsp.model.plan import Plan, one_speed_notes
from elsp.model.units import count_text, for_use, listing, number
from elsp.model.week import WorkingWeek
from elsp.reports.plan.wheel import wheel_phrase
from elsp.reports.rows import Rows
from elsp.reports.week import cautions
from elsp.reports.week.floor import FloorList
from elsp.reports.week.wheel import occasional_marks
from elsp.scheduling.designed import DesignedList, as_designed
from elsp.work.basis import Basis

_TIMES = ("Changeover at", "Start", "End")
_MOST_DECIMALS = 12


def when_text(listed: DesignedList, time: float) -> str:
    """A time from the start of the list, as a date if the list has dates."""
    return time_text(listed.calendar.moment(time)) if listed.calendar else f"time {number(time)}"


def place_text(plan: Plan, run: int) -> str:
    """Name a run by its place in the cycle, and its product."""
    product = plan.line.products[plan.line.index[plan.runs[run].product]]
    return f"run {run + 1} of the cycle ({named(product)})"


@dataclass(frozen=True)
class DesignedReport:
    """All that is said about a list of the wheel as designed."""

    basis: Basis
    listed: DesignedList

    @classmethod
    def of(cls, basis: Basis, week: WorkingWeek) -> "DesignedReport":
        assert basis.plan is not None
        return cls(basis, as_designed(basis.plan, week))

    @cached_property
    def floor(self) -> FloorList | None:
        """None for a table with no units, whose runs have no dates."""
        if not self.listed.calendar:
            return None
        inputs = self.basis.earlier or self.basis.inputs
        return FloorList(self.listed, inputs, occasional_marks(self.listed.plan))

    @cached_property
    def shortfalls(self) -> list[Shortfall]:
        return shortfalls(self.listed, self.basis.on_hand)

    @property
    def cautions(self) -> list[str]:
        stale = cautions.out_of_date(self.basis, follows_today=False)
        unknown = cautions.unknown_stock(self.basis, self.listed.line)
        misdated = cautions.count_of_another_day(self.basis, self.listed.line)
        return [*stale, *unknown, *([misdated] if misdated and self.listed.calendar else [])]

    @property
    def headline(self) -> str:
        plan, runs = self.listed.plan, count_text(len(self.listed.repeated), "run")
        return (
            f"{runs} from {when_text(self.listed, 0)}, on {wheel_phrase(plan)}: "
            f"“{plan.title}”, at {plan.line.units.cost_text(plan.cost.total)}."
        )

    @property
    def stock_verdict(self) -> str:
        """Empty if something is short, or nothing is counted."""
        on_hand = self.basis.on_hand
        if self.shortfalls or all(held is None for held in on_hand):
            return ""
        which = "each counted product's" if None in on_hand else "each product's"
        return f"The stock on hand lasts until {which} first run."

    @property
    def shortfall_warning(self) -> str:
        names = listing([named(each.product) for each in self.shortfalls if each.runs_out])
        return f"Out of stock before their first run: {names}." if names else ""

    def shortfall_text(self, shortfall: Shortfall) -> str:
        event = "runs out" if shortfall.runs_out else "is below its safety stock"
        missing = self.listed.line.units.quantity_text(shortfall.missing, "up")
        return (
            f"The stock of {named(shortfall.product)} {event} at "
            f"{when_text(self.listed, shortfall.when)}, before its first run at "
            f"{when_text(self.listed, shortfall.first_run)}. It needs {missing} more."
        )

    def risk_rows(self) -> Rows:
        amount = self.listed.line.units.amount
        return [
            {
                "Product": shortfall.product.title,
                "Risk": "Runs out" if shortfall.runs_out else "Below safety stock",
                "From": when_text(self.listed, shortfall.when),
                "First run": when_text(self.listed, shortfall.first_run),
                amount.title("More needed"): for_use(shortfall.missing, "up"),
            }
            for shortfall in self.shortfalls
        ]

    @property
    def notes(self) -> list[str]:
        listed, units = self.listed, self.listed.line.units
        rates = self.basis.inputs.settings.rates
        notes = one_speed_notes(rates, listed.plan, self.basis.inputs_of_line.reading.line)
        if listed.closed_hours:
            notes.append(
                f"Closed dates push the runs back by {units.duration(listed.closed_hours)}. Demand "
                "is taken to pause with them. If it does not, hold that much more stock."
            )
        days = listed.calendar.pattern.days_per_week if listed.calendar else None
        if days and units.days_per_week not in (None, days):
            notes.append(
                f"The plan was made for {number(units.days_per_week or 0)} working days a week. "
                f"Its hours are spread over the list's {days}."
            )
        return notes

    def warnings(self) -> list[str]:
        """The cautions, risks and notes as sentences, for where there is no room for a table."""
        return [*self.cautions, *map(self.shortfall_text, self.shortfalls), *self.notes]

    def rows(self) -> Rows:
        """The floor's rows, or with no dates only the runs."""
        return self.floor.rows() if self.floor else self.run_rows()

    def run_rows(self) -> Rows:
        """With no dates, times are in the table's own unit."""
        if self.floor:
            return [self.floor.run_row(run) for run in self.listed.runs]
        line, marks, rows = self.listed.line, occasional_marks(self.listed.plan), []
        units, described = line.units, any(product.description for product in line.products)
        for _, run in self.listed.repeated:
            product = line.products[line.index[run.product]]
            times = zip(_TIMES, (run.setup_start, run.start, run.end), strict=True)
            row: dict[str, object] = {units.time.title(name): time for name, time in times}
            row["Product"] = product.name
            if described:
                row["Description"] = product.description
            row[units.amount.title("Quantity")] = run.quantity
            row[units.speed.title("Speed")] = run.rate
            row["% of top speed"] = 100 * run.rate / product.production_rate
            if marks:
                row["Note"] = marks.get(product.name, "")
            rows.append(row)
        return rows

    @property
    def decimals(self) -> dict[str, int]:
        """For the times of a list with no dates: enough to show its shortest changeover or run."""
        if self.floor:
            return {}
        runs = self.listed.plan.runs
        lengths = [run.end - run.start for run in runs] + [r.start - r.setup_start for r in runs]
        shortest = min(length for length in lengths if length > 0)
        places = min(_MOST_DECIMALS, max(0, 1 - math.floor(math.log10(shortest))))
        return {self.listed.line.units.time.title(name): places for name in _TIMES}

    def stock_rows(self) -> Rows:
        plan, on_hand, rows = self.listed.plan, self.basis.on_hand, []
        amount, cover = plan.line.units.amount, plan.line.units.cover
        needs = map(float, needed_at(plan, self.listed.origin))
        counted, rounding = any(held is not None for held in on_hand), plan.cost.rounding_stock
        for figures, needed, held in zip(product_figures(plan), needs, on_hand, strict=True):
            product, curve = figures.product, figures.curve
            row: dict[str, object] = {
                "Product": product.title,
                amount.title("Opening stock needed"): for_use(max(0.0, needed), "up"),
            }
            if counted:
                row[amount.title("On hand")] = held
            if plan.safety_cost:
                row[amount.title("Safety stock")] = for_use(figures.safety_stock)
            if rounding:
                row[amount.title("Rounding stock")] = for_use(product.rounding_stock)
            for name, stock in (("Average", curve.average), ("Peak", max(curve.stock))):
                row[amount.title(f"{name} stock")] = for_use(stock)
                row[cover.title(f"{name} cover")] = for_use(stock * cover.factor / product.demand)
            rows.append(row)
        return rows
