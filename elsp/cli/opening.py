"""From the files and options of a command to the work that they describe, and its plan."""

import datetime as dt
from argparse import Namespace
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

from elsp import tables
from elsp.cli.output import progress_bar, tell
from elsp.exports import scenario
from elsp.model import ceilings
from elsp.model.attributes import SETTINGS
from elsp.model.calendar import Span, closures_text, read_extra_shifts
from elsp.model.errors import InputError
from elsp.model.facts import WHOLE_PLANT, Closures
from elsp.model.plan import Plan
from elsp.model.search import Options, literal
from elsp.model.units import shorten
from elsp.planning import Planner
from elsp.reports import taken_table
from elsp.tables.account import AccountLine, as_text
from elsp.tables.reading import understood
from elsp.tables.table import SEVERAL, Table
from elsp.work import facts, machines, moving, study, week
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, Result
from elsp.work.tables import begin, default_settings, take_table

Value = TypeVar("Value")
_CALENDAR = ("days", "day_start", "first_run", "frozen_days", "follow")
_MOST_CHANGES = 20
# A scenario's table has been read already, so these come too late for it.
_READING = ("column", "sheet", "skip_sheet")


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
        speeds=_named(args.speeds and [args.speeds]),
        machine_demand=args.machine_demand,
        units=dict(args.unit or ()),
        values=dict(args.value or ()),
        skip_unmatched=args.skip_unmatched,
    )
    return given | ({"symmetric": args.symmetric == "yes"} if args.symmetric else {})


def read_work(args: Namespace) -> Scenario:
    """The work in the files. A scenario opens on the machine that --line names."""
    first, *more = args.files
    data, name = tables.read_bytes(first, ceilings.SCENARIO_BYTES), Path(first).name
    choices = _given(
        sheet=args.sheet,
        skip_sheets=args.skip_sheet,
        columns=dict(args.column or ()),
        decimal=args.decimal,
        encoding=args.encoding,
        answers=dict(args.answer or ()),
    )
    if not scenario.looks_like_scenario(data, name):
        table = tables.load_table(data, name, more=_named(more), **choices, **_amendments(args))
        return _begun(table, args)
    # With a later file, the decimal mark and the encoding are that file's.
    weekly = more or any(getattr(args, option, None) for option in ("stock", "forecast", "orders"))
    if (not more and any(getattr(args, option) for option in _READING)) or (
        args.encoding and not weekly
    ):
        raise InputError(
            "A scenario's files, sheets and columns are settled. Change them in the dashboard."
        )
    work = scenario.load(data, name)
    work = _with_later_files(work, _named(more), choices) if more else work
    table = work.inputs.table
    if args.decimal and not weekly:
        table = replace(table, decimal=args.decimal)
    if amendments := _amendments(args):
        table = tables.amend(table, **amendments)
    return _on_line(work.with_table(table), args)


def _with_later_files(
    work: Scenario, files: list[tuple[bytes, str]], choices: dict[str, Any]
) -> Scenario:
    """What they change goes to standard error."""
    table = tables.load_table(
        *files[0], more=files[1:], saved=work.answers, in_use=work.inputs.table, **choices
    )
    taken = take_table(work, table)
    if not taken.later:
        raise InputError(
            f"{shorten(table.source)} is not about the scenario's products. Give it without the "
            "scenario, to begin on another line."
        )
    said, rows = taken_table.preview(work, taken, table.source)
    shown = (
        AccountLine("Changes", "{}, {}: {} → {}".format(*row.values()))
        for row in rows[:_MOST_CHANGES]
    )
    tell(as_text(said, shown))
    return taken.work


def _begun(table: Table, args: Namespace) -> Scenario:
    """New work, with the page's defaults and the workbook's settings."""
    stated, plant = tables.with_stated_settings(table, _settings(args))
    settings = default_settings(table)
    if args.exact or args.literal or _overridden(settings.genetic, args) != settings.genetic:
        settings = replace(settings, policy="basic-period")  # the only one that these steer
    return begin(table, plant, settings).with_table(stated)


def _settings(args: Namespace) -> dict[str, str]:
    """The line's settings that the options give, but for the choice of the line itself."""
    typed = {name: value for name in SETTINGS if (value := getattr(args, name)) is not None}
    typed.pop("line", None)
    return {name: SEVERAL.join(v) if isinstance(v, list) else v for name, v in typed.items()}


def _on_line(work: Scenario, args: Namespace) -> Scenario:
    return work if args.line is None else machines.switch_machine(work, args.line)


def with_options(work: Scenario, args: Namespace, every_machine: bool = False) -> Scenario:
    """Lay the command's options over the work.

    The options are for the open machine. With none open yet, they are the whole plant's.
    """
    texts = _settings(args)
    if every_machine:
        work = machines.set_plant_settings(work, texts)
        for name in list(work.machines):
            work = machines.on_machine(work, name, lambda each: _steered(each, args))
    else:
        work = machines.set_typed_settings(work, texts)
    work = _on_line(_steered(work, args), args)
    table, plant = tables.with_answers(
        work.inputs.table, work.inputs.plant, dict(args.answer or ())
    )
    work = replace(work, inputs=replace(work.inputs, table=table, plant=plant))
    if (weeks := getattr(args, "weeks", None)) is not None:
        work = week.set_weeks(work, weeks)
    work = moving.set_start(work, args.start) if getattr(args, "start", None) else work
    return with_closures(work, args, every_machine)


def with_closures(work: Scenario, args: Namespace, every_machine: bool = False) -> Scenario:
    """Apply the options for closures.

    --reopen and --closed add to what the work has: for the open machine, or else for all.
    """
    scope = WHOLE_PLANT if every_machine else machines.closure_scope(work)
    opened, closed = (_closures(getattr(args, name, None) or ()) for name in ("reopen", "closed"))
    work = facts.reopen(work, scope, opened) if opened else work
    if not (new := closed - work.facts.closed(scope)):
        return work
    work = facts.close(work, scope, closed)
    if scope != WHOLE_PLANT:
        tell(f"The closure is for {shorten(scope)} only. With --every-machine it is the plant's.")
    if past := facts.before_the_start(work, new):
        tell(f"The closure {closures_text(past.days, past.hours)} is over before the start.")
    return work


def _closures(given: Sequence[dt.date | Span]) -> Closures:
    days = tuple(each for each in given if not isinstance(each, Span))
    return Closures() | Closures(days, tuple(each for each in given if isinstance(each, Span)))


def _steered(work: Scenario, args: Namespace) -> Scenario:
    """With the search's options, and the calendar's."""
    genetic = _overridden(work.inputs.settings.genetic, args)
    settings = _overridden(work.inputs.settings, args)
    settings = replace(settings, genetic=literal(genetic) if args.literal else genetic)
    if args.exact and "policy" in args and settings.policy != "basic-period":
        raise InputError(f"--exact is for basic-period. Leave it out with {settings.policy}.")
    inputs = replace(work.inputs, settings=settings)
    work = replace(work, inputs=inputs, own=_overridden(work.own, args, _CALENDAR))
    if extra := getattr(args, "extra_shift", None):
        work = week.add_shifts(work, read_extra_shifts(";".join(extra)))
    return work


def tell_reading(args: Namespace, work: Scenario, by_machine: Iterable[Inputs]) -> None:
    """Print what was understood of the table.

    Once it has been planned and saved, that is old news.
    """
    table = work.inputs.table
    lines = understood.account_lines(table, [inputs.reading for inputs in by_machine])
    lines = [line for line in lines if table.has_units or line.topic != "Columns"]
    if table.encoding and not work.result:
        hint = "If a name is read wrongly, give the file's encoding with --encoding NAME."
        lines.append(AccountLine("Note", hint))
    if work.result and lines[1:] and not args.notes:
        tell(f"The saved table has {len(lines)} notes on how it was read. --notes lists them.")
    elif lines:
        tell(as_text(f"{shorten(table.source) or 'The file'} is read as a product table.", lines))


def open_work(args: Namespace) -> Scenario:
    """The files' work with the options laid over it. What was understood goes to stderr."""
    work = with_options(read_work(args), args)
    tell_reading(args, work, [work.inputs])
    return work


def options_of(work: Scenario, args: Namespace) -> Options:
    """The search's options: those of the work, with the command's time limit."""
    return replace(work.inputs.options, time_limit=args.time_limit)


def plan_of(work: Scenario, args: Namespace) -> Plan:
    """The scenario's own plan while it still answers the inputs, and otherwise a new one."""
    inputs, options = work.inputs, options_of(work, args)
    if result := work.fresh_result:
        plan = result.plan(inputs.settings.rates)
    else:
        with progress_bar() as watcher:
            planner = Planner(inputs.reading.line, options, watcher)
            plan = planner.plan(inputs.settings.policy, inputs.settings.rates)
    if args.exact and not plan.proven and plan.rates == "flexible":
        tell("At two speeds only the common cycle can be proven, so this plan is not.")
    elif args.exact and not plan.proven:
        tell("The proof could not be finished, so this plan is not proven optimal.")
    return plan


def result_of(work: Scenario, args: Namespace) -> Result:
    """Give the work's plans at every choice of rates, as `plan_of` gives one."""
    if result := work.fresh_result:
        return result
    with progress_bar() as watcher:
        return study.run(work.inputs, watcher, args.time_limit)
