"""The options for Monday's files, and the account of each file on standard error."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from elsp import tables
from elsp.cli.arguments import read_with
from elsp.cli.output import tell
from elsp.model.calendar import read_date
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.reports.week.account import account_text
from elsp.tables.kinds.telling import FileKind
from elsp.tables.table import label_key
from elsp.work.monday_files import OPTIONS, take_file
from elsp.work.scenario import Scenario

_IN_ORDER: tuple[FileKind, ...] = ("count", "forecast", "orders")  # a count may move the start on


def add_options(parser: ArgumentParser) -> None:
    """Add the options for the stock count, the forecast and the orders."""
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


def take_files(work: Scenario, args: Namespace) -> Scenario:
    """Take the files that the options name into the work.

    A start that was given stays, whatever a count says.
    """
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
            used |= set(map(label_key, taken.answers.settled))
            work = taken.work
    for key in answers:
        if label_key(key) not in used and key.partition(".")[0] not in ("table", key):
            tell(f"The answer to {shorten(key)} was not needed: no file raises that question.")
    return work
