"""`elsp compare`: every policy at each choice of rates."""

from argparse import Namespace
from typing import Any

from elsp.analysis.comparison import policies as compare
from elsp.cli import arguments, opening
from elsp.cli.output import progress_bar, show, tell
from elsp.exports.plan_file import plan_record, to_json
from elsp.model.errors import NoPlanError
from elsp.reports.comparison import policies as words
from elsp.reports.rows import text_table


def add_command(commands: Any) -> None:
    """Add `compare` and its options to the parser."""
    about = "print every policy, at top speed, slowed and at two speeds"
    command = commands.add_parser("compare", help=about, allow_abbrev=False)
    arguments.add_planning_options(command, one_plan=False)


def run(args: Namespace) -> None:
    """Search every policy at each choice of rates, and print the comparison."""
    work = opening.open_work(args)
    line, options = work.inputs.reading.line, opening.options_of(work, args)
    with progress_bar() as watcher:
        entries = list(compare.compare(line, options, watcher))
    plans = compare.plans_of(entries)
    if not plans:
        raise NoPlanError(entries[-1].reason)
    for reason in words.reasons(entries):
        tell(reason)
    if args.json:
        show(to_json([plan_record(plan) for plan in plans]))
    else:
        rows = words.policy_rows(compare.with_two_speeds_that_pay(entries))
        show(f"{words.recommendation(entries)}\n\n{text_table(rows)}")
