"""The `elsp` command. Exit status: 0 a plan, 2 bad input or usage, 3 no plan fits."""

from collections.abc import Sequence

_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    try:
        from elsp.cli.dispatch import run  # here, so that Ctrl-C is caught while it all loads

        return run(argv)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except ImportError as error:
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            return _INTERRUPTED  # a compiled library was loading
        raise
