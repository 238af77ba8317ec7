"""`elsp solve`: one plan, and the files that go with it."""

from argparse import Namespace
from dataclasses import replace
from functools import cache
from typing import Any

from elsp.cli import arguments, opening, today
from elsp.cli.manager_page import ManagerPage
from elsp.cli.output import check_paths, progress_bar, show, tell, write_files
from elsp.exports.csv_file import to_csv
from elsp.exports.plan_file import plan_record, to_json
from elsp.exports.workbook import plan_workbook
from elsp.model import ceilings
from elsp.model.plan import Plan
from elsp.reports.plan.headline import plan_text
from elsp.reports.week.designed import DesignedReport
from elsp.work import study
from elsp.work.basis import Basis
from elsp.work.scenario import Scenario

_FILES = {
    "--report": "the manager's page: HTML that prints on one sheet",
    "--workbook": "an Excel workbook with the run list",
    "--run-list": "the wheel as designed, run by run, as CSV",
    "--plan-file": "the plan as JSON",
}


def add_command(commands: Any) -> None:
    """Add `solve` and its options to the parser."""
    command = commands.add_parser("solve", help="print a plan", allow_abbrev=False)
    arguments.add_planning_options(command)
    command.add_argument(
        "--as-today", action="store_true", help="today's plan: each product at its interval today"
    )
    files = command.add_argument_group("files to write")
    for option, about in _FILES.items():
        files.add_argument(option, metavar="FILE", help=about)
    arguments.add_calendar_options(command).add_argument(
        "--first-run", type=int, metavar="N", help="begin at this run of the cycle, counted from 0"
    )


def run(args: Namespace) -> None:
    """Find one plan, print it, and write the files that were asked for."""
    check_paths(args, _FILES)  # before a long search, not after it
    work = opening.open_work(args)
    options = opening.options_of(work, args)
    if args.like_today and not work.fresh_result:  # the search then starts from today's plan too
        known = [today.today_of(work.inputs).plan]
        with progress_bar() as watcher:
            work = replace(work, result=study.run(work.inputs, watcher, args.time_limit, known))
    if args.report:
        work = replace(work, result=opening.result_of(work, args))
    if args.as_today:
        plan, options = today.told_today(work.inputs)
    else:
        plan = opening.plan_of(work, args)
    page = ManagerPage(work, args)
    _write_files(args, work, plan, page)
    if args.json:
        show(to_json(plan_record(plan)))
    else:
        with progress_bar() as watcher:  # pricing a load cap or pins takes one more search
            text = plan_text(plan, options, watcher)
        show(text)
    page.complete()


def _write_files(args: Namespace, work: Scenario, plan: Plan, page: ManagerPage) -> None:
    @cache
    def designed() -> DesignedReport:
        ceilings.require_within("--first-run", args.first_run or 0, 0, len(plan.dated.runs) - 1)
        report = DesignedReport.of(Basis(plan.dated, work.inputs, facts=work.facts), work.week)
        for warning in report.warnings():
            tell(warning)
        return report

    makers = {
        "--report": page.first,
        "--workbook": lambda: plan_workbook(designed()),
        "--run-list": lambda: to_csv(designed().rows(), work.inputs.table.download_decimal),
        "--plan-file": lambda: to_json(plan_record(plan)).encode(),
    }
    write_files(args, makers)
