"""What slowing saves, and what it takes."""

from dataclasses import dataclass, replace

from elsp.analysis.summary import product_figures, time_use
from elsp.model.plan import Cost, Plan
from elsp.model.units import listing, number
from elsp.planning import checked
from elsp.simulation import stock_curves


def at_top_speed(plan: Plan) -> Plan:
    """The same lots from the same starts, with no run slowed."""
    top = {product.name: product.production_rate for product in plan.line.products}
    runs = tuple(
        replace(run, rate=top[run.product], end=run.start + run.quantity / top[run.product])
        for run in plan.runs
    )
    fast = replace(plan, runs=runs, proven=False)
    curves = stock_curves(fast)
    holding = sum(p.holding_cost * curves[p.name].average for p in plan.line.products)
    return checked(replace(fast, cost=Cost(plan.cost.setup, holding)))


@dataclass(frozen=True)
class Saving:
    """From the traditional plan to the fixed-rate one: `total` = `slowing` − `rearranging`."""

    total: float
    share: float
    slowing: float
    rearranging: float
    by_product: dict[str, float]  # slowed products only, the largest saving first
    top_speed: Plan


def saving(traditional: Plan, fixed: Plan) -> Saving:
    fast = at_top_speed(fixed)
    pairs = zip(product_figures(fixed), product_figures(fast), strict=True)
    saved = {slow.product.name: f.cost - slow.cost for slow, f in pairs if slow.slowest < 1 - 1e-6}
    total = max(0.0, traditional.cost.total - fixed.cost.total)
    slowing = sum(saved.values())
    by_product = dict(sorted(saved.items(), key=lambda item: -item[1]))
    return Saving(total, total / traditional.cost.total, slowing, slowing - total, by_product, fast)


def saving_message(fixed: Plan, saved: Saving) -> str:
    units, like = fixed.line.units, fixed.cost.total
    if not saved.by_product:
        return _nothing_to_slow(fixed)
    slowing, other = (units.cost_figure(v, like) for v in (saved.slowing, abs(saved.rearranging)))
    if not float(other.replace(",", "")):
        return f"Slowing saves {units.cost_text(saved.total, like)}, with the same frequencies."
    what = "frequencies" if fixed.multipliers else "frequencies and lots"
    if saved.rearranging < 0:
        both = f"the changed {what} save another {other}, which makes"
        return f"Slowing saves {slowing}, {both} {units.cost_text(saved.total, like)}."
    both = f"the changed {what} cost {other}, and {units.cost_text(saved.total, like)} is left"
    return f"Slowing saves {slowing}, {both}."


def _nothing_to_slow(plan: Plan) -> str:
    if all((p.min_rate or 0) >= p.production_rate * (1 - 1e-9) for p in plan.line.products):
        return "There is nothing to slow: every product has a minimum speed of 100%."
    if plan.policy == "basic-period":
        return (
            "There is nothing to slow. Runs and changeovers fill period 1 completely, and the "
            "paper's model takes period 1's idle time, here none, as that of every period."
        )
    if not time_use(plan).idle:
        return "There is nothing to slow: runs and changeovers fill the cycle, with no idle time."
    return "There is nothing to slow: no idle time follows a run that may be slowed."


def running_message(fixed: Plan, saved: Saving) -> str:
    """The extra running time, and the price of it at which slowing no longer pays."""
    units, extra = fixed.line.units, time_use(fixed).slowing
    if not extra:
        return ""
    longer = f"Slowing is not free: the line runs for an extra {units.share(extra)}."
    if not units.money:
        return longer
    price = f"{number(saved.total / extra)} {units.currency}".strip()
    per = "running hour" if units.hours_per_week else f"{units.time_name} of running"
    return f"{longer} The saving is gone if that costs more than {price} per {per}."


def speed_warning(plan: Plan) -> str:
    """For runs below half speed, where no minimum speed says that the line can do that."""
    crawling = [f for f in product_figures(plan) if f.slowest < 0.5 and not f.product.min_rate]
    if not crawling:
        return ""
    names = listing([f"{f.product.label} ({f.slowest:.0%})" for f in crawling])
    return f"Below half of top speed: {names}. If the line cannot do that, set a minimum speed."
