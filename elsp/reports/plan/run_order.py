"""The order of the runs, what it saves, and how full it leaves each period."""

from collections.abc import Iterator
from itertools import groupby

from elsp.analysis.plan.spans import row_count, row_length, row_name
from elsp.model.plan import Plan
from elsp.model.units import Measure, Units, listing, number
from elsp.reports.plan.summary import Rows, named, time_use

_MOST_LOADS = 16  # in one sentence
_MUCH_CHANGING = 0.25  # of the line's time: few plants would accept more


def changeover_measure(units: Units) -> Measure:
    return Measure(60, "minutes") if units.hours_per_week else units.time


def _rows_of_runs(plan: Plan) -> list[int]:
    if plan.basic_period:
        return plan.periods_of_runs()
    length = row_length(plan)
    return [int(run.start // length) for run in plan.runs]


def order_rows(plan: Plan) -> Rows:
    """Each run in turn, with the changeover that leads to it."""
    line, units, rows = plan.line, plan.line.units, []
    minutes, priced = changeover_measure(units), units.money and plan.cost.setup > 0
    words = [w for w in ("description", "family") if any(getattr(p, w) for p in line.products)]
    names = [row_name(plan, row) for row in range(row_count(plan))]
    for run, changeover, at in zip(plan.runs, plan.changeovers, _rows_of_runs(plan), strict=True):
        product = line.products[line.index[run.product]]
        row: dict[str, object] = {"When": names[at]} if len(names) > 1 else {}
        row |= {"Product": run.product} | {w.capitalize(): getattr(product, w) for w in words}
        row[minutes.title("Changeover")] = changeover.time * minutes.factor
        if priced:
            row["Its cost" + f" ({units.currency})" * bool(units.currency)] = changeover.cost
        row[units.time.title("Run")] = run.end - run.start
        row[units.amount.title("Lot")] = run.quantity
        rows.append(row)
    return rows


def _rounds(plan: Plan) -> Iterator[list[int]]:
    """The products of each period, by their places. With no periods, a repeat starts a round."""
    places = [plan.line.index[run.product] for run in plan.runs]
    if plan.basic_period:
        pairs = zip(plan.periods_of_runs(), places, strict=True)
        for _, period in groupby(pairs, key=lambda pair: pair[0]):
            yield [place for _, place in period]
        return
    made: list[int] = []
    for place in places:
        if place in made:
            yield made
            made = []
        made.append(place)
    yield made


def order_message(plan: Plan) -> str:
    """The plan against the same runs, with each period's in the order of the table's rows."""
    line, units = plan.line, plan.line.units
    if line.changeovers is None:
        return ""
    order = [place for made in _rounds(plan) for place in sorted(made)]
    listed = [line.changeover(order[at - 1], after) for at, after in enumerate(order)]
    for at, changeover in enumerate(listed):
        if not changeover.allowed:
            before, after = (named(line.products[order[i]]) for i in (at - 1, at))
            return f"The table's own order cannot be run: {after} may not follow {before}."
    time = sum(changeover.time for changeover in listed) / plan.cycle_length - time_use(plan).setups
    cost = sum(changeover.cost for changeover in listed) / plan.cycle_length - plan.cost.setup
    changes = [
        (time, f"{units.share(abs(time))} in changeovers"),
        (cost / plan.cost.total, f"{units.cost_text(abs(cost), plan.cost.total)} in setup cost"),
    ]
    verbs = {
        "saves": [words for change, words in changes if change > 1e-9],
        "adds": [words for change, words in changes if change < -1e-9],
    }
    said = ", but ".join(f"{verb} {listing(words)}" for verb, words in verbs.items() if words)
    if not said:
        return "The table's own order would do as well."
    return f"Against the same runs in the table's own order, this order {said}."


def loads_message(plan: Plan) -> str:
    loads = plan.period_loads()
    if len(loads) == 1:
        return f"Runs and changeovers fill {loads[0]:.0%} of the cycle."
    if len(loads) > _MOST_LOADS:
        return f"The {len(loads):,} periods are from {min(loads):.0%} to {max(loads):.0%} full."
    said = f"The periods are {listing([f'{load:.0%}' for load in loads], _MOST_LOADS)} full"
    if not (plan.line.units.hours_per_week and plan.basic_period):
        return f"{said}."
    hours = listing([number(load * plan.basic_period, 3) for load in loads], _MOST_LOADS)
    return f"{said}: {hours} of {plan.line.units.time(plan.basic_period)}."


def changeover_warning(plan: Plan) -> str:
    """Where changeovers cost nothing, the cheapest plan fills the line's spare time with them."""
    units, changing = plan.line.units, time_use(plan).setups
    if (units.money and plan.cost.setup) or changing <= _MUCH_CHANGING:
        return ""
    first = "the cost of a changeover hour, " * units.money
    return (
        f"Changeovers cost nothing here, so they take {units.share(changing)}. "
        f"Give {first}a period, a maximum load or a minimum lot."
    )
