"""What slowing saves and what it takes, in sentences."""

from elsp.analysis.plan.figures import product_figures, time_use
from elsp.analysis.plan.slowing import Saving, crawling
from elsp.model.line import named
from elsp.model.plan import Plan
from elsp.model.units import count_text, listing, number
from elsp.reports.rounding import add_up, cost_difference, cost_places


def shown_saving(saved: Saving) -> float:
    """The saving as a reader gets it from the two rounded costs."""
    before, after = saved.traditional.cost.total, saved.slowed.cost.total
    return max(0.0, cost_difference(saved.slowed.line.units, before, after))


def saving_message(slowed: Plan, saved: Saving) -> str:
    """Say what slowing saves, or why nothing is slowed."""
    if not saved.by_product:
        return _nothing_to_slow(slowed)
    units, like, shown = slowed.line.units, saved.traditional.cost.total, shown_saving(saved)
    saves = "Two speeds save" if slowed.rates == "flexible" else "Slowing saves"
    lots = "different" if _rearranging(saved) else "the same"
    return (
        f"{saves} {units.cost_text(shown, like)}, as slower runs hold less stock. "
        f"The two plans have {lots} lot sizes."
    )


def saving_sum(saved: Saving, product: str) -> str:
    """From one product's shaded stock to the whole saving, as a sum that a reader can check."""
    slowed, like = saved.slowed, saved.traditional.cost.total
    units, places = slowed.line.units, cost_places(slowed.line.units, like)
    others = [name for name in saved.by_product if name != product]
    more = f"slowing {count_text(len(others), 'more product')}"
    darker, further = "the darker", saved.saved_by_second_speed(product)
    terms = {
        "shaded": saved.stock_saved(product) - further,
        darker: further,
        more: sum(map(saved.stock_saved, others)),
        "the running time": -slowed.cost.slowing,
    }
    terms = {name: term * units.cost.factor for name, term in terms.items() if term}
    total = shown_saving(saved)
    rest = _rearranging(saved)
    figures = add_up(list(terms.values()), places, (total + rest) * units.cost.factor)
    terms = dict(zip(terms, figures, strict=True))
    terms["the difference in lot sizes"] = -rest * units.cost.factor
    first = terms.pop("shaded", 0.0)
    said = [
        f"{name} {'saves' if figure > 0 else 'costs'} {abs(figure):,.{places}f}"
        for name, figure in terms.items()
        if figure
    ]
    if not said:
        return f"the shaded stock is the whole saving, {units.cost_text(total, like)}"
    shaded = f"the {'lighter' if terms.get(darker) else 'shaded'} stock saves {first:,.{places}f}"
    return f"{listing([shaded, *said])}, so {units.cost_figure(total, like)} is saved"


def _rearranging(saved: Saving) -> float:
    """What the slowed plan's other lots cost, as the rounded figures give it."""
    like = saved.traditional.cost.total
    if abs(saved.rearranging) < 1e-9 * like:
        return 0.0
    return cost_difference(saved.slowed.line.units, saved.slowing, shown_saving(saved), like)


def _price(plan: Plan, price: float) -> str:
    """A price of running time. Below 10 it has two decimals, as 3.011 could be read as 3,011."""
    units = plan.line.units
    per = "running hour" if units.hours_per_week else f"{units.time_name} of running"
    return f"{number(price, 3 if price < 10 else 4)} {units.currency}".strip() + f" per {per}"


def _nothing_to_slow(plan: Plan) -> str:
    line = plan.line
    if all((p.min_rate or 0) >= p.production_rate * (1 - 1e-9) for p in line.products):
        return "There is nothing to slow: every product has a minimum speed of 100%."
    if line.running_cost and time_use(plan).idle:
        return f"No run was found worth slowing: time costs {_price(plan, line.running_cost)}."
    if line.max_load and max(plan.period_loads()) >= line.max_load * (1 - 1e-6):
        return (
            f"There is nothing to slow within the maximum load of {number(100 * line.max_load)}%."
        )
    if (plan.policy, plan.rates) == ("basic-period", "fixed"):
        return (
            "There is nothing to slow. Period 1 is full, and the paper's model "
            "uses only as much idle time as period 1 has."
        )
    if not time_use(plan).idle:
        return "There is nothing to slow: runs and changeovers fill the cycle, with no idle time."
    return "There is nothing to slow: no idle time follows a run that may be slowed."


def running_message(slowed: Plan, saved: Saving) -> str:
    """The extra running time, and the price of it at which slowing no longer pays."""
    line, extra = slowed.line, time_use(slowed).slowing
    if not extra:
        return ""
    longer = f"Slowing is not free: the line runs for an extra {line.units.share(extra)}."
    if not line.units.money:
        return longer
    if line.running_cost:
        longer += f" That is paid for in the cost, at {_price(slowed, line.running_cost)}."
    most = _price(slowed, saved.break_even)
    return f"{longer} Slowing pays only if crew and power cost less than {most}."


def offer(slowed: Plan, saved: Saving) -> str:
    """Shown beside the plan at top speed: what slowing would save, and the time that it takes."""
    units, extra = slowed.line.units, time_use(slowed).slowing
    if not (extra and shown_saving(saved)):
        return "" if extra else _nothing_to_slow(slowed)
    gain = units.cost_text(shown_saving(saved), slowed.cost.total + saved.total)
    offered = f"Slowing would save {gain}, and run an extra {units.share(extra)}."
    if not units.money:
        return offered
    counted = " That time is paid for." * bool(slowed.line.running_cost)
    return (
        f"{offered}{counted} It pays if that time costs under {_price(slowed, saved.break_even)}."
    )


def two_speeds_demand(plan: Plan) -> str:
    """What a plan of two speeds asks of the line. Empty if no run changes speed."""
    if not (changing := [figures for figures in product_figures(plan) if figures.slow_stretch]):
        return ""
    slowest = number(100 * min(figures.slowest for figures in changing), 2)
    begin = f"{named(changing[0].product)} at {slowest}%"
    if changing[1:]:
        begin = f"{len(changing):,} products at as little as {slowest}%"
    return f"The line must begin {begin} of top speed, and speed up within the run."


def speed_warning(plan: Plan) -> str:
    """Warn of runs below half speed, where no minimum speed says that the line can do that."""
    if not (slow := crawling(plan)):
        return ""
    names = listing([f"{named(f.product)} ({min(f.slowest, 0.49):.0%})" for f in slow], 3)
    return f"Below half of top speed: {names}. If the line cannot do that, set a minimum speed."
