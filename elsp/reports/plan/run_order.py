"""The order of the runs, and what it saves."""

from elsp.analysis.plan.figures import time_use
from elsp.analysis.plan.order import table_order_changeovers
from elsp.analysis.plan.places import WheelPlace, wheel_places
from elsp.analysis.plan.spans import row_count, row_length
from elsp.model.line import named
from elsp.model.plan import Plan
from elsp.model.units import Measure, Units, for_use, listing
from elsp.reports.plan.run_rules import allowance_name
from elsp.reports.plan.wheel import occasional_texts, row_name
from elsp.reports.rows import Rows

_MUCH_CHANGING = 0.25  # of the line's time: few plants would accept more


def changeover_measure(units: Units) -> Measure:
    """The unit in which changeovers are shown: minutes, if the line has units."""
    return Measure(60, "minutes") if units.hours_per_week else units.time


def _places(plan: Plan) -> list[WheelPlace]:
    """With no periods, each run is a place of its own, in the row in which it starts."""
    if plan.basic_period:
        return wheel_places(plan)
    length = row_length(plan)
    return [WheelPlace(int(run.start // length), (at,)) for at, run in enumerate(plan.runs)]


def order_rows(plan: Plan) -> Rows:
    """One turn of the wheel: each place with the changeover before it, as in its first use."""
    line, units, places, rows = plan.line, plan.line.units, _places(plan), []
    minutes, priced = changeover_measure(units), units.money and plan.cost.setup > 0
    words = [w for w in ("description", "family") if any(getattr(p, w) for p in line.products)]
    names = [row_name(plan, row) for row in range(row_count(plan))]
    allowing = any(allowance.time for allowance in plan.allowances)
    occasional = occasional_texts(plan)
    for place in places:
        run, changeover = plan.runs[place.runs[0]], plan.changeovers[place.runs[0]]
        product = line.products[line.index[run.product]]
        row: dict[str, object] = {"When": names[place.period]} if len(names) > 1 else {}
        row |= {"Product": run.product} | {w.capitalize(): getattr(product, w) for w in words}
        if occasional:
            row["Occasional"] = occasional.get(run.product, "")
        row[minutes.title("Changeover")] = changeover.time * minutes.factor
        if priced:
            row["Its cost" + f" ({units.currency})" * bool(units.currency)] = changeover.cost
        hours, lot = run.end - run.start, run.quantity
        row[units.time.title("Run")] = round(hours, 2) if units.hours_per_week else hours
        if allowing:
            kept = plan.allowances[place.runs[0]].time * minutes.factor
            row[minutes.title(allowance_name(plan))] = round(kept) if units.hours_per_week else kept
        row[units.amount.title("Lot")] = for_use(lot) if units.hours_per_week else lot
        rows.append(row)
    return rows


def order_message(plan: Plan) -> str:
    """The plan against the same runs, with each period's in the order of the table's rows."""
    line, units = plan.line, plan.line.units
    if line.changeovers is None:
        return ""
    steps = table_order_changeovers(plan)
    for before, after, changeover in steps:
        if not changeover.allowed:
            pair = f"{named(after)} may not follow {named(before)}"
            return f"The table's own order cannot be run: {pair}."
    pairs = [(step, own) for (*_, step), own in zip(steps, plan.changeovers, strict=True)]
    time = sum(step.time - own.time for step, own in pairs) / plan.cycle_length
    cost = sum(step.cost - own.cost for step, own in pairs) / plan.cycle_length
    hours = units.share(for_use(abs(time) * units.share.factor) / units.share.factor)
    changes = [
        (time, f"{hours} in changeovers"),
        (cost / plan.cost.total, f"{units.cost_text(abs(cost), plan.cost.total)} in their cost"),
    ]
    verbs = {
        "saves": [words for change, words in changes if change > 1e-9],
        "adds": [words for change, words in changes if change < -1e-9],
    }
    said = ", but ".join(f"{verb} {listing(words)}" for verb, words in verbs.items() if words)
    if not said:
        return "The table's own order would do as well."
    return f"Against the same runs in the table's own order, this order {said}."


def changeover_warning(plan: Plan) -> str:
    """Warn of changeovers that have no price.

    Where changeovers cost nothing, the cheapest plan fills the line's spare time with them.
    """
    units, changing = plan.line.units, time_use(plan).setups
    if (units.money and plan.cost.setup) or changing <= _MUCH_CHANGING:
        return ""
    first = "the cost of a changeover hour, " * units.money
    return (
        f"Changeovers cost nothing here, so they take {units.share(changing)}. "
        f"Give {first}a period, a maximum load or a minimum lot."
    )
