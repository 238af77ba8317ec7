"""The `elsp` command. Exit status: 0 a plan, 2 bad input or usage, 3 no plan fits."""

import atexit
import gc
from collections.abc import Sequence

_INTERRUPTED = 130
# Loading makes a great many objects that all stay. Python would look for garbage after every 700.
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `elsp` command with these arguments, and give its exit status."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # nor need they be looked through on the way out
    try:
        from elsp.cli.dispatch import run  # here, so that Ctrl-C is caught while it all loads

        return run(argv)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except ImportError as error:
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            return _INTERRUPTED  # a compiled library was loading
        raise
