"""From the files and options of a command to the work that they describe, and its plan."""

from argparse import Namespace
from collections.abc import Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

from elsp import tables
from elsp.cli.output import progress_bar, tell
from elsp.exports import scenario
from elsp.exports.scenario import Scenario
from elsp.model import ceilings
from elsp.model.attributes import SETTINGS
from elsp.model.errors import InputError
from elsp.model.plan import Plan
from elsp.model.search import Options, literal
from elsp.planning import Planner
from elsp.tables.table import SEVERAL, Plant
from elsp.work import study
from elsp.work.study import Inputs, Result

Value = TypeVar("Value")
_CALENDAR = ("start", "weeks", "days", "day_start", "closed", "first_run")
# A scenario's table has been read already, so these come too late for it.
_READING = ("column", "sheet", "skip_sheet", "encoding", "join")


def _overridden(value: Value, args: Namespace, names: Iterable[str] = ()) -> Value:
    """The dataclass, with each field replaced for which an option of that name was given."""
    template: Any = value
    given = {
        name: getattr(args, name, None) for name in names or (f.name for f in fields(template))
    }
    changes = {k: tuple(v) if isinstance(v, list) else v for k, v in given.items() if v is not None}
    return replace(template, **changes)


def _named(paths: list[str] | None) -> list[tuple[bytes, str]]:
    return [(tables.read_bytes(path), Path(path).name) for path in paths or ()]


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value}


def _amendments(args: Namespace) -> dict[str, Any]:
    """What may be laid over a scenario's table, as well as over a file's."""
    given = _given(
        changeovers=_named(args.changeovers),
        changeover_costs=_named(args.changeover_costs),
        units=dict(args.unit or ()),
        values=dict(args.value or ()),
        skip_unmatched=args.skip_unmatched,
    )
    return given | ({"symmetric": args.symmetric == "yes"} if args.symmetric else {})


def _read(args: Namespace) -> Scenario:
    first, *more = args.files
    data, name = tables.read_bytes(first, ceilings.SCENARIO_BYTES), Path(first).name
    if not scenario.looks_like_scenario(data, name):
        choices = _given(
            more=_named([*more, *(args.join or ())]),
            sheet=args.sheet,
            skip_sheets=args.skip_sheet,
            columns=dict(args.column or ()),
            decimal=args.decimal,
            encoding=args.encoding,
        )
        return Scenario(Inputs(tables.load_table(data, name, **choices, **_amendments(args))))
    if more or any(getattr(args, option) for option in _READING):
        raise InputError(
            "A scenario's files, sheets and columns are settled. Change them in the dashboard."
        )
    work = scenario.load(data, name)
    table = replace(work.inputs.table, decimal=args.decimal or work.inputs.table.decimal)
    if amendments := _amendments(args):
        table = tables.amend(table, **amendments)
    return replace(work, inputs=replace(work.inputs, table=table))


def _plant(saved: Plant, args: Namespace) -> Plant:
    typed = {name: value for name in SETTINGS if (value := getattr(args, name)) is not None}
    texts = {name: SEVERAL.join(v) if isinstance(v, list) else v for name, v in typed.items()}
    # Working time that is given one way takes the place of what was saved the other way.
    if "shifts" in texts:
        saved = replace(saved, hours_per_week="", days_per_week="")
    elif "hours_per_week" in texts:
        saved = replace(saved, shifts="", stops="")
    return replace(saved, **texts)


def open_work(args: Namespace) -> Scenario:
    """The files' work with the options laid over it. What was understood goes to stderr."""
    work = _read(args)
    table, genetic = work.inputs.table, _overridden(work.inputs.settings.genetic, args)
    settings = _overridden(work.inputs.settings, args)
    settings = replace(settings, genetic=literal(genetic) if args.literal else genetic)
    if args.exact and "policy" in args and settings.policy != "basic-period":
        raise InputError(f"--exact is for basic-period. Leave it out with {settings.policy}.")
    inputs = Inputs(table, _plant(work.inputs.plant, args), settings)
    week, reading = _overridden(work.week, args, _CALENDAR), inputs.reading
    if table.has_units and any(column.letter for column in table.columns):
        tell(table.understood)
    for note in (*table.notes, *reading.left_out, *reading.notes):
        tell(note)
    return replace(work, inputs=inputs, week=week)


def options_of(work: Scenario, args: Namespace) -> Options:
    return replace(work.inputs.options, time_limit=args.time_limit)


def plan_of(work: Scenario, args: Namespace) -> Plan:
    """The scenario's own plan while it still answers the inputs, and otherwise a new one."""
    inputs, options = work.inputs, options_of(work, args)
    if work.result and work.result.answers(inputs):
        plan = work.result.plan(inputs.settings.rates)
    else:
        with progress_bar() as watcher:
            planner = Planner(inputs.reading.line, options, watcher)
            plan = planner.plan(inputs.settings.policy, inputs.settings.rates)
    if args.exact and not plan.proven:
        tell("The proof could not be finished, so this plan is not proven optimal.")
    return plan


def result_of(work: Scenario, args: Namespace) -> Result:
    """As `plan_of`, at both speeds."""
    if work.result and work.result.answers(work.inputs):
        return work.result
    with progress_bar() as watcher:
        return study.run(work.inputs, watcher, args.time_limit)
