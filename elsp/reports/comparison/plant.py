"""A plant's wheels in words and rows: one row for each machine, and the total."""

from collections.abc import Sequence

from elsp.analysis.comparison.plant import PlantCase
from elsp.model.plan import Plan
from elsp.model.units import listing, shorten
from elsp.reports.plan.summary import PEAK_TITLE, value_title
from elsp.reports.plan.wheel import wheel_length_text
from elsp.reports.rounding import add_up, cost_places

_LONGEST_NAME = 24


def _plans(plant: PlantCase) -> list[Plan]:
    return [case.proposed for case in plant.cases.values()]


def _places(plant: PlantCase) -> int:
    units = _plans(plant)[0].line.units
    return cost_places(units, sum(plant.costs) / units.cost.factor)


def plant_headline(plant: PlantCase) -> str:
    """The sentence that gives the plant's total cost."""
    units, places = _plans(plant)[0].line.units, _places(plant)
    total, wheels = round(sum(plant.costs), places), f"the wheels of {len(plant.cases)} machines"
    said = f"The {units.cost_name} of {wheels} is {total:,.{places}f} {units.cost.unit}"
    if plant.costs_today is None:
        return f"{said}."
    today = round(sum(plant.costs_today), places)
    side = "less" if total <= today else "more"
    size = f"{abs(today - total):,.{places}f} ({abs(1 - total / today):.1%})"
    return f"{said}: {size} {side} than today."


def _summed(values: Sequence[float], places: int = 0) -> list[str]:
    """A column whose last cell is the total of the others."""
    return [f"{value:,.{places}f}" for value in (*add_up(values, places), sum(values))]


def plant_columns(plant: PlantCase) -> dict[str, list[str]]:
    """The columns of the plant's table.

    By header: a cell for each machine, and then the total's.
    """
    plans, places = _plans(plant), _places(plant)
    units = plans[0].line.units
    columns = {
        "Machine": [*(shorten(name, _LONGEST_NAME) for name in plant.cases), "Total"],
        "Products": _summed([len(plan.line.products) for plan in plans]),
        "Wheel": [*map(wheel_length_text, plans), ""],
        "Time in use": [
            *(f"{sum(p.period_loads()) / len(p.period_loads()):.0%}" for p in plans),
            "",
        ],
        "Fullest period": [
            *(f"{max(p.period_loads()):.0%}" if p.basic_period else "" for p in plans),
            "",
        ],
    }
    stocks = {
        value_title(units): [plan.mean_stock_value for plan in plans],
        PEAK_TITLE: [plan.peak_pallets for plan in plans],
    }
    for header, values in stocks.items():
        if len(known := [value for value in values if value is not None]) == len(plans):
            columns[header] = _summed(known)
    if plant.costs_today:
        columns[units.cost.title("Today")] = _summed(plant.costs_today, places)
    return columns | {units.cost.title(units.cost_name.capitalize()): _summed(plant.costs, places)}


def unplanned_message(plant: PlantCase) -> str:
    """Name the machines that have no wheel yet. Empty if all have one."""
    if not plant.unplanned:
        return ""
    return f"Left out, with no wheel yet: {listing([shorten(name) for name in plant.unplanned])}."


def plant_notes(plant: PlantCase) -> list[str]:
    """What to know about machines whose wheel is missing or out of date."""
    stale = [shorten(name) for name, case in plant.cases.items() if case.out_of_date]
    said = [unplanned_message(plant)]
    if stale:
        said.append(f"Out of date, as the inputs have changed since: {listing(stale)}.")
    if all(plan.peak_pallets is not None for plan in _plans(plant)):
        said.append("The total peak is the most there can be: if all machines peak together.")
    said.append("Every wheel passed a stock simulation. Each machine has its own sheet after this.")
    return [text for text in said if text]
