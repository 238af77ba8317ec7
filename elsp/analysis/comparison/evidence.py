"""The searches that the case against today's plan rests on, run one after the other."""

from dataclasses import replace

from elsp.analysis.comparison.case import Case, make_case, with_today
from elsp.analysis.comparison.lived import live_both, own_sales
from elsp.analysis.comparison.trade import trade_curve
from elsp.model.search import Watcher
from elsp.work.scenario import Scenario


def searched_case(work: Scenario, watcher: Watcher | None = None) -> Case:
    """Make the open machine's case, with today's plan and the curve where the table allows."""
    assert work.result is not None
    case = with_today(make_case(work.inputs, work.result))
    if not case.curve_limits:
        return case
    *_, trade = trade_curve(case.inputs, case.result, case.curve_limits[0], case.today, watcher)
    return replace(case, trade=trade)


def with_lived(case: Case, work: Scenario, watcher: Watcher | None = None) -> Case:
    """Add to the case how both plans fare when they are lived, if they can be."""
    if not (case.today and case.can_be_lived):
        return case
    sales = own_sales(case.inputs.reading)
    both = live_both(case.proposed, case.today.plan, work.week, sales, watcher=watcher)
    return replace(case, lived=both)
