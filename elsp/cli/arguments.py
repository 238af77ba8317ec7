"""The groups of options that the commands share."""

import datetime as dt
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from typing import Any, TypeVar

from elsp.model.attributes import SETTINGS
from elsp.model.calendar import WEEKDAYS, Span, read_closures, read_start
from elsp.model.errors import InputError
from elsp.model.policies import POLICIES, RATES
from elsp.model.search import CROSSOVERS, SELECTIONS
from elsp.tables import numbers

Value = TypeVar("Value")
_SETTING_GROUPS = {
    "time": "working time",
    "table": "reading the table",
    "limits": "limits and prices, for products with none of their own",
    "changeovers": "changeovers by the product before",
    "cleaning": "cleaning",
}


def _pair(text: str) -> tuple[str, str]:
    field, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"'{text}' has no '='. Write it like demand=Sales")
    return field.strip(), value.strip()


def quantity(text: str) -> float:
    """Read a quantity as the output writes one, which may be 12,000."""
    typed = numbers.parse(text)
    if not typed or typed.suffix or typed.currency or typed.point is None:
        raise ArgumentTypeError(f"'{text}' is not a quantity like 1200")
    return typed.point


def quantity_by_name(text: str) -> tuple[str, float]:
    """Read an option's value like 270104-003=1200."""
    name, _, typed = text.rpartition("=")
    try:
        return name.strip(), quantity(typed)
    except ArgumentTypeError:
        raise ArgumentTypeError(f"'{text}' is not like 270104-003=1200") from None


def _weekdays(text: str) -> tuple[int, ...]:
    names = [name.strip()[:3].capitalize() for name in text.split(",")]
    if not set(names) <= set(WEEKDAYS):
        raise ArgumentTypeError(f"'{text}' is not a list like Mon,Tue,Wed")
    return tuple(map(WEEKDAYS.index, names))


def read_with(read: Callable[[str], Value]) -> Callable[[str], Value]:
    """One of the model's readers as an option's type, so that argparse reports its refusal."""

    def convert(text: str) -> Value:
        try:
            return read(text)
        except InputError as error:
            raise ArgumentTypeError(error.faults[0].message) from None

    return convert


def _closed(text: str) -> tuple[dt.date | Span, ...]:
    days, hours = read_closures(text)
    return (*days, *hours)


def _clock(text: str) -> dt.time:
    try:
        return dt.time.fromisoformat(text.zfill(5))
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not a time like 06:00") from None


def add_planning_options(command: ArgumentParser, one_plan: bool = True) -> None:
    """Add the files, and the options that decide a plan.

    Without `one_plan`, no policy is chosen.
    """
    add = command.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="a table (.xlsx, .xls, CSV, TSV) or a saved scenario; several tables are joined, "
        "and one after a scenario is a later export",
    )
    add("--json", action="store_true", help="print JSON, and nothing else")
    if one_plan:
        add("--policy", choices=POLICIES, help="default: staggered with units, else basic-period")
        add(
            "--rates",
            choices=RATES,
            help="full: top speed (default with units); fixed: slowed where it pays; "
            "flexible: a run may begin slowly and end at top speed",
        )
    _add_search(command)
    groups = {name: command.add_argument_group(title) for name, title in _SETTING_GROUPS.items()}
    _add_reading(groups["table"].add_argument)
    _add_changeover_files(groups["changeovers"].add_argument)
    for name, setting in SETTINGS.items():
        form: dict[str, Any] = {"metavar": setting.metavar}
        about = setting.help.replace("%", "%%")
        if setting.form == "several":
            form, about = form | {"action": "append"}, f"{about}; repeatable"
        elif setting.form == "switch":
            form = {"action": "store_const", "const": "yes"}
        groups[setting.group].add_argument(setting.option, dest=name, help=about, **form)
    groups["limits"].add_argument(
        "--max-multiplier", type=int, metavar="K", help="make each product at least every K periods"
    )


def _add_search(command: ArgumentParser) -> None:
    switch: dict[str, Any] = {"action": "store_true", "default": None}
    add = command.add_argument_group("search").add_argument
    add("--seed", type=int, metavar="N", help="same table, options and seed: same plan")
    add("--time-limit", type=float, metavar="S", help="seconds; then the best plan so far")
    add("--whole-multipliers", help="any whole multipliers, not only 1, 2, 4…", **switch)
    add("--exact", help="basic-period: prove that model's optimum", **switch)
    add = command.add_argument_group("the genetic algorithm (basic-period)").add_argument
    add("--population", type=int, metavar="N", help="default: 10 for each product, capped")
    add("--generations", type=int, metavar="N", help="default: 1000")
    add("--crossover-rate", type=float, metavar="CR", help="default: 0.6")
    add("--mutation-rate", type=float, metavar="MR", help="default: 1 / the number of products")
    add("--crossover", choices=CROSSOVERS, help="default: uniform")
    add("--selection", choices=SELECTIONS, help="default: ranking")
    add("--varying-rates", help="the paper's changing CR and MR", **switch)
    add("--early-stop", help="after 50 generations with no gain", **switch)
    add("--literal", help="switch off every addition to the paper", **switch)


def _add_reading(add: Any) -> None:
    pairs = {"type": _pair, "action": "append"}
    add("--speeds", metavar="FILE", help="a matrix of top speeds, products by machines")
    add(
        "--machine-demand",
        choices=("repeated", "split"),
        help="what a product's demand means in its rows for several machines",
    )
    add("--sheet", metavar="NAME", help="the sheet that holds the table")
    add("--skip-sheet", action="append", metavar="NAME", help="a sheet to leave out; repeatable")
    add("--column", metavar="FIELD=HEADER", help="say which column holds a field", **pairs)
    add("--unit", metavar="FIELD=UNIT", help="one that a header lacks: 'demand=per week'", **pairs)
    add("--value", metavar="FIELD=VALUE", help="one value for products that have none", **pairs)
    add("--decimal", default="", choices=(".", ","), metavar="MARK", help="'.' or ','")
    add(
        "--answer",
        metavar="KEY=VALUE",
        help="to a question about a file, as it gives it; repeatable, and saved with the work",
        **pairs,
    )
    add("--notes", action="store_true", help="list how a scenario's table was read")
    add("--encoding", metavar="NAME", help="of a CSV file, such as cp1250")


def _add_changeover_files(add: Any) -> None:
    files = {"action": "append", "metavar": "FILE"}
    add("--changeovers", help="times, as a matrix or a from/to list; repeatable", **files)
    add("--changeover-costs", help="costs, in either form; repeatable", **files)
    add("--symmetric", choices=("yes", "no"), help="whether a half-filled matrix holds both ways")
    add("--skip-unmatched", action="store_true", help="pass over labels that match no product")


def add_calendar_options(command: ArgumentParser) -> Any:
    """Add the options for the horizon and the days worked.

    Gives the group, for a command to add its own.
    """
    group = command.add_argument_group("the calendar")
    add = group.add_argument
    add(
        "--start",
        type=read_with(read_start),
        metavar="DATE",
        help="or '2027-01-06 12:00'; default: next Monday",
    )
    add("--weeks", type=int, metavar="N", help="default: 4; cycles, for a table with no units")
    add(
        "--working-days",
        dest="days",
        type=_weekdays,
        metavar="Mon,Tue,...",
        help="without --shift; default: --days-per-week days from Monday",
    )
    add("--day-start", type=_clock, metavar="HH:MM", help="without --shift; default: 06:00")
    add(
        "--closed",
        type=read_with(_closed),
        action="extend",
        metavar="DATE",
        help="a date, DATE..DATE, or '2027-01-12 12:00-22:00'; repeatable",
    )
    add(
        "--reopen",
        type=read_with(_closed),
        action="extend",
        metavar="DATE",
        help="take back a scenario's closure, given in the same way; repeatable",
    )
    return group
