"""What slowing saves, and what it takes."""

from dataclasses import dataclass, replace

from elsp.model.plan import Cost, Plan
from elsp.model.units import listing, number
from elsp.planning import checked
from elsp.reports.plan.summary import named, product_figures, time_use
from elsp.reports.rounding import cost_difference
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
    """From the top-speed plan to the slowed one: `total` = `slowing` − `rearranging`.

    All of it is net of the running cost. `shown` is the total as the two rounded costs give it.
    """

    total: float
    share: float
    slowing: float
    rearranging: float
    by_product: dict[str, float]  # slowed products only, the largest saving first
    top_speed: Plan
    shown: float


def saving(traditional: Plan, fixed: Plan) -> Saving:
    fast, dearer = at_top_speed(fixed), traditional.cost.total
    pairs = zip(product_figures(fixed), product_figures(fast), strict=True)
    saved = {slow.product.name: f.cost - slow.cost for slow, f in pairs if slow.extra_running}
    total, slowing = max(0.0, dearer - fixed.cost.total), sum(saved.values())
    by_product = dict(sorted(saved.items(), key=lambda item: -item[1]))
    shown = max(0.0, cost_difference(fixed.line.units, dearer, fixed.cost.total))
    return Saving(total, total / dearer, slowing, slowing - total, by_product, fast, shown)


def saving_message(fixed: Plan, saved: Saving) -> str:
    units, like = fixed.line.units, fixed.cost.total + saved.total
    if not saved.by_product:
        return _nothing_to_slow(fixed) + " The saving comes from another order." * bool(saved.shown)
    total, slowing = units.cost_text(saved.shown, like), units.cost_figure(saved.slowing, like)
    rest = cost_difference(units, saved.slowing, saved.shown, like)
    other = units.cost_figure(abs(rest), like)
    if not rest or abs(saved.rearranging) < 1e-9 * like:
        return f"Slowing saves {total}, with the same frequencies."
    what = {"common-cycle": "the cycle's length", "time-varying": "the frequencies and lots"}.get(
        fixed.policy, "the frequencies"
    )
    if rest < 0:
        return f"Slowing saves {slowing}. Changing {what} saves {other} more, making {total}."
    return f"Slowing saves {slowing}. Changing {what} costs {other}, leaving {total}."


def _price(plan: Plan, price: float) -> str:
    """Of running time, with its unit. 3.011 would be taken for three thousand."""
    units = plan.line.units
    per = "running hour" if units.hours_per_week else f"{units.time_name} of running"
    return f"{number(price, 3 if price < 10 else 4)} {units.currency}".strip() + f" per {per}"


def _nothing_to_slow(plan: Plan) -> str:
    line = plan.line
    if all((p.min_rate or 0) >= p.production_rate * (1 - 1e-9) for p in line.products):
        return "There is nothing to slow: every product has a minimum speed of 100%."
    if line.running_cost and time_use(plan).idle:
        return f"No run was found that pays to slow at {_price(plan, line.running_cost)}."
    if line.max_load and max(plan.period_loads()) >= line.max_load * (1 - 1e-6):
        return (
            f"There is nothing to slow within the maximum load of {number(100 * line.max_load)}%."
        )
    if plan.policy == "basic-period":
        return (
            "There is nothing to slow. Runs and changeovers fill period 1 completely, and the "
            "paper's model takes period 1's idle time, here none, as that of every period."
        )
    if not time_use(plan).idle:
        return "There is nothing to slow: runs and changeovers fill the cycle, with no idle time."
    return "There is nothing to slow: no idle time follows a run that may be slowed."


def _break_even(fixed: Plan, saved: Saving) -> str:
    """The price of running time at which this plan costs as much as the one at top speed."""
    return _price(fixed, (saved.total + fixed.cost.slowing) / time_use(fixed).slowing)


def running_message(fixed: Plan, saved: Saving) -> str:
    """The extra running time, and the price of it at which slowing no longer pays."""
    line, extra = fixed.line, time_use(fixed).slowing
    if not extra:
        return ""
    longer = f"Slowing is not free: the line runs for an extra {line.units.share(extra)}."
    if not line.units.money:
        return longer
    if line.running_cost:
        longer += f" That is paid for in the cost, at {_price(fixed, line.running_cost)}."
    return f"{longer} The saving is gone if that time costs more than {_break_even(fixed, saved)}."


def offer(fixed: Plan, saved: Saving) -> str:
    """For someone who looks at the plan at top speed: what slowing would give, and ask."""
    units, extra = fixed.line.units, time_use(fixed).slowing
    if not (extra and saved.shown):
        return "" if extra else _nothing_to_slow(fixed)
    gain = units.cost_text(saved.shown, fixed.cost.total + saved.total)
    offered = f"Slowing would save {gain}, and run an extra {units.share(extra)}."
    if not units.money:
        return offered
    counted = " That time is paid for." * bool(fixed.line.running_cost)
    return f"{offered}{counted} It breaks even at {_break_even(fixed, saved)}."


def speed_warning(plan: Plan) -> str:
    """For runs below half speed, where no minimum speed says that the line can do that."""
    crawling = [f for f in product_figures(plan) if f.slowest < 0.5 and not f.product.min_rate]
    if not crawling:
        return ""
    names = listing([f"{named(f.product)} ({min(f.slowest, 0.49):.0%})" for f in crawling], 3)
    return f"Below half of top speed: {names}. If the line cannot do that, set a minimum speed."
