"""The made-up sauce line over 40 half-years: what its plans promise, and what they come to."""

from collections.abc import Iterator

from benchmarks.report import Row
from elsp.analysis.comparison.case import make_case, with_today
from elsp.analysis.comparison.today import stock_limit_like
from elsp.analysis.week.weekly_roll import live_weeks
from elsp.model.week import WorkingWeek
from elsp.work.study import run
from tests.sauce import sauce_inputs

HALF_YEARS = 40


def measure() -> Iterator[Row]:
    inputs = sauce_inputs()
    case = with_today(make_case(inputs, run(inputs)))
    assert case.today
    lean = run(sauce_inputs(max_stock_value=stock_limit_like(case.today)), known=[case.today.plan])
    plans = {
        "Today's plan": case.today.plan,
        "No more stock than today": lean.traditional,
        "The cheapest wheel": case.proposed,
    }
    today = None
    for name, plan in plans.items():
        lived = live_weeks(plan, WorkingWeek(), HALF_YEARS)
        today = today or lived
        yield {
            "Plan": name,
            "Promised a year": f"{lived.promised_cost:,.0f}",
            "Lived": f"{lived.cost.mean:,.0f}",
            "Promised saving": f"{1 - lived.promised_cost / today.promised_cost:.1%}",
            "Lived saving": f"{1 - lived.cost.mean / today.cost.mean:.1%}",
            "Service": f"{lived.service.mean:.1%}",
            "Weeks over the warehouse": f"{lived.overfull:.1%}",
        }
