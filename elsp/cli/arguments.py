"""The commands and their options."""

import argparse
import datetime as dt
from importlib.metadata import version

from elsp.analysis.calendar import WEEKDAYS
from elsp.model.policies import POLICIES, RATES


def _pair(text: str) -> tuple[str, str]:
    field, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"'{text}' has no '='. Write it like demand=Sales")
    return field.strip(), value.strip()


def _weekdays(text: str) -> tuple[int, ...]:
    names = [name.strip()[:3].capitalize() for name in text.split(",")]
    if not set(names) <= set(WEEKDAYS):
        raise argparse.ArgumentTypeError(f"'{text}' is not a list like Mon,Tue,Wed")
    return tuple(map(WEEKDAYS.index, names))


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a date like 2027-01-31") from None


def _clock(text: str) -> dt.time:
    try:
        return dt.time.fromisoformat(text.zfill(5))
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a time like 06:00") from None


def build_parser() -> argparse.ArgumentParser:
    # No abbreviations: one that works today would clash with tomorrow's option.
    parser = argparse.ArgumentParser(
        prog="elsp",
        description="Plan a product wheel. With no command, open the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"elsp {version('elsp')}")
    parser.add_argument("--host", help="the address to listen on (default: localhost)")
    parser.add_argument("--port", type=int, help="the dashboard's port (default: 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    commands = parser.add_subparsers(dest="command")
    solve = commands.add_parser("solve", help="print a plan", allow_abbrev=False)
    solve.add_argument("--policy", choices=POLICIES, help="default: basic-period")
    solve.add_argument("--rates", choices=RATES, help="full: always top speed; default: fixed")
    compare = commands.add_parser(
        "compare", help="print every policy at both rates", allow_abbrev=False
    )
    for command in (solve, compare):
        command.add_argument("file", help="a table (.xlsx, .xls, CSV, TSV) or a saved scenario")
        command.add_argument(
            "--json", action="store_true", help="print plan files, and nothing else"
        )
        _add_search(command)
        _add_table(command)
    _add_run_list(solve)
    return parser


def _add_search(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("search").add_argument
    add("--seed", type=int, metavar="N", help="same table, options and seed: same plan")
    add("--time-limit", type=float, metavar="S", help="seconds; then the best plan so far")
    add(
        "--exact",
        action="store_true",
        default=None,
        help="basic-period: prove that model's optimum",
    )
    add = command.add_argument_group("the genetic algorithm (basic-period)").add_argument
    add("--population", type=int, metavar="N", help="default: 10 for each product, capped")
    add("--generations", type=int, metavar="N", help="default: 1000")
    add("--crossover-rate", type=float, metavar="CR", help="default: 0.6")
    add("--mutation-rate", type=float, metavar="MR", help="default: 1 / the number of products")
    add("--crossover", choices=("uniform", "two-point"), help="default: uniform")
    add("--varying-rates", action="store_true", default=None, help="the paper's changing CR and MR")
    add("--early-stop", action="store_true", default=None, help="after 50 generations with no gain")
    add("--literal", action="store_true", help="switch off every addition to the paper")
    add = command.add_argument_group("limits, for products with none of their own").add_argument
    add("--period", metavar="X", help="a given period: a number, or '1 week'")
    add("--min-speed", metavar="SHARE", help="of top speed, such as 70%%")
    add("--min-lot", metavar="Q", help="the smallest lot")
    add("--max-cover", metavar="T", help="shelf life: a number, or '30 days'")
    add("--safety-stock", metavar="Q", help="stock never falls below it")
    add(
        "--max-multiplier", type=int, metavar="K", help="make each product at least every K periods"
    )


def _add_table(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading the table").add_argument
    add("--hours-per-week", metavar="H", help="working time, for tables with units")
    add("--days-per-week", metavar="D", help="needed where something is in working days")
    add("--efficiency", metavar="E", help="the share of its rates that the line holds: 85%%")
    add("--carrying-rate", metavar="R", help="yearly holding cost over unit cost: 25%%")
    add("--currency", metavar="LABEL", help="shown beside costs")
    add(
        "--column",
        type=_pair,
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help="say which column holds a field",
    )
    add(
        "--unit",
        type=_pair,
        action="append",
        default=[],
        metavar="FIELD=UNIT",
        help="a unit that a header lacks: 'demand=per week'",
    )
    add("--sheet", default="", metavar="NAME", help="the sheet that holds the table")
    add("--decimal", default="", choices=(".", ","), metavar="MARK", help="'.' or ','")
    add("--encoding", default="", metavar="NAME", help="of a CSV file, such as cp1250")


def _add_run_list(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("files to write").add_argument
    add("--workbook", metavar="FILE", help="an Excel workbook with the run list")
    add("--run-list", metavar="FILE", help="the run list as CSV")
    add("--plan-file", metavar="FILE", help="the plan as JSON")
    add = command.add_argument_group("the run list's calendar").add_argument
    add("--start", type=_date, metavar="DATE", help="default: next Monday")
    add("--weeks", type=int, metavar="N", help="default: 4; cycles, for a table with no units")
    add(
        "--working-days",
        dest="days",
        type=_weekdays,
        metavar="Mon,Tue,...",
        help="default: --days-per-week days from Monday",
    )
    add("--day-start", type=_clock, metavar="HH:MM", help="default: 06:00")
    add("--closed", type=_date, action="append", metavar="DATE", help="a closed date; repeatable")
    add("--first-run", type=int, metavar="N", help="begin at this run of the cycle, counted from 0")
