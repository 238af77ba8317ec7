"""A sweep's findings as a table and as sentences."""

from elsp.analysis.comparison.policies import gives_up
from elsp.analysis.sweeps.search import Findings, Point
from elsp.analysis.sweeps.sweep import HALF, Sweep
from elsp.model.policies import RATE_NAMES, RATES
from elsp.model.search import Options
from elsp.model.units import listing
from elsp.reports.plan.slowing import speed_warning
from elsp.reports.plan.summary import Rows, cost_parts, time_use
from elsp.reports.rounding import add_up, cost_difference, cost_places

_NOTHING = 5e-4  # a saving that would be shown as 0.0%


def sweep_places(sweep: Sweep, findings: Findings) -> int:
    """The decimals of every cost in the table."""
    costs = [point.plans[0].cost.total for point in findings.points if point.plans]
    return cost_places(sweep.line.units, max(costs, default=1))


def sweep_rows(sweep: Sweep, findings: Findings, rounded: bool = True) -> Rows:
    cost, places = sweep.line.units.cost, sweep_places(sweep, findings)
    buffered = any(plan.safety_cost for point in findings.points for plan in point.plans)
    rows: Rows = []
    for point in findings.points:
        row: dict[str, object] = {sweep.axis: point.value * sweep.measure.factor}
        if sweep.quantity == "demand":
            row["Line load (%)"] = 100 * sweep.line_at(point.value).load
        for plan in point.plans:
            name, total = RATE_NAMES[plan.rates].capitalize(), plan.cost.total * cost.factor
            parts = {part: value * cost.factor for part, value in cost_parts(plan).items()}
            if rounded:
                parts = dict(zip(parts, add_up(list(parts.values()), places), strict=True))
            row[cost.title(name)] = round(total, places) if rounded else total
            if buffered:
                row[f"{name}: of which safety stock"] = parts.get("Safety stock", 0.0)
        rows.append(row | ({"Saving (%)": 100 * point.saving} if point.plans else {}))
    headers = max(map(list, rows), key=lambda names: len(names), default=[])
    notes = ["" if point.plans else "no plan found" for point in findings.points]
    return [
        {header: row.get(header) for header in headers} | ({"Note": note} if any(notes) else {})
        for row, note in zip(rows, notes, strict=True)
    ]


def sweep_message(sweep: Sweep, findings: Findings) -> str:
    fitted = [point for point in findings.points if point.plans]
    trend = _trend(sweep, fitted) if fitted else "No plan was found in this range."
    limit = _limit(sweep, findings.limit) if findings.limit is not None else ""
    return " ".join(filter(None, (limit, trend) if sweep.quantity == "demand" else (trend, limit)))


def sweep_cautions(options: Options, findings: Findings) -> str:
    """What the slowed plans ask of the line, and what the plans drop of what was asked for."""
    slowed, said = [point.plans[1] for point in findings.points if point.plans], []
    if crawling := sum(bool(speed_warning(plan)) for plan in slowed):
        said.append(
            f"At {crawling} of these points the slowed plan has runs below half of top speed. If "
            "the line cannot do that, set a minimum speed."
        )
    if slowed and (dropped := gives_up(slowed[0], options)):
        said.append(f"This kind of plan gives up {listing(dropped)}.")
    return " ".join(said)


def _limit(sweep: Sweep, limit: float) -> str:
    side = "above" if sweep.spec.strain > 0 else "below"
    said = f"The line stops coping {side} a {sweep.spec.title.lower()} of {sweep.measure(limit)}"
    beyond = limit + sweep.spec.strain * sweep.step
    full = (
        sweep.overload_at is not None and (beyond - sweep.overload_at) * sweep.spec.strain > -1e-9
    )
    if full:
        return f"{said}: runs then take all of its time."
    if sweep.policy == "common-cycle":
        return f"{said}, if everything is made every cycle."
    return f"{said}: past that the search finds no plan of this kind."


def _trend(sweep: Sweep, fitted: list[Point]) -> str:
    at = {point.value: point for point in fitted}
    first, last, name = fitted[0], fitted[-1], sweep.spec.title.lower()
    units, shown = sweep.line.units, sweep.measure
    if first is last:
        fast, slowed = (units.cost_text(plan.cost.total) for plan in first.plans)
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
                f"Against {shown(last.value)}, a cap of {shown(first.value)} adds "
                f"{_worth(sweep, first, last, against=last)}."
            )
        case "running_cost" if first.saving > _NOTHING >= last.saving:
            paying = [p for p in fitted if p.saving > _NOTHING and time_use(p.plans[1]).slowing]
            gone = next(p for p in fitted if p.value > (paying or [first])[-1].value)
            return (
                f"Slowing saves {first.saving:.1%} at {shown(first.value)}, and nothing worth "
                f"having from {shown(gone.value)}."
            )
    ends = (f"{point.saving:.1%} at {shown(point.value)}" for point in (first, last))
    return f"As the {name} rises, the saving from slowing goes from {' to '.join(ends)}."


def _worth(sweep: Sweep, dearer: Point, cheaper: Point, against: Point | None = None) -> str:
    """The difference at both speeds, also as a share of the cost `against`, or of the dearer."""
    units, said = sweep.line.units, []
    for index, rates in enumerate(RATES):
        high, low = dearer.plans[index].cost.total, cheaper.plans[index].cost.total
        like = dearer.plans[0].cost.total
        gap = max(0.0, cost_difference(units, high, low, like))
        share = gap / (against or dearer).plans[index].cost.total
        where = "at top speed" if rates == "full" else "slowed"
        said.append(f"{units.cost_text(gap, like)} ({share:.1%}) {where}")
    return ", and ".join(said)
