"""The schedule file, elsp-schedule/1. docs/schedule-method.md describes it."""

from collections.abc import Iterable
from typing import Any

from elsp.exports.plan_file import plan_record
from elsp.model.dated import DatedSchedule, Overflow, Overload, Shortage

FORMAT = "elsp-schedule/1"


def schedule_record(schedule: DatedSchedule) -> dict[str, Any]:
    """The schedule as the dictionary that a schedule file holds."""
    return {
        "format": FORMAT,
        "plan": schedule.plan and plan_record(schedule.plan),
        "follow": schedule.follows,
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
                "number": run.number,
                "clean_hours": run.clean_time,
            }
            for run in schedule.runs
        ],
        "cost": {
            "changeovers": schedule.cost.changeovers,
            "holding": schedule.cost.holding,
            "total": schedule.cost.total,
        },
        "shortages": _spells(schedule.shortages),
        "below_safety_stock": _spells(schedule.dips),
        "skipped": [{"product": s.product, "when": s.when.isoformat()} for s in schedule.skipped],
        "settled": schedule.settled and schedule.settled.isoformat(),
        "late_orders": [
            {
                "product": late.order.product,
                "number": late.order.number,
                "due": late.order.due.isoformat(),
                "quantity": late.order.quantity,
                "missing": late.missing,
                "ready": late.ready and late.ready.isoformat(),
            }
            for late in schedule.late_orders
        ],
        "expiring": [
            {
                "product": each.batch.product,
                "batch": each.batch.label,
                "expires": each.batch.expires.isoformat(),
                "quantity": each.left,
                "written_off": not each.undated,
            }
            for each in schedule.expiring
        ],
        "leftovers": [
            {"product": each.product, "date": each.day.isoformat(), "quantity": each.quantity}
            for each in schedule.leftovers
        ],
        "peak_pallets": schedule.pallets and max(schedule.pallets.stock),
        "overflows": overflow_records(schedule.overflows),
        "overload": schedule.overload and _overload(schedule.overload),
        "short_by_freezing": list(schedule.short_by_freezing),
        "notes": list(schedule.notes),
    }


def overflow_records(overflows: Iterable[Overflow]) -> list[dict[str, Any]]:
    """The warehouse's overflows, as a schedule file holds them."""
    return [
        {"from": each.start.isoformat(), "until": each.until.isoformat(), "pallets": each.pallets}
        for each in overflows
    ]


def _overload(overload: Overload) -> dict[str, Any]:
    return {
        "load": overload.load,
        "hours_a_week": overload.hours_a_week,
        "changing_a_week": overload.changing_a_week,
        "gives_out": overload.gives_out and overload.gives_out.isoformat(),
        "hours_missing": overload.hours_missing,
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
