"""Today's plan on the command line: `--as-today`, and `--max-stock-value today`."""

from argparse import Namespace

from elsp.analysis.comparison.today import TodayQuestion, remembered_answer, stock_limit_like
from elsp.analysis.comparison.typed_today import typed_today
from elsp.cli import opening
from elsp.cli.output import tell
from elsp.model.errors import InputError
from elsp.model.plan import Plan
from elsp.model.search import Options
from elsp.planning.today import Today
from elsp.reports.comparison.today import NOT_GIVEN, departures, today_faults
from elsp.work.study import Inputs


def today_of(inputs: Inputs) -> Today:
    """Today's plan for these inputs. Raises InputError if the table does not give it."""
    typed = typed_today(inputs.reading)
    if (question := TodayQuestion.of(typed, inputs.options)) is None:
        raise InputError(*today_faults(typed) or [NOT_GIVEN])
    return remembered_answer(question)


def told_today(inputs: Inputs) -> tuple[Plan, Options]:
    """Today's plan, with the options that it was found under.

    Where it departs from the table is told.
    """
    today = today_of(inputs)
    for caution in departures(today, inputs.reading.line):
        tell(caution)
    return today.plan, today.options


def resolve_stock_limit(args: Namespace) -> None:
    """Put today's figure in place of the word 'today', and note in `like_today` that it was."""
    args.like_today = (getattr(args, "max_stock_value", None) or "").strip().lower() == "today"
    if not args.like_today:
        return
    args.max_stock_value = ""
    today = today_of(opening.with_options(opening.read_work(args), args).inputs)
    if not today.stock_value:
        raise InputError("Today's stock value needs each product's unit cost. Add that column.")
    args.max_stock_value = stock_limit_like(today)
    tell(f"Today's plan holds stock worth {args.max_stock_value}, which is taken as the limit.")
