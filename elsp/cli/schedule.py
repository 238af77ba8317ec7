"""`elsp schedule`: dated runs from the stock on hand, and the files that go with them."""

import shlex
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from elsp import scheduling
from elsp.cli import arguments, monday_files, opening
from elsp.cli.output import check_paths, progress_bar, show, tell, write_files
from elsp.exports import scenario
from elsp.exports.csv_file import to_csv
from elsp.exports.plan_file import to_json
from elsp.exports.plant_file import plant_schedule_record
from elsp.exports.schedule_file import schedule_record
from elsp.exports.workbook import orders_workbook, schedule_workbook
from elsp.model.errors import InputError
from elsp.reports.waiting import COMPILING
from elsp.reports.week.changes import summary
from elsp.reports.week.from_now import frozen_warning, not_as_handed_over
from elsp.reports.week.machines import PlantBriefing, offer_text
from elsp.reports.week.production_orders import HEADERS, order_rows
from elsp.reports.week.terminal import schedule_text
from elsp.scheduling.due_runs import WhatRan
from elsp.scheduling.watching import watched
from elsp.tables.table import WORKING_TIME
from elsp.work import assignment, machines, moved_runs, moving
from elsp.work.handing_over import hand_over
from elsp.work.plant_schedule import PlantSchedule, plant_schedule
from elsp.work.scenario import Scenario
from elsp.work.worked import moment_of, worked

_FILES = {
    "--workbook": "an Excel workbook with the floor's sheet",
    "--production-orders": "one row for each run, for the ERP: CSV, or a workbook if named .xlsx",
    "--run-list": "the floor's rows, as CSV",
    "--schedule-file": "the schedule as JSON",
    "--save": "a scenario, from which next week's schedule can go on",
}
# With any other planning option, a scenario's wheel is designed afresh.
_KEEP_THE_WHEEL = {
    *("files", "json", "notes", "answer", "line", "rates", "decimal", "encoding"),
    *WORKING_TIME,
}


def _run_and_machine(text: str) -> tuple[str, str]:
    number, equals, machine = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"'{text}' is not like 270104-A003=Line 2")
    return number, machine


def add_command(commands: Any) -> None:
    """Add `schedule` and its options to the parser."""
    about = "print dated runs from the stock on hand"
    command = commands.add_parser("schedule", help=about, allow_abbrev=False)
    arguments.add_planning_options(command)
    monday_files.add_options(command)
    add = command.add_argument_group("the state of the line").add_argument
    add("--every-machine", action="store_true", help="schedule all of the table's machines")
    add("--on-line", metavar="PRODUCT", help="what the line is set up for at the start")
    add(
        "--in-progress",
        type=arguments.quantity,
        metavar="Q",
        help="how much of that product's run is left",
    )
    add(
        "--made",
        type=arguments.quantity_by_name,
        action="append",
        metavar="ORDER=Q",
        help="what a run of the last schedule really made, by its order number; repeatable",
    )
    add(
        "--move-run",
        type=_run_and_machine,
        action="append",
        metavar="ORDER=MACHINE",
        help="give a run to another machine, as soon as that is free; repeatable",
    )
    add = arguments.add_calendar_options(command).add_argument
    add(
        "--extra-shift",
        action="append",
        metavar="WHEN",
        help="'2027-01-09 06:00-14:00'; repeatable",
    )
    add(
        "--follow",
        choices=("wheel", "cost"),
        help="keep to the wheel, or make the cheapest runs for the demand in sight",
    )
    add("--frozen-days", type=int, metavar="N", help="the last schedule stays for so many days")
    files = command.add_argument_group("files to write")
    for option, about in _FILES.items():
        files.add_argument(option, metavar="FILE", help=about)


def run(args: Namespace) -> None:
    """Make the dated schedule, print it, and write the files that were asked for."""
    check_paths(args, _FILES)  # before a long search, not after it
    if args.every_machine and (args.line or args.on_line or args.in_progress is not None):
        raise InputError(
            "--line, --on-line and --in-progress are for one machine. Leave them out, or leave "
            "out --every-machine."
        )
    work = opening.read_work(args)
    if not work.handovers and scheduling.needs_compiling():
        tell(COMPILING)
    goes_on = args.start and moving.is_under_way(work)
    work = opening.with_options(
        _moved_on(work, args) if goes_on else work, args, args.every_machine
    )
    opening.tell_reading(args, work, [each.inputs for each in _with_products(work, args)])
    for each in _with_products(work, args):  # refuse a table with no units, or a bad calendar, now
        scheduling.require_units(each.inputs.reading.line)
        each.week.pattern(each.inputs.reading.line.units)
    work = work if goes_on else moving.set_line_state(work, _what_ran(args))
    work = _with_wheels(monday_files.take_files(work, args), args)
    for number, machine in args.move_run or ():
        work = moved_runs.move_run(work, number, machine)
    with progress_bar("Scheduling") as watcher, watched(watcher):
        plant = _briefed(work, args.every_machine)
    _write_files(args, work, plant)
    for said in _said(plant, args):
        tell(said)
    show(
        _json(plant, args)
        if args.json
        else schedule_text(*plant.briefings, warehouse=plant.warehouse)
    )


def _with_products(work: Scenario, args: Namespace) -> list[Scenario]:
    """The work, with each machine open that is to be scheduled and has products of its own."""
    return (args.every_machine and list(machines.machine_work(work).values())) or [work]


def _what_ran(args: Namespace) -> WhatRan:
    return WhatRan(dict(args.made or ()), args.on_line, args.in_progress)


def _moved_on(work: Scenario, args: Namespace) -> Scenario:
    """Before any other option, which the last schedule was made without. A closure may be past."""
    work = opening.with_closures(work, args, args.every_machine)
    if moment_of(args.start) > work.facts.now:
        plant = worked(work, args.start).values()
        for warning in filter(None, [*map(not_as_handed_over, plant), frozen_warning(plant)]):
            tell(warning)
    return moving.move_on(work, args.start, {"": _what_ran(args)})


def _briefed(work: Scenario, every_machine: bool) -> PlantBriefing:
    """One machine is briefed as a plant of one, with the whole plant's warehouse."""
    if not every_machine:
        return PlantBriefing(PlantSchedule({work.machine: work}, {work.machine: work.schedule}, {}))
    plant = plant_schedule(work)
    if plant.lacking:
        raise next(iter(plant.lacking.values()))
    return PlantBriefing(plant)


def _said(plant: PlantBriefing, args: Namespace) -> Iterator[str]:
    """What goes to standard error beside the schedule."""
    for briefing in plant.briefings:
        if args.json:
            yield from (*briefing.cautions, *briefing.notes)
        if briefing.standing.state == "differs" and not args.save:
            yield f"This is not the schedule that was handed over: {summary(briefing.changes)}."
        for offer in briefing.offers:
            move = shlex.quote(f"{offer.run.number}={offer.machine}")
            yield f"{offer_text(briefing.schedule.line, offer)} Use --move-run {move}."


def _with_wheels(work: Scenario, args: Namespace) -> Scenario:
    """A saved wheel stays unless an option asks for another. To follow the cost takes none."""
    redesign = _redesigns(args)
    if args.every_machine and machines.names(work):
        with progress_bar() as watcher:
            return assignment.with_missing_wheels(work, redesign, watcher, args.time_limit)
    if work.result and not redesign:
        return work
    if not work.needs_wheel:
        return replace(work, result=None)
    return work.with_result(opening.result_of(work, args))


def _redesigns(args: Namespace) -> bool:
    planning = ArgumentParser()
    arguments.add_planning_options(planning)
    unset = vars(planning.parse_args(["file"]))
    return any(getattr(args, name) != unset[name] for name in unset.keys() - _KEEP_THE_WHEEL)


def _json(briefed: PlantBriefing, args: Namespace) -> str:
    plant = briefed.plant
    if not args.every_machine:
        return to_json(schedule_record(*plant.machines.values()))
    return to_json(plant_schedule_record(plant))


def _write_files(args: Namespace, work: Scenario, plant: PlantBriefing) -> None:
    briefings = plant.briefings
    decimal = work.inputs.table.download_decimal

    def production_orders() -> bytes:
        if args.production_orders.lower().endswith(".xlsx"):
            return orders_workbook(*briefings)
        return to_csv(order_rows(*briefings), decimal, HEADERS)

    def run_list() -> bytes:
        rows = [
            ({"Machine": each.floor.machine} if len(briefings) > 1 else {}) | row
            for each in briefings
            for row in each.floor.rows()
        ]
        return to_csv(rows, decimal)

    makers = {
        "--workbook": lambda: schedule_workbook(*briefings, warehouse=plant.warehouse),
        "--production-orders": production_orders,
        "--run-list": run_list,
        "--schedule-file": lambda: _json(plant, args).encode(),
        "--save": lambda: scenario.save(hand_over(work, args.every_machine)),
    }
    write_files(args, makers)
