"""`elsp schedule`: dated runs from the stock on hand, and the files that go with them."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from elsp import scheduling
from elsp.cli import arguments, monday_files, opening
from elsp.cli.output import check_paths, progress_bar, show, tell, write_files
from elsp.exports import scenario
from elsp.exports.csv_file import to_csv
from elsp.exports.plan_file import to_json
from elsp.exports.schedule_file import schedule_record
from elsp.exports.workbook import orders_workbook, schedule_workbook
from elsp.model.errors import InputError
from elsp.model.line import is_overloaded
from elsp.reports.waiting import COMPILING
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.production_orders import HEADERS, order_rows
from elsp.reports.week.terminal import schedule_text
from elsp.tables.table import WORKING_TIME
from elsp.work import assignment, machines, week
from elsp.work.scenario import Scenario

_FILES = {
    "--workbook": "an Excel workbook with the floor's sheet",
    "--production-orders": "one row for each run, for the ERP: CSV, or a workbook if named .xlsx",
    "--run-list": "the floor's rows, as CSV",
    "--schedule-file": "the schedule as JSON",
    "--save": "a scenario, from which next week's schedule can go on",
}
# With any other planning option, a scenario's wheel is designed afresh.
_KEEP_THE_WHEEL = {
    *("files", "json", "notes", "line", "rates", "decimal", "encoding"),
    *WORKING_TIME,
}
_PLANT_FORMAT = "elsp-plant-schedule/1"


def add_command(commands: Any) -> None:
    about = "print dated runs from the stock on hand"
    command = commands.add_parser("schedule", help=about, allow_abbrev=False)
    arguments.add_planning_options(command)
    monday_files.add_options(command)
    add = command.add_argument_group("the state of the line").add_argument
    add("--every-machine", action="store_true", help="schedule all of the table's machines")
    add("--on-line", metavar="PRODUCT", help="what the line is set up for at the start")
    add("--in-progress", type=float, metavar="Q", help="how much of that product's run is left")
    add(
        "--made",
        type=arguments.quantity_by_name,
        action="append",
        metavar="ORDER=Q",
        help="what a run of the last schedule really made, by its order number; repeatable",
    )
    add = arguments.add_calendar_options(command).add_argument
    add(
        "--extra-shift",
        action="append",
        metavar="WHEN",
        help="'2027-01-09 06:00-14:00'; repeatable",
    )
    add("--frozen-days", type=int, metavar="N", help="the last schedule stays for so many days")
    files = command.add_argument_group("files to write")
    for option, about in _FILES.items():
        files.add_argument(option, metavar="FILE", help=about)


def run(args: Namespace) -> None:
    check_paths(args, _FILES)  # before a long search, not after it
    if args.every_machine and (args.line or _what_ran(args) != week.WhatRan()):
        raise InputError(
            "--line, --on-line, --in-progress and --made are for one machine. Leave them out, "
            "or leave out --every-machine."
        )
    if scheduling.needs_compiling():
        tell(COMPILING)
    work = opening.read_work(args)
    goes_on = args.start and week.is_under_way(work)
    work = opening.with_options(
        _moved_on(work, args) if goes_on else work, args, args.every_machine
    )
    opening.tell_reading(args, work, [each.inputs for each in _scheduled(work, args)])
    for each in _scheduled(work, args):  # refuse a table with no units, or a bad calendar, now
        scheduling.require_units(each.inputs.reading.line)
        each.week.pattern(each.inputs.reading.line.units)
    work = work if goes_on else week.set_line_state(work, _what_ran(args))
    work = _with_wheels(monday_files.take_files(work, args), args)
    briefings = [Briefing(each.basis, each.schedule) for each in _scheduled(work, args)]
    _write_files(args, work, briefings)
    if args.json:
        for briefing in briefings:
            for caution in (*briefing.cautions, *briefing.notes):
                tell(caution)
    show(_json(work, args) if args.json else schedule_text(*briefings))


def _scheduled(work: Scenario, args: Namespace) -> list[Scenario]:
    """The work, with each machine open that is to be scheduled."""
    return (args.every_machine and list(machines.machine_work(work).values())) or [work]


def _what_ran(args: Namespace) -> week.WhatRan:
    return week.WhatRan(dict(args.made or ()), args.on_line, args.in_progress)


def _moved_on(work: Scenario, args: Namespace) -> Scenario:
    """This comes before any other option, since the last schedule was made without them."""
    if frozen := week.frozen_before(work, args.start):
        tell(f"Frozen runs that begin before the new start, and are taken as run: {len(frozen)}.")
    return week.move_on(work, args.start, {"": _what_ran(args)})


def _with_wheels(work: Scenario, args: Namespace) -> Scenario:
    """A saved wheel stays unless an option asks for another. An overloaded line gets none."""
    redesign = _redesigns(args)
    if args.every_machine and machines.names(work):
        with progress_bar() as watcher:
            return assignment.with_missing_wheels(work, redesign, watcher)
    if work.result and not redesign:
        return work
    if is_overloaded(work.inputs.reading.line):
        return replace(work, result=None)
    return work.with_result(opening.result_of(work, args))


def _redesigns(args: Namespace) -> bool:
    planning = ArgumentParser()
    arguments.add_planning_options(planning)
    unset = vars(planning.parse_args(["file"]))
    return any(getattr(args, name) != unset[name] for name in unset.keys() - _KEEP_THE_WHEEL)


def _json(work: Scenario, args: Namespace) -> str:
    if not args.every_machine:
        return to_json(schedule_record(work.schedule))
    scheduled = _scheduled(work, args)
    records = {machines.open_name(each): schedule_record(each.schedule) for each in scheduled}
    return to_json({"format": _PLANT_FORMAT, "machines": records})


def _write_files(args: Namespace, work: Scenario, briefings: list[Briefing]) -> None:
    decimal = work.inputs.table.download_decimal

    def production_orders() -> bytes:
        if args.production_orders.lower().endswith(".xlsx"):
            return orders_workbook(*briefings)
        return to_csv(order_rows(*briefings), decimal, HEADERS)

    def run_list() -> bytes:
        rows = [
            ({"Machine": each.basis.inputs.reading.machine} if len(briefings) > 1 else {}) | row
            for each in briefings
            for row in each.floor.rows()
        ]
        return to_csv(rows, decimal)

    hand_over = week.hand_over_all if args.every_machine else week.hand_over
    makers = {
        "--workbook": lambda: schedule_workbook(*briefings),
        "--production-orders": production_orders,
        "--run-list": run_list,
        "--schedule-file": lambda: _json(work, args).encode(),
        "--save": lambda: scenario.save(hand_over(work)),
    }
    write_files(args, makers)
