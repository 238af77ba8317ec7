"""Getting ready for the first search, once the first page is up."""

import atexit
import json
import os
import subprocess
import sys
import threading
from functools import cache

from elsp.workers.pool import POOL

_PAUSE = 5.0  # seconds, in which the first page has the processor for its charts
_COMPILE = """
import json, os, sys
if hasattr(os, "nice"):
    os.nice(19)
sys.path[:] = json.loads(sys.argv[1])
from elsp.scheduling import compile_searches
compile_searches()
"""


@cache
def start() -> None:
    """Start compiling the searches in the background.

    Only the first call in a server does anything.
    """
    timer = threading.Timer(_PAUSE, _warm_up)
    timer.daemon = True
    timer.start()


def _warm_up() -> None:
    POOL.warm()
    if os.environ.get("ELSP_PRECOMPILE") != "0":
        atexit.register(compile_in_background().kill)


def compile_in_background() -> "subprocess.Popen[bytes]":
    """At the lowest priority. The searches then find the compiled code on disk.

    It is no worker of the pool, since a process cannot take its priority back.
    """
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _COMPILE, json.dumps(list(map(str, sys.path)))],
        stdin=subprocess.DEVNULL,
        # In a group of its own, or Ctrl-C would print its traceback.
        process_group=None if sys.platform == "win32" else 0,
        creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0)
        | getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
