"""In words and rows: whether a wheel holds when demand varies, beside today's plan."""

import math
from collections.abc import Callable, Iterator

from elsp.analysis.comparison.lived import SideBySide
from elsp.analysis.week.weekly_roll import LivedWeeks, OverTries, ProductService
from elsp.model.line import Line, title_of
from elsp.model.units import WEEKS_PER_YEAR, Units, count_text, listing, shorten
from elsp.reports.rows import Rows

# A product misses its target when it is short by more than this. Less is within the trial's noise.
_MISS = 0.005
_CLEARLY_WORSE = 0.01  # service this far below today's makes the two costs unlike
_RARELY = 0.05  # of the weeks: a schedule leaves room for all but the slowest week in twenty
_ERRORS = 3  # standard errors: among 25 products that reach their target, seldom one is named
_SERVICE = "Service: stock lasts to the next run"
SAME_WEEKS = "The wheel was designed from the mean and the spread of these same weeks."


def _percent(share: float) -> float:
    """Rounded down, so that only a perfect record shows as 100."""
    return math.floor(round(1000 * share, 6)) / 10


def misses(service: ProductService) -> bool:
    """Whether a product's service falls short of its target by more than chance explains."""
    if not (target := service.target):
        return False
    by_chance = _ERRORS * math.sqrt(target * (1 - target) / max(1, service.runs))
    return service.reached < target - max(_MISS, by_chance)


def worst_first(lived: LivedWeeks) -> list[ProductService]:
    """The products, with the one that is furthest below its target first."""
    return sorted(lived.products, key=lambda s: s.reached - (s.target or 1.0))


def _per_hour(units: Units, a_year: float) -> float:
    return a_year / (WEEKS_PER_YEAR * (units.hours_per_week or 1.0))


def _saving(wheel: float, today: float) -> str:
    share = 1 - wheel / today
    return f"{abs(share):.1%} {'less' if share >= 0 else 'more'}"


def lived_text(line: Line, both: SideBySide) -> str:
    """Say whether the wheel holds, and then what the lived weeks cost."""
    return " ".join(lived_summary(line, both))


def lived_summary(line: Line, both: SideBySide) -> list[str]:
    """The answer first, then the service, the warehouse and the cost."""
    wheel = both.wheel
    today = f", and {_percent(both.today.service.mean):g}% under today's plan" if both.today else ""
    said = [
        _answer(line, both),
        f"Stock lasted to the next run {_percent(wheel.service.mean):g}% of the time{today}.",
        *_overflow(line, wheel),
        _cost_text(line, both),
    ]
    if runs_short(both):
        other = "today's" if both.today else "the estimate"
        said.append(f"That cost is not comparable with {other}, as running short is not priced.")
    if both.spread:
        said.append(f"A weekly variation of {both.spread:.0%} was taken where none is given.")
    return said


def runs_short(both: SideBySide) -> bool:
    """Whether the wheel misses a service level, or serves clearly worse than today's plan."""
    return _misses_a_level(both.wheel) or _serves_worse(both)


def _misses_a_level(lived: LivedWeeks) -> bool:
    """For one product, or for all together, where no single one has the runs to show it."""
    aimed = [each for each in lived.products if each.target]
    if not (runs := sum(each.runs for each in aimed)):
        return False
    target = sum((each.target or 0) * each.runs for each in aimed) / runs
    reached = sum(each.reached * each.runs for each in aimed) / runs
    return any(map(misses, [*aimed, ProductService("", target, reached, reached, runs)]))


def _serves_worse(both: SideBySide) -> bool:
    return bool(both.today and both.wheel.service.mean < both.today.service.mean - _CLEARLY_WORSE)


def _answer(line: Line, both: SideBySide) -> str:
    lived = both.wheel
    if missed := [shorten(title_of(line, s.product)) for s in worst_first(lived) if misses(s)]:
        return f"No. These fell short of their service level: {listing(missed, 3)}."
    if _misses_a_level(lived):
        return "No. Taken together, the products fell short of their service levels."
    if lived.overfull > _RARELY:
        worse = ", and serves worse than today's plan" * _serves_worse(both)
        return f"No. The wheel does not always fit the warehouse{worse}."
    if not _targets(lived):
        if _serves_worse(both):
            return "No. The wheel serves worse than today's plan."
        if lived.service.mean < 1 - _MISS:
            return "No. Stock runs out at times, and no service level is given to allow for that."
        return "Yes. Stock hardly ever runs out."
    if _serves_worse(both):
        return "Yes, but it serves worse than today's plan, though it keeps its service levels."
    rarely = ", though the warehouse is now and then over its limit" * bool(lived.overfull)
    return f"Yes. The wheel keeps its service levels{rarely}."


def peak_text(both: SideBySide) -> str:
    """The most pallets in a try, on average. Empty if stock is not counted in pallets."""
    if not (peak := both.wheel.peak_pallets):
        return ""
    before = both.today and both.today.peak_pallets
    today = f", and at {before.mean:,.0f} under today's plan" if before else ""
    return f"In an average try, stock peaked at {peak.mean:,.0f} pallets{today}."


def service_drop(both: SideBySide | None) -> str:
    """Empty unless the wheel lived at a service clearly below that of today's plan."""
    if not (both and both.today and both.wheel.service.mean < both.today.service.mean - _MISS):
        return ""
    was, now = (_percent(each.service.mean) for each in (both.today, both.wheel))
    return f"Service in the simulated weeks falls from {was:g}% to {now:g}%."


def _cost_text(line: Line, both: SideBySide) -> str:
    lived, units = both.wheel, line.units
    tries = f"{lived.tries} {'try' if lived.tries == 1 else 'tries'} of {lived.weeks} weeks"
    cost = units.cost_text(_per_hour(units, lived.cost.mean))
    if today := both.today:
        came, promised = (
            _saving(lived.cost.mean, today.cost.mean),
            _saving(lived.promised_cost, today.promised_cost),
        )
        against = f"{came} than today's plan. The estimate was {promised}"
    else:
        off = lived.cost.mean / lived.promised_cost - 1
        against = f"{abs(off):.0%} {'dearer' if off > 0 else 'cheaper'} than estimated"
        against = against if round(off, 2) else "as estimated"
    wheel = "the wheel" + " at one speed, as a schedule runs it," * both.at_one_speed
    return f"In {tries} of random demand, {wheel} came to {cost}, {against}."


def _overflow(line: Line, lived: LivedWeeks) -> Iterator[str]:
    if (most := line.max_pallets) and lived.peak_pallets and lived.overfull:
        over = count_text(math.ceil(lived.peak_pallets.high - most), "pallet")
        yield (
            f"The warehouse of {most:,.0f} pallets overflowed in {max(lived.overfull, 0.01):.0%} "
            f"of the weeks, by up to {over}."
        )
        if not _misses_a_level(lived):
            yield "To keep space free for such weeks, plan with a limit below the warehouse's size."


def _targets(lived: LivedWeeks) -> str:
    """The service levels as they were given: one, or the lowest and the highest."""
    levels = sorted({each.target for each in lived.products if each.target})
    ends = [f"{_percent(level):g}%" for level in levels[:1] + levels[1:][-1:]]
    return " to ".join(ends) + ", by product" * (len(ends) > 1)


def lived_rows(line: Line, both: SideBySide) -> Rows:
    """Each figure as the wheel promises it, beside the mean and the range of the tries."""
    lived, today, units = both.wheel, both.today, line.units

    def cost(a_year: float) -> str:
        return units.cost_figure(_per_hour(units, a_year))

    figures: list[tuple[str, float | None, str, Callable[[float], str]]] = [
        (units.cost.title(units.cost_name.capitalize()), lived.promised_cost, "cost", cost),
        (_SERVICE, None, "service", lambda s: f"{_percent(s):g}%"),
        ("Peak pallets", lived.promised_pallets, "peak_pallets", "{:,.0f}".format),
        ("Products added to or dropped from next week", None, "changed", "{:.0%}".format),
    ]
    rows: Rows = []
    for name, promised, field, text in figures:
        found: OverTries | None = getattr(lived, field)
        if found:
            row: dict[str, object] = {"Figure": name}
            if today:
                row["Today's plan, simulated"] = text(getattr(today, field).mean)
            row["The wheel, simulated"] = text(found.mean)
            row["Lowest to highest"] = f"{text(found.low)} to {text(found.high)}"
            aim = "" if promised is None else text(promised)
            rows.append(row | {"Estimate or target": _targets(lived) if name == _SERVICE else aim})
    return rows


def history_title(both: SideBySide) -> str:
    """Empty if there is no history."""
    return f"Over your last {own.weeks} weeks" if (own := both.wheel.history) else ""


def history_rows(line: Line, both: SideBySide) -> Rows:
    """What each plan would have come to on the plant's own sales."""
    units, rows = line.units, list[dict[str, object]]()
    for name, lived in (("Today's plan", both.today), ("The wheel", both.wheel)):
        if own := lived and lived.history:
            cost = units.cost_figure(_per_hour(units, own.cost))
            row: dict[str, object] = {history_title(both): name}
            row[units.cost.title(units.cost_name.capitalize())] = cost
            row["Stock-outs"] = f"{own.stock_outs:,} in {count_text(own.runs, 'run')}"
            peak = {} if own.peak_pallets is None else {"Peak pallets": f"{own.peak_pallets:,.0f}"}
            rows.append(row | peak)
    return rows


def service_rows(line: Line, lived: LivedWeeks) -> Rows:
    """Each product's service against its target, the worst first."""
    return [
        {
            "Product": title_of(line, service.product),
            "Target (%)": service.target and 100 * service.target,
            "Lasts to its next run (%)": _percent(service.reached),
            "Demand met from stock (%)": _percent(service.fill_rate),
        }
        for service in worst_first(lived)
    ]
