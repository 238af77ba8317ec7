"""The plan file, elsp-plan/1. docs/formats.md describes it."""

import json
from dataclasses import asdict
from typing import Any

from elsp.model.plan import Plan

FORMAT = "elsp-plan/1"


def plan_record(plan: Plan) -> dict[str, Any]:
    """The plan as the dictionary that a plan file holds."""
    line, cost = plan.line, plan.cost
    runs = zip(plan.runs, plan.changeovers, plan.allowances, strict=True)
    return {
        "format": FORMAT,
        "policy": plan.policy,
        "rates": plan.rates,
        "time_unit": line.units.time_unit,
        "cost": {"total": cost.total, **asdict(cost), "safety_stock": plan.safety_cost},
        "lower_bound": plan.lower_bound,
        "proven": plan.proven,
        "ended": plan.ended,
        "cycle_length": plan.cycle_length,
        "basic_period": plan.basic_period,
        "running_cost": line.running_cost,
        "service_level": line.service_level,
        "max_load": line.max_load,
        "max_pallets": line.max_pallets,
        "max_stock_value": line.max_stock_value,
        "clean_after": line.clean_after,
        "clean_time": line.clean_time,
        "clean_periods": plan.periods_per_clean == 1,
        "periods_per_clean": plan.periods_per_clean or None,
        "wheel_length": plan.wheel_length,
        "whole_multipliers": plan.whole_multipliers,
        "products": [_product_record(plan, place) for place in range(len(line.products))],
        "runs": [
            {name: value for name in run.__slots__ if (value := getattr(run, name)) is not None}
            | {"setup_cost": changeover.cost}
            | ({"allowance_time": kept.time, "allowance_cost": kept.cost} if any(kept) else {})
            for run, changeover, kept in runs
        ],
    }


def _product_record(plan: Plan, place: int) -> dict[str, Any]:
    product = plan.line.products[place]
    figures = dict(vars(product))
    name, pinned = figures.pop("name"), figures.pop("multiplier")
    first_period = figures.pop("first_period")
    return {
        "product": name,
        **figures,
        "last_date": product.last_date and product.last_date.isoformat(),
        "safety_stock": plan.safety_stock[place] or (None if product.safety_stock is None else 0.0),
        "service_level": plan.line.service_level_of(product),
        "pinned_multiplier": pinned,
        "pinned_first_period": first_period,
        "multiplier": plan.multipliers[place] if plan.multipliers else None,
        "opening_stock": plan.opening_stock[place],
    }


def to_json(record: object) -> str:
    """Write a record as JSON text. It is ASCII, so that it survives any terminal or pipe."""
    return json.dumps(record, indent=1, allow_nan=False)
