"""The stock that a run list needs on its first day, against what is on hand."""

from collections.abc import Sequence

import numpy as np

from elsp.model.plan import Plan
from elsp.reports.plan.summary import Rows, product_figures
from elsp.reports.week.run_list import RunList, calendar_notes, origin_of
from elsp.work.basis import Basis

OnHand = Sequence[float | None]


def shortages(listed: RunList, on_hand: OnHand) -> list[str]:
    """Products that run out, or into their safety stock, before their first run. Soonest first."""
    units, found = listed.plan.line.units, []
    for figures, held in zip(product_figures(listed.plan), on_hand, strict=True):
        product, safety = figures.product, figures.safety_stock
        needed = float(np.interp(listed.origin, figures.curve.times, figures.curve.stock))
        if held is None or held >= needed * (1 - 1e-9) - 1e-9 * product.demand * figures.cycle:
            continue
        runs_out = held < needed - safety
        when = max(0.0, held if runs_out else held - safety) / product.demand
        event = "runs out" if runs_out else "is below its safety level"
        name = product.title if product.description else product.label
        message = (
            f"The stock of {name} {event} at {listed.when(when)}, before its first run at "
            f"{listed.when((needed - safety) / product.demand)}. It needs "
            f"{units.amount(needed - held, 'up')} more."
        )
        found.append((when, message))
    return [message for _, message in sorted(found)]


def stock_verdict(listed: RunList, on_hand: OnHand) -> str:
    """Empty if something is short, or nothing is counted."""
    if shortages(listed, on_hand) or all(held is None for held in on_hand):
        return ""
    which = "each counted product's" if None in on_hand else "each product's"
    return f"The stock on hand lasts until {which} first run."


def best_first_run(plan: Plan, on_hand: OnHand) -> tuple[int, int]:
    """The run to begin with so that the fewest products fall short, and how many then do."""
    origins = np.array([origin_of(plan, run) for run in range(len(plan.runs))])
    short, margin = np.zeros(len(origins), dtype=int), np.full(len(origins), np.inf)
    for figures, held in zip(product_figures(plan), on_hand, strict=True):
        if held is not None:
            needed = np.interp(origins, figures.curve.times, figures.curve.stock)
            spare = (held - needed) / figures.product.demand
            short += spare < -1e-9 * plan.cycle_length
            margin = np.minimum(margin, spare)
    best = int(np.lexsort((-margin, short))[0])
    return best, int(short[best])


def stock_rows(listed: RunList, on_hand: OnHand) -> Rows:
    amount, cover = listed.plan.line.units.amount, listed.plan.line.units.cover
    rows: Rows = []
    for figures, held in zip(product_figures(listed.plan), on_hand, strict=True):
        curve, days = figures.curve, cover.factor / figures.product.demand
        needed = float(np.interp(listed.origin, curve.times, curve.stock))
        row: dict[str, object] = {"Product": figures.product.name}
        if any(product.description for product in listed.line.products):
            row["Description"] = figures.product.description
        row[amount.title("Opening stock needed")] = max(0.0, needed)
        if listed.plan.safety_cost:
            row[amount.title("Safety stock")] = figures.safety_stock
        if any(value is not None for value in on_hand):
            row[amount.title("On hand")] = held
        rows.append(
            row
            | {
                amount.title("Average stock"): curve.average,
                amount.title("Peak stock"): max(curve.stock),
                cover.title("Average cover"): curve.average * days,
                cover.title("Peak cover"): max(curve.stock) * days,
            }
        )
    return rows


def warnings(listed: RunList, basis: Basis) -> list[str]:
    """All that the page, the workbook and the command line say beside the wheel as designed."""
    return [*basis.cautions(), *shortages(listed, basis.on_hand), *calendar_notes(listed)]
