"""A sweep's findings as a table and as sentences."""

from collections.abc import Sequence
from typing import NamedTuple

from elsp.analysis.plan.figures import CostPart, cost_parts, time_use
from elsp.analysis.plan.limits import given_up
from elsp.analysis.plan.slowing import NO_SAVING, WORTH_TWO_SPEEDS
from elsp.analysis.sweeps.quantities import Quantity
from elsp.analysis.sweeps.search import Findings, SweepPoint
from elsp.analysis.sweeps.strain import Limit
from elsp.analysis.sweeps.sweep import HALF, Sweep
from elsp.model.line import Line
from elsp.model.policies import ONE_SPEED_RATES, RATE_NAMES, RATES, Rates
from elsp.model.search import Options
from elsp.model.units import Measure, listing, number
from elsp.reports.plan.limits import given_up_text
from elsp.reports.plan.slowing import speed_warning
from elsp.reports.plan.summary import part_name
from elsp.reports.rounding import cost_difference, cost_places, rounded_parts
from elsp.reports.rows import Rows


class SweepWords(NamedTuple):
    """`unit` is that of a share. A price takes its unit from the line."""

    title: str
    question: str
    unit: str = "% of today's"


WORDS: dict[Quantity, SweepWords] = {
    "demand": SweepWords("Demand", "How much more can the line take, and at what cost?"),
    "setup_time": SweepWords("Changeover time", "What is halving the changeovers worth?"),
    "setup_cost": SweepWords("Changeover cost", "What are cheaper changeovers worth?"),
    "holding_cost": SweepWords("Holding cost", "How much does the cost of keeping stock matter?"),
    "min_speed": SweepWords(
        "Minimum speed",
        "How slowly must the line be able to run for slowing to pay?",
        "% of top speed",
    ),
    "service_level": SweepWords(
        "Service level", "What does better service cost in safety stock?", "%"
    ),
    "running_cost": SweepWords(
        "Running cost", "At what price of line time does slowing stop paying?"
    ),
    "max_load": SweepWords(
        "Maximum load", "What does it cost to keep time in hand?", "% of a period"
    ),
}
_OWN_COLUMNS: tuple[CostPart, ...] = ("safety_stock", "rounding_stock")


def measure_of(sweep: Sweep) -> Measure:
    """How the values of the swept figure are shown."""
    if sweep.spec.scale != "price":
        return Measure(100, WORDS[sweep.quantity].unit)
    units = sweep.line.units
    per = "hour" if units.hours_per_week else units.time_name
    return Measure(1, f"{units.currency} per added {per}".strip())


def axis_title(sweep: Sweep) -> str:
    """The swept figure's name, with its unit."""
    return measure_of(sweep).title(WORDS[sweep.quantity].title)


def parts_shown(findings: Findings) -> list[CostPart]:
    """The parts of the cost that get a column and a line of their own."""
    found = {part for point in findings.points for p in point.plans for part in cost_parts(p)}
    return [part for part in _OWN_COLUMNS if part in found]


def rates_shown(findings: Findings) -> tuple[Rates, ...]:
    """The choices of rates that get a curve.

    Two speeds are left out unless they are worth having at some point.
    """
    return RATES if any(point.two_speeds_pay for point in findings.points) else ONE_SPEED_RATES


def cost_header(sweep: Sweep, rates: Rates, part: CostPart | None = None) -> str:
    """The header of the column for a cost, or for one part of it."""
    units, name = sweep.line.units, RATE_NAMES[rates].capitalize()
    return f"{name}: of which {part_name(part, units).lower()}" if part else units.cost.title(name)


def _places(sweep: Sweep, findings: Findings) -> int:
    costs = [point.plans[0].cost.total for point in findings.points if point.plans]
    return cost_places(sweep.line.units, max(costs, default=1))


def sweep_places(sweep: Sweep, findings: Findings) -> dict[str, int]:
    """The decimals of the table's costs, by header."""
    headers = (cost_header(sweep, rates, part) for rates in RATES for part in (None, *_OWN_COLUMNS))
    return dict.fromkeys(headers, _places(sweep, findings))


def sweep_rows(sweep: Sweep, findings: Findings, rounded: bool = True) -> Rows:
    """A sweep's points as the rows of a table."""
    cost, places = sweep.line.units.cost, _places(sweep, findings)
    shown, speeds = parts_shown(findings), rates_shown(findings)
    rows: Rows = []
    for point in findings.points:
        row: dict[str, object] = {axis_title(sweep): point.value * measure_of(sweep).factor}
        if sweep.quantity == "demand":
            row["Line load (%)"] = 100 * sweep.line_at(point.value).load
        for plan in point.plans[: len(speeds)]:
            total = plan.cost.total * cost.factor
            parts = {part: value * cost.factor for part, value in cost_parts(plan).items()}
            if rounded:
                parts = rounded_parts(plan.line.units, cost_parts(plan), places)
            row[cost_header(sweep, plan.rates)] = round(total, places) if rounded else total
            row |= {cost_header(sweep, plan.rates, part): parts.get(part, 0.0) for part in shown}
        if point.plans:
            row["Saving (%)"] = 100 * point.saving
        if point.plans and "flexible" in speeds:
            row["Saving at two speeds (%)"] = 100 * point.saving_at_two_speeds
        rows.append(row)
    headers = max(map(list, rows), key=len, default=[])
    notes = ["" if point.plans else "no plan found" for point in findings.points]
    return [
        {header: row.get(header) for header in headers} | ({"Note": note} if any(notes) else {})
        for row, note in zip(rows, notes, strict=True)
    ]


def sweep_message(sweep: Sweep, findings: Findings) -> str:
    """Say how the cost moves along a sweep, and where the line stops coping."""
    fitted = [point for point in findings.points if point.plans]
    trend = _trend(sweep, fitted) if fitted else "No plan was found in this range."
    trend = f"{trend} {_two_speeds(sweep, fitted)}".strip()
    limit = _limit(sweep, findings.limit, findings.stopped_by) if findings.limit is not None else ""
    return " ".join(filter(None, (limit, trend) if sweep.quantity == "demand" else (trend, limit)))


def sweep_cautions(options: Options, findings: Findings) -> str:
    """What the slowed plans ask of the line, and what the plans drop of what was asked for."""
    slowed, said = [point.plans[1] for point in findings.points if point.plans], []
    if crawling := sum(bool(speed_warning(plan)) for plan in slowed):
        said.append(
            f"At {crawling} of these points the slowed plan has runs below half of top speed. If "
            "the line cannot do that, set a minimum speed."
        )
    if any(point.two_speeds_pay for point in findings.points):
        said.append(
            "With two speeds, a run starts slowly, making only as much as is being sold (or at its "
            "minimum speed, if that is faster), and ends at top speed."
        )
    if slowed and (dropped := given_up(slowed[0], options)):
        said.append(f"This kind of plan gives up {given_up_text(dropped)}.")
    return " ".join(said)


def _limit(sweep: Sweep, limit: float, stopped_by: Sequence[Limit]) -> str:
    side = "above" if sweep.spec.strain > 0 else "below"
    name = WORDS[sweep.quantity].title.lower()
    said = f"The line stops coping {side} a {name} of {measure_of(sweep)(limit)}"
    beyond = limit + sweep.spec.strain * sweep.step
    full = (
        sweep.overload_at is not None and (beyond - sweep.overload_at) * sweep.spec.strain > -1e-9
    )
    if sweep.policy == "common-cycle" and not full:
        said += ", if everything is made every cycle"
    if stopped_by:
        names = listing([_limit_name(sweep.line, each) for each in stopped_by])
        lifted = "any one of these" if stopped_by[1:] else "that setting"
        return f"{said}, because of {names}. If you drop {lifted}, the line can go further."
    if full:
        return f"{said}: runs then take all of its time."
    return f"{said}: past that the search finds no plan, and no single limit is the cause."


def _limit_name(line: Line, limit: Limit) -> str:
    names: dict[Limit, str] = {
        "max_pallets": f"the warehouse of {number(line.max_pallets or 0)} pallets",
        "max_stock_value": "the limit on stock value",
        "max_load": f"the maximum load of {number(100 * (line.max_load or 1))}%",
        "clean_after": "the running time between cleans",
        "max_cover": "the maximum covers",
        "min_lot": "the minimum lots",
        "max_lot": "the maximum lots",
        "pins": "the pins",
        "wheel_length": "the wheel's length",
        "period": "the fixed length of the wheel's period",
    }
    return names[limit]


def _trend(sweep: Sweep, fitted: list[SweepPoint]) -> str:
    at = {point.value: point for point in fitted}
    first, last, name = fitted[0], fitted[-1], WORDS[sweep.quantity].title.lower()
    units, shown = sweep.line.units, measure_of(sweep)
    if first is last:
        fast, slowed = (units.cost_text(plan.cost.total) for plan in first.plans[:2])
        return f"At {shown(first.value)} it is {fast} at top speed, and {slowed} slowed."
    match sweep.quantity:
        case "demand":
            ends = (f"{p.saving:.1%} at {p.plans[0].line.load:.0%} load" for p in (first, last))
            return f"As the line fills, the saving from slowing goes from {' to '.join(ends)}."
        case "setup_time" | "setup_cost" | "holding_cost" if {HALF, 1.0} <= set(at):
            return f"Halving the {name} is worth {_worth(sweep, at[1.0], at[HALF])}."
        case "service_level":
            low, high = first.plans[0], last.plans[0]
            parts = " to ".join(f"{p.safety_cost / p.cost.total:.0%}" for p in (low, high))
            return (
                f"From a service level of {shown(first.value)} to {shown(last.value)}, the "
                f"{units.cost_name} at top speed goes from {units.cost_figure(low.cost.total)} to "
                f"{units.cost_text(high.cost.total)}. Safety stock's part of it goes from {parts}."
            )
        case "max_load":
            return (
                f"Against {shown(last.value)}, a maximum load of {shown(first.value)} adds "
                f"{_worth(sweep, first, last, against=last)}."
            )
        case "running_cost" if first.saving > NO_SAVING >= last.saving:
            paying = [p for p in fitted if p.saving > NO_SAVING and time_use(p.plans[1]).slowing]
            gone = next(p for p in fitted if p.value > (paying or [first])[-1].value)
            return (
                f"Slowing saves {first.saving:.1%} at {shown(first.value)}, and nothing worth "
                f"having from {shown(gone.value)}."
            )
    ends = (f"{point.saving:.1%} at {shown(point.value)}" for point in (first, last))
    return f"As the {name} rises, the saving from slowing goes from {' to '.join(ends)}."


def _two_speeds(sweep: Sweep, fitted: list[SweepPoint]) -> str:
    """The most that they save, and from where on they are no longer worth having."""
    if not (paying := [point for point in fitted if point.two_speeds_pay]):
        return ""

    def where(point: SweepPoint) -> str:
        load = f"{point.plans[0].line.load:.0%} load"
        return load if sweep.quantity == "demand" else measure_of(sweep)(point.value)

    best = max(paying, key=lambda point: point.saving_at_two_speeds)
    said = (
        f"Using two speeds in a run saves most at {where(best)}: {best.saving_at_two_speeds:.1%} "
        "against top speed."
    )
    if beyond := [point for point in fitted if point.value > paying[-1].value]:
        little = f"a second speed saves less than {WORTH_TWO_SPEEDS:.1%} more"
        return f"{said} From {where(beyond[0])} upwards one slower speed will do, as {little}."
    return said


def _worth(
    sweep: Sweep, dearer: SweepPoint, cheaper: SweepPoint, against: SweepPoint | None = None
) -> str:
    """The difference at both speeds, also as a share of the cost `against`, or of the dearer."""
    units, said = sweep.line.units, []
    for index, rates in enumerate(ONE_SPEED_RATES):
        high, low = dearer.plans[index].cost.total, cheaper.plans[index].cost.total
        like = dearer.plans[0].cost.total
        gap = max(0.0, cost_difference(units, high, low, like))
        share = gap / (against or dearer).plans[index].cost.total
        where = "at top speed" if rates == "full" else "slowed"
        said.append(f"{units.cost_text(gap, like)} ({share:.1%}) {where}")
    return ", and ".join(said)
