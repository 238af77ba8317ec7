"""The `elsp` command. Exit status: 0 a plan, 2 bad input or usage, 3 no plan fits."""

import io
import os
import sys
from collections.abc import Sequence

from elsp.cli import commands, dashboard
from elsp.cli.arguments import build_parser
from elsp.model.errors import ElspError, InputError

_MOST_FAULTS = 200


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe cannot hold every name
    actions = {None: dashboard.serve, "solve": commands.solve, "compare": commands.compare_policies}
    try:
        actions[args.command](args)
        sys.stdout.flush()
    except ElspError as error:
        for fault in error.faults[:_MOST_FAULTS]:
            commands.tell(str(fault))
        if len(error.faults) > _MOST_FAULTS:
            commands.tell(f"And {len(error.faults) - _MOST_FAULTS:,} more.")
        return 2 if isinstance(error, InputError) else 3
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `elsp solve … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
