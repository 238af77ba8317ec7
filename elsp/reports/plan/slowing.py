"""What slowing saves and what it takes, in sentences."""

from elsp.analysis.plan.figures import time_use
from elsp.analysis.plan.slowing import Saving, at_top_speed, crawling, saving
from elsp.model.plan import Plan
from elsp.model.units import listing, number
from elsp.reports.plan.summary import named
from elsp.reports.rounding import cost_difference

__all__ = ["Saving", "at_top_speed", "saving"]


def shown_saving(saved: Saving) -> float:
    """The saving as a reader gets it from the two rounded costs."""
    before, after = saved.traditional.cost.total, saved.fixed.cost.total
    return max(0.0, cost_difference(saved.fixed.line.units, before, after))


def saving_message(fixed: Plan, saved: Saving) -> str:
    units, like = fixed.line.units, fixed.cost.total + saved.total
    if not saved.by_product:
        return _nothing_to_slow(fixed) + " The saving comes from another order." * bool(
            shown_saving(saved)
        )
    total, slowing = (
        units.cost_text(shown_saving(saved), like),
        units.cost_figure(saved.slowing, like),
    )
    rest = cost_difference(units, saved.slowing, shown_saving(saved), like)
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
    most = _price(fixed, saved.break_even)
    return f"{longer} The saving is gone if that time costs more than {most}."


def offer(fixed: Plan, saved: Saving) -> str:
    """For someone who looks at the plan at top speed: what slowing would give, and ask."""
    units, extra = fixed.line.units, time_use(fixed).slowing
    if not (extra and shown_saving(saved)):
        return "" if extra else _nothing_to_slow(fixed)
    gain = units.cost_text(shown_saving(saved), fixed.cost.total + saved.total)
    offered = f"Slowing would save {gain}, and run an extra {units.share(extra)}."
    if not units.money:
        return offered
    counted = " That time is paid for." * bool(fixed.line.running_cost)
    return f"{offered}{counted} It breaks even at {_price(fixed, saved.break_even)}."


def speed_warning(plan: Plan) -> str:
    """For runs below half speed, where no minimum speed says that the line can do that."""
    if not (slow := crawling(plan)):
        return ""
    names = listing([f"{named(f.product)} ({min(f.slowest, 0.49):.0%})" for f in slow], 3)
    return f"Below half of top speed: {names}. If the line cannot do that, set a minimum speed."
