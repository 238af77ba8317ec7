"""From the command line to a command, and from its errors to messages and an exit status."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from importlib import import_module
from importlib.metadata import version
from io import StringIO

from elsp.cli import dashboard
from elsp.cli.output import show, tell
from elsp.model.errors import ElspError, InputError

_COMMANDS = ("solve", "schedule", "compare", "assign")  # each is a module of this package
_MOST_FAULTS = 50


def build_parser(names: Sequence[str] = _COMMANDS) -> argparse.ArgumentParser:
    """With these commands. Loading one takes far longer than printing the version."""
    # No abbreviations: one that works today would clash with tomorrow's option.
    parser = argparse.ArgumentParser(
        prog="elsp",
        description="Plan a product wheel. With no command, open the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"elsp {version('elsp')}")
    dashboard.add_options(parser)
    commands = parser.add_subparsers(dest="command")
    for name in names:
        import_module(f"elsp.cli.{name}").add_command(commands)
    return parser


def _parsed(argv: Sequence[str] | None) -> argparse.Namespace:
    first = next(iter(sys.argv[1:] if argv is None else argv), "")
    needed = [first] if first in _COMMANDS else [] if first in ("", "--version") else _COMMANDS
    printed = StringIO()  # the help or the version, which argparse would print unguarded
    try:
        with redirect_stdout(printed):
            return build_parser(needed).parse_args(argv)
    finally:
        if printed.getvalue():
            show(printed.getvalue().rstrip("\n"))


def run(argv: Sequence[str] | None) -> int:
    """Run the command that the arguments name, and turn its errors into an exit status."""
    try:
        args = _parsed(argv)
        if args.command:
            import_module("elsp.cli.today").resolve_stock_limit(args)
        import_module(f"elsp.cli.{args.command or 'dashboard'}").run(args)
    except ElspError as error:
        for fault in error.faults[:_MOST_FAULTS]:
            tell(str(fault))
        if len(error.faults) > _MOST_FAULTS:
            tell(f"And {len(error.faults) - _MOST_FAULTS:,} more.")
        return 2 if isinstance(error, InputError) else 3
    return 0
