"""In words and rows: whether the wheel still suits demand, and holds when demand varies."""

import math
from dataclasses import dataclass

from elsp.analysis.week.drift import WORTHWHILE, Drift, Redesign
from elsp.analysis.week.trial import Service, Trial
from elsp.model.line import Line, title_of
from elsp.model.units import listing, shorten
from elsp.reports.plan.summary import Rows
from elsp.reports.week.moments import count_text

# A product misses its target when it is short by more than this. Less is within the trial's noise.
_MISS = 0.005


def _percent(share: float) -> float:
    """Rounded down, so that only a perfect record shows as 100."""
    return math.floor(round(1000 * share, 6)) / 10


def misses(service: Service) -> bool:
    return service.target is not None and service.reached < service.target - _MISS


def worst_first(trial: Trial) -> list[Service]:
    return sorted(trial.products, key=lambda s: s.reached - (s.target or 1.0))


@dataclass(frozen=True)
class Outlook:
    """`redesign` and `trial` are there once they are worked out. `spread` is what was assumed."""

    line: Line
    drift: Drift
    redesign: Redesign | None = None
    trial: Trial | None = None
    spread: float | None = None

    @property
    def drift_text(self) -> str:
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
        return f"{said} {self._advice}"

    @property
    def _advice(self) -> str:
        found, units = self.redesign, self.line.units
        if found is None:
            if self.drift.worth_a_look:
                return "A redesign may pay."
            return (
                "The schedule sizes its lots to that. New frequencies are estimated to save under "
                f"{WORTHWHILE:.0%} of the cost, which does not call for a redesign."
            )
        if found.saving is None:
            return f"Redesign it: a new wheel costs {units.cost_text(found.plan.cost.total)}."
        if found.saving <= 0:
            kept = units.cost_text(self.drift.kept_cost or 0.0)
            return f"A redesign found nothing cheaper than its {kept}, so keep the wheel."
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
                f"Designed for ({unit})": designed,
                f"Now ({unit})": now,
                "Change": _change_text(designed, now),
            }
            for name, designed, now in self.drift.products
            if _has_moved(designed, now)
        ]

    @property
    def trial_text(self) -> str:
        if (trial := self.trial) is None:
            return ""
        if not trial.products:
            return f"{trial.overrun:.1%} of periods need more hours than they have."
        worst = min(trial.products, key=lambda service: service.reached)
        targets = sum(service.target is not None for service in trial.products)
        missed = sum(map(misses, trial.products))
        verdict = "No product has a service level to reach."
        if targets:
            of = f"of {count_text(targets, 'product')} with a service level"
            none = f"None {of} falls short by more than chance explains ({100 * _MISS:g} points)."
            verdict = f"{missed:,} {of} fall short of it." if missed else none
        assumed = ""
        if self.spread:
            assumed = (
                " Where the table gives no variability, weekly demand is taken to vary by "
                f"{100 * self.spread:g}%."
            )
        return (
            f"{verdict} The lowest is {shorten(title_of(self.line, worst.product), 40)}, which "
            f"lasts from one run to the next {_percent(worst.reached):g}% of the time. "
            f"{trial.overrun:.1%} of periods need more hours than they have. "
            f"This is over {trial.years:,} random years of the wheel.{assumed}"
        )

    def trial_rows(self) -> Rows:
        return [
            {
                "Product": title_of(self.line, service.product),
                "Target (%)": service.target and 100 * service.target,
                "Lasts to its next run (%)": _percent(service.reached),
                "Demand met from stock (%)": _percent(service.fill_rate),
            }
            for service in (worst_first(self.trial) if self.trial else ())
        ]


def _has_moved(designed: float, now: float) -> bool:
    return not math.isclose(designed, now, rel_tol=0.005)  # less would be shown as 0%


def _change_text(designed: float, now: float) -> str:
    if not (designed and now):
        return "new" if now else "gone"
    return f"{now / designed - 1:+.0%}"
