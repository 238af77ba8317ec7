"""In words and rows: whether the wheel still suits demand, and holds when demand varies."""

import math
from dataclasses import dataclass

from elsp.analysis.comparison.lived import SideBySide
from elsp.analysis.week.drift import WORTHWHILE, Drift, Redesign
from elsp.model.line import Line, title_of
from elsp.model.units import for_use, listing, shorten
from elsp.reports.comparison import lived as words
from elsp.reports.rows import Rows


@dataclass(frozen=True)
class Outlook:
    """What is known about whether the wheel is still right, and will hold.

    `redesign` and `lived` are there once they are worked out.

    A line with no wheel has no `drift`, and nothing is said about it.
    """

    line: Line
    drift: Drift | None
    redesign: Redesign | None = None
    lived: SideBySide | None = None

    @property
    def drift_text(self) -> str:
        if self.drift is None:
            return ""
        moved = [
            f"{shorten(title_of(self.line, name), 40)} {_change_text(designed, now)}"
            for name, designed, now in self.drift.products
            if _has_moved(designed, now)
        ]
        if not moved:
            return "Demand is what the wheel was designed for."
        said = f"Demand has moved since the wheel was designed: {listing(moved, 3)}."
        if self.drift.kept_cost is None:
            said += " The wheel no longer fits it."
        return f"{said} {self._advice(self.drift)}"

    def _advice(self, drift: Drift) -> str:
        found, units = self.redesign, self.line.units
        if found is None:
            if drift.worth_a_look:
                return "A redesign may pay."
            return f"Lot sizes adapt to that. A redesign is likely to save under {WORTHWHILE:.0%}."
        if found.saving is None:
            total = units.cost_text(found.plan.cost.total)
            return f"Redesign it. A new wheel's {units.cost_name} would be {total}."
        if found.saving <= 0:
            kept = units.cost_text(drift.kept_cost or 0.0)
            return f"No redesign beats its {units.cost_name} of {kept}, so keep the wheel."
        share = found.saving / (found.saving + found.plan.cost.total)
        saves = f"{units.cost_text(found.saving, found.plan.cost.total)} ({share:.1%})"
        if found.worthwhile:
            return f"It is worth redesigning: that would save {saves}."
        return f"A redesign would save only {saves}, so keep the wheel."

    def drift_rows(self) -> Rows:
        unit = f"{self.line.units.quantity} a week"
        return [
            {
                "Product": title_of(self.line, name),
                f"Designed for ({unit})": for_use(designed),
                f"Now ({unit})": for_use(now),
                "Change": _change_text(designed, now),
            }
            for name, designed, now in (self.drift.products if self.drift else ())
            if _has_moved(designed, now)
        ]

    @property
    def lived_text(self) -> str:
        return words.lived_text(self.line, self.lived) if self.lived else ""

    def lived_rows(self) -> Rows:
        return words.lived_rows(self.line, self.lived) if self.lived else []

    def service_rows(self) -> Rows:
        return words.service_rows(self.line, self.lived.wheel) if self.lived else []


def _has_moved(designed: float, now: float) -> bool:
    return not math.isclose(designed, now, rel_tol=0.005)  # less would be shown as 0%


def _change_text(designed: float, now: float) -> str:
    if not (designed and now):
        return "new" if now else "gone"
    return f"{now / designed - 1:+.0%}"
