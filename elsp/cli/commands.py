"""`elsp solve` and `elsp compare`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

from elsp.analysis import compare
from elsp.analysis.calendar import WorkingWeek
from elsp.analysis.run_list import calendar_notes, job_rows, run_list
from elsp.analysis.stock import shortages
from elsp.analysis.study import Inputs
from elsp.exports import scenario
from elsp.exports.csv_file import to_csv
from elsp.exports.plan_file import plan_record, to_json
from elsp.exports.report import plan_text, printable, text_table
from elsp.exports.workbook import plan_workbook
from elsp.model import ceilings
from elsp.model.errors import InputError, NoPlanError
from elsp.model.plan import Plan
from elsp.model.policies import POLICY_NAMES, RATE_NAMES
from elsp.model.search import Progress, Watcher, literal
from elsp.planning import Planner
from elsp.tables import load_table, read_bytes

Value = TypeVar("Value")


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)


def solve(args: Namespace) -> None:
    work = _open(args)
    inputs, settings = work.inputs, work.inputs.settings
    if args.exact and settings.policy != "basic-period":
        raise InputError(f"--exact is for basic-period. Leave it out with {settings.policy}.")
    options = replace(inputs.options, time_limit=args.time_limit)
    if work.result and work.result.answers(inputs):
        plan = work.result.plan(settings.rates)
    else:
        with _progress_bar() as watcher:
            plan = Planner(inputs.reading.line, options, watcher).plan(
                settings.policy, settings.rates
            )
    if args.exact and not plan.proven:
        tell("The proof could not be finished, so this plan is not proven optimal.")
    _write_files(args, plan, inputs, work.week)
    print(to_json(plan_record(plan)) if args.json else printable(plan_text(plan, options)))


def compare_policies(args: Namespace) -> None:
    inputs = _open(args).inputs
    options = replace(inputs.options, time_limit=args.time_limit)
    with _progress_bar() as watcher:
        entries = list(compare.compare(inputs.reading.line, options, watcher))
    plans = compare.plans_of(entries)
    if not plans:
        raise NoPlanError(entries[-1].reason)
    for entry in entries:
        if entry.reason:
            tell(f"{POLICY_NAMES[entry.policy]}, {RATE_NAMES[entry.rates]}: {entry.reason}")
    if args.json:
        print(to_json([plan_record(plan) for plan in plans]))
    else:
        table = text_table(compare.policy_rows(entries))
        print(printable(f"{compare.recommendation(entries)}\n\n{table}"))


def _overridden(value: Value, args: Namespace) -> Value:
    """The dataclass, with each field replaced for which an option of that name was given."""
    template: Any = value
    given = {f.name: getattr(args, f.name, None) for f in fields(template)}
    changes = {k: tuple(v) if isinstance(v, list) else v for k, v in given.items() if v is not None}
    return replace(template, **changes)


def _open(args: Namespace) -> scenario.Scenario:
    """The file's work with the options laid over it. What was understood goes to stderr."""
    data = read_bytes(args.file, ceilings.SCENARIO_BYTES)
    name = Path(args.file).name
    if scenario.looks_like_scenario(data, name):
        if args.column or args.unit or args.sheet or args.encoding:
            raise InputError("A scenario's columns are settled. Change them in the dashboard.")
        work = scenario.load(data, name)
        table = replace(work.inputs.table, decimal=args.decimal or work.inputs.table.decimal)
    else:
        table = load_table(
            data,
            name,
            sheet=args.sheet,
            columns=dict(args.column),
            units=dict(args.unit),
            decimal=args.decimal,
            encoding=args.encoding,
        )
        work = scenario.Scenario(Inputs(table))
    genetic = _overridden(work.inputs.settings.genetic, args)
    if args.literal:
        genetic = literal(genetic)
    settings = replace(_overridden(work.inputs.settings, args), genetic=genetic)
    inputs = Inputs(table, _overridden(work.inputs.plant, args), settings)
    reading = inputs.reading
    if table.has_units and any(column.letter for column in table.columns):
        tell(table.understood)
    for note in (*table.notes, *reading.left_out, *reading.notes):
        tell(note)
    return replace(work, inputs=inputs, week=_overridden(work.week, args))


def _write_files(args: Namespace, plan: Plan, inputs: Inputs, week: WorkingWeek) -> None:
    files = {args.plan_file: to_json(plan_record(plan)).encode()} if args.plan_file else {}
    if args.workbook or args.run_list:
        ceilings.require_within("--first-run", args.first_run or 0, 0, len(plan.runs) - 1)
        listed, on_hand = run_list(plan, week), inputs.reading.side_column("on_hand")
        for note in (*calendar_notes(listed), *shortages(listed, on_hand)):
            tell(note)
        if args.workbook:
            files[args.workbook] = plan_workbook(listed, inputs, on_hand)
        if args.run_list:
            files[args.run_list] = to_csv(job_rows(listed))
    for path, data in files.items():
        if Path(path).resolve() == Path(args.file).resolve():
            raise InputError(f"{path} is the file that was read. Write to another name.")
        try:
            Path(path).write_bytes(data)
        except OSError as error:
            fix = "Check the folder, and close the file if it is open."
            raise InputError(f"{path} cannot be written: {error.strerror}. {fix}") from None


@contextmanager
def _progress_bar() -> Iterator[Watcher | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(total=100, leave=False, bar_format="{desc} {percentage:3.0f}%|{bar}|") as bar:

        def show(progress: Progress) -> None:
            bar.set_description_str(f"{progress.policy}, {progress.rates}", refresh=False)
            bar.miniters = 0  # it starts again with each stage
            bar.update(min(100, 100 * progress.step // progress.steps) - bar.n)

        yield show
