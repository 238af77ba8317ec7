"""`elsp schedule`: dated runs from the stock on hand, and the files that go with them."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from elsp import scheduling as dated
from elsp import tables
from elsp.cli import arguments, opening
from elsp.cli.output import check_paths, show, tell, write_files
from elsp.exports import scenario
from elsp.exports.csv_file import to_csv
from elsp.exports.plan_file import to_json
from elsp.exports.scenario import Scenario
from elsp.exports.schedule_file import schedule_record
from elsp.exports.workbook import schedule_workbook
from elsp.model.calendar import read_extra_shifts
from elsp.model.units import listing, shorten
from elsp.model.week import WorkingWeek
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.floor import floor_rows
from elsp.reports.week.terminal import schedule_text
from elsp.scheduling import edits
from elsp.tables.labels import Labels
from elsp.tables.weekly.forecasts import read_forecast
from elsp.tables.weekly.updates import Update, update
from elsp.work.basis import Basis
from elsp.work.counts import after_update
from elsp.work.library import require_known
from elsp.work.study import COMPILING, Inputs

_FILES = {
    "--workbook": "an Excel workbook with the floor's sheet",
    "--run-list": "these runs, as CSV",
    "--schedule-file": "the schedule as JSON",
    "--save": "a scenario, from which next week's schedule can go on",
}
# With any other planning option, a scenario's wheel is designed afresh.
_KEEP_THE_WHEEL = ("files", "json", "rates", "shifts", "stops", "hours_per_week", "days_per_week")


def add_command(commands: Any) -> None:
    about = "print dated runs from the stock on hand"
    command = commands.add_parser("schedule", help=about, allow_abbrev=False)
    arguments.add_planning_options(command)
    add = command.add_argument_group("the state of the line").add_argument
    add("--stock", metavar="FILE", help="stock on hand by product, laid over the table's")
    add("--forecast", metavar="FILE", help="demand or orders by product and week")
    add("--on-line", metavar="PRODUCT", help="what the line is set up for at the start")
    add = arguments.add_calendar_options(command).add_argument
    add(
        "--extra-shift",
        action="append",
        metavar="WHEN",
        help="'2027-01-09 06:00-14:00'; repeatable",
    )
    files = command.add_argument_group("files to write")
    for option, about in _FILES.items():
        files.add_argument(option, metavar="FILE", help=about)


def run(args: Namespace) -> None:
    check_paths(args, _FILES)  # before a long search, not after it
    saved = opening.open_work(Namespace(**vars(args) | {"start": None, "closed": None}))
    count, changes = _count(saved.inputs, args), _week_changes(saved.inputs, args)
    inputs = replace(saved.inputs, table=count.table) if count else saved.inputs
    dated.require_units(inputs.reading.line)
    _changed(saved.week, changes).pattern(inputs.reading.line.units)  # refuses a bad calendar now
    if saved.result and not _redesigns(args):
        basis = Basis.of(saved.inputs, saved.result)
    elif args.save:
        saved = replace(saved, result=(result := opening.result_of(saved, args)))
        basis = Basis.of(saved.inputs, result)
    else:
        basis = Basis(opening.plan_of(saved, args), saved.inputs)
    if dated.needs_compiling():
        tell(COMPILING)
    week = saved.week
    if week.start and args.start and args.start != week.start:
        week = edits.move_on(Briefing.of(basis, week).schedule, args.start)
    week = after_update(week, count, inputs.plant) if count else week
    briefing = Briefing.of(replace(basis, inputs=inputs), _changed(week, changes))
    _write_files(args, replace(saved, inputs=inputs), briefing)
    if args.json:
        for caution in (*briefing.cautions, *briefing.schedule.notes):
            tell(caution)
    show(to_json(schedule_record(briefing.schedule)) if args.json else schedule_text(briefing))


def _redesigns(args: Namespace) -> bool:
    planning = ArgumentParser()
    arguments.add_planning_options(planning)
    unset = vars(planning.parse_args(["file"]))
    return any(getattr(args, name) != unset[name] for name in unset.keys() - _KEEP_THE_WHEEL)


def _count(inputs: Inputs, args: Namespace) -> Update | None:
    if not args.stock:
        return None
    data, name = tables.read_bytes(args.stock), Path(args.stock).name
    laid = update(inputs.table, data, name, only=("on_hand",), decimal=args.decimal)
    for note in (laid.summary, *laid.notes):
        tell(note)
    return laid


def _week_changes(inputs: Inputs, args: Namespace) -> dict[str, Any]:
    """The fields of the saved week that options replace."""
    line = inputs.reading.line
    changes = {"start": args.start, "closed": args.closed and tuple(args.closed)}
    if args.extra_shift:
        changes["extra_shifts"] = read_extra_shifts(";".join(args.extra_shift))
    if args.on_line:
        changes["on_line"] = Labels(line.names).find(args.on_line) or args.on_line
        require_known(line, [changes["on_line"]])
    if args.forecast:
        data, name = tables.read_bytes(args.forecast), Path(args.forecast).name
        forecast = read_forecast(data, name, inputs.reading, args.decimal)
        changes["forecast"] = forecast.entries
        if forecast.unknown:
            names = listing([shorten(name) for name in forecast.unknown])
            tell(f"The forecast for {names} is left out, as the line has no such product.")
    return {name: value for name, value in changes.items() if value is not None}


def _changed(week: WorkingWeek, changes: dict[str, Any]) -> WorkingWeek:
    """Extra shifts are added to those that were saved, as a remedy's are meant to be."""
    shifts = {*week.extra_shifts, *changes.get("extra_shifts", ())}
    return replace(replace(week, **changes), extra_shifts=tuple(sorted(shifts)))


def _write_files(args: Namespace, work: Scenario, briefing: Briefing) -> None:
    schedule, decimal = briefing.schedule, work.inputs.table.download_decimal
    makers = {
        "--workbook": lambda: schedule_workbook(briefing),
        "--run-list": lambda: to_csv(floor_rows(schedule), decimal),
        "--schedule-file": lambda: to_json(schedule_record(schedule)).encode(),
        "--save": lambda: scenario.save(replace(work, week=edits.issue(schedule))),
    }
    write_files(args, makers)
