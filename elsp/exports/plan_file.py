"""The plan file, elsp-plan/1. docs/formats.md describes it."""

import json
from dataclasses import asdict
from typing import Any

from elsp.model.plan import Plan

FORMAT = "elsp-plan/1"


def plan_record(plan: Plan) -> dict[str, Any]:
    """The plan as the dictionary that a plan file holds."""
    multipliers = plan.multipliers or [None] * len(plan.line.products)
    products = []
    for product, k, opening in zip(
        plan.line.products, multipliers, plan.opening_stock, strict=True
    ):
        figures = asdict(product)
        products.append(
            {"product": figures.pop("name"), **figures, "multiplier": k, "opening_stock": opening}
        )
    return {
        "format": FORMAT,
        "policy": plan.policy,
        "rates": plan.rates,
        "time_unit": plan.line.units.time_unit,
        "cost": {"total": plan.cost.total, "setup": plan.cost.setup, "holding": plan.cost.holding},
        "lower_bound": plan.lower_bound,
        "proven": plan.proven,
        "ended": plan.ended,
        "cycle_length": plan.cycle_length,
        "basic_period": plan.basic_period,
        "products": products,
        "runs": [{name: getattr(run, name) for name in run.__slots__} for run in plan.runs],
    }


def to_json(record: object) -> str:
    """In ASCII, so that it survives any terminal or pipe."""
    return json.dumps(record, indent=1, allow_nan=False)
