"""`elsp assign`: each product's machine, and each machine's wheel."""

from argparse import Namespace
from functools import cache
from typing import Any

from elsp.charts.manager_page import whole_page
from elsp.cli import arguments, opening
from elsp.cli.output import check_paths, progress_bar, show, tell, write_files
from elsp.exports import scenario
from elsp.exports.plan_file import to_json
from elsp.exports.plant_file import plant_record
from elsp.model.units import listing, shorten
from elsp.reports.plant import plant_text
from elsp.work import assignment
from elsp.work.scenario import Scenario

_FILES = {
    "--report": "the manager's page for the whole plant",
    "--plant-file": "the moves and every machine's plan, as JSON",
    "--save": "a scenario with the moves made, from which every machine can be scheduled",
}


def add_command(commands: Any) -> None:
    """Add `assign` and its options to the parser."""
    about = "give each product one machine, and each machine its wheel"
    command = commands.add_parser("assign", help=about, allow_abbrev=False)
    arguments.add_planning_options(command)
    add = command.add_argument_group("moves").add_argument
    add("--max-moves", type=int, metavar="N", help="at most so many products leave today's machine")
    add(
        "--pin",
        action="append",
        metavar="PRODUCT[=MACHINE]",
        help="keep a product on today's machine, or put it on this one; repeatable",
    )
    files = command.add_argument_group("files to write")
    for option, about in _FILES.items():
        files.add_argument(option, metavar="FILE", help=about)


def run(args: Namespace) -> None:
    """Find the moves between machines, print them, and write the files that were asked for."""
    check_paths(args, _FILES)  # before a long search, not after it
    work = opening.with_options(opening.read_work(args), args, every_machine=True)
    opening.tell_reading(args, work, assignment.widest_inputs(work).values())
    pins = {
        name: machine or None for name, _, machine in (p.partition("=") for p in args.pin or ())
    }
    if kept := [shorten(name) for name in work.kept_products if name not in pins]:
        tell(f"Kept on today's machine, as chosen on the Line page: {listing(kept, 12)}.")
    with progress_bar() as watcher:
        plant = assignment.find(work, args.max_moves, pins, watcher, args.time_limit)

    @cache
    def taken() -> Scenario:
        with progress_bar() as watcher:
            return assignment.with_wheels(work, plant, watcher, args.time_limit)

    makers = {
        "--report": lambda: whole_page(taken()).encode(),
        "--plant-file": lambda: to_json(plant_record(plant)).encode(),
        "--save": lambda: scenario.save(taken()),
    }
    write_files(args, makers)
    show(to_json(plant_record(plant)) if args.json else plant_text(plant))
