"""The case in sentences: what gets worse, and what it rests on."""

from collections.abc import Iterator

from elsp.analysis.comparison.case import Case
from elsp.analysis.plan.expected import expected_cost
from elsp.analysis.plan.figures import product_figures, stock_weights, time_use
from elsp.analysis.plan.limits import given_up
from elsp.analysis.plan.slowing import saving
from elsp.model.line import named
from elsp.model.plan import one_speed_notes
from elsp.model.units import listing, number
from elsp.reports.comparison.figures import case_figures
from elsp.reports.comparison.lived import service_drop
from elsp.reports.comparison.today import alterations, departures
from elsp.reports.plan.limits import given_up_text
from elsp.reports.plan.run_order import changeover_warning
from elsp.reports.plan.run_rules import allowances_message, clean_message
from elsp.reports.plan.slowing import running_message, speed_warning, two_speeds_demand
from elsp.reports.plan.stock import limit_text
from elsp.work.pins import pinned_products

_MOST_PINS = 6  # in one sentence
_NOTICEABLY_MORE = 0.001  # of a figure
_NOTICEABLY_LONGER = 1.1  # a wait between runs that grows by less is not worth a manager's time


def worse(case: Case) -> list[str]:
    """Everything that is worse in the second column than in the first."""
    said = []
    for figure in case_figures(case):
        if figure.change > _NOTICEABLY_MORE * (figure.before or 0) and not figure.part:
            unit = figure.unit if figure.is_share else f" {figure.unit}"
            by = f" by {figure.percent}," if figure.before and not figure.is_share else ""
            before, after = figure.text(figure.before), figure.text(figure.after)
            said.append(f"{figure.label} rises{by} from {before} to {after}{unit}.")
    return [*said, *filter(None, [service_drop(case.lived), _longer_waits(case), *_slowing(case)])]


def _longer_waits(case: Case) -> str:
    if not (case.today or case.about_slowing):
        return ""
    after, span = product_figures(case.after), case.after.line.units.interval
    at_top_speed = (figures.interval for figures in product_figures(case.result.traditional))
    pairs = zip(after, case.today.intervals if case.today else at_top_speed, strict=True)
    rarer = [(now, was) for now, was in pairs if now.interval > was * _NOTICEABLY_LONGER]
    if not rarer:
        return ""
    now, was = max(rarer, key=lambda pair: pair[0].interval / pair[1])
    old, new = (number(time * span.factor, 3) for time in (was, now.interval))
    change = f"goes from every {old} to every {new} {span.unit}"
    if len(rarer) == 1:
        return f"One product is made less often: {named(now.product)} {change}."
    return f"{len(rarer):,} products are made less often; {named(now.product)} {change}."


def _slowing(case: Case) -> Iterator[str]:
    plan = case.after
    if case.about_slowing:
        yield running_message(plan, saving(case.result.traditional, plan))
    elif (extra := time_use(plan).slowing) and not plan.line.running_cost:
        yield f"Slowed runs take an extra {plan.line.units.share(extra)}, which is not priced."
    if plan.one_speed and (asked := two_speeds_demand(plan)):
        yield from (asked, *one_speed_notes(plan.rates, plan.one_speed))
    yield speed_warning(plan)
    yield changeover_warning(plan)


def cautions(case: Case) -> list[str]:
    """What limits the comparison itself."""
    said, plan, today = [], case.proposed, case.today
    if case.typed.begun and not today:
        why = (
            "its search did not end"
            if case.typed.whole
            else "some products have no usable interval or lot"
        )
        said.append(f"Today's plan is left out, as {why}.")
    said += departures(today, plan.line) if today else ()
    if today and today.plan.clean_periods and not plan.clean_periods:
        said.append(
            "Today's plan gains from the weekly clean, and the proposed wheel does not, since it "
            "has no weekly periods. A weekly wheel may save more."
        )
    if dropped := given_up(plan, case.inputs.options):
        said.append(f"The proposed wheel gives up {given_up_text(dropped)}.")
    return said


def assumptions(case: Case) -> list[str]:
    """What the case rests on: the line, its limits and prices, and the method."""
    return [text for text in (_line(case), _limits(case), _prices(case), *_method(case)) if text]


def _line(case: Case) -> str:
    line, plant, period = case.proposed.line, case.inputs.plant, case.inputs.reading.period
    units, said = line.units, ["The wheel is designed for average demand."]
    if units.hours_per_week:
        said.append(f"The line works {number(units.hours_per_week)} hours a week.")
    if plant.efficiency.strip():
        said.append(f"Efficiency is {plant.efficiency.strip()}.")
    if period:
        said.append(f"The period is given as {units.duration(period)}.")
    if line.changeovers:
        said.append("A changeover depends on the product before.")
    said += [clean_message(case.proposed), allowances_message(case.proposed)]
    return " ".join(filter(None, said))


def _limits(case: Case) -> str:
    plan, line = case.proposed, case.proposed.line
    kept = [limit_text(line, "max_pallets")] if line.max_pallets else []
    kept += [limit_text(line, "max_stock_value")] if line.max_stock_value else []
    if line.max_load:
        average = "" if plan.basic_period else " on average over its cycle"
        kept.append(f"a load of {number(100 * line.max_load)}%{average}")
    said = [f"The wheel keeps within {listing(kept)}."] if kept else []
    if plan.basic_period and (pinned := pinned_products(line)):
        pins = [
            f"{named(p)} (every {line.units.duration((p.multiplier or 1) * plan.basic_period)})"
            for p in pinned
        ]
        said.append(f"Pinned by the planner: {listing(pins, _MOST_PINS)}.")
    return " ".join(said)


def _prices(case: Case) -> str:
    line, rate = case.proposed.line, case.inputs.plant.carrying_rate.strip()
    units, said = line.units, []
    per = "an hour" if units.hours_per_week else f"per {units.time_name}"
    if not units.money:
        said.append("The table has no costs, so the wheel keeps the average stock low.")
    elif (
        rate
        and stock_weights(line, "max_stock_value")
        and not case.inputs.table.column("holding_cost")
    ):
        said.append(f"The yearly carrying rate of stock is {rate}.")
    prices = {
        "Changing over": line.changeover_hour_cost,
        "Time added by slowing": line.running_cost,
    }
    for what, price in prices.items():
        if price:
            said.append(" ".join(f"{what} costs {number(price)} {units.currency} {per}.".split()))
    if levels := sorted(filter(None, {line.service_level_of(p) for p in line.products})):
        ends = dict.fromkeys(f"{number(100 * level)}%" for level in (levels[0], levels[-1]))
        said.append(f"Safety stock is what each cycle needs for {' to '.join(ends)} service.")
    elif case.proposed.safety_cost:
        said.append("Safety stock is as the table gives it, whatever the cycle.")
    else:
        said.append("No safety stock is counted.")
    if case.proposed.cost.rounding_stock:
        said.append("Rounding stock is the half tank or batch that whole lots leave over.")
    return " ".join(said)


def _as_scheduled(case: Case) -> str:
    """Why the wheel's cost is not the one on the Plan page. Empty if it is."""
    plan, text = case.proposed, case.proposed.line.units.cost_text
    if text(plan.cost.total) == text(expected_cost(plan)):
        return ""
    return (
        "A run is left out while the last tank still covers demand, and an extra one is made when "
        "demand is high. Both are in the costs; with neither, the wheel costs "
        f"{text(plan.cost.total)}."
    )


def _method(case: Case) -> Iterator[str]:
    plan, line = case.proposed, case.proposed.line
    if case.today:
        kept = "the other products' intervals" if case.today.moved else "each product's interval"
        altered = " is altered as stated. It" * bool(case.today.moved)
        yield (
            f"Today's plan{altered} keeps {kept}, at top speed and in the best "
            "order found. It is costed by the same rules as the wheel."
        )
        yield _as_scheduled(case)
    elif not (case.typed.begun or case.out_of_date):
        instead = ", so top speed is set against slowed" * case.about_slowing
        yield f"Today's plan is not given{instead}."
    lacking = [named(product) for product in line.products if not product.pallet_size]
    if 0 < len(lacking) < len(line.products):
        yield f"The peak is not in pallets, as {listing(lacking, 2)} lack a pallet size."
    checked = "Both plans" if case.today else "The wheel"
    yield f"{checked} passed a stock simulation at average demand, with no stock-out."
    if plan.ended != "finished":
        yield "The search for the wheel was cut short, so a cheaper one may exist."


def altered(case: Case) -> list[str]:
    """The cautions on how today's plan was changed to run. They stand under the verdict."""
    return list(alterations(case.today, case.proposed.line)) if case.today else []


def other_cautions(case: Case) -> list[str]:
    """The cautions that do not stand under the verdict."""
    said = altered(case)
    return [caution for caution in cautions(case) if caution not in said]
