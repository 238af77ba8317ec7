"""In words and rows: whether the wheel still suits demand, and holds when demand varies."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from elsp.analysis.week.drift import WORTHWHILE, Drift, Redesign
from elsp.analysis.week.weekly_roll import LivedWeeks, OverTries, ProductService
from elsp.model.line import Line, title_of
from elsp.model.units import WEEKS_PER_YEAR, for_use, listing, shorten
from elsp.reports.rows import Rows

# A product misses its target when it is short by more than this. Less is within the trial's noise.
_MISS = 0.005


def _percent(share: float) -> float:
    """Rounded down, so that only a perfect record shows as 100."""
    return math.floor(round(1000 * share, 6)) / 10


def misses(service: ProductService) -> bool:
    return service.target is not None and service.reached < service.target - _MISS


def worst_first(lived: LivedWeeks) -> list[ProductService]:
    return sorted(lived.products, key=lambda s: s.reached - (s.target or 1.0))


@dataclass(frozen=True)
class Outlook:
    """`redesign` and `lived` are there once they are worked out. `spread` is what was assumed.

    A line with no wheel has no `drift`, and nothing is said about it.
    """

    line: Line
    drift: Drift | None
    redesign: Redesign | None = None
    lived: LivedWeeks | None = None
    spread: float | None = None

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
            return f"The lots follow it. A redesign would save under {WORTHWHILE:.0%}, by estimate."
        if found.saving is None:
            return f"Redesign it: a new wheel costs {units.cost_text(found.plan.cost.total)}."
        if found.saving <= 0:
            kept = units.cost_text(drift.kept_cost or 0.0)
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
                f"Designed for ({unit})": for_use(designed),
                f"Now ({unit})": for_use(now),
                "Change": _change_text(designed, now),
            }
            for name, designed, now in (self.drift.products if self.drift else ())
            if _has_moved(designed, now)
        ]

    @property
    def lived_text(self) -> str:
        if (lived := self.lived) is None:
            return ""
        tries = f"{lived.tries} {'try' if lived.tries == 1 else 'tries'} of {lived.weeks} weeks"
        against = lived.cost.mean / lived.promised_cost - 1
        promise = f"{abs(against):.0%} {'dearer' if against > 0 else 'cheaper'} than promised"
        promise = promise if round(against, 2) else "as promised"
        said = [f"In {tries}, the wheel came to {self._cost(lived.cost.mean)}, {promise}."]
        most, pallets = self.line.max_pallets, lived.peak_pallets
        if most and pallets and pallets.high > most:
            often = "every try" if pallets.low > most else "some tries"
            said.append(
                f"The warehouse of {most:,.0f} pallets overflowed in {often}, by up to "
                f"{math.ceil(pallets.high - most):,}. A lower limit would leave room for that."
            )
        if missed := [title_of(self.line, s.product) for s in worst_first(lived) if misses(s)]:
            said.append(f"Short of their service level: {listing(list(map(shorten, missed)), 3)}.")
        if self.spread:
            said.append(f"A spread of {self.spread:.0%} was taken where none is given.")
        return " ".join(said)

    def _cost(self, a_year: float) -> str:
        return self.line.units.cost_text(a_year / self._hours_a_year)

    @property
    def _hours_a_year(self) -> float:
        return WEEKS_PER_YEAR * (self.line.units.hours_per_week or 1.0)

    def lived_rows(self) -> Rows:
        """Each figure as the wheel promises it, beside the mean and the range of the tries."""
        if (lived := self.lived) is None:
            return []
        units = self.line.units

        def cost(a_year: float) -> str:
            return units.cost_figure(a_year / self._hours_a_year)

        figures: list[tuple[str, float | None, OverTries | None, Callable[[float], str]]] = [
            (units.cost.title(units.cost_name.capitalize()), lived.promised_cost, lived.cost, cost),
            (
                "Service: stock lasts to the next run",
                lived.promised_service,
                lived.service,
                lambda s: f"{_percent(s):g}%",
            ),
            ("Peak pallets", lived.promised_pallets, lived.peak_pallets, "{:,.0f}".format),
            ("Next week's products added or dropped", None, lived.changed, "{:.0%}".format),
        ]
        return [
            {
                "Figure": name,
                "Promised": "" if promised is None else text(promised),
                "Lived, on average": text(found.mean),
                "Range": f"{text(found.low)} to {text(found.high)}",
            }
            for name, promised, found, text in figures
            if found
        ]

    def service_rows(self) -> Rows:
        return [
            {
                "Product": title_of(self.line, service.product),
                "Target (%)": service.target and 100 * service.target,
                "Lasts to its next run (%)": _percent(service.reached),
                "Demand met from stock (%)": _percent(service.fill_rate),
            }
            for service in (worst_first(self.lived) if self.lived else ())
        ]


def _has_moved(designed: float, now: float) -> bool:
    return not math.isclose(designed, now, rel_tol=0.005)  # less would be shown as 0%


def _change_text(designed: float, now: float) -> str:
    if not (designed and now):
        return "new" if now else "gone"
    return f"{now / designed - 1:+.0%}"
