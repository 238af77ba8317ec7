"""The options for Monday's files, and the account of each file on standard error."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from elsp import tables
from elsp.cli.output import tell
from elsp.tables.weekly.forecasts import read_forecast
from elsp.tables.weekly.updates import update
from elsp.work.counts import after_update
from elsp.work.scenario import Scenario


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("Monday's files").add_argument
    add("--stock", metavar="FILE", help="stock on hand by product, laid over the table's")
    add("--forecast", metavar="FILE", help="demand by product and week")


def take_files(work: Scenario, args: Namespace) -> Scenario:
    if args.stock:
        data, name = tables.read_bytes(args.stock), Path(args.stock).name
        laid = update(work.inputs.table, data, name, only=("on_hand",), decimal=args.decimal)
        tell(laid.summary)
        plant = work.inputs.plant
        work = work.with_table(laid.table).with_every_week(lambda w: after_update(w, laid, plant))
    if args.forecast:
        data, name = tables.read_bytes(args.forecast), Path(args.forecast).name
        new = read_forecast(data, name, work.inputs.reading, args.decimal)
        kept = tuple(each for each in work.week.forecast if each.product not in new.products)
        work = work.with_every_week(lambda week: replace(week, forecast=kept + new.entries))
    return work
