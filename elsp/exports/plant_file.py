"""The files of a plant's wheels and of its schedules. docs/machines.md describes them."""

from dataclasses import replace
from typing import Any

from elsp.exports.plan_file import plan_record
from elsp.exports.schedule_file import overflow_records, schedule_record
from elsp.model.plant_plan import PlantPlan
from elsp.model.units import WEEKS_PER_YEAR
from elsp.work.plant_schedule import PlantSchedule

FORMAT = "elsp-plant/1"
SCHEDULE_FORMAT = "elsp-plant-schedule/1"


def plant_record(plant: PlantPlan) -> dict[str, Any]:
    """The plant's plan as plain values, ready for JSON.

    Costs are in the plans' own time unit, or by the week where the machines' hours differ.
    """
    units = [plan.line.units for plan in plant.machines.values()]
    alike = len({each.cost.factor for each in units}) == 1
    scale = units[0].cost.factor if alike else WEEKS_PER_YEAR
    today = plant.cost_today
    return {
        "format": FORMAT,
        "time_unit": units[0].time_unit if alike else "week",
        "cost": {"total": plant.cost / scale, "today": None if today is None else today / scale},
        "proven": False,
        "moves": [{"product": m.product, "from": m.source, "to": m.target} for m in plant.moves],
        "machines": {name: plan_record(plan) for name, plan in plant.machines.items()},
    }


def plant_schedule_record(plant: PlantSchedule) -> dict[str, Any]:
    """Every machine's schedule. The warehouse is the plant's, so no machine has an overflow."""
    schedules = {name: replace(each, overflows=()) for name, each in plant.machines.items()}
    return {
        "format": SCHEDULE_FORMAT,
        "peak_pallets": plant.pallets and max(plant.pallets.stock),
        "overflows": overflow_records(plant.overflows),
        "machines": {name: schedule_record(each) for name, each in schedules.items()},
    }
