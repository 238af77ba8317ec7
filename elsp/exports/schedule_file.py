"""The schedule file, elsp-schedule/1. docs/schedule-method.md describes it."""

from collections.abc import Iterable
from typing import Any

from elsp.exports.plan_file import plan_record
from elsp.model.dated import DatedSchedule, Shortage

FORMAT = "elsp-schedule/1"


def schedule_record(schedule: DatedSchedule) -> dict[str, Any]:
    """The schedule as the dictionary that a schedule file holds."""
    return {
        "format": FORMAT,
        "plan": plan_record(schedule.plan),
        "start": schedule.start.isoformat(),
        "end": schedule.end.isoformat(),
        "runs": [
            {
                "product": run.product,
                "setup_start": run.setup_start.isoformat(),
                "start": run.start.isoformat(),
                "end": run.end.isoformat(),
                "rate": run.rate,
                "quantity": int(run.quantity) if run.quantity.is_integer() else run.quantity,
                "reason": run.reason,
            }
            for run in schedule.runs
        ],
        "shortages": _spells(schedule.shortages),
        "below_safety_stock": _spells(schedule.dips),
        "skipped": [{"product": s.product, "when": s.when.isoformat()} for s in schedule.skipped],
        "settled": schedule.settled and schedule.settled.isoformat(),
        "notes": list(schedule.notes),
    }


def _spells(spells: Iterable[Shortage]) -> list[dict[str, Any]]:
    return [
        {
            "product": spell.product,
            "from": spell.start.isoformat(),
            "until": spell.until.isoformat(),
            "quantity": spell.quantity,
        }
        for spell in spells
    ]
