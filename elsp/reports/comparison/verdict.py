"""The one sentence that a manager acts on."""

from elsp.analysis.comparison.case import Case
from elsp.analysis.plan.expected import expected_cost
from elsp.model.plan import Plan
from elsp.reports.comparison.figures import case_figures
from elsp.reports.comparison.lived import runs_short
from elsp.reports.rounding import cost_difference

WORTH_CHANGING = 0.02  # of today's cost: a smaller gain does not pay for changing the plant's ways
_CLOSE = 0.03  # of today's cost: an estimate this near to the simulated saving stands


def headline(case: Case) -> str:
    """The sentence that leads a case: what the plan saves."""
    if case.today:
        return undone(case) or _against_today(case, case.today.plan) + _correction(case)
    cost, name = case_figures(case)[0], case.proposed.line.units.cost_name
    size = f"{cost.text(abs(cost.change))} {cost.unit} ({cost.percent})"
    if not case.about_slowing:
        return f"The proposed wheel's {name} is {cost.text(cost.after)} {cost.unit}."
    if case.proposed.rates == "full":
        return f"The wheel runs at top speed. Slowing would save {size}."
    return f"Slowing saves {size} against top speed."


def _lived_gain(case: Case) -> float | None:
    if not (case.lived and case.lived.today):
        return None
    return 1 - case.lived.wheel.cost.mean / case.lived.today.cost.mean


def falls_short(case: Case) -> bool:
    """Whether the proposed wheel has been simulated, and did not keep its service."""
    return bool(case.lived and runs_short(case.lived))


def _correction(case: Case) -> str:
    """A second sentence, where the simulated weeks run short, or save much less than estimated."""
    if not case.today or (came := _lived_gain(case)) is None:
        return ""
    if falls_short(case):
        return " Simulated week by week, the proposed wheel runs short too often."
    if came < WORTH_CHANGING or gain(case.today.plan, case.proposed) - came <= _CLOSE:
        return ""
    return f" Count on less: simulated week by week, the proposed wheel saves {came:.1%}."


def undone(case: Case) -> str:
    """The verdict where the proposed wheel's saving did not come when it was lived. Else empty."""
    if not case.today or (came := _lived_gain(case)) is None:
        return ""
    if not came < WORTH_CHANGING <= gain(case.today.plan, case.proposed):
        return ""
    outcome = f"saves only {came:.1%}" if came >= 0 else f"costs {-came:.1%} more"
    return (
        f"Keep today's plan: the proposed wheel was expected to save "
        f"{_size(case.today.plan, case.proposed)}, but simulated week by week it {outcome}."
    )


def gain(today: Plan, plan: Plan) -> float:
    """What a plan saves, as a share of today's cost."""
    return 1 - expected_cost(plan) / expected_cost(today)


def _size(today: Plan, plan: Plan) -> str:
    """Such as '27,400 EUR a year (7.6%)', with no sign."""
    units, now = today.line.units, expected_cost(today)
    saved = abs(cost_difference(units, now, expected_cost(plan)))
    return f"{units.cost_text(saved, now)} ({abs(gain(today, plan)):.1%})"


def _stock(today: Plan, plan: Plan) -> str:
    """Such as '21% more stock'. Both must have a stock value."""
    change = (plan.mean_stock_value or 0) / (today.mean_stock_value or 1) - 1
    if not round(change, 2):
        return "about as much stock"
    return f"{abs(change):.0%} {'more' if change > 0 else 'less'} stock"


def _against_today(case: Case, today: Plan) -> str:
    lean, cheapest = case.choices
    if gain(today, cheapest) < WORTH_CHANGING:
        return _no_gain(case, today, cheapest)
    saves = _size(today, cheapest)
    if not today.mean_stock_value:
        return f"The proposed wheel saves {saves} against today's plan."
    stock = _stock(today, cheapest)
    if lean is cheapest or not case.curve_is_whole:
        return f"A wheel saves {saves} against today's plan, with {stock}."
    if lean is None:
        return (
            f"No wheel was found that keeps your limits with as little stock as today; with "
            f"{stock}, one saves {saves}."
        )
    if gain(today, lean) < WORTH_CHANGING:
        return (
            f"With no more stock, today's plan is hard to beat; with {stock}, a wheel saves "
            f"{saves}."
        )
    return (
        f"With no more stock than today, a wheel saves {_size(today, lean)}; with {stock}, it "
        f"saves {saves}."
    )


def _no_gain(case: Case, today: Plan, cheapest: Plan) -> str:
    wheel = "the best wheel found" if case.curve_is_whole else "the proposed wheel"
    outcome = f"saves only {_size(today, cheapest)}"
    if not round(gain(today, cheapest), 3):
        outcome = "costs the same"
    elif gain(today, cheapest) < 0:
        outcome = f"costs {_size(today, cheapest)} more"
    if case.today_breaks_limits:
        stock = f", with {_stock(today, cheapest)}" * bool(today.mean_stock_value)
        return f"Today's plan does not keep your limits; within them, {wheel} {outcome}{stock}."
    if not case.curve_is_whole and today.mean_stock_value:
        return f"Against today's plan, {wheel} {outcome}."  # another may do better
    if leaner := case.leanest_for_the_money:
        return (
            f"On cost, today's plan is good: {wheel} {outcome}. But a wheel with "
            f"{_stock(today, leaner)} costs about the same as today."
        )
    within = " within your limit on stock value" * bool(case.proposed.line.max_stock_value)
    return f"Today's plan is good: {wheel}{within} {outcome}."


def why_plan_differs(case: Case) -> str:
    """Why the Plan page gives another cost for the same wheel. Empty if it does not."""
    plan = case.proposed
    designed, scheduled = map(plan.line.units.cost_text, (plan.cost.total, expected_cost(plan)))
    if not case.today or designed == scheduled:
        return ""
    return (
        f"The Plan page gives {designed} for this wheel, with every run made as designed. Here "
        "both plans also count the runs that a schedule leaves out or adds."
    )


def proposed_text(case: Case) -> str:
    """Where the wheel that is shown stands. Empty if the headline is about that wheel alone."""
    lean, cheapest = case.choices
    if not (case.today and (today := case.today.plan).mean_stock_value and case.curve_is_whole):
        return ""
    if case.proposed is cheapest and lean in (None, cheapest):
        return ""
    size = _size(today, case.proposed)
    outcome = f"saves {size}" if gain(today, case.proposed) >= 0 else f"costs {size} more"
    return f"The proposed wheel, shown below, {outcome} with {_stock(today, case.proposed)}."
