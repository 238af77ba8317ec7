"""The options for Monday's files, and the account of each file on standard error."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from elsp import tables
from elsp.cli.arguments import read_with
from elsp.cli.output import tell
from elsp.model.calendar import read_date
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.reports.week.account import account_text
from elsp.tables.table import label_key
from elsp.tables.weekly.account import FileKind
from elsp.work.monday_files import OPTIONS, take_file
from elsp.work.scenario import Scenario

_IN_ORDER: tuple[FileKind, ...] = ("count", "forecast", "orders")  # a count may move the start on


def _answer(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or key.strip().partition(".")[0] not in (OPTIONS[kind] for kind in _IN_ORDER):
        raise ArgumentTypeError(f"'{shorten(text)}' is not like stock.quantity=Balance")
    return key.strip(), value.strip()


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("Monday's files").add_argument
    add("--stock", metavar="FILE", help="a stock count, laid over the table's stock")
    add(
        "--counted-on",
        type=read_with(read_date),
        metavar="DATE",
        help="its date; default: the file's, or the start",
    )
    add("--forecast", metavar="FILE", help="demand by product and week, in place of the table's")
    add("--orders", metavar="FILE", help="customers' open orders, each due on its day")
    add(
        "--answer",
        type=_answer,
        action="append",
        metavar="KEY=VALUE",
        help="the answer to a question about one of these files, as the question gives it; "
        "repeatable, and saved with the work",
    )


def take_files(work: Scenario, args: Namespace) -> Scenario:
    """With the files that the options name. A start that was given stays, whatever a count says."""
    if args.counted_on and not args.stock:
        raise InputError("--counted-on dates a stock count. Give the count with --stock.")
    answers, used = dict(args.answer or ()), set[str]()
    for kind in _IN_ORDER:
        if path := getattr(args, OPTIONS[kind]):
            taken = take_file(
                work,
                tables.read_bytes(path),
                Path(path).name,
                kind,
                answers,
                decimal=args.decimal,
                encoding=args.encoding or "",
                counted_on=args.counted_on,
                keep_start=bool(args.start) and not args.counted_on,
            )
            tell(account_text(taken))
            used |= {label_key(decision.key) for decision in taken.account.decisions}
            work = taken.work
    for key in answers:
        if label_key(key) not in used:
            tell(f"The answer to {shorten(key)} was not needed: no file raises that question.")
    return work
